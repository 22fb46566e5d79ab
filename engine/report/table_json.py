"""The table as JSON: one line for each route, overlap and conflict, so that revisions compare well as text."""

import json
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from ..model.findings import Finding
from ..model.table import Conflict, Table, Trough

FORMAT = 1


def _plain(value: Any) -> dict[str, Any]:
    entries = {name: getattr(value, name) for name in value.__dataclass_fields__}
    if isinstance(value, Trough):
        return {"return": entries.pop("return_point"), **entries}
    if isinstance(value, Finding):
        entries["source"] = str(value.source or "")
    return entries


compact = json.JSONEncoder(ensure_ascii=False, default=_plain).encode


def dumps(table: Table, only: str | None = None) -> str:
    """The whole table, or `only` one of its keys beside the format and what a reader must always see."""
    entries = {
        "format": compact(FORMAT),
        "station": compact(table.station),
        "sections": compact(table.sections),
        "routes": table.routes,
        "overlaps": table.overlaps,
        "conflicts": "",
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
    always = ("format", "station", "dropped", "relaxations", "warnings", "findings")
    lines = []
    for key, value in entries.items():
        if only in (None, key) or key in always:
            text = (
                _conflicts(table)
                if key == "conflicts"
                else value
                if isinstance(value, str)
                else _rows(map(compact, value))
            )
            lines.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _rows(rows: Iterable[str]) -> str:
    body = ",\n  ".join(rows)
    return f"[\n  {body}\n ]" if body else "[]"


def _conflicts(table: Table) -> str:
    regimes = (f'"{regime}": {_rows(_conflict_rows(conflicts))}' for regime, conflicts in table.conflicts.items())
    return "{" + ", ".join(regimes) + "}"


def _conflict_rows(conflicts: Iterable[Conflict]) -> Iterator[str]:
    """There can be millions, but of few different parts, so each part is encoded once."""
    encoded = cache(compact)
    reasons = cache(lambda given: compact([reason._asdict() for reason in given]))
    for (route, other), sort, why, unless in conflicts:
        routes = f"[{encoded(route)}, {encoded(other)}]"
        yield f'{{"routes": {routes}, "type": "{sort}", "reasons": {reasons(why)}, "unless": {encoded(unless)}}}'
