"""Parses JSON into records that know their line."""

import re
from bisect import bisect

from ...model.errors import LimitError, Source
from .. import json_file
from ..files import File
from .records import Fields

MAX_DEPTH = 100
MAX_VALUES = 3_000_000

_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|([{}\[\]])')


def parse(file: File) -> object:
    text = json_file.checked_text(file, MAX_VALUES)
    lines = iter(_lines_of_objects(text, file.name))

    def fields(pairs: list[tuple[str, object]]) -> Fields:
        result = Fields(pairs)
        result.line = next(lines, 0)
        return result

    return json_file.parse(text, file.name, fields)


def _lines_of_objects(text: str, file: str) -> list[int]:
    """The line on which each object starts, in the order in which they end, as the parser hands them over."""
    breaks = [found.start() for found in re.finditer("\n", text)]
    lines, opened = [], []
    for found in _BRACKETS.finditer(text):
        if found[1] in ("{", "["):
            opened.append(bisect(breaks, found.start()) + 1)
            if len(opened) > MAX_DEPTH:
                raise LimitError(f"the JSON is nested deeper than the limit of {MAX_DEPTH}", Source(file, opened[-1]))
        elif found[1] and opened:
            line = opened.pop()
            if found[1] == "}":
                lines.append(line)
    return lines
