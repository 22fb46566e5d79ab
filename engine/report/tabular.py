"""Every table as a title, columns and rows of text, for any format to lay out."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from ..model.errors import InputError, suggest
from ..model.table import Conflict, Fallback, Positions, Row, Table

_HEADINGS = {
    "reach": "Reach (m)",
    "length": "Length (m)",
    "release_delay": "Release delay (s)",
    "strike_in": "Strike-in (m)",
}
_TITLES = {
    "gain": "What the overlaps gain",
    "aspects": "Signal aspects",
    "destination_exclusions": "Destination exclusions",
    "double_protection": "Double-protecting points",
    "run_up": "Run-up",
    "intermediate_locking": "Intermediate locking",
    "throw_sequence": "Throw sequence",
    "approach_sections": "Approach sections",
    "automatic_working": "Automatic working",
    "level_crossings": "Level crossings",
}

_Rows = Iterable[Sequence[object]]


@dataclass(frozen=True)
class Sheet:
    """`name` is what `--table` takes. The rows are made when they are first asked for."""

    name: str
    title: str
    columns: tuple[str, ...]
    _make: Callable[[], _Rows]

    @cached_property
    def rows(self) -> list[tuple[str, ...]]:
        return [tuple(map(cell, row)) for row in self._make()]


def cell(value: object) -> str:
    """Positions read `1 left, 3 right`, and names `A, B`."""
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {cell(item)}" for key, item in value.items())
    if isinstance(value, tuple | list):
        return ", ".join(map(cell, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def sheets(table: Table) -> list[Sheet]:
    """In the order of a review: what departs from the profile comes first."""
    fixed: list[tuple[str, str, str, Callable[[Table], _Rows]]] = [
        ("relaxations", "Relaxations", "Statement|Reason|Source", _relaxations),
        ("dropped", "Dropped routes", "Route|Points|Statement|Reason|Source", _dropped),
        ("routes", "Routes", "Route|Level|Via|Points|Sections|Derailers off|km/h|m", _routes),
        ("flank", "Flank protection", "Route|Points|Signals|Derailers on|Clear|Fallback", _flanks),
        ("overlaps", "Overlaps", "Option|Regime|m|Type|Locks|Flank locks|Claims|Clear|Release s", _overlaps),
        ("swings", "Swinging overlaps", "Regime|From|To|Throw", _swings),
        ("conflicts", "Conflicts", "Route|Other|Regime|Type|Reasons|Unless", _conflicts),
        ("compounds", "Compound routes", "Start|Destination|Kind|Type|Level|Rank|Routes", _compounds),
        ("troughs", "Troughs", "Return|Fork|Barred|Criterion|For", _troughs),
        ("buttons", "Detour buttons", "Button|Tracks|Detours", _buttons),
    ]
    found = [
        Sheet(name, title, tuple(columns.split("|")), partial(rows, table)) for name, title, columns, rows in fixed
    ]
    for name, rows in table.supplements.items():
        columns = tuple(_HEADINGS.get(key) or key.replace("_", " ").capitalize() for key in (rows[0] if rows else ()))
        found.append(Sheet(name, _TITLES.get(name, name), columns, partial(_values, rows)))
    return found


def sheet(table: Table, name: str) -> Sheet:
    by_name = {found.name: found for found in sheets(table)}
    key = name.lower().replace("-", "_")
    if key not in by_name:
        hint = f"{suggest(key, by_name)} There are: {', '.join(by_name)}."
        raise InputError(f"there is no table {name}", help=hint.strip())
    return by_name[key]


def _values(rows: Iterable[Row]) -> _Rows:
    return (list(row.values()) for row in rows)


def _relaxations(table: Table) -> _Rows:
    return ((entry.statement, entry.reason, entry.source) for entry in table.relaxations)


def _dropped(table: Table) -> _Rows:
    return ((entry.id, entry.points, entry.statement, entry.reason, entry.source) for entry in table.dropped)


def _routes(table: Table) -> _Rows:
    return ((r.id, r.level, r.via, r.points, r.sections, r.derailers, r.speed, r.length) for r in table.routes)


def _flanks(table: Table) -> Iterator[Sequence[object]]:
    for route in table.routes:
        flank = route.flank
        points = {point: f"{leg} (passable)" if point in flank.passable else leg for point, leg in flank.points.items()}
        fallback = "; ".join(f"{point}: {_fallback(elements)}" for point, elements in flank.fallback.items())
        signals = [*flank.signals, *(f"open to {end}" for end in flank.open)]
        yield route.id, points, signals, flank.derailers, flank.clear, fallback


def _fallback(fallback: Fallback) -> str:
    parts = [cell(fallback.points), cell(fallback.signals), cell(fallback.derailers)]
    return ", ".join(filter(None, parts)) or "nothing to lock"


def _overlaps(table: Table) -> Iterator[Sequence[object]]:
    for overlap in table.overlaps:
        sort = overlap.type + " (not proven)" * (not overlap.proven)
        for option in overlap.options:
            locks: Positions = {**option.points, **dict.fromkeys(option.derailers, "off")}
            held = locks, option.flank_points, option.sections, option.clear
            yield option.id, overlap.regime, overlap.length, sort, *held, overlap.release
        if not overlap.options:
            yield overlap.signal + ":shunt" * (overlap.kind == "shunt"), overlap.regime, 0, *[""] * 6


def _swings(table: Table) -> _Rows:
    return ((overlap.regime, s.old, s.new, s.throw) for overlap in table.overlaps for s in overlap.swings)


def _conflicts(table: Table) -> Iterator[Sequence[object]]:
    """A conflict that is the same in every regime has one row."""
    regimes: dict[Conflict, list[str]] = {}
    for regime, conflicts in table.conflicts.items():
        for conflict in conflicts:
            regimes.setdefault(conflict, []).append(regime)
    order = {route.id: index for index, route in enumerate(table.routes)}
    for conflict in sorted(regimes, key=lambda conflict: [order[route] for route in conflict.routes]):
        reasons = "; ".join(f"{rule.replace('_', ' ')} {cell(elements)}" for rule, elements in conflict.reasons)
        unless = "; ".join(" with ".join(filter(None, options)) for options in conflict.unless)
        yield (
            *conflict.routes,
            "both" if len(regimes[conflict]) > 1 else regimes[conflict],
            conflict.type,
            reasons,
            unless,
        )


def _compounds(table: Table) -> _Rows:
    return ((c.start, c.destination, c.kind, c.type, c.level, c.rank, c.routes) for c in table.compounds)


def _troughs(table: Table) -> _Rows:
    kinds = (("all", table.troughs), ("shunts", table.shunt_troughs))
    return ((t.return_point, t.fork, t.barred, t.criterion, kind) for kind, troughs in kinds for t in troughs)


def _buttons(table: Table) -> _Rows:
    detours: dict[str, list[str]] = {name: [] for name in table.buttons}
    for route in table.routes:
        for name in route.via:
            detours[name].append(route.id)
    return ((name, tracks, detours[name]) for name, tracks in table.buttons.items())
