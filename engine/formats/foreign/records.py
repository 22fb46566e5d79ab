"""JSON and YAML data, read with a clear error for every field that is missing or of the wrong type."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from ...model.errors import InputError, Source, suggest
from ...model.wording import listed
from ..syntax import MAX_NUMBER

_Value = TypeVar("_Value")


class Fields(dict[str, object]):
    """An object of the file that knows its line."""

    line = 0


@dataclass(frozen=True)
class Record:
    """`title` is how errors refer to it."""

    fields: Mapping[str, object]
    title: str
    source: Source

    def error(self, cause: str, help: str = "") -> InputError:
        return InputError(f"{self.title} {cause}", self.source, help)

    def has(self, key: str) -> bool:
        return self.fields.get(key) is not None

    def text(self, key: str) -> str:
        if not isinstance(value := self._required(key), str) or not value.strip():
            raise self.error(f"needs a name as its {key}")
        return value.strip()

    def number(self, key: str) -> float:
        value = _unquoted(self._required(key))
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) <= MAX_NUMBER:
            raise self.error(f"needs a number of at most {MAX_NUMBER:,} as its {key}")
        return value

    def choice(self, key: str, meanings: Mapping[str, _Value]) -> _Value:
        value = self.text(key)
        for known, meaning in meanings.items():
            if known.casefold() == value.casefold():
                return meaning
        raise self.error(f"needs {listed(meanings, 'or')} as its {key}, not {value[:40]}", suggest(value, meanings))

    def record(self, key: str) -> "Record":
        return self._child(self.fields.get(key) or {}, f"{key} of {self.title}")

    def records(self, key: str, noun: str = "") -> list["Record"]:
        """A list that is left out is empty."""
        if not isinstance(items := self.fields.get(key) or [], list):
            raise self.error(f"needs a list as its {key}")
        named = ((item, str(item.get("id", "") if isinstance(item, dict) else "")[:100]) for item in items)
        return [
            self._child(item, f"{noun} {name}".strip() if noun else f"an entry in {key} of {self.title}")
            for item, name in named
        ]

    def line_of_points(self, key: str) -> list[tuple[float, float]]:
        """Pairs of coordinates. They only ever give hints, so anything else counts as none."""
        items = self.fields.get(key)
        pairs = (
            [list(map(_unquoted, item[:2])) for item in items if isinstance(item, list)]
            if isinstance(items, list)
            else []
        )
        return [(p[0], p[1]) for p in pairs if len(p) == 2 and all(map(_is_coordinate, p))]

    def _required(self, key: str) -> object:
        if not self.has(key):
            raise self.error(f"lacks its {key}")
        return self.fields[key]

    def _child(self, item: object, title: str) -> "Record":
        if not isinstance(item, dict):
            raise InputError(f"{title} must be an object with named fields", self.source)
        line = item.line if isinstance(item, Fields) else 0
        return Record(item, title, Source(self.source.file, line) if line else self.source)


def _unquoted(value: object) -> Any:
    """Some tools write numbers as text."""
    return float(value) if isinstance(value, str) and re.fullmatch(r"\s*-?[0-9]+(\.[0-9]+)?\s*", value) else value


def _is_coordinate(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < MAX_NUMBER * 100 and math.isfinite(value)
