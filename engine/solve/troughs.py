"""Drives the stepwise method over one area, round by round on one `Control`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

import clingo
import networkx as nx

from ..asp import Program, Word, fact, facts
from ..model.table import Kind
from ..model.wording import natural
from ..survey.areas import Area, Edge, joined
from ..survey.network import Passage
from .basis import Basis
from .measures import Gauge, Measures

PROGRAMS = ("criteria", "trough")

_Toe = tuple[str, bool]
"""A point, and whether it is met facing."""


class Decision(NamedTuple):
    """The costs are those of the winner and the loser by the criterion that decided."""

    return_point: str
    fork: str
    barred: str
    kind: Kind
    criterion: str
    winner: list[Edge]
    loser: list[Edge]
    costs: tuple[int | str, int | str]


@dataclass(frozen=True, eq=False)
class Troughs:
    """`looped` says that the area has no travel order, so that nothing is decided."""

    decisions: tuple[Decision, ...] = ()
    looped: bool = False

    @cached_property
    def facts(self) -> str:
        return facts("barred", ((d.return_point, d.fork, Word(d.barred), Word(d.kind)) for d in self.decisions))


def edges_by_area(basis: Basis) -> dict[Area, tuple[Edge, ...]]:
    found: dict[Area, list[Edge]] = {}
    for edge in basis.edges.values():
        area = basis.area_of[edge.start.node]
        if all(span.track in area.tracks for span in edge.path.spans):
            found.setdefault(area, []).append(edge)
    return {area: tuple(edges) for area, edges in found.items()}


def decide(basis: Basis, measures: Measures, edges: tuple[Edge, ...], closed: int, orders: str) -> Troughs:
    graph: nx.DiGraph[_Toe] = nx.DiGraph([_toes(edge) for edge in edges])
    if _has_loop(graph):
        return Troughs(looped=True)
    numbers = {toe: number for number, toe in enumerate(graph)}
    distances = _longest_distances(graph)
    text = [orders, facts("apart", ((rounds, numbers[a], numbers[b]) for (a, b), rounds in sorted(distances.items())))]
    for edge in edges:
        text.append(fact("edge", edge.number, *(numbers[toe] for toe in _toes(edge))))
        text.append(fact("leaves_by", edge.number, edge.start.node, Word(edge.start.name)))
        text.append(fact("returns_by", edge.number, edge.end.node))
    surveyor = _Surveyor(basis, measures, edges, closed)
    program = Program(PROGRAMS, "".join(text), context=surveyor)
    for step in range(1, max(distances.values(), default=0) + 1):
        surveyor.asked = False
        program.ground("branches", step)
        if surveyor.asked:
            program.ground("score", step)
            program.ground("pick", step)
        program.ground("settle", step)
    program.ground("report")
    decisions = [surveyor.decision(*row) for row in program.answer()["trough"]]
    decisions.sort(key=lambda decision: (natural(decision.return_point), natural(decision.fork)))
    return Troughs(tuple(decisions))


def _toes(edge: Edge) -> tuple[_Toe, _Toe]:
    return (edge.start.node, edge.start.name != "tip"), (edge.end.node, edge.end.name == "tip")


def _has_loop(graph: "nx.DiGraph[_Toe]") -> bool:
    """A ring, or a balloon that brings a train back to a point the other way."""
    if not nx.is_directed_acyclic_graph(graph):
        return True
    sides = {toe: side for side, toes in enumerate(nx.weakly_connected_components(graph)) for toe in toes}
    turned = ((toe, (toe[0], not toe[1])) for toe in graph)
    return any(sides[toe] == sides.get(back) and nx.has_path(graph, toe, back) for toe, back in turned)


def _longest_distances(graph: "nx.DiGraph[_Toe]") -> dict[tuple[_Toe, _Toe], int]:
    """The most edges between two toes. A trough is a cycle of the track, so only toes of one block matter."""
    distances: dict[tuple[_Toe, _Toe], int] = {}
    order = {toe: index for index, toe in enumerate(nx.topological_sort(graph))}
    for block in cast(Iterable[set[_Toe]], nx.biconnected_components(graph.to_undirected(as_view=True))):
        before: dict[_Toe, dict[_Toe, int]] = {}
        for toe in sorted(block, key=order.__getitem__):
            found = before.setdefault(toe, {})
            for previous in (previous for previous in graph.pred[toe] if previous in block):
                for start, length in (*before[previous].items(), (previous, 0)):
                    found[start] = max(length + 1, found.get(start, 0))
            distances |= {(start, toe): length for start, length in found.items()}
    return distances


class _Surveyor:
    """Measures branches for the `@` terms of `trough.lp`, while it is ground."""

    def __init__(self, basis: Basis, measures: Measures, edges: tuple[Edge, ...], closed: int) -> None:
        self._basis, self._measures, self._closed = basis, measures, closed
        self._edges = {edge.number: edge for edge in edges}
        self._gauges: dict[str, Gauge] = {}
        self.asked = False

    def measures(self, branch: clingo.Symbol) -> list[clingo.Symbol]:
        self.asked = True
        return [_symbol(Word(name), value) for name, value in self._gauge(str(branch)).measures().items()]

    def traffic(self, branch: clingo.Symbol) -> list[clingo.Symbol]:
        return [_symbol(*row) for row in self._measures.in_common(self._gauge(str(branch)), self._closed)]

    def shunt_only(self, branch: clingo.Symbol) -> clingo.Symbol:
        return clingo.Number(self._gauge(str(branch)).for_shunts_only)

    def text(self, branch: clingo.Symbol) -> clingo.Symbol:
        return clingo.String(str(branch))

    def decision(
        self, return_point: str, fork: str, leg: str, criterion: str, winner: str, loser: str, *costs: int | str
    ) -> Decision:
        lost = self._chain(loser)
        kind: Kind = "shunt" if self._gauge(loser).for_shunts_only else "train"
        return Decision(
            return_point, fork, str(leg), kind, str(criterion), self._chain(winner), lost, (costs[0], costs[1])
        )

    def _chain(self, branch: str) -> list[Edge]:
        return [self._edges[int(number)] for number in re.findall(r"\d+", branch)]

    def _gauge(self, branch: str) -> Gauge:
        """A branch runs from toe to toe. Only its fork counts for its hand, and its return point for straightness."""
        if branch not in self._gauges:
            chain, site = self._chain(branch), self._basis.site
            path, (fork, leg), (end, entry) = joined(chain), chain[0].start, chain[-1].end
            used = [*site.sections.visits(path), site.sections.of_node[fork], site.sections.of_node[end]]
            self._gauges[branch] = self._measures.gauge(path, used)._replace(
                points=[Passage(fork, "tip", leg)], straight_run=int(site.network.points[end].straight == entry)
            )
        return self._gauges[branch]


def _symbol(*values: int | str) -> clingo.Symbol:
    return clingo.Tuple_(
        [
            clingo.Function(v) if isinstance(v, Word) else clingo.String(v) if isinstance(v, str) else clingo.Number(v)
            for v in values
        ]
    )
