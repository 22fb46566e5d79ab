"""Bundled examples, opened as `example:NAME`."""
