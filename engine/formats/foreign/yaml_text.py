"""Parses YAML into records that know their line. Every value stays text, and aliases are refused."""

import yaml

from ...model.errors import InputError, LimitError, Source
from ..files import File, refuse_larger
from .records import Fields, Record

MAX_BYTES = 20 * 2**20
MAX_DEPTH = 100

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def parse(file: File) -> Record:
    refuse_larger(file, MAX_BYTES, "YAML")
    text = file.text()
    try:
        root = _tree(text, file.name)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = "".join(text.split("\n")[mark.line : mark.line + 1]) if mark else ""
        place = Source(file.name, mark.line + 1, mark.column + 1, line) if mark else Source(file.name)
        raise InputError(f"the YAML is not well formed: {getattr(error, 'problem', None) or error}", place) from None
    if not isinstance(root, Fields):
        raise InputError("the file must hold named fields", Source(file.name))
    return Record(root, "the file", Source(file.name))


def _tree(text: str, file: str) -> object:
    """Built from events, since the library's own builder recurses without a limit and drops the lines."""
    stack: list[tuple[int, list[object]]] = [(0, [])]
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.ScalarEvent):
            stack[-1][1].append(event.value)
        elif isinstance(event, yaml.CollectionStartEvent):
            stack.append((event.start_mark.line + 1, []))  # type: ignore[union-attr]
            if len(stack) > MAX_DEPTH:
                raise LimitError(f"the YAML is nested deeper than the limit of {MAX_DEPTH}", Source(file, stack[-1][0]))
        elif isinstance(event, yaml.SequenceEndEvent):
            items = stack.pop()[1]
            stack[-1][1].append(items)
        elif isinstance(event, yaml.MappingEndEvent):
            line, items = stack.pop()
            fields = Fields(zip(map(str, items[::2]), items[1::2], strict=True))
            fields.line = line
            if len(fields) * 2 < len(items):
                raise InputError("a field is given twice here", Source(file, line))
            stack[-1][1].append(fields)
        elif isinstance(event, yaml.AliasEvent):
            place = Source(file, event.start_mark.line + 1)  # type: ignore[union-attr]
            raise InputError("YAML aliases are not read", place, "Write the value in place.")
    return next(iter(stack[0][1]), None)
