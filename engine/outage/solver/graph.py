"""A network as a directed graph in flat arrays, for one measure."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..network import Measure, Network

Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]

NONE = -1
TOLERANCE = 1e-9
"""Two ways are equally good if they differ by less than this many minutes or km, which is rounding noise."""


class Graph(NamedTuple):
    """Vertex `2 * station + side` is a train that is ready to leave by that side.

    Arriving by one side is the same as being ready at the other, so two vertices do the work of four. A reversal is
    an arc between the two. A station at which reversing is free uses only the first.
    """

    first: Ints  # the arcs out of vertex v are first[v] up to first[v + 1]
    mirror: Ints  # per vertex: the same train, turned round
    tail: Ints
    head: Ints
    twin: Ints  # per arc: the same way, travelled backwards
    weight: Floats


class Lines(NamedTuple):
    """How the arcs lie in the network. A station with two lines, where no train turns back, is *inside a chain*."""

    element: Ints  # per arc: its line, or NONE for a reversal
    onward: Ints  # per arc: the arc by which it goes on at a station inside a chain, else NONE
    turn: Floats  # per arc: what it costs to go on by that arc
    inbound: Ints  # two rows, per station inside a chain: the arcs into it, else NONE


def build(network: Network, measure: Measure, closed: Collection[int] = ()) -> tuple[Graph, Lines]:
    """The graph of a network without its `closed` elements."""
    reversal = network.reversal if measure == "time" else 0
    mirror = np.arange(2 * len(network.stations))
    tails: list[int] = []
    weights: list[float] = []
    elements: list[int] = []
    for element, (line, ends) in enumerate(zip(network.lines, network.ends, strict=True), len(network.stations)):
        if any(part in closed for part in (element, *ends)):
            continue
        for station, side in zip(ends, line.sides, strict=True):
            if side and reversal:
                mirror[2 * station : 2 * station + 2] = 2 * station + 1, 2 * station
            tails.append(2 * station + bool(reversal and side == "b"))
            weights.append(line.cost(measure))
            elements.append(element)

    turning = np.flatnonzero(mirror != np.arange(len(mirror)))
    tail = np.array([*tails, *turning], dtype=np.intp)
    twin = np.concatenate([np.arange(len(tails)) ^ 1, np.arange(len(tails), len(tail))])
    order = np.argsort(tail, kind="stable")
    tail, twin = tail[order], np.argsort(order)[twin[order]]
    graph = Graph(
        first=np.searchsorted(tail, np.arange(len(mirror) + 1)),
        mirror=mirror,
        tail=tail,
        head=mirror[tail[twin]],
        twin=twin,
        weight=np.array(weights + [reversal] * len(turning), dtype=np.float64)[order],
    )
    return graph, _lines(graph, np.array(elements + [NONE] * len(turning), dtype=np.intp)[order], reversal)


def _lines(graph: Graph, element: Ints, reversal: float) -> Lines:
    exits = defaultdict(list)
    for arc in np.flatnonzero(element != NONE):
        exits[graph.tail[arc] // 2].append(arc)
    onward = np.full(len(element), NONE)
    inbound = np.full((2, len(graph.mirror) // 2), NONE)
    sided = graph.mirror[::2] % 2 == 1
    for station, arcs in exits.items():
        # Where reversing is free, a train may turn back to spare itself a reversal next door.
        if len(arcs) == 2 and (sided[station] or not sided[graph.head[arcs] // 2].any()):
            onward[graph.twin[arcs]] = arcs[::-1]
            inbound[:, station] = graph.twin[arcs]
    return Lines(element, onward, np.where(graph.tail[onward] == graph.head, 0.0, float(reversal)), inbound)
