"""Loads programs from `rules/`, grounds them and solves them."""

import time
import warnings
from collections.abc import Sequence
from functools import cache
from importlib import resources
from typing import NamedTuple

import clingo

from .terms import Atoms, parse

_POLL_SECONDS = 0.1
_QUIET = ["--warn=no-atom-undefined", "--warn=no-global-variable"]


@cache
def source_of(name: str) -> str:
    """The text of `rules/NAME.lp`."""
    return resources.files("lockwright.rules").joinpath(f"{name}.lp").read_text("utf-8")


class Solution(NamedTuple):
    """`atoms` is None if no answer was found. `proven` says that there is no better one."""

    atoms: Atoms | None
    proven: bool


class Program:
    """A clingo `Control` with named files and some facts, whose base part is ground."""

    def __init__(
        self, files: Sequence[str], facts: str, *, options: Sequence[str] = (), context: object = None
    ) -> None:
        self.control = clingo.Control([*_QUIET, *options], logger=self._log)
        self._context = context
        self._extensions = 0
        for text in (*map(source_of, files), facts):
            self.control.add("base", [], text)
        self.ground("base")

    @staticmethod
    def _log(_code: clingo.MessageCode, message: str) -> None:
        """Our own programs ground without a word, so a message is a defect that must not pass unseen."""
        warnings.warn(message, RuntimeWarning, stacklevel=1)

    def ground(self, part: str, *arguments: int) -> None:
        self.control.ground([(part, [clingo.Number(argument) for argument in arguments])], self._context)

    def extend(self, files: Sequence[str], facts: str) -> None:
        """Grounds more files and facts on top of what is there."""
        self._extensions += 1
        part = f"extension{self._extensions}"
        for text in (*map(source_of, files), facts):
            self.control.add(part, [], text)
        self.ground(part)

    def answer(self) -> Atoms:
        """The shown atoms of a program that has one answer, or whose answers agree on what matters to the caller."""
        self.control.configuration.solve.opt_mode = "ignore"  # type: ignore[union-attr]
        with self.control.solve(yield_=True) as models:
            return parse(next(iter(models)).symbols(shown=True))

    def optimise(self, deadline: float | None = None) -> Solution:
        """The best answer found until `deadline`, a value of `time.monotonic`.

        It takes no assumptions: under them clasp's core-guided search can loop for ever. State a constraint instead.
        """
        best: list[Sequence[clingo.Symbol]] = []

        def keep(model: clingo.Model) -> None:
            best[:] = [model.symbols(shown=True)]

        with self.control.solve(on_model=keep, async_=True) as search:
            while not search.wait(_POLL_SECONDS):  # short waits let Ctrl-C through
                if deadline is not None and time.monotonic() > deadline:
                    search.cancel()
                    break
            proven = not search.get().interrupted
        return Solution(parse(best[0]) if best else None, proven)


def derive(files: Sequence[str], facts: str) -> Atoms:
    """The shown atoms of programs that make no choice."""
    return Program(files, facts).answer()
