"""Measures a layout: its graph, sections, clearance marks, paths and speeds."""
