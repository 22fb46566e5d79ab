"""What the names in a timetable mean in a layout: where trains enter, stand, stop and end."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model.errors import InputError, Source, suggest
from ...model.layout import BACKWARD, FORWARD, Buffer, Port
from ...survey.network import Span, mm
from .timetable import names_in
from .ways import Extent, Railway, Way


class Berth(NamedTuple):
    """The sections without points between the signals on both sides of a spot, and the length that they offer."""

    sections: frozenset[str]
    length: int


class Spot(NamedTuple):
    """A stretch of track at whose far end a train stops. That of a signal has no length, and a direction."""

    name: str
    track: str
    low: int
    high: int
    direction: int | None = None


class Start(NamedTuple):
    """How a train begins: from a border, or standing on some sections with its head part of the way along."""

    way: Way
    head: int = 0
    standing: tuple[str, ...] = ()
    spot: Spot | None = None


Choices = dict[Spot, int]
"""Allowed spots, each with its place in the order of preference."""


class Places:
    def __init__(self, railway: Railway) -> None:
        self._railway, self._network = railway, railway.site.network
        self._berths: dict[Spot, Berth] = {}
        self._entries: dict[str, list[Start]] = {}
        self._spots: dict[str, list[Spot]] = {}
        for kind in (self._platforms(), self._signals(), self._sections(), self._buffers(), self._stations()):
            named = defaultdict(list)
            for name, spot in kind:
                named[name].append(spot)
            self._spots = named | self._spots

    def choices(self, text: str, source: Source | None) -> Choices:
        found: Choices = {}
        for rank, name in enumerate(names_in(text, self._spots) or [text]):
            if name not in self._spots:
                raise self._unknown(name if found else text, source)
            found = dict.fromkeys(self._spots[name], rank) | found
        return dict(sorted(found.items(), key=lambda item: item[1]))

    def berth(self, spot: Spot) -> Berth:
        if spot not in self._berths:
            # A signal's berth lies before it, so the middle is taken just short of it.
            middle = max(0, (spot.low + spot.high) // 2 - (spot.direction or 0))
            pieces = [piece for way in (FORWARD, BACKWARD) for piece in self._plain_track(spot.track, middle, way)]
            self._berths[spot] = Berth(frozenset(name for name, _ in pieces), sum(length for _, length in pieces))
        return self._berths[spot]

    def stop_on(self, way: Way, spot: Spot, after: int, length: int) -> int | None:
        """Where the head stops, if the spot lies ahead. A long train draws up as far as it must to clear the points."""
        position = 0
        for span in way.path.spans:
            low, high = max(spot.low, span.low), min(spot.high, span.high)
            meets = low < high or (low == high and spot.low == spot.high)
            if span.track == spot.track and meets and spot.direction in (None, span.direction):
                stop = position + max(span.distance(low), span.distance(high))
                if stop > after:
                    return self._drawn_up(way, spot, stop, length)
            position += span.length
        return None

    def entries(self, border: str) -> list[Start]:
        if border not in self._entries:
            ways = self._railway.ways_to_a_signal(border, self._network.leave(Port(border)))
            self._entries[border] = [Start(way) for way in ways]
        return self._entries[border]

    def stands(self, spot: Spot, length: int, whole_berth: bool) -> Iterator[Start]:
        """A train at the spot, facing each way. If it is made up there, it may stand anywhere in the berth."""
        berth = self.berth(spot).sections if whole_berth else frozenset()
        for direction in (spot.direction,) if spot.direction else (FORWARD, BACKWARD):
            end = self._front(spot, direction)
            behind = dict.fromkeys(sorted(berth), Extent(-length, 0))
            # Points behind the train may lie either way, so it holds both branches.
            for path in self._network.paths(self._network.onward(spot.track, end, -direction), length):
                for section, (near, far) in self._railway.extents(path).items():
                    behind[section] = Extent(-far, max(-near, behind.get(section, Extent(0, -near)).end))
            for way in self._railway.ways_to_a_signal(spot.name, self._network.onward(spot.track, end, direction)):
                extents = behind | {
                    section: Extent(min(begin, behind.get(section, Extent(begin, 0)).begin), stop)
                    for section, (begin, stop) in way.extents.items()
                }
                head = self._drawn_up(replace(way, extents=extents), spot, 0, length)
                sections = tuple(section for section, extent in extents.items() if extent.end + length > head)
                standing = tuple(section for section in sections if extents[section].begin < head or section in berth)
                route = replace(way.route, sections=sections)
                yield Start(replace(way, route=route, extents=extents), head, standing, spot)

    def _front(self, spot: Spot, direction: int) -> int:
        """The spot's far end, or the last main signal on it: a train does not stand past its signal."""
        near, far = (spot.low, spot.high)[::direction]
        posts = self._network.signals_on(Span(spot.track, near, far, FORWARD if direction > 0 else BACKWARD))
        own = [post.at for post in posts if post.signal.main and post.signal.direction == direction and post.at != near]
        return own[-1] if own else far

    def _drawn_up(self, way: Way, spot: Spot, stop: int, length: int) -> int:
        berth = self.berth(spot).sections
        behind = [end for section, (_, end) in way.extents.items() if section not in berth and end <= stop]
        furthest = max((end for section, (_, end) in way.extents.items() if section in berth), default=stop)
        return max(stop, min(max(behind, default=-length) + length, furthest))

    def _plain_track(self, track: str, at: int, direction: int) -> Iterator[tuple[str, int]]:
        for span in self._network.plain_line(self._network.onward(track, at, direction)).spans:
            mains = (post for post in self._network.signals_on(span) if post.signal.main)
            posts = [p for p in mains if p.signal.direction == span.direction or (p.track, p.at) != (track, at)]
            for section, length in self._railway.site.sections.along(span._replace(end=posts[0].at) if posts else span):
                if section in self._railway.with_points:
                    return
                yield section, length
            if posts:
                return

    def _platforms(self) -> Iterator[tuple[str, Spot]]:
        for track in self._network.tracks.values():
            for platform in track.platforms:
                yield platform.name, Spot(platform.name, track.name, *sorted((mm(platform.start), mm(platform.end))))

    def _signals(self) -> Iterator[tuple[str, Spot]]:
        for name, (signal, track, at) in self._network.signals.items():
            if signal.main:
                yield name, Spot(name, track, at, at, signal.direction)

    def _sections(self) -> Iterator[tuple[str, Spot]]:
        pieces = self._railway.site.sections.pieces
        spots = [Spot(section, track, low, high) for track in pieces for section, low, high in pieces[track]]
        longest = {spot.name: spot for spot in sorted(spots, key=lambda spot: spot.high - spot.low)}
        return ((name, spot) for name, spot in longest.items() if name not in self._railway.with_points)

    def _buffers(self) -> Iterator[tuple[str, Spot]]:
        for name, node in self._network.nodes.items():
            if isinstance(node, Buffer):
                span = self._network.leave(Port(name))
                yield name, Spot(name, span.track, span.start, span.start)

    def _stations(self) -> Iterator[tuple[str, Spot]]:
        layout = self._network.layout
        for _, spot in self._platforms():
            track = self._network.tracks[spot.track]
            ends = {
                self._network.whole.get(port.node, self._network.nodes[port.node]).name
                for port in (track.start, track.end)
            }
            yield from ((area.name, spot) for area in layout.areas if ends <= set(area.nodes))
            if all(area.name != layout.name for area in layout.areas):
                yield layout.name, spot

    def _unknown(self, name: str, source: Source | None) -> InputError:
        borders: Sequence[str] = [node for node in self._network.nodes if self._railway.is_border(node)]
        place = source and source.at(source.text.find(name) + 1)
        if name in borders:
            return InputError(f"{name} is a border: a train can only enter or exit there, and at one alone", place)
        cause = f"the layout has no border, platform, main signal, buffer, station or plain section {name}"
        return InputError(cause, place, suggest(name, [*self._spots, *borders]))
