"""Answers `why` from the rules that fired."""
