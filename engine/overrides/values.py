"""The types of value in the language. A quantity is held in thousandths of its unit, so that ASP can compare it."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from ..asp import Word
from ..formats.syntax import number
from ..model.errors import InputError, Source, suggest
from ..model.wording import listed, tidy

Scalar = int | Word
NONE, YES, NO = Word("none"), Word("yes"), Word("no")

_QUANTITY = re.compile(r"([-+−]?[0-9]+(?:[.,][0-9]+)?)(.*)")


class Amount(NamedTuple):
    """A value as it was written: a word, and perhaps a unit after it."""

    word: str
    unit: str
    source: Source
    unit_source: Source

    def __str__(self) -> str:
        return f"{self.word} {self.unit}".strip()


@dataclass(frozen=True)
class Quantity:
    """`units` gives each unit's size; the first is the usual one. The bounds keep clingo's sums from wrapping round."""

    noun: str
    units: tuple[tuple[str, int], ...]
    least: int = 0
    most: int = 10**9
    may_be_none: bool = False

    def read(self, amount: Amount) -> Scalar:
        if self.may_be_none and str(amount).lower() == NONE:
            return NONE
        match, (usual, size) = _QUANTITY.fullmatch(amount.word), self.units[0]
        if not match:
            raise InputError(f"expected {self.noun}, not {amount.word}", amount.source, self._example("100"))
        unit, sizes = (match[2] + amount.unit).lower(), dict(self.units)
        if unit not in sizes:
            cause = f"{unit} is not a unit of {self.noun}" if unit else f"{self.noun} needs its unit"
            cause = cause if usual else f"expected {self.noun} with no unit"
            raise InputError(cause, amount.unit_source, self._example(match[1]))
        value = number(match[1], amount.source) * sizes[unit]
        if size == 1 and value != int(value):
            raise InputError(f"expected {self.noun}, not {amount.word}", amount.source)
        if not self.least <= value <= self.most:
            raise InputError(f"the value must be from {self.show(self.least)} to {self.show(self.most)}", amount.source)
        return round(value)

    def show(self, value: Scalar) -> str:
        unit, size = self.units[0]
        return value if isinstance(value, str) else f"{tidy(value / size)} {unit}".strip()

    def _example(self, digits: str) -> str:
        return f"Write it like this: {digits} {self.units[0][0]}".strip()


@dataclass(frozen=True)
class Choice:
    words: tuple[str, ...]

    def read(self, amount: Amount) -> Scalar:
        word = str(amount).lower()
        if word not in self.words:
            cause = f"expected {listed(self.words, 'or')}, not {amount}"
            raise InputError(cause, amount.source, suggest(word, self.words))
        return Word(word)

    def show(self, value: Scalar) -> str:
        return str(value)


ValueType = Quantity | Choice

LENGTH = Quantity("a length", (("m", 1000), ("km", 1_000_000), ("cm", 10)), most=500_000_000)
SPEED = Quantity("a speed", (("km/h", 1000),), most=1_000_000)
TIME = Quantity("a time", (("s", 1000), ("min", 60_000)), most=3_600_000)
GRADIENT = Quantity("a gradient", (("‰", 1000), ("permille", 1000)), least=-1_000_000, most=1_000_000)
WEIGHT = Quantity("a weight", (("", 10),), most=1000)
COUNT = Quantity("a whole number", (("", 1),))
AT_LEAST_ONE = Quantity("a whole number", (("", 1),), least=1)
OPTION_LIMIT = Quantity("a whole number", (("", 1),), least=1, may_be_none=True)
SWITCH = Choice((NO, YES))
OVERLAP_TYPE = Choice(("optimised", "per_overrun", "route", "distance"))
