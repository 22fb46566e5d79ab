"""One change to a network, studied by comparing all pairs before and after it."""

from collections.abc import Iterable
from heapq import nsmallest
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..network import ADJECTIVES, MEASURES, Measure, Network
from ..results import Change, Detour, Gain, Impact, Scenario, Way
from .cuts import joint_cut
from .graph import NONE, TOLERANCE, Graph, Ints, Lines, build
from .paths import search
from .workers import in_parallel

DETOURS_SHOWN = 10
_DECIMALS_RANKED = 6


class _Comparison(NamedTuple):
    lost: int
    worse: Change
    worst: list[tuple[float, int, int]]  # the negated increase, and the two stations


def remove_together(network: Network, elements: Iterable[int]) -> Scenario:
    closed = tuple(dict.fromkeys(elements))
    stations = np.setdiff1d(np.arange(network.existing), np.array(closed, np.intp))
    worse, detours = {}, {}
    for measure in MEASURES:
        before, after = build(network, measure), build(network, measure, closed)
        _, worse[measure], worst = _compare(before[0], after[0], stations, measure)
        detours[measure] = tuple(
            Detour(_way(network, *before, start, end), _way(network, *after, start, end)) for _, start, end in worst
        )
    return Scenario(network, closed, Impact(joint_cut(network, closed), worse), detours)


def gain(today: Network, planned: Network) -> Gain:
    """What `planned`, an extension of `today`, improves."""
    joined, better = 0, {}
    for measure in MEASURES:
        graphs = build(planned, measure)[0], build(today, measure)[0]
        joined, undone, _ = _compare(*graphs, np.arange(today.existing), measure)
        better[measure] = undone._replace(old=undone.old + undone.total)
    return Gain(planned.lines[len(today.lines) :], joined, better)


def _compare(before: Graph, after: Graph, stations: Ints, measure: Measure) -> _Comparison:
    def from_one(index: int) -> _Comparison:
        source, targets = int(stations[index]), stations[index + 1 :]
        old, new = (search(graph, source).by_station()[targets] for graph in (before, after))
        worse = (new > old + TOLERANCE) & (new < np.inf)
        increases = new[worse] - old[worse]
        keys = -increases.round(_DECIMALS_RANKED)
        return _Comparison(
            int(np.count_nonzero((old < np.inf) & (new == np.inf))),
            Change(len(increases), float(increases.sum()), float(old[worse].sum())),
            [(keys[n], source, int(targets[worse][n])) for n in np.argsort(keys, kind="stable")[:DETOURS_SHOWN]],
        )

    parts = list(in_parallel(from_one, range(len(stations)), f"{ADJECTIVES[measure]} ways"))
    return _Comparison(
        sum(part.lost for part in parts),
        Change(*map(sum, zip(*(part.worse for part in parts), strict=True))),
        nsmallest(DETOURS_SHOWN, chain.from_iterable(part.worst for part in parts)),
    )


def _way(network: Network, graph: Graph, lines: Lines, start: int, end: int) -> Way:
    found = search(graph, start)
    vertex = 2 * end + int(found.distance[2 * end : 2 * end + 2].argmin())
    cost, arcs = float(found.distance[vertex]), []
    while (arc := found.via[vertex]) != NONE:
        arcs.append(arc)
        vertex = graph.tail[arc]
    steps = [(lines.element[arc], network.stations[graph.head[arc] // 2]) for arc in reversed(arcs)]
    return Way(
        cost,
        (network.stations[start], *(station for element, station in steps if element != NONE)),
        tuple(network.lines[element - len(network.stations)] for element, _ in steps if element != NONE),
        tuple(station for element, station in steps if element == NONE),
    )
