"""Tells how far long work has got. To follow it, set the logger `lockwright.progress` to INFO."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

LOG = logging.getLogger("lockwright.progress")

_within_a_step = ContextVar("within_a_step", default=False)


def advance(stage: str, done: int, steps: int) -> None:
    if not _within_a_step.get():
        LOG.info("%s: %d of %d", stage, done, steps)


@contextmanager
def one_step() -> Iterator[None]:
    """Hides the progress of work that is itself a step of something longer."""
    token = _within_a_step.set(True)
    try:
        yield
    finally:
        _within_a_step.reset(token)
