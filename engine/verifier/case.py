"""A stated table laid onto the layout. Routes, fallbacks, overlaps, options and overruns are numbered in one series."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, islice, product

from ..model.errors import LimitError, Source
from ..model.layout import Layout
from ..model.stated import StatedOption, StatedOverlap, StatedRoute, StatedTable, Topic
from ..model.table import Fallback, Kind, Regime
from ..overrides import Orders
from ..survey.network import Path, mm
from ..survey.site import Site
from .section_names import foreign_sections, without_sections
from .terms import Terms
from .tracing import path_of

MAX_OVERRUNS = 500
_MOST_OVERRUNS_UNSTATED = 32
"""Behind a table without overlaps, overruns only serve to excuse its entries. A few are enough for that."""


@dataclass(eq=False)
class Overrun:
    number: int
    path: Path
    sections: list[str]


@dataclass(eq=False)
class Overlap:
    """What some routes to one signal have behind it in one regime. Lengths are millimetres."""

    number: int
    signal: str
    kind: Kind
    regime: Regime
    due: int
    type: str
    entries: tuple[StatedOverlap, ...]
    omits: frozenset[Topic]
    overruns: list[Overrun]
    options: dict[int, StatedOption]
    claims: dict[int, tuple[str, ...]]
    rows: list["Row"] = field(default_factory=list)

    @property
    def source(self) -> Source | None:
        return self.entries[0].source if self.entries else self.rows[0].place("overlap")


@dataclass(eq=False)
class Row:
    """A route whose path was found. `fallbacks` has the passable point and its fallback, by number."""

    number: int
    route: StatedRoute
    kind: Kind
    path: Path
    omits: frozenset[Topic]
    fallbacks: dict[int, tuple[str, Fallback]] = field(default_factory=dict)
    overlaps: dict[Regime, Overlap] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return self.route.id

    @property
    def name(self) -> str:
        return named(self.route.id)

    def place(self, *keys: str) -> Source | None:
        """The cell of the first key that has one, or else the row."""
        return next((self.route.cells[key] for key in keys if key in self.route.cells), self.route.source)


def named(route: str) -> str:
    """A route in a sentence, where a bare number could be anything."""
    return route if any(map(str.isalpha, route)) else f"route {route}"


class Case:
    """`lost` are the routes with no path. `by_id` has the first row of each id.

    `foreign_sections` has the table's section names where they are not those of the layout at all.
    """

    def __init__(self, layout: Layout, table: StatedTable, orders: Orders) -> None:
        self.site, self.orders = Site(layout), orders
        self.sections = set(self.site.sections.names)
        self.foreign_sections = foreign_sections(table, self.sections)
        self.table = table = without_sections(table) if self.foreign_sections else table
        self.network = self.site.network
        self.terms = Terms(self.site, orders)
        self.regimes: tuple[Regime, ...] = table.regimes or ("short",)
        ends = (name for name, node in self.network.nodes.items() if node.kind in ("buffer", "border"))
        self.destinations = {*self.network.signals, *ends}
        self._numbers = count(1)
        self._overruns: dict[tuple[str, int, bool], list[Overrun]] = {}
        self._places: dict[Hashable, int] = {}
        self.rows: list[Row] = []
        self.lost: list[StatedRoute] = []
        for route in table.routes:
            self._take(route)
        self.by_id = {row.id: row for row in reversed(self.rows)}
        self.overlaps = self._overlaps()
        self.row_of = {number: row for row in self.rows for number in (row.number, *row.fallbacks)}
        self.overlap_of = {number: o for o in self.overlaps for number in (o.number, *o.options)}
        self.overrun_of = {run.number: run for runs in self._overruns.values() for run in runs}

    def place_of(self, name: str) -> int:
        """Signals of one direction on one metre have the same place."""
        post = self.network.signals.get(name)
        return self._places.setdefault(
            (post.track, post.at, post.signal.direction) if post else name, len(self._places)
        )

    def identity_of(self, kind: str, start: str, destination: str, points: Iterable[tuple[str, str]]) -> Hashable:
        """What makes two routes the same, whatever they are called."""
        return kind, start, self.place_of(destination), frozenset(points)

    def identity(self, row: Row) -> Hashable:
        return self.identity_of(row.kind, row.route.start, row.route.destination, row.path.points.items())

    @cached_property
    def section_around(self) -> dict[str, str]:
        """The section inside which each signal stands, for those that do not stand at a detector."""
        first, network = self.site.sections.first, self.network
        ahead = {signal: first(network.ahead_of(signal)) for signal in network.signals}
        return {signal: name for signal, name in ahead.items() if name and name == first(network.behind(signal))}

    def _take(self, route: StatedRoute) -> None:
        signals = self.network.signals
        known = route.start in signals and route.destination in self.destinations
        if not known or not (path := path_of(self.site, route)):
            self.lost.append(route)
            return
        kind: Kind = route.kind or ("train" if signals[route.start].signal.main else "shunt")
        row = Row(next(self._numbers), route, kind, path, route.omits | self.table.omits)
        for point in (point for point in route.flank.passable if point in self.network.points):
            row.fallbacks[next(self._numbers)] = point, route.flank.fallback.get(point, Fallback())
        self.rows.append(row)

    def _overlaps(self) -> list[Overlap]:
        behind = defaultdict(list)
        for entry in self.table.overlaps:
            behind[entry.signal].append(entry)
        found: dict[Hashable, Overlap] = {}
        for row, regime in product(self.rows, self.regimes):
            signal = row.route.destination
            if (signal, row.kind, regime) in self.terms.due():
                entries = tuple(
                    entry
                    for entry in behind[signal]
                    if entry.kind in (None, row.kind) and entry.regime in (None, regime)
                    if not entry.routes or row.id in entry.routes
                )
                omits = row.omits - {"overlaps"} if entries else row.omits
                key = (signal, row.kind, regime, omits, *map(id, entries))
                if key not in found:
                    found[key] = self._overlap(signal, row.kind, regime, entries, omits)
                row.overlaps[regime] = found[key]
                found[key].rows.append(row)
        return list(found.values())

    def _overlap(
        self, signal: str, kind: Kind, regime: Regime, entries: tuple[StatedOverlap, ...], omits: frozenset[Topic]
    ) -> Overlap:
        speeds = [entry.speed for entry in entries if entry.speed]
        due, held_as = self.terms.due(max(speeds) if 0 < len(speeds) == len(entries) else None)[signal, kind, regime]
        options, claims = {}, {}
        for entry, option in [(each, one) for each in entries for one in each.options]:
            options[number := next(self._numbers)] = option
            length = due if entry.length is None else mm(entry.length)
            claims[number] = self._reach(signal, length, option) if option.sections is None else option.sections
        overruns = self._overruns_of(signal, due, complete="overlaps" not in omits)
        return Overlap(
            next(self._numbers), signal, kind, regime, due, held_as, entries, omits, overruns, options, claims
        )

    def _reach(self, signal: str, length: int, option: StatedOption) -> tuple[str, ...]:
        runs = [
            run
            for run in self._overruns_of(signal, length, complete=True)
            if all(option.points.get(way.node, way.exit) == way.exit for way in run.path.passages if way.facing)
        ]
        return tuple(dict.fromkeys(section for run in runs for section in run.sections))

    def _overruns_of(self, signal: str, length: int, *, complete: bool) -> list[Overrun]:
        if (key := (signal, length, complete)) not in self._overruns:
            most = MAX_OVERRUNS + 1 if complete else _MOST_OVERRUNS_UNSTATED
            paths = list(islice(self.network.paths(self.network.ahead_of(signal), length), most)) if length else []
            if len(paths) > MAX_OVERRUNS:
                cause = f"the overlap of {signal} has more than the limit of {MAX_OVERRUNS} overruns"
                raise LimitError(cause, self.network.signals[signal].signal.source)
            self._overruns[key] = [Overrun(next(self._numbers), path, self.site.reach(path)) for path in paths]
        return self._overruns[key]
