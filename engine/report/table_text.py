"""The table for a terminal."""

from collections import defaultdict

from rich.console import RenderableType

from ..model.table import Table
from ..model.wording import counted
from .tabular import Sheet, cell, sheet, sheets
from .terminal import grid, render

_ALWAYS = ("relaxations", "dropped")


def as_text(table: Table, only: str | None = None) -> str:
    """Empty tables and columns are left out. In the whole plan, conflicts are listed by route and without reasons."""
    wanted = sheet(table, only).name if only else None
    parts: list[RenderableType] = [_headline(table)]
    for found in sheets(table):
        if wanted not in (None, found.name) and found.name not in _ALWAYS:
            continue
        shown = _conflicts_by_route(table) if found.name == "conflicts" and not wanted else found
        if shown.rows:
            parts += ["", _grid(shown)]
        elif found.name == wanted:
            parts += ["", f"{found.title}: none."]
    return render(*parts)


def _headline(table: Table) -> str:
    shunts = sum(route.kind == "shunt" for route in table.routes)
    counts = [counted(len(table.routes) - shunts, "train route"), counted(shunts, "shunt route")]
    counts += [f"{counted(len(found), 'conflict')} ({regime})" for regime, found in table.conflicts.items()]
    return f"{table.station}: {', '.join(counts)}"


def _grid(found: Sheet) -> RenderableType:
    filled = [index for index in range(len(found.columns)) if any(row[index] for row in found.rows)]
    return grid(found.title, [found.columns[i] for i in filled], ([row[i] for i in filled] for row in found.rows))


def _conflicts_by_route(table: Table) -> Sheet:
    columns: dict[str, int] = {name: index for index, name in enumerate(("simple", "special", *table.conflicts))}
    order = {route.id: index for index, route in enumerate(table.routes)}
    cells: dict[tuple[str, int], dict[str, str]] = defaultdict(dict)
    for regime, conflicts in table.conflicts.items():
        for routes, sort, reasons, unless in conflicts:
            column = columns[regime if reasons[0].rule == "overlap" else sort]
            for route, other in (routes, routes[::-1]):
                cells[route, column][other] = other + "*" * bool(unless)
    rows = [
        [route.id, *(cell([found[other] for other in sorted(found, key=order.__getitem__)]) for found in excluded)]
        for route in table.routes
        for excluded in [[cells[route.id, column] for column in columns.values()]]
    ]
    starred = any(conflict.unless for conflicts in table.conflicts.values() for conflict in conflicts)
    title = f"Conflicts ({'* only with some options; ' * starred}--table conflicts gives the reasons)"
    headings = ("Route", "Simple", "Special", *(f"By {regime} overlap" for regime in table.conflicts))
    return Sheet("conflicts", title, headings, lambda: rows)
