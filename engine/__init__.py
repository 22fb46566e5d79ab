"""Derives, explains and verifies railway interlocking tables."""

from importlib import import_module
from typing import TYPE_CHECKING

from .model.errors import Error

if TYPE_CHECKING:
    from .api import Session, check, diff, load, load_table, plan, verify

__all__ = ["Error", "Session", "check", "diff", "load", "load_table", "plan", "verify"]


def __getattr__(name: str) -> object:
    """The engine is imported on first use, so that `lockwright --help` answers at once."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".api", __name__), name)
