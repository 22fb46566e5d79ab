"""Places the detour buttons."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, groupby

from networkx.utils import UnionFind

from ..asp import Program, Word, fact, facts
from ..survey.areas import Area, Edge, joined
from .basis import Basis
from .measures import Measures
from .memo import Memo
from .ranking import Ranking, Ranks

PROGRAMS = ("terms", "buttons")
_OPTIONS = ("--opt-strategy=usc",)

_Branch = tuple[Edge, ...]


@dataclass(frozen=True, eq=False)
class _CellEdges:
    """The lines of each detour of a cell, how many defaults use each line, and branches that no trough covers."""

    detours: dict[int, list[int]]
    defaults: Counter[int]
    stretches: list[_Branch]


class Buttons:
    """`tracks` has the tracks of each button, by its name."""

    def __init__(self, memo: Memo, ranking: Ranking) -> None:
        basis = ranking.basis
        stepwise = frozenset(area for area, troughs in ranking.troughs.items() if not troughs.looped)
        preferred = [order.arguments[0] for order in ranking.orders["preferred"]]
        self._cells = [
            memo(_cell_edges, basis, ranks, stepwise, frozenset(r for r in preferred if r in ranks.standings))
            for ranks in ranking.cells
        ]
        defaults: Counter[int] = Counter()
        branches = [tuple(decision.loser) for troughs in ranking.troughs.values() for decision in troughs.decisions]
        for cell in self._cells:
            defaults.update(cell.defaults)
            branches += cell.stretches
        jobs = []
        for group in _independent(basis, branches):
            lines = sorted({edge.line for branch in group for edge in branch})
            jobs.append((basis, ranking.measures, group, tuple((line, defaults[line]) for line in lines)))
        self._names: dict[int, str] = {}
        self.tracks: dict[str, tuple[str, ...]] = {}
        placed = [edge for edges in memo.each("detour buttons", _place, jobs) for edge in edges]
        for edge in sorted(placed, key=lambda edge: edge.line):
            self._name(edge)

    def via(self, cell: int) -> tuple[tuple[int, tuple[str, ...]], ...]:
        """The buttons of each detour of a cell, in travel order."""
        detours = self._cells[cell].detours.items()
        return tuple((route, tuple(self._names[n] for n in lines if n in self._names)) for route, lines in detours)

    def _name(self, edge: Edge) -> None:
        name = f"{edge.start.node}/{edge.end.node}"
        while name in self.tracks:  # two edges can join the same points
            name += "'"
        self._names[edge.line], self.tracks[name] = name, tuple(span.track for span in edge.path.spans)


def _cell_edges(basis: Basis, ranks: Ranks, stepwise: frozenset[Area], preferred: frozenset[int]) -> _CellEdges:
    edges = {route: basis.edges_of(basis.routes[route].path) for route in ranks.standings}
    detours = {route: [edge.line for edge in edges[route]] for route, (_, level, _) in ranks.standings.items() if level}
    defaults = Counter(edge.line for route in edges.keys() - detours.keys() for edge in edges[route])
    stretches: dict[_Branch, None] = {}
    for variants in ranks.relations:
        differing = {e for route in variants for e in edges[route] if any(e not in edges[r] for r in variants)}
        if variants[0] in preferred or not all(_in_troughs(basis, edge, stepwise) for edge in differing):
            for better, worse in combinations(variants, 2):
                stretches |= dict.fromkeys(_stretches(edges[worse], set(edges[better])))
    return _CellEdges(detours, defaults, list(stretches))


def _in_troughs(basis: Basis, edge: Edge, stepwise: frozenset[Area]) -> bool:
    area = basis.area_of[edge.start.node]
    return area in stepwise and all(span.track in area.tracks for span in edge.path.spans)


def _stretches(edges: list[Edge], better: set[Edge]) -> Iterator[_Branch]:
    return (tuple(run) for shared, run in groupby(edges, better.__contains__) if not shared)


def _independent(basis: Basis, branches: list[_Branch]) -> list[tuple[_Branch, ...]]:
    """Branches by area. One that runs from area to area ties them together."""
    areas: UnionFind[Area] = UnionFind()
    for branch in branches:
        areas.union(*{basis.area_of[port.node] for edge in branch for port in (edge.start, edge.end)})
    groups = defaultdict(list)
    for branch in branches:
        groups[areas[basis.area_of[branch[0].start.node]]].append(branch)
    return [tuple(group) for group in groups.values()]


def _place(
    basis: Basis, measures: Measures, branches: tuple[_Branch, ...], defaults: tuple[tuple[int, int], ...]
) -> list[Edge]:
    network, text = basis.network, [facts("default_routes", defaults)]
    edges = {edge.line: min(edge, basis.edges[edge.end], key=lambda e: e.number) for b in branches for edge in b}
    for line, edge in edges.items():
        text.append(fact("joins", line, Word(edge.start.name), Word(edge.end.name)))
        text.append(fact("inner", line) * all(span.track in network.inner_tracks for span in edge.path.spans))
    for number, branch in enumerate(branches):
        path = joined(list(branch))
        signals = [
            p.signal for span in path.spans for p in network.signals_on(span) if p.signal.direction == span.direction
        ]
        text += [
            fact("losing", number),
            fact("for_shunts_only", number) * measures.for_shunts_only(path),
            facts("on_branch", ((number, edge.line) for edge in branch)),
            facts("signal_on", ((number, Word(role)) for signal in signals for role in signal.roles)),
        ]
    atoms = Program(PROGRAMS, "".join(text), options=_OPTIONS).optimise().atoms
    assert atoms is not None  # every branch has an edge
    return [edges[line] for (line,) in atoms["button"]]
