"""The table as JSON: one line for each route, overlap and conflict, so that revisions compare well as text."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from typing import Any

from ..model.findings import Finding
from ..model.table import Conflict, Regime, Table, Trough

FORMAT = 1
_ALWAYS = ("format", "station", "dropped", "relaxations", "warnings", "findings")
_ROWS_PER_PIECE = 2000


def _plain(value: Any) -> dict[str, Any]:
    entries = {name: getattr(value, name) for name in value.__dataclass_fields__}
    if isinstance(value, Trough):
        return {"return": entries.pop("return_point"), **entries}
    if isinstance(value, Finding):
        entries["source"] = str(value.source or "")
    return entries


compact = json.JSONEncoder(ensure_ascii=False, default=_plain).encode


def dumps(table: Table) -> str:
    return "".join(parts(table))


def parts(table: Table, only: str | None = None) -> Iterator[str]:
    """The text in pieces: the whole table, or `only` one of its keys beside what a reader must always see."""
    entries: dict[str, str | Mapping[Regime, Sequence[Conflict]] | Sequence[object]] = {
        "format": compact(FORMAT),
        "station": compact(table.station),
        "sections": compact(table.sections),
        "routes": table.routes,
        "overlaps": table.overlaps,
        "conflicts": table.conflicts,
        "compounds": table.compounds,
        "troughs": table.troughs,
        "shunt_troughs": table.shunt_troughs,
        "buttons": compact(list(table.buttons)),
        "button_tracks": compact(table.buttons),
        **table.supplements,
        "dropped": table.dropped,
        "relaxations": table.relaxations,
        "warnings": table.warnings,
        "findings": table.findings,
    }
    for index, key in enumerate(key for key in entries if only in (None, key) or key in _ALWAYS):
        yield f'{"," if index else "{"}\n "{key}": '
        match entries[key]:
            case str(text):
                yield text
            case Mapping() as conflicts:
                yield from _by_regime(conflicts)
            case rows:
                yield from _rows(map(compact, rows))
    yield "\n}\n"


def _rows(rows: Iterator[str]) -> Iterator[str]:
    opening = "["
    while piece := ",\n  ".join(islice(rows, _ROWS_PER_PIECE)):
        yield f"{opening}\n  {piece}"
        opening = ","
    yield "[]" if opening == "[" else "\n ]"


def _by_regime(conflicts: Mapping[Regime, Sequence[Conflict]]) -> Iterator[str]:
    yield "{"
    for index, (regime, found) in enumerate(conflicts.items()):
        yield f'{", " if index else ""}"{regime}": '
        yield from _rows(_conflict_rows(found))
    yield "}"


def _conflict_rows(conflicts: Iterable[Conflict]) -> Iterator[str]:
    """There can be millions, but of few different parts, so each part is encoded once."""
    encoded = cache(compact)
    reasons = cache(lambda given: compact([reason._asdict() for reason in given]))
    for (route, other), sort, why, unless in conflicts:
        routes = f"[{encoded(route)}, {encoded(other)}]"
        yield f'{{"routes": {routes}, "type": "{sort}", "reasons": {reasons(why)}, "unless": {encoded(unless)}}}'
