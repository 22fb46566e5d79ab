"""How names are ordered and how quantities are written, everywhere."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

_DIGITS = re.compile(r"([0-9]+)")


@lru_cache(maxsize=1 << 16)
def natural(name: str) -> tuple[str, str]:
    """A sort key under which point 2 comes before point 10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(12), name), name


def in_order(names: Iterable[str]) -> tuple[str, ...]:
    """The distinct names, in natural order."""
    return tuple(sorted(set(names), key=natural))


def tidy(value: float) -> float:
    """The value to three decimals, as an int where it is whole, so that it prints without `.0`."""
    rounded = round(value, 3)
    return int(rounded) if rounded == int(rounded) else rounded


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(words: Iterable[str], last: str = "and") -> str:
    """`a, b and c`."""
    *leading, final = list(words) or [""]
    return f"{', '.join(leading)} {last} {final}" if leading else final


def some(names: Sequence[str], most: int = 4) -> str:
    """The first few names, and how many more there are."""
    return listed([*names[:most], f"{len(names) - most} more"] if len(names) > most + 1 else names)
