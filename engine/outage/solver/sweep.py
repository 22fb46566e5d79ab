"""What the loss of each element does to the ways out of one station."""

import numpy as np

from .chains import fold, spread
from .graph import NONE, Flags, Floats, Graph, Ints, Lines
from .paths import compiled, search
from .repair import Arcs, Closures, Targets, repair


class Sweep:
    """The tree of shortest paths from one station over the junctions, laid out for `repair`."""

    def __init__(self, graph: Graph, lines: Lines, source: int, stations: Ints) -> None:
        """Only the pairs of `source` with one of `stations` count."""
        self._graph, self._lines, self._source = graph, lines, source
        self._chains = fold(graph, lines, source)
        self._core = self._chains.core
        self._distance, self._via, order = search(self._core, source)
        self._spare = len(order)
        self._place, self._end = np.full(len(self._via), self._spare), np.full(self._spare + 1, self._spare)
        parents = np.where(self._via[order] == NONE, NONE, self._core.tail[self._via[order]])
        _place_depth_first(order, parents, np.ones_like(self._via), self._place, self._end)
        self._arcs = np.flatnonzero(self._distance[self._core.tail] < np.inf)
        self._old = np.full(len(self._via) // 2, np.nan)
        self._targets = self._as_targets(stations)
        self._leaving, self._entering = self._arcs_outside_the_tree()

    def add_to(self, totals: Floats) -> None:
        """Adds to each element's row: the pairs that get worse, their increases, and their old values."""
        self._close_junctions(totals)
        self._close_chains(totals)

    def _close_junctions(self, totals: Floats) -> None:
        roots = self._place.reshape(-1, 2)
        harmful = self._hold_targets(roots)
        harmful[self._source] = False
        roots = roots[harmful]
        tallies, _ = self._repair(Closures(roots, np.full(len(roots), NONE), roots))
        totals[np.flatnonzero(harmful)] += tallies

    def _close_chains(self, totals: Floats) -> None:
        core = self._core
        forward = self._arcs[self._arcs < core.twin[self._arcs]]
        starts = np.column_stack([forward, core.twin[forward]])
        roots = np.where(self._via[core.head[starts]] == starts, self._place[core.head[starts]], self._spare)
        harmful = self._hold_targets(roots) | np.isin(forward, self._targets.chain, kind="table")
        starts, entries = starts[harmful], core.tail[starts[harmful]]
        tallies, increases = self._repair(Closures(roots[harmful], forward[harmful], self._place[entries]))
        costs = (self._distance[entries] + increases).ravel()
        one_way_only = np.column_stack([tallies, np.zeros_like(tallies)]).reshape(-1, 3)
        spread(self._graph, self._lines, self._chains, starts.ravel(), costs, one_way_only, self._old, totals)

    def _repair(self, closures: Closures) -> tuple[Floats, Floats]:
        return repair(self._end, self._leaving, self._entering, self._targets, closures)

    def _hold_targets(self, roots: Ints) -> Flags:
        holds: Flags = self._targets.first[self._end] > self._targets.first
        return holds[roots[:, 0]] | holds[roots[:, 1]]

    def _as_targets(self, stations: Ints) -> Targets:
        inbound = self._lines.inbound[:, stations]
        inside, starts = inbound[0] != NONE, self._chains.start[inbound]
        ways = np.where(inside, self._core.tail[starts], [2 * stations, 2 * stations + 1])
        costs = self._distance[ways] + np.where(inside, self._chains.reach[inbound], 0)
        best, other = self._place[np.where(costs[0] <= costs[1], ways, ways[::-1])]
        self._old[stations] = old = costs.min(axis=0)
        order, first = self._grouped(best)
        slack, chain = costs.max(axis=0)[order] - old[order], np.where(inside, starts.min(axis=0), NONE)
        return Targets(first, best[order], other[order], slack, old[order], chain[order])

    def _arcs_outside_the_tree(self) -> tuple[Arcs, Arcs]:
        core = self._core
        arcs = self._arcs[self._via[core.head[self._arcs]] != self._arcs]
        tail, head = core.tail[arcs], core.head[arcs]
        slack = self._distance[tail] + core.weight[arcs] - self._distance[head]
        tail, head, chain = self._place[tail], self._place[head], np.minimum(arcs, core.twin[arcs])
        leaving, entering = (
            Arcs(first, tail[order], head[order], slack[order], chain[order])
            for order, first in map(self._grouped, (tail, head))
        )
        return leaving, entering

    def _grouped(self, places: Ints) -> tuple[Ints, Ints]:
        """The order that sorts items by place, less those at the spare one, and where each place's items begin."""
        counts = np.bincount(places, minlength=self._spare + 1)
        first = np.cumsum(counts) - counts
        narrow = places.astype(np.min_scalar_type(self._spare))  # lets numpy sort by radix
        return np.argsort(narrow, kind="stable")[: first[-1]], first


@compiled
def _place_depth_first(order: Ints, parents: Ints, size: Ints, place: Ints, end: Ints) -> None:
    for index in range(len(order) - 1, -1, -1):
        if parents[index] != NONE:
            size[parents[index]] += size[order[index]]
    free = 0
    for index, vertex in enumerate(order):  # a branch's end grows as its children take their places
        if parents[index] == NONE:
            place[vertex] = free
            free += size[vertex]
        else:
            place[vertex] = end[place[parents[index]]]
            end[place[parents[index]]] += size[vertex]
        end[place[vertex]] = place[vertex] + 1
