"""The tables of a document. The first four have the columns and cells that `verify` reads back."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ..model.stated import StatedRoute
from ..model.table import Conflict, Option, Positions, Reason, Route, Table
from ..model.wording import tidy
from . import tabular
from .tabular import Sheet

_NEEDS_QUOTES = re.compile(r'[\s,;+"]|^(-|none)$', re.IGNORECASE)
_OVERLAP_TYPES = {"route": "route type", "distance": "distance type", "per_overrun": "per overrun"}
LOCK_COLUMNS = (
    "Points",
    "Sections",
    "Derailers",
    "Flank points",
    "Passable",
    "Flank signals",
    "Flank derailers",
    "Flank clear",
)


def all_sheets(table: Table) -> list[Sheet]:
    """An empty table is left out, unless its absence would tell `verify` that nothing is known of its topic."""
    first = [sheet for sheet in (_findings(table), _warnings(table)) if sheet.rows]
    others = [sheet for sheet in other_sheets(table) if sheet.rows]
    return [*first, *(make(table) for make in _EXCHANGED.values()), *others]


def one_sheet(table: Table, name: str) -> Sheet:
    return _EXCHANGED[name](table) if name in _EXCHANGED else tabular.sheet(table, name)


def other_sheets(table: Table) -> list[Sheet]:
    """The flanks have no table of their own here: they are columns of the routes."""
    return [sheet for sheet in tabular.sheets(table) if sheet.name not in (*_EXCHANGED, "flank")]


def routes(table: Table) -> Sheet:
    columns = ("Route", "Kind", "Start", "Destination", "Rank", "Level", "Via", "Speed (km/h)", "Length (m)")
    rows = [
        (
            *(route.id, route.kind, route.start, route.destination, str(route.rank), str(route.level)),
            *(names(route.via), str(tidy(route.speed)), str(tidy(route.length))),
            *locks(route),
        )
        for route in table.routes
    ]
    return Sheet("routes", "Routes", (*columns, *LOCK_COLUMNS), lambda: rows)


def locks(route: Route | StatedRoute) -> tuple[str, ...]:
    """The cells of `LOCK_COLUMNS`."""
    flank = route.flank
    own = positions(route.points), names(route.sections), names(route.derailers), positions(flank.points)
    return *own, *map(names, (flank.passable, flank.signals, flank.derailers, flank.clear))


def fallbacks(table: Table) -> Sheet:
    parts = (f"Fallback {part}" for part in ("points", "signals", "derailers", "clear"))
    rows = [
        (route.id, point, positions(spare.points), *map(names, (spare.signals, spare.derailers, spare.clear)))
        for route in table.routes
        for point, spare in route.flank.fallback.items()
    ]
    return Sheet("fallbacks", "Fallbacks", ("Route", "Passable point", *parts), lambda: rows)


def overlaps(table: Table) -> Sheet:
    columns = ("Signal", "Kind", "Regime", "Length (m)", "Option", "Points", "Flank points", "Derailers", "Sections")
    rows = [
        (
            *(overlap.signal, overlap.kind, overlap.regime, str(tidy(overlap.length)), option.id),
            *map(positions, (option.points, option.flank_points)),
            *map(names, (option.derailers, option.sections, option.clear)),
            str(tidy(overlap.release)) if overlap.options else "",
            _OVERLAP_TYPES.get(overlap.type, overlap.type) + " (not proven)" * (not overlap.proven)
            if overlap.options
            else "",
        )
        for overlap in table.overlaps
        for option in overlap.options or [Option("")]
    ]
    return Sheet("overlaps", "Overlaps", (*columns, "Clear", "Release (s)", "Type"), lambda: rows)


def conflicts(table: Table) -> Sheet:
    """A conflict that is the same in both regimes takes one row."""
    regimes: dict[Conflict, list[str]] = defaultdict(list)
    for regime, found in table.conflicts.items():
        for conflict in found:
            regimes[conflict].append(regime)
    order = {route.id: index for index, route in enumerate(table.routes)}
    rows = [
        (*pair, "both" if len(held) > 1 else held[0], kind, ", ".join(_option_pairs(unless)), _reasons(reasons))
        for (pair, kind, reasons, unless), held in regimes.items()
    ]
    rows.sort(key=lambda row: (order[row[0]], order[row[1]]))
    return Sheet(
        "conflicts", "Conflicts", ("Route", "Other route", "Regime", "Type", "Unless", "Reasons"), lambda: rows
    )


_EXCHANGED = {make.__name__: make for make in (routes, fallbacks, overlaps, conflicts)}


def _findings(table: Table) -> Sheet:
    rows = [(found.severity, found.check, found.message, found.source) for found in table.findings]
    return Sheet("findings", "Failed checks", ("Severity", "Check", "Message", "Stated in"), lambda: rows)


def _warnings(table: Table) -> Sheet:
    return Sheet("warnings", "Warnings", ("No.", "Warning"), lambda: enumerate(table.warnings, 1))


def names(items: Iterable[str]) -> str:
    return ", ".join(map(_quoted, items))


def positions(points: Positions) -> str:
    return ", ".join(f"{_quoted(point)} {leg}" for point, leg in points.items())


def _option_pairs(unless: Iterable[tuple[str | None, str | None]]) -> Iterator[str]:
    return (" + ".join("none" if option is None else _quoted(option) for option in pair) for pair in unless)


@lru_cache(maxsize=1 << 14)
def _reasons(reasons: tuple[Reason, ...]) -> str:
    return "; ".join(f"{rule.replace('_', ' ')}: {names(elements)}".removesuffix(": ") for rule, elements in reasons)


@lru_cache(maxsize=1 << 14)
def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"' if _NEEDS_QUOTES.search(name) else name
