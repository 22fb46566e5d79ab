"""Walks out every path from a start signal to a destination."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..model.errors import LimitError
from ..model.table import Kind
from ..model.wording import natural
from .network import Network, Passage, Path, Span, mm

MAX_ROUTES = 100_000
MAX_ROUTE_KILOMETRES = 500
_MAX_STEPS_PER_SIGNAL = 500_000

Relation = tuple[Kind, str, str]


class Terms(NamedTuple):
    """Where one kind of route may start and end, and the tracks that it avoids. `ends` ranks those on one metre."""

    kind: Kind
    starts: list[str]
    ends: dict[str, int]
    avoided: set[str]
    optional_ends: Collection[str] = ()


@dataclass(frozen=True, eq=False, slots=True)
class Candidate:
    """A route that the layout offers. No rule changes its `number`."""

    number: int
    kind: Kind
    start: str
    destination: str
    path: Path
    points: dict[str, str]

    @property
    def relation(self) -> Relation:
        return self.kind, self.start, self.destination


class Attempt(NamedTuple):
    """A walk from a signal, and what stops it: a `destination`, an `avoided` track, a `dead-end`, or a `repeat`."""

    path: Path
    outcome: str
    at: str


def candidates(network: Network, kinds: list[Terms], max_variants: int) -> list[Candidate]:
    """Trains first, then by start, destination and points."""
    found: list[Candidate] = []
    for terms in kinds:
        walker = Walker(network, terms)
        for start in sorted(terms.starts, key=natural):
            paths = sorted(walker.routes(start, max_variants), key=lambda route: natural(route[0]))
            found += [
                Candidate(number, terms.kind, start, destination, path, path.points)
                for number, (destination, path) in enumerate(paths, len(found))
            ]
            if len(found) > MAX_ROUTES:
                raise LimitError(f"the layout has more than the limit of {MAX_ROUTES:,} routes")
    return found


class Walker:
    def __init__(self, network: Network, terms: Terms) -> None:
        self._network, self._terms = network, terms
        self._steps: dict[Span, tuple[str | None, Span, list[tuple[Passage, Span]]]] = {}
        self._fruitful = self._leading_to_a_destination()

    def routes(self, start: str, max_variants: int) -> Iterator[tuple[str, Path]]:
        """Left before right. The walk leaves out branches that lead to no destination."""
        signal, variants = self._network.signals[start].signal, Counter[str]()
        for attempt in self._walk(start, everywhere=False):
            if attempt.outcome == "destination":
                variants[attempt.at] += 1
                if variants[attempt.at] > max_variants:
                    cause = f"{start}-{attempt.at} has more than the limit of {max_variants:,} variants"
                    raise LimitError(cause, signal.source, "Add signals between them, or set routes.max_variants.")
                if attempt.path.length > mm(MAX_ROUTE_KILOMETRES * 1000):  # beyond, clingo's sums would wrap round
                    cause = f"{start}-{attempt.at} is longer than the limit of {MAX_ROUTE_KILOMETRES} km"
                    raise LimitError(cause, signal.source, "Add a signal on the way.")
                yield attempt.at, attempt.path

    def attempts(self, start: str) -> Iterator[Attempt]:
        return self._walk(start, everywhere=True)

    def _walk(self, start: str, *, everywhere: bool) -> Iterator[Attempt]:
        points = self._network.points
        stack: list[tuple[tuple[Span, ...], tuple[Passage, ...], frozenset[str]]]
        stack = [((self._network.ahead_of(start),), (), frozenset())]
        for _ in range(_MAX_STEPS_PER_SIGNAL):
            if not stack:
                return
            spans, passages, passed = stack.pop()
            span = spans[-1]
            destination, run, ways = self._step(span) if passages else self._measure(span, from_signal=True)
            if span.track in self._terms.avoided:
                yield Attempt(Path(spans, passages), "avoided", span.track)
                continue
            for name, short in self._optional_ends(run):
                if short.length or passages:
                    yield Attempt(Path((*spans[:-1], short), passages), "destination", name)
            if destination is not None:
                yield Attempt(Path((*spans[:-1], run), passages), "destination", destination)
            elif not ways or ways[0][0].node in passed:
                yield Attempt(Path(spans, passages), "repeat" if ways else "dead-end", self._network.arrival(span).node)
            else:
                node = ways[0][0].node
                passed = passed | {node} if node in points else passed
                for passage, following in reversed(ways):
                    if everywhere or following in self._fruitful:
                        stack.append(((*spans, following), (*passages, passage), passed))
        cause = f"the search from {start} takes more than the limit of {_MAX_STEPS_PER_SIGNAL:,} steps"
        raise LimitError(cause, self._network.signals[start].signal.source, "Add signals to the loops behind it.")

    def _optional_ends(self, span: Span) -> list[tuple[str, Span]]:
        return [
            (post.signal.name, span._replace(end=post.at))
            for post in (self._network.signals_on(span) if self._terms.optional_ends else ())
            if post.signal.direction == span.direction and post.signal.name in self._terms.optional_ends
        ]

    def _step(self, span: Span) -> tuple[str | None, Span, list[tuple[Passage, Span]]]:
        if span not in self._steps:
            self._steps[span] = self._measure(span, from_signal=False)
        return self._steps[span]

    def _measure(self, span: Span, *, from_signal: bool) -> tuple[str | None, Span, list[tuple[Passage, Span]]]:
        """The first destination along a span and the run up to it, or else the ways on."""
        network, ends = self._network, self._terms.ends
        met = [
            (span.distance(post.at), ends[post.signal.name], post.signal.name)
            for post in network.signals_on(span)
            if post.signal.direction == span.direction and post.signal.name in ends
            if not (from_signal and post.at == span.start)
        ]
        if met:
            distance, _, name = min(met)
            return name, span.cut(distance), []
        port = network.arrival(span)
        ways = [(passage, network.after(passage)) for passage in network.passages(port)]
        return port.node if not ways and port.node in ends else None, span, ways

    def _leading_to_a_destination(self) -> set[Span]:
        before: dict[Span, list[Span]] = {}
        todo = []
        for span in map(self._network.leave, self._network.ports()):
            if span.track not in self._terms.avoided:
                destination, _, ways = self._step(span)
                todo += [span] if destination is not None or self._optional_ends(span) else []
                for _, following in ways:
                    before.setdefault(following, []).append(span)
        reached = set(todo)
        while todo:
            earlier = [span for span in before.get(todo.pop(), ()) if span not in reached]
            reached.update(earlier)
            todo += earlier
        return reached
