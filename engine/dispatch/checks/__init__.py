"""Judges schedules and plans, with nothing from the compiler or the solver."""
