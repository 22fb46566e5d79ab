"""Finds how much longer the ways in a tree of shortest paths become when a part of it is closed.

Only the branches below the closed part can suffer. They are searched again over each arc's *slack*, its excess over
the best way to its head, so that the search finds the increase itself. The tree's own arcs have no slack: a branch
that is entered anew takes that increase as a whole. Vertices are known by their *place* in depth-first order, which
makes each branch one slice of every array.
"""

from typing import NamedTuple

import numpy as np

from .graph import NONE, TOLERANCE, Floats, Ints
from .paths import Heap, compiled, pop, push

_BARRED = -1.0
"""An increase that no way can improve on."""

_Branches = tuple[tuple[int, int], tuple[int, int]]


class Arcs(NamedTuple):
    """The arcs outside the tree, grouped by the place of one of their ends."""

    first: Ints  # per place
    tail: Ints
    head: Ints
    slack: Floats
    chain: Ints


class Targets(NamedTuple):
    """The stations that count. Each has two ways in, and they are grouped by the place of the better one."""

    first: Ints  # per place
    best: Ints
    other: Ints
    slack: Floats  # how much worse the other way is
    old: Floats
    chain: Ints  # the chain that it lies in, or NONE


class Closures(NamedTuple):
    """Junctions or chains, each to be closed by itself."""

    roots: Ints  # two places: a junction's vertices, or those that the tree reaches through a chain
    chain: Ints  # NONE for a junction
    watched: Ints  # two places whose increase is wanted


def repair(end: Ints, leaving: Arcs, entering: Arcs, targets: Targets, closures: Closures) -> tuple[Floats, Floats]:
    """For each closure, its tally (worse pairs, their increases, their old values) and the watched increases.

    `end` is the place after each branch. Its last entry is a spare place with an empty branch.
    """
    tallies, watched = np.zeros((len(closures.chain), 3)), np.zeros((len(closures.chain), 2))
    heap = Heap.with_room(len(leaving.tail) + len(entering.tail))
    _close_each(end, leaving, entering, targets, closures, heap, np.zeros(len(end)), tallies, watched)
    return tallies, watched


@compiled
def _close_each(
    end: Ints,
    leaving: Arcs,
    entering: Arcs,
    targets: Targets,
    closures: Closures,
    heap: Heap,
    increase: Floats,
    tallies: Floats,
    watched: Floats,
) -> None:
    for closure, chain in enumerate(closures.chain):
        one, other = closures.roots[closure, 0], closures.roots[closure, 1]
        upper, lower = min(one, other), max(one, other)
        below = (upper, end[upper]), (max(end[upper], lower), max(end[upper], end[lower]))
        _fill(increase, below, np.inf)
        if chain == NONE:
            increase[upper] = increase[lower] = _BARRED
        _search(end, leaving, entering, below, lower, chain, heap, increase)
        if chain == NONE:
            increase[upper] = increase[lower] = np.inf
        tallies[closure, 0], tallies[closure, 1], tallies[closure, 2] = _tally(targets, below, chain, increase)
        for side in range(2):
            watched[closure, side] = increase[closures.watched[closure, side]]
        _fill(increase, below, 0.0)


@compiled
def _fill(increase: Floats, below: _Branches, value: float) -> None:
    for begin, stop in below:
        increase[begin:stop] = value


@compiled
def _search(
    end: Ints, leaving: Arcs, entering: Arcs, below: _Branches, lower: int, closed: int, heap: Heap, increase: Floats
) -> None:
    """Dijkstra's algorithm, a branch at a time. It stops short of `lower`, whose arc from the tree is closed."""
    keys, items = heap
    waiting = 0
    for begin, stop in below:
        for arc in range(entering.first[begin], entering.first[stop]):
            more, head = entering.slack[arc], entering.head[arc]
            if increase[entering.tail[arc]] == 0 and more < increase[head] and entering.chain[arc] != closed:
                increase[head] = more
                waiting = push(keys, items, waiting, more, head)
    while waiting:
        here, root, waiting = pop(keys, items, waiting)
        if here > increase[root]:
            continue
        begin = root
        while begin < end[root]:
            stop = begin + (begin == root)
            while stop < end[root] and here < increase[stop] and stop != lower:
                increase[stop] = here
                stop += 1
            for arc in range(leaving.first[begin], leaving.first[stop]):
                more, head = here + leaving.slack[arc], leaving.head[arc]
                if more < increase[head] and leaving.chain[arc] != closed:
                    increase[head] = more
                    waiting = push(keys, items, waiting, more, head)
            begin = end[stop] if stop < end[root] else stop


@compiled
def _tally(targets: Targets, below: _Branches, closed: int, increase: Floats) -> tuple[float, float, float]:
    pairs = added = before = 0.0
    for begin, stop in below:
        for target in range(targets.first[begin], targets.first[stop]):
            more = min(increase[targets.best[target]], increase[targets.other[target]] + targets.slack[target])
            if TOLERANCE < more < np.inf and (closed == NONE or targets.chain[target] != closed):
                pairs, added, before = pairs + 1, added + more, before + targets.old[target]
    return pairs, added, before
