"""Finds which track lies above which, by sweeping from west to east.

A vertex is passed once the edges that arrive at it lie side by side. Parts that have not met yet are swept apart and
nested when they do, which leaves no choice. Only when no vertex can be passed is a bridge built.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ...model.errors import LimitError
from ...model.layout import Crossing
from .graph import End, Vertex

MAX_BRIDGES = 500


class Step(NamedTuple):
    """A vertex is passed, with `position` edges above it."""

    vertex: Vertex
    position: int


@dataclass(eq=False)
class _Front:
    """A connected part so far: the heads of the edges that leave it, from the top down, and how it came about."""

    heads: list[End] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)


def sweep(vertices: list[Vertex]) -> list[Step]:
    """An order in which to pass all vertices, and the bridges that it needs."""
    return _Sweep(vertices).run()


def in_natural_order(steps: list[Step], place: dict[Vertex, float]) -> list[Step]:
    """The same drawing, with each step moved west past those that lie east of it and do not touch it."""
    ordered: list[Step] = []
    for vertex, position in steps:
        index = len(ordered)
        while index and place[(before := ordered[index - 1]).vertex] > place[vertex]:
            if position >= before.position + len(before.vertex.east):
                position -= _growth(before.vertex)
            elif position + len(vertex.west) <= before.position:
                ordered[index - 1] = Step(before.vertex, before.position + _growth(vertex))
            else:
                break
            index -= 1
        ordered.insert(index, Step(vertex, position))
    return ordered


def replay(steps: list[Step]) -> Iterator[tuple[Vertex, list[End], list[End]]]:
    """Each vertex with the edges that pass above and below it, as their tails, nearest first."""
    tails: list[End] = []
    for vertex, position in steps:
        yield vertex, tails[:position][::-1], tails[position + len(vertex.west) :]
        tails[position : position + len(vertex.west)] = vertex.east


def _growth(vertex: Vertex) -> int:
    return len(vertex.east) - len(vertex.west)


class _Sweep:
    def __init__(self, vertices: list[Vertex]) -> None:
        self._number = {vertex: number for number, vertex in enumerate(vertices)}
        self._front_of: dict[End, _Front] = {}
        self._due: list[tuple[float, int, Vertex]] = []
        self._bridges = 0
        for vertex in vertices:
            if not vertex.west:
                self._schedule(vertex)

    def run(self) -> list[Step]:
        waiting: list[Vertex] = []
        front = _Front()
        while self._due or waiting:
            if self._due:
                vertex = heapq.heappop(self._due)[2]
                if not all(self._gather(*pair) for pair in pairwise(vertex.west)):
                    waiting.append(vertex)
                    continue
            else:
                vertex = self._force(waiting)
            front = self._pass(vertex)
            if not self._due or len(vertex.east) < len(vertex.west):
                while waiting:
                    self._schedule(waiting.pop())
        return front.steps

    def _schedule(self, vertex: Vertex) -> None:
        heapq.heappush(self._due, (vertex.natural_x, self._number[vertex], vertex))

    def _pass(self, vertex: Vertex) -> _Front:
        west = vertex.west
        front = self._front_of[west[0]] if west else _Front()
        position = front.heads.index(west[0]) if west else 0
        heads = [end.other for end in vertex.east]
        front.heads[position : position + len(west)] = heads
        front.steps.append(Step(vertex, position))
        for head in heads:
            self._front_of[head] = front
            if vertex.shape != "bridge" and all(end in self._front_of for end in head.vertex.west):
                self._schedule(head.vertex)
        return front

    def _gather(self, upper: End, lower: End) -> bool:
        """Brings two edges side by side, if that crosses nothing."""
        if self._obstacles(upper, lower):
            return False
        self._nest(upper, lower)
        return True

    def _obstacles(self, upper: End, lower: End) -> int:
        """How many edges must be crossed to bring `upper` right above `lower`."""
        above, below = self._front_of[upper], self._front_of[lower]
        if above is below:
            distance = below.heads.index(lower) - above.heads.index(upper)
            return distance - 1 if distance > 0 else -distance
        return min(len(above.heads) - 1 - above.heads.index(upper), below.heads.index(lower))

    def _nest(self, upper: End, lower: End) -> None:
        above, below = self._front_of[upper], self._front_of[lower]
        if above is below:
            return
        under_upper, over_lower = len(above.heads) - 1 - above.heads.index(upper), below.heads.index(lower)
        if (over_lower, len(below.steps)) <= (under_upper, len(above.steps)):
            host, guest, position = above, below, above.heads.index(upper) + 1
        else:
            host, guest, position = below, above, over_lower
        host.heads[position:position] = guest.heads
        host.steps += [Step(vertex, within + position) for vertex, within in guest.steps]
        self._front_of.update(dict.fromkeys(guest.heads, host))

    def _force(self, waiting: list[Vertex]) -> Vertex:
        """Takes the waiting vertex that needs the fewest bridges, and builds them."""

        def bridges(vertex: Vertex) -> int:
            return sum(self._obstacles(*pair) for pair in pairwise(vertex.west))

        for vertex in waiting:
            if vertex.shape == "turn" or isinstance(vertex.node, Crossing):
                needed = bridges(vertex)
                vertex.mirror()
                if bridges(vertex) >= needed:
                    vertex.mirror()
        vertex = min(waiting, key=lambda vertex: (bridges(vertex), vertex.natural_x, self._number[vertex]))
        waiting.remove(vertex)
        west = vertex.west
        for pair in pairwise(west):
            self._nest(*pair)
        # The edge that curves into a turnout is the one to cross the others.
        straight = getattr(vertex.node, "straight", None)
        fixed = next((index for index, end in enumerate(west) if end.port == straight), 0)
        for index in range(fixed + 1, len(west)):
            self._move(west[index], west[index - 1], 1, vertex.natural_x)
        for index in reversed(range(fixed)):
            self._move(west[index], west[index + 1], -1, vertex.natural_x)
        return vertex

    def _move(self, head: End, anchor: End, side: int, x: float) -> None:
        heads = self._front_of[head].heads
        while (here := heads.index(head)) != (goal := heads.index(anchor) + side):
            upper = here if goal > here else here - 1
            self._bridge(heads[upper], heads[upper + 1], x)

    def _bridge(self, upper: End, lower: End, x: float) -> None:
        self._bridges += 1
        if self._bridges > MAX_BRIDGES:
            raise LimitError(
                f"the layout cannot be drawn: its tracks would pass over each other more than {MAX_BRIDGES} times",
                help="Check that the left and right legs of its points are not mixed up.",
            )
        front = self._front_of[upper]
        position = front.heads.index(upper)
        (upper_in, upper_out), (lower_in, lower_out) = _split_near(upper, x), _split_near(lower, x)
        front.heads[position : position + 2] = upper_in, lower_in
        self._front_of[upper_in] = front
        self._pass(Vertex(([lower_in, upper_in], [lower_out, upper_out]), shape="bridge", natural_x=x))


def _split_near(head: End, x: float) -> tuple[End, End]:
    edge = head.edge
    return edge.split(max(0, min(edge.length, round((x - edge.tail.vertex.natural_x) * 1000))))
