"""Ranks the variants of each relation."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from ..asp import Atoms, Program, Word, fact
from ..model.table import Kind
from ..overrides import Orders
from ..survey.areas import Area, Edge
from ..survey.candidates import Candidate, Relation
from .basis import Basis, Cell
from .measures import Gauge, Measures
from .memo import Memo
from .selection import Selected
from .troughs import Troughs, decide, edges_by_area

PROGRAMS = ("criteria", "ranking")


class Entrant(NamedTuple):
    number: int
    kind: Kind
    gauge: Gauge
    has_detour_part: bool = False


class Standing(NamedTuple):
    rank: int
    level: int
    id: str


@dataclass(frozen=True, eq=False)
class Ranks:
    """The routes of a cell that are not dropped: the standing of each, and each relation's variants, best first."""

    standings: dict[int, Standing]
    relations: list[list[int]]


class Ranking:
    """The troughs of every area and the standing of every route."""

    def __init__(self, memo: Memo, basis: Basis, orders: Orders, selected: Selected) -> None:
        self.basis, self.orders, self._selected = basis, orders, selected
        self.measures = memo(Measures, basis, orders.rulebook.settings["ranking.weight.by_length"].value == "yes")
        self.settings = orders.rulebook.facts("ranking.")
        self._memo = memo
        self.troughs = self._troughs() if orders.rulebook.settings["ranking.method"].value == "stepwise" else {}
        self.cells = memo.each("ranks", _rank_cell, map(self._job, basis.cells))

    @cached_property
    def standings(self) -> dict[int, Standing]:
        return {route: standing for cell in self.cells for route, standing in cell.standings.items()}

    @cached_property
    def in_order(self) -> list[int]:
        """The routes as the table lists them: by relation, then by rank."""
        relations = sorted((variants for cell in self.cells for variants in cell.relations), key=min)
        return [route for variants in relations for route in variants]

    def places(self) -> dict[int, tuple[int, int]]:
        return {route: (rank, level) for route, (rank, level, _) in self.standings.items()}

    def closed_near(self, routes: tuple[int, ...]) -> int:
        """The impassable routes that share a section with one of these."""
        return self._selected.closed and self._selected.closed & self._memo(_users, self.measures, routes)

    def contest(self, routes: Sequence[int], extra: str = "") -> Atoms:
        """The atoms that rank the variants of one relation."""
        _, _, _, closed, text = self._job(self.basis.cells[self.basis.cell_of[routes[0]]])
        return hold(self.measures, [_entrants(self.basis, self.measures, routes)], closed, text + extra)

    def _troughs(self) -> dict[Area, Troughs]:
        basis, jobs = self.basis, {}
        for area, edges in self._memo(edges_by_area, basis).items():
            passable = tuple(edge for edge in edges if edge.number not in self._selected.closed_edges)
            closed = self._selected.closed and self._selected.closed & self._memo(
                _on_edges, basis, self.measures, edges
            )
            preferred = self.orders.facts("preferred_leg", about=area.nodes)
            jobs[area] = basis, self.measures, passable, closed, self.settings + preferred
        return dict(zip(jobs, self._memo.each("troughs", decide, jobs.values()), strict=True))

    def _job(self, cell: Cell) -> tuple[Basis, Measures, tuple[int, ...], int, str]:
        live = tuple(route for route in cell.numbers if route not in self._selected.dropped)
        barred = [self.troughs[area].facts for area in self._memo(_areas_of, self.basis, cell) if area in self.troughs]
        text = "".join([self.settings, *barred, self.orders.facts("preferred", about=set(live))])
        return self.basis, self.measures, live, self.closed_near(cell.numbers), text


def route_id(route: Candidate, rank: int) -> str:
    return f"{route.start}-{route.destination}{f'.{rank + 1}' if rank else ''}{':shunt' * (route.kind == 'shunt')}"


def hold(measures: Measures, contests: Sequence[Sequence[Entrant]], closed: int, text: str, places: int = 0) -> Atoms:
    """Ranks the entrants of each contest, or only the first `places` of them."""
    parts, stepwise = [text], "barred(" in text  # without troughs, the order of the points does not matter
    for contest, entrants in enumerate(contests):
        for number, kind, gauge, has_detour_part in entrants:
            parts += [fact("variant", contest, number), fact("route", number, Word(kind))]
            parts += [measures.facts(number, gauge, closed), fact("has_detour_part", number) * has_detour_part]
            parts += _turning_facts(number, gauge) if stepwise else ()
    program = Program(PROGRAMS, "".join(parts))
    program.ground("score", 0)
    most = max(map(len, contests), default=0)
    for place in range(min(places or most, most)):
        program.ground("pick", place)
        program.ground("next", place)
    program.ground("report")
    return program.answer()


def _turning_facts(path: int, gauge: Gauge) -> Iterator[str]:
    for index, (point, entry, leg) in enumerate(gauge.points):
        yield fact("takes", path, index, point, Word(leg)) if entry == "tip" else fact("returns", path, index, point)


def _entrants(basis: Basis, measures: Measures, routes: Iterable[int]) -> list[Entrant]:
    return [Entrant(route, basis.routes[route].kind, measures.routes[route]) for route in routes]


def _rank_cell(basis: Basis, measures: Measures, live: tuple[int, ...], closed: int, text: str) -> Ranks:
    relations: dict[Relation, list[int]] = defaultdict(list)
    for route in live:
        relations[basis.routes[route].relation].append(route)
    atoms = hold(measures, [_entrants(basis, measures, routes) for routes in relations.values()], closed, text)
    standings = {n: Standing(rank, level, route_id(basis.routes[n], rank)) for n, rank, level in atoms["rank"]}
    return Ranks(standings, [sorted(routes, key=standings.__getitem__) for routes in relations.values()])


def _areas_of(basis: Basis, cell: Cell) -> list[Area]:
    return list(dict.fromkeys(basis.area_of[point] for way in cell.ways for point in way.route.points))


def _users(measures: Measures, routes: tuple[int, ...]) -> int:
    return reduce(or_, (measures.routes[route].users for route in routes), 0)


def _on_edges(basis: Basis, measures: Measures, edges: tuple[Edge, ...]) -> int:
    sections = basis.site.sections
    return measures.users({s for edge in edges for s in (*sections.visits(edge.path), sections.of_node[edge.end.node])})
