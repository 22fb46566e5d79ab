"""Warnings and progress, on standard error."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

import click

from ..model import progress

_SECONDS_BETWEEN_LINES = 5.0
_SECONDS_UNSEEN = 1.0
_ERASE_LINE = "\r\x1b[K"


class _Handler(logging.Handler):
    """Progress shows once a run proves long: in one line on a terminal, and now and then in a log."""

    def __init__(self) -> None:
        super().__init__()
        self._on_terminal, self._showing = sys.stderr.isatty(), False
        self._told: set[str] = set()
        self._due = time.monotonic() + (_SECONDS_UNSEEN if self._on_terminal else _SECONDS_BETWEEN_LINES)

    def emit(self, record: logging.LogRecord) -> None:
        self.erase()
        if record.name != progress.LOG.name:
            self._warn(record.getMessage())
        elif time.monotonic() >= self._due and isinstance(record.args, tuple) and record.args[1] != record.args[2]:
            click.echo(record.getMessage(), err=True, nl=not self._on_terminal)
            self._showing = self._on_terminal
            self._due = time.monotonic() + (0 if self._on_terminal else _SECONDS_BETWEEN_LINES)

    def _warn(self, message: str) -> None:
        """Once each, since a command may read one file several times."""
        if message not in self._told:
            self._told.add(message)
            click.echo(f"warning: {message}", err=True)

    def erase(self) -> None:
        if self._showing:
            click.echo(_ERASE_LINE, err=True, nl=False)
            self._showing = False


@contextmanager
def logged() -> Iterator[None]:
    log, handler = logging.getLogger("lockwright"), _Handler()
    log.addHandler(handler)
    progress.LOG.setLevel(logging.INFO)
    try:
        yield
    finally:
        handler.erase()
        progress.LOG.setLevel(logging.NOTSET)
        log.removeHandler(handler)
