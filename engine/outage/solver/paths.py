"""Shortest paths from one station, and the means to compile such loops.

Numba's cache does not notice a change in another file: after editing the heap, touch `repair.py` too.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np

from .graph import NONE, Floats, Graph, Ints

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Machine code that runs beside other threads, and is kept on disk where a folder can be written."""
    try:
        return cast(_Function, numba.njit(nogil=True, cache=True)(function))
    except RuntimeError:
        return cast(_Function, numba.njit(nogil=True)(function))


class Heap(NamedTuple):
    """A binary heap whose size the caller keeps. Compiled, `heapq` takes three times as long."""

    keys: Floats
    items: Ints

    @classmethod
    def with_room(cls, room: int) -> "Heap":
        return cls(np.empty(room), np.empty(room, np.intp))


@compiled
def push(keys: Floats, items: Ints, size: int, key: float, item: int) -> int:
    hole = size
    while hole and keys[(hole - 1) >> 1] > key:
        parent = (hole - 1) >> 1
        keys[hole], items[hole] = keys[parent], items[parent]
        hole = parent
    keys[hole], items[hole] = key, item
    return size + 1


@compiled
def pop(keys: Floats, items: Ints, size: int) -> tuple[float, int, int]:
    """The least key, its item, and the new size."""
    least, item, size, hole = keys[0], items[0], size - 1, 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1 + (keys[2 * hole + 2] < keys[2 * hole + 1])
        if keys[child] >= keys[size]:
            break
        keys[hole], items[hole] = keys[child], items[child]
        hole = child
    keys[hole], items[hole] = keys[size], items[size]
    return least, item, size


class Search(NamedTuple):
    distance: Floats
    via: Ints  # per vertex: the arc by which it was reached
    order: Ints  # the vertices that were reached, each after its parent

    def by_station(self) -> Floats:
        return np.minimum(self.distance[::2], self.distance[1::2])


def search(graph: Graph, station: int) -> Search:
    """The shortest paths of a train that may leave the station by either side."""
    size = len(graph.mirror)
    found, heap = (
        Search(np.full(size, np.inf), np.full(size, NONE), np.full(size, NONE)),
        Heap.with_room(len(graph.head) + 2),
    )
    found.distance[2 * station : 2 * station + 2] = 0
    heap.keys[:2], heap.items[:2] = 0, (2 * station, 2 * station + 1)
    return found._replace(order=found.order[: _dijkstra(graph, heap, 2, found)])


@compiled
def _dijkstra(graph: Graph, heap: Heap, waiting: int, found: Search) -> int:
    keys, items = heap
    distance, via, order = found
    reached = 0
    while waiting:
        here, vertex, waiting = pop(keys, items, waiting)
        if here > distance[vertex]:
            continue
        order[reached] = vertex
        reached += 1
        for arc in range(graph.first[vertex], graph.first[vertex + 1]):
            there, head = here + graph.weight[arc], graph.head[arc]
            if there < distance[head]:
                distance[head], via[head] = there, arc
                waiting = push(keys, items, waiting, there, head)
    return reached
