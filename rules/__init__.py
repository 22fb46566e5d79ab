"""The method, as clingo programs, and the profiles that set its numbers."""
