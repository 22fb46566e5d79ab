"""Tells how far long work has got. To follow it, set the logger `lockwright.progress` to INFO."""

import logging

LOG = logging.getLogger("lockwright.progress")


def advance(stage: str, done: int, steps: int) -> None:
    LOG.info("%s: %d of %d", stage, done, steps)
