"""Parses JSON into records that know their line."""

import json
import re
from bisect import bisect

from ...model.errors import InputError, LimitError, Source
from ..files import File
from .records import Fields

MAX_DEPTH = 100

_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|([{}\[\]])')


def parse(file: File) -> object:
    text = file.text()
    lines = iter(_lines_of_objects(text, file.name))

    def fields(pairs: list[tuple[str, object]]) -> Fields:
        result = Fields(pairs)
        result.line = next(lines, 0)
        return result

    try:
        return json.loads(text, object_pairs_hook=fields)
    except json.JSONDecodeError as error:
        place = Source(file.name, error.lineno, error.colno, text.split("\n")[error.lineno - 1])
        raise InputError(f"the JSON is not well formed: {error.msg.lower()}", place) from None
    except ValueError:
        raise InputError("the JSON has a number with too many digits", Source(file.name)) from None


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
