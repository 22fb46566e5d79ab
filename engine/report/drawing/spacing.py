"""Places things on a line, exactly, under firm and soft demands on the distances between them."""

import heapq
import random
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from graphlib import TopologicalSorter

_FIRM = 10**15


@dataclass(slots=True)
class _Arc:
    """One direction of a demand in the dual flow problem, with the flow that it can still take."""

    target: int
    gap: int
    room: int
    back: "_Arc" = None  # type: ignore[assignment]  # set as soon as both directions exist


class Spacing:
    """A linear programme over differences. Its dual is a minimum-cost flow, solved by successive shortest paths."""

    def __init__(self) -> None:
        self._index: dict[Hashable, int] = {}
        self._firm: dict[tuple[int, int], int] = {}
        self._soft: dict[tuple[int, int, int], int] = defaultdict(int)

    def require(self, first: Hashable, second: Hashable, gap: int) -> None:
        """`second` lies at least `gap` after `first`. These demands must not form a cycle."""
        pair = self._number(first), self._number(second)
        self._firm[pair] = max(gap, self._firm.get(pair, gap))

    def prefer(self, first: Hashable, second: Hashable, gap: int, weight: int) -> None:
        """Each unit by which `second` falls short of lying `gap` after `first` costs `weight`."""
        self._soft[self._number(first), self._number(second), gap] += weight

    def tie(self, first: Hashable, second: Hashable, gap: int, weight: int) -> None:
        """Each unit by which the distance differs from `gap`, either way, costs `weight`."""
        self.prefer(first, second, gap, weight)
        self.prefer(second, first, -gap, weight)

    def solve(self) -> dict[Hashable, int]:
        places = self._earliest_places()
        arcs: list[list[_Arc]] = [[] for _ in places]
        excess = [0] * len(places)
        demands = [(*pair, gap, _FIRM) for pair, gap in self._firm.items()]
        for first, second, gap, weight in demands + [(*key, weight) for key, weight in self._soft.items()]:
            flow = weight if places[second] - places[first] < gap else 0
            forward = _Arc(second, gap, weight - flow)
            forward.back = _Arc(first, -gap, flow, forward)
            arcs[first].append(forward)
            arcs[second].append(forward.back)
            excess[first] -= flow
            excess[second] += flow
        # In the order of a sweep, each source would take its neighbour's shortage, and the last would search far.
        sources = list(range(len(places)))
        random.Random(0).shuffle(sources)
        for source in sources:
            while excess[source] > 0:
                _push(source, arcs, places, excess)
        return dict(zip(self._index, places, strict=True))

    def _number(self, thing: Hashable) -> int:
        return self._index.setdefault(thing, len(self._index))

    def _earliest_places(self) -> list[int]:
        before: dict[int, list[int]] = defaultdict(list)
        for first, second in self._firm:
            before[second].append(first)
        places = [0] * len(self._index)
        for second in TopologicalSorter(before).static_order():
            places[second] = max((places[first] + self._firm[first, second] for first in before[second]), default=0)
        return places


def _push(source: int, arcs: list[list[_Arc]], places: list[int], excess: list[int]) -> None:
    """Sends flow to the nearest shortage, and moves what lies nearer so that the way there has no slack."""
    settled: dict[int, int] = {}
    best, reached_by = {source: 0}, dict[int, _Arc]()
    queue = [(0, 0, source)]
    while True:
        distance, steps, here = heapq.heappop(queue)
        if here in settled:
            continue
        settled[here] = distance
        if excess[here] < 0:
            break
        base = distance - places[here]
        for arc in arcs[here]:
            if arc.room and (further := base + places[arc.target] - arc.gap) < best.get(arc.target, _FIRM):
                best[arc.target], reached_by[arc.target] = further, arc
                heapq.heappush(queue, (further, steps + 1, arc.target))
    for thing, nearer in settled.items():
        places[thing] += distance - nearer
    way, sink = [], here
    while here != source:
        way.append(reached_by[here])
        here = way[-1].back.target
    amount = min(excess[source], -excess[sink], *(arc.room for arc in way))
    for arc in way:
        arc.room -= amount
        arc.back.room += amount
    excess[source] -= amount
    excess[sink] += amount
