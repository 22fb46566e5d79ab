"""Reads and writes layouts and tables."""
