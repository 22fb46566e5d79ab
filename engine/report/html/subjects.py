"""Finds the routes and elements that a sentence or a row of a table is about."""

import re
from collections.abc import Iterable, Iterator, Mapping

from ...model.table import Row, Table
from .page import Subject

_WORD = re.compile(r"[^\s,;()]*[^\s,;().:]")


def named_in(text: str, table: Table | None = None) -> Subject:
    """A bare number may be metres, so it counts only after the word `point`."""
    words = [word.strip('"') for word in _WORD.findall(text)]
    names = [word for before, word in zip(["", *words], words, strict=False) if not word.isdigit() or before == "point"]
    return Subject(tuple(word for word in words if table and word in table.by_id), tuple(names))


def of_rows(table: Table, sheet: str) -> list[Subject]:
    """One for each row of the sheet, or none."""
    if sheet == "overlaps":
        return [
            Subject((), (overlap.signal,), (overlap, index) if overlap.options else None)
            for overlap in table.overlaps
            for index in range(len(overlap.options) or 1)
        ]
    if sheet == "fallbacks":
        return [
            Subject((route.id,), (point, *spare.points, *spare.signals, *spare.derailers))
            for route in table.routes
            for point, spare in route.flank.fallback.items()
        ]
    if sheet == "compounds":
        return [Subject(compound.routes) for compound in table.compounds]
    if sheet == "troughs":
        return [Subject((), (trough.return_point, trough.fork)) for trough in (*table.troughs, *table.shunt_troughs)]
    if sheet == "buttons":
        return [Subject((), (button,)) for button in table.buttons]
    return [_of_row(row, table) for row in table.supplements.get(sheet, ())]


def _of_row(row: Row, table: Table) -> Subject:
    """A route that has a cell to itself is lit; a list of routes would hide the rest."""
    routes = tuple(value for value in row.values() if isinstance(value, str) and value in table.by_id)
    return Subject(routes, tuple(name.removesuffix(":shunt") for name in _names(row.values())))


def _names(values: Iterable[object]) -> Iterator[str]:
    for value in values:
        if isinstance(value, str):
            yield value
        elif isinstance(value, Mapping | tuple | list):
            yield from _names(value)
