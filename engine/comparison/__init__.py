"""Compares two revisions of a station, and sees through renamed elements."""

from .revisions import Revision, diff

__all__ = ["Revision", "diff"]
