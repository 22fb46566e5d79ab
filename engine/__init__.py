"""Derives, explains and verifies railway interlocking tables."""

from .model.errors import Error

__all__ = ["Error"]
