"""Turns traffic into a problem of operations and resources."""
