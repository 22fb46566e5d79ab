"""The two classic forms of an interlocking table: a column per element, and route against route."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..model.table import Conflict, Regime, Route, Table
from ..model.wording import in_order

LOCKING_KEY = (
    "L, R: point locked left, right. (L): as flank protection. [L]: the same, passable. off, (on): derailer off, on the"
    " rail. x: section used, signal held at stop. c: section clear for the flank."
)
CONFLICT_KEY = "x: simple (a point lies differently). s: special. c: unless certain overlap options are chosen."

_GROUPS = ("Points", "Derailers", "Flank signals", "Sections")


class Matrix(NamedTuple):
    """A column is its group and its heading. A row is its leading cells, and its marks by the column's index."""

    title: str
    key: str
    leading: tuple[str, ...]
    columns: Sequence[tuple[str, str]]
    rows: Sequence[tuple[tuple[str, ...], dict[int, str]]]


def locking_matrix(table: Table) -> Matrix:
    marks = [dict(_locks(route)) for route in table.routes]
    used = {column for row in marks for column in row}
    columns = [(group, name) for group in _GROUPS for name in in_order(n for g, n in used if g == group)]
    index = {column: number for number, column in enumerate(columns)}
    rows = [
        ((route.id, route.start, route.destination), {index[column]: mark for column, mark in row.items()})
        for route, row in zip(table.routes, marks, strict=True)
    ]
    return Matrix("Locking table", LOCKING_KEY, ("Route", "Start", "Destination"), columns, rows)


def _locks(route: Route) -> Iterator[tuple[tuple[str, str], str]]:
    points, derailers, signals, sections = _GROUPS
    flank = route.flank
    for point, leg in flank.points.items():
        yield (points, point), ("[{}]" if point in flank.passable else "({})").format(leg[0].upper())
    yield from (((points, point), leg[0].upper()) for point, leg in route.points.items())
    for group, names, mark in (
        (derailers, flank.derailers, "(on)"),
        (derailers, route.derailers, "off"),
        (signals, flank.signals, "x"),
        (sections, flank.clear, "c"),
        (sections, route.sections, "x"),
    ):
        yield from (((group, name), mark) for name in names)


def conflict_matrix(table: Table, regime: Regime) -> Matrix:
    index = {route.id: number for number, route in enumerate(table.routes)}
    marks: list[dict[int, str]] = [{} for _ in table.routes]
    for conflict in table.conflicts[regime]:
        one, other = (index[route] for route in conflict.routes)
        marks[one][other] = marks[other][one] = conflict_mark(conflict)
    rows = [((route,), row) for route, row in zip(index, marks, strict=True)]
    return Matrix(f"Conflict matrix, {regime}", CONFLICT_KEY, ("Route",), [("", route) for route in index], rows)


def conflict_mark(conflict: Conflict) -> str:
    return "c" if conflict.unless else "x" if conflict.type == "simple" else "s"
