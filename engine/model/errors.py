"""Errors, and the places in users' files that they point to."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches

_EXCERPT_WIDTH = 90
_MOST_PROBLEMS_SHOWN = 20


@dataclass(frozen=True, slots=True)
class Source:
    """A place in a file. Lines and columns count from 1; 0 means unknown."""

    file: str
    line: int = 0
    column: int = 0
    text: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file

    def at(self, column: int) -> "Source":
        return Source(self.file, self.line, column, self.text)


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing that is wrong with an input."""

    cause: str
    source: Source | None = None
    help: str = ""

    def __str__(self) -> str:
        lines = [self.cause]
        if self.source:
            column = f":{self.source.column}" if self.source.column else ""
            lines = [f"{self.source}{column}: {self.cause}", *_excerpt(self.source)]
        return "\n".join([*lines, f"  {self.help}"] if self.help else lines)


def _excerpt(source: Source) -> list[str]:
    if not source.text:
        return []
    text = "".join(letter if letter.isprintable() else " " for letter in source.text)
    caret = source.column - 1 if source.column else len(text) - len(text.lstrip())
    skipped = max(0, caret - _EXCERPT_WIDTH + 20)
    return [f"    {text[skipped : skipped + _EXCERPT_WIDTH].rstrip()}", f"    {' ' * (caret - skipped)}^"]


class Error(Exception):
    """The base of every error that Lockwright raises."""


class InputError(Error):
    """An input that cannot be used. It carries every problem found."""

    def __init__(self, cause: str, source: Source | None = None, help: str = "") -> None:
        super().__init__(cause)
        self.problems: tuple[Problem, ...] = (Problem(cause, source, help),)

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> "InputError":
        found = tuple(dict.fromkeys(problems))
        error = cls(found[0].cause)
        error.problems = found
        return error

    def __str__(self) -> str:
        shown = [str(problem) for problem in self.problems[:_MOST_PROBLEMS_SHOWN]]
        hidden = len(self.problems) - len(shown)
        return "\n".join([*shown, f"... and {hidden} more"] if hidden else shown)


class LimitError(InputError):
    """An input that goes past a stated limit."""


def suggest(name: str, known: Iterable[str]) -> str:
    """A question that offers the nearest known name, or nothing if none is near."""
    by_folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    nearest = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.5)
    return f"Did you mean {by_folded[nearest[0]]}?" if nearest else ""
