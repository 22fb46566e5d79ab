"""Turns tables, findings and explanations into text, JSON and documents."""
