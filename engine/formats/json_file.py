"""Loads JSON within limits, and refuses what would be read in silence but wrongly."""

import json
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from ..model.errors import InputError, LimitError, Source
from .files import File

MAX_VALUES = 25_000_000

_Pairs = list[tuple[str, Any]]
_ESCAPE = re.compile(r"\\(?:ud[89ab]..\\ud[c-f]..|(ud[89a-f]..)|.)", re.IGNORECASE)


def checked_text(file: File, most_values: int = MAX_VALUES) -> str:
    """The text, if it is small enough to parse."""
    if sum(map(file.data.count, b",[{")) > most_values:
        raise LimitError(f"the JSON has more than the limit of {most_values:,} values", Source(file.name))
    return file.text()


def parse(text: str, name: str, make_object: Callable[[_Pairs], dict[str, Any]] = dict) -> Any:
    def without_repeats(pairs: _Pairs) -> dict[str, Any]:
        if len(entries := make_object(pairs)) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise InputError(f"an object has the key {key[:40]!r} twice", Source(name))
        return entries

    if "\\ud" in text or "\\uD" in text:
        for escape in _ESCAPE.finditer(text):
            if escape[1]:
                raise InputError(f"{escape[0]} is only half a character", _place(name, text, escape.start()))
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is not well formed: {error.msg.lower()}", _place(name, text, error.pos)) from None
    except RecursionError:
        raise LimitError("the JSON is nested too deeply", Source(name)) from None
    except ValueError:
        raise InputError("the JSON has a number with too many digits", Source(name)) from None


def _place(name: str, text: str, offset: int) -> Source:
    start = text.rfind("\n", 0, offset) + 1
    line = text[start : offset + 100].partition("\n")[0]
    return Source(name, text.count("\n", 0, start) + 1, offset - start + 1, line)
