"""Folds the stations that have just two lines into *chains* between the other stations, the *junctions*.

No best way turns back inside a chain: reversing at the junction before it is never dearer. So for a pair of stations
outside a chain, the loss of any of its stations and lines is the same as the loss of all of it.
"""

from typing import NamedTuple

import numpy as np

from .graph import NONE, TOLERANCE, Floats, Graph, Ints, Lines
from .paths import compiled


class Chains(NamedTuple):
    core: Graph  # each arc that leaves a junction spans its whole chain
    start: Ints  # per arc of the full graph: the first arc of its chain, in its direction
    reach: Floats  # per arc of the full graph: the cost from the start of its chain to its head


def fold(graph: Graph, lines: Lines, source: int) -> Chains:
    """The chains as seen from one station, which counts as a junction."""
    core = graph._replace(head=graph.head.copy(), twin=graph.twin.copy(), weight=graph.weight.copy())
    chains = Chains(core, np.arange(len(graph.tail)), graph.weight.copy())
    onward = np.where(graph.head // 2 == source, NONE, lines.onward)
    starts = np.flatnonzero((onward[graph.twin] == NONE) & (onward != NONE))
    last = np.empty_like(starts)
    _follow(starts, onward, lines.turn, chains.start, chains.reach, last)
    core.head[starts], core.twin[starts], core.weight[starts] = graph.head[last], graph.twin[last], chains.reach[last]
    return chains


@compiled
def _follow(starts: Ints, onward: Ints, turn: Floats, start: Ints, reach: Floats, last: Ints) -> None:
    for chain in range(len(starts)):
        arc = starts[chain]
        while onward[arc] != NONE:
            start[onward[arc]] = start[arc]
            reach[onward[arc]] += reach[arc] + turn[arc]
            arc = onward[arc]
        last[chain] = arc


@compiled
def spread(
    graph: Graph,
    lines: Lines,
    chains: Chains,
    starts: Ints,
    entries: Floats,
    tallies: Floats,
    old: Floats,
    totals: Floats,
) -> None:
    """Adds each closed chain's tally to all of its elements, with the stations inside that are passed on the way.

    These are now reached from the chain's start, at the cost of its entry. `old` is NaN for those that do not count.
    """
    for chain in range(len(starts)):
        arc, last = starts[chain], graph.twin[chains.core.twin[starts[chain]]]
        pairs, increase, before = tallies[chain, 0], tallies[chain, 1], tallies[chain, 2]
        while True:
            station = graph.head[arc] // 2
            for element in (lines.element[arc], station):
                totals[element, 0] += pairs
                totals[element, 1] += increase
                totals[element, 2] += before
                if arc == last:
                    break
            if arc == last:
                break
            more = entries[chain] + chains.reach[arc] - old[station]
            if TOLERANCE < more < np.inf:
                pairs, increase, before = pairs + 1, increase + more, before + old[station]
            arc = lines.onward[arc]
