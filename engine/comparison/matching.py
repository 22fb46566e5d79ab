"""Pairs the vertices of two graphs.

Colour refinement gives each vertex a fingerprint of its surroundings, at several depths. Pairs grow outward from
those whose fingerprint is unique, the deepest agreement first. Names only break ties.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from heapq import heappop, heappush

from ..model.wording import natural
from .graphs import Graph, Vertex

Pairs = dict[Vertex, Vertex]
_Colours = tuple[dict[Vertex, int], dict[Vertex, int]]

_KEPT_ROUNDS = (0, 1, 2, 4)
_LEAST_ROUNDS = 6
_REFINEMENT_BUDGET = 3_000_000
"""Edges times rounds. Past it, a long line of equal stations is told apart by growing the pairs from its ends."""
_SURE_DEPTH = 3


def match(old: Graph, new: Graph) -> Pairs:
    """Names are believed, unless the shapes fit better without them."""
    by_name = {vertex: vertex for vertex in old.traits if vertex in new.traits}
    if not _misfits(old, new, by_name):
        return by_name
    depths = _fingerprints(old, new)
    trials = [_Growth(old, new, depths).completed(given) for given in (by_name, {})]
    return min(trials, key=lambda pairs: (_misfits(old, new, pairs), sum(a != b for a, b in pairs.items())))


def _misfits(old: Graph, new: Graph, pairs: Pairs) -> int:
    count = len(old.traits) + len(new.traits) - 2 * len(pairs)
    count += sum(old.traits[before] != new.traits[after] for before, after in pairs.items())
    kept = sum(
        len({(label, pairs.get(other)) for label, other in old.edges[before]} & set(new.edges[after]))
        for before, after in pairs.items()
    )
    return count + sum(len(set(edges)) for graph in (old, new) for edges in graph.edges.values()) - 2 * kept


def _fingerprints(old: Graph, new: Graph) -> list[_Colours]:
    """Colourings from shallow to deep: by kind alone, by traits, and then by ever wider surroundings."""

    def numbered(keys: Iterable[dict[Vertex, Hashable]]) -> _Colours:
        numbers: dict[Hashable, int] = {}
        first, second = ({v: numbers.setdefault(key, len(numbers)) for v, key in side.items()} for side in keys)
        return first, second

    def classes(colours: _Colours) -> int:
        return len({colour for side in colours for colour in side.values()})

    graphs = (old, new)
    kept = [numbered({vertex: vertex.kind for vertex in graph.traits} for graph in graphs)]
    colours = numbered({v: (v.kind, frozenset(traits.items())) for v, traits in g.traits.items()} for g in graphs)
    size = 1 + sum(len(edges) for graph in graphs for edges in graph.edges.values())
    for done in range(max(_LEAST_ROUNDS, _REFINEMENT_BUDGET // size)):
        if done in _KEPT_ROUNDS:
            kept.append(colours)
        before, colours = (
            colours,
            numbered(
                {v: (own, *sorted((label, side[other]) for label, other in graph.edges[v])) for v, own in side.items()}
                for graph, side in zip(graphs, colours, strict=True)
            ),
        )
        if done >= _KEPT_ROUNDS[-1] and classes(colours) == classes(before):
            break
    return [*kept, colours]


class _Growth:
    def __init__(self, old: Graph, new: Graph, depths: list[_Colours]) -> None:
        self._old, self._new, self._depths = old, new, depths
        self._pairs: Pairs = {}
        self._taken: set[Vertex] = set()
        self._offers: list[tuple[int, bool, Vertex, Vertex]] = []

    def completed(self, given: Pairs) -> Pairs:
        self._pairs, self._taken = dict(given), set(given.values())
        for before, after in given.items():
            self._offer_neighbours(before, after)
        everything = [[("", vertex) for vertex in graph.traits] for graph in (self._old, self._new)]
        self._offer(everything[0], everything[1], _SURE_DEPTH)
        self._grow()
        for before, after in self._guesses():
            heappush(self._offers, (0, False, before, after))
            self._grow()
        return self._pairs

    def _guesses(self) -> Iterator[tuple[Vertex, Vertex]]:
        """Where nothing is unique, as in a symmetric station: look-alikes, by name if possible; then namesakes."""
        old, new = self._depths[-1]
        in_order = sorted(old, key=lambda vertex: natural(vertex.name))
        yield from ((vertex, vertex) for vertex in in_order if new.get(vertex) == old[vertex])
        alike = defaultdict(list)
        for vertex in sorted(new, key=lambda vertex: natural(vertex.name)):
            alike[new[vertex]].append(vertex)
        for before in (vertex for vertex in in_order if vertex not in self._pairs):
            if after := next((vertex for vertex in alike[old[before]] if vertex not in self._taken), None):
                yield before, after
        yield from ((vertex, vertex) for vertex in in_order if vertex in new)

    def _grow(self) -> None:
        while self._offers:
            *_, before, after = heappop(self._offers)
            if before not in self._pairs and after not in self._taken:
                self._pairs[before] = after
                self._taken.add(after)
                self._offer_neighbours(before, after)

    def _offer_neighbours(self, before: Vertex, after: Vertex) -> None:
        self._offer(self._old.edges[before], self._new.edges[after], 0)

    def _offer(self, befores: list[tuple[str, Vertex]], afters: list[tuple[str, Vertex]], least_depth: int) -> None:
        """Offers each pair that is alone, on both sides, in its label and its colour at some depth."""
        sides = {e for e in befores if e[1] not in self._pairs}, {e for e in afters if e[1] not in self._taken}
        for depth in range(least_depth, len(self._depths)) if all(sides) else ():
            old, new = map(_lone, sides, self._depths[depth])
            for key in old.keys() & new.keys():
                heappush(self._offers, (-depth, old[key] != new[key], old[key], new[key]))


def _lone(edges: set[tuple[str, Vertex]], colours: dict[Vertex, int]) -> dict[tuple[str, int], Vertex]:
    counts = Counter((label, colours[vertex]) for label, vertex in edges)
    return {key: vertex for label, vertex in edges if counts[key := (label, colours[vertex])] == 1}
