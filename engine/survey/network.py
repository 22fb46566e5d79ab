"""The layout as a graph to walk. Every distance here is in whole millimetres, so comparisons are exact."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from operator import attrgetter
from typing import NamedTuple

from ..model.layout import BACKWARD, FORWARD, Border, Buffer, Direction, Layout, Node, Point, Port, Signal, Track
from ..model.wording import natural, tidy
from .primitives import primitives

_EXITS = {
    "tip": ("left", "right"),
    "left": ("tip",),
    "right": ("tip",),
    "a1": ("b1",),
    "b1": ("a1",),
    "a2": ("b2",),
    "b2": ("a2",),
    "a": ("b",),
    "b": ("a",),
    "end": (),
}
_offset = attrgetter("at")


def mm(length: float) -> int:
    return round(length * 1000)


def metres(length: int) -> float:
    return tidy(length / 1000)


class Span(NamedTuple):
    """A run along one track, between two offsets from its start. It keeps its direction even with no length."""

    track: str
    start: int
    end: int
    direction: Direction

    @property
    def length(self) -> int:
        return abs(self.end - self.start)

    @property
    def low(self) -> int:
        return min(self.start, self.end)

    @property
    def high(self) -> int:
        return max(self.start, self.end)

    def distance(self, offset: int) -> int:
        """How far ahead of the span's start an offset lies; negative if behind."""
        return (offset - self.start) * self.direction

    def cut(self, length: int) -> "Span":
        """The first `length` of the span."""
        return Span(self.track, self.start, self.start + self.direction * min(length, self.length), self.direction)


class Passage(NamedTuple):
    """A run through a node, from port to port."""

    node: str
    entry: str
    exit: str

    @property
    def facing(self) -> bool:
        return self.entry == "tip"

    @property
    def leg(self) -> str | None:
        """The position that it needs, if the node is a point."""
        return self.exit if self.entry == "tip" else self.entry if self.exit == "tip" else None


class Path(NamedTuple):
    """Spans in travel order, with one passage between each two."""

    spans: tuple[Span, ...]
    passages: tuple[Passage, ...] = ()

    @property
    def length(self) -> int:
        return sum(span.length for span in self.spans)

    @property
    def points(self) -> dict[str, str]:
        return {passage.node: leg for passage in self.passages if (leg := passage.leg)}


class Post(NamedTuple):
    """A signal and where it stands."""

    signal: Signal
    track: str
    at: int


class Network:
    """Points, crossings, joints, borders and buffers, and the tracks between them. Dictionaries are in name order."""

    def __init__(self, layout: Layout) -> None:
        parts = primitives(layout)
        self.layout = layout
        self.whole = parts.whole
        self.inner_tracks = parts.inner_tracks
        self.nodes: dict[str, Node] = {node.name: node for node in sorted(parts.nodes, key=lambda n: natural(n.name))}
        self.tracks: dict[str, Track] = {t.name: t for t in sorted(parts.tracks, key=lambda t: natural(t.name))}
        self.points = {name: node for name, node in self.nodes.items() if isinstance(node, Point)}
        posts = [Post(signal, track.name, mm(signal.at)) for track in layout.tracks for signal in track.signals]
        self.signals = {post.signal.name: post for post in sorted(posts, key=lambda post: natural(post.signal.name))}
        self.derailers = {item.name: (item, track.name) for track in self.tracks.values() for item in track.derailers}
        self._posts: dict[str, list[Post]] = defaultdict(list)
        for post in sorted(self.signals.values(), key=_offset):
            self._posts[post.track].append(post)
        self._leaving: dict[Port, Span] = {}
        for track in self.tracks.values():
            self._leaving[track.start] = Span(track.name, 0, mm(track.length), FORWARD)
            self._leaving[track.end] = Span(track.name, mm(track.length), 0, BACKWARD)

    def ports(self) -> Iterator[Port]:
        return (Port(name, port) for name, node in self.nodes.items() for port in node.ports)

    def leave(self, port: Port) -> Span:
        """The whole track that lies outside a port, travelled away from it."""
        return self._leaving[port]

    def onward(self, track: str, at: int, direction: int) -> Span:
        """From an offset to the end of the track."""
        if direction == FORWARD:
            return Span(track, at, mm(self.tracks[track].length), FORWARD)
        return Span(track, at, 0, BACKWARD)

    def ahead_of(self, signal: str) -> Span:
        post = self.signals[signal]
        return self.onward(post.track, post.at, post.signal.direction)

    def behind(self, signal: str) -> Span:
        """The signal's approach, travelled backwards from the signal."""
        post = self.signals[signal]
        return self.onward(post.track, post.at, -post.signal.direction)

    def arrival(self, span: Span) -> Port:
        """The port at the end of the track towards which the span runs."""
        track = self.tracks[span.track]
        return track.end if span.direction == FORWARD else track.start

    def passages(self, port: Port) -> list[Passage]:
        """The ways on for a movement that arrives at a port."""
        return [Passage(port.node, port.name, name) for name in _EXITS[port.name]]

    def after(self, passage: Passage) -> Span:
        return self._leaving[Port(passage.node, passage.exit)]

    def signals_on(self, span: Span) -> list[Post]:
        """Signals of both directions on the span, its ends included, in travel order."""
        posts = self._posts.get(span.track, [])
        found = posts[bisect_left(posts, span.low, key=_offset) : bisect_right(posts, span.high, key=_offset)]
        return sorted(found, key=lambda post: span.distance(post.at))

    def paths(self, first: Span, length: int) -> Iterator[Path]:
        """Every path of a length that begins along `first`, left before right.

        A path is shorter if the track ends or if it comes round to where it has been.
        """
        stack = [(Path((first,)), length)]
        while stack:
            (spans, passages), left = stack.pop()
            last = spans[-1]
            ways = self.passages(self.arrival(last))
            if last.length >= left or not ways or any(way in passages for way in ways):
                yield Path((*spans[:-1], last.cut(left)), passages)
                continue
            stack += [(Path((*spans, self.after(way)), (*passages, way)), left - last.length) for way in reversed(ways)]

    def trace(self, start: str, destination: str, points: Mapping[str, str]) -> Path | None:
        """The path from a signal to a signal, buffer or border, with facing points as given; None if there is none."""
        spans, passages = [self.ahead_of(start)], list[Passage]()
        goal = self.signals.get(destination)
        while True:
            span = spans[-1]
            ahead = goal and (goal.track, goal.signal.direction) == (span.track, span.direction)
            if goal and ahead and (span.distance(goal.at) > 0 or passages):
                return Path((*spans[:-1], span._replace(end=goal.at)), tuple(passages))
            port = self.arrival(span)
            if port.node == destination and isinstance(self.nodes[destination], Border | Buffer):
                return Path(tuple(spans), tuple(passages))
            ways = [way for way in self.passages(port) if not way.facing or points.get(way.node) == way.exit]
            if not ways or ways[0] in passages:
                return None
            passages.append(ways[0])
            spans.append(self.after(ways[0]))

    def plain_line(self, first: Span) -> Path:
        """From the start of a span, through joints, up to the next node of another kind."""
        spans, passages = [first], list[Passage]()
        while self.nodes[(port := self.arrival(spans[-1])).node].kind == "joint":
            (way,) = self.passages(port)
            if passages and way == passages[0]:  # joints do not branch, so only the first can come round
                break
            passages.append(way)
            spans.append(self.after(way))
        return Path(tuple(spans), tuple(passages))
