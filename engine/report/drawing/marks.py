"""What stands along each edge, and how much room it needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

from ...model.layout import Junction, Node, Signal, Slip, TwinTurnout
from ...survey.network import mm
from ...survey.site import Site
from . import labels, symbols
from .graph import Edge, End, Vertex

Kind = Literal["signal", "detector", "derailer", "level-crossing", "platform", "platform-end", "section", "button"]
ABOVE, ON, BELOW = -1, 0, 1

_MOST_MARKS_ON_A_SLANT = 3
_GAP = 6
_PLATFORM = 90
_OVERLAP = 22
_HALF_WIDTH = {"detector": 3, "derailer": 8, "level-crossing": 9, "button": 7}


@dataclass
class Mark:
    """Something `at` millimetres from the tail of its edge. `heading` is 1 for east, -1 for west, 0 for neither."""

    at: int
    kind: Kind
    name: str = ""
    heading: int = 0
    roles: tuple[str, ...] = ()
    side: int = ABOVE
    offset: float = 0


class Marks:
    def __init__(self, site: Site, edges: Sequence[Edge]) -> None:
        self._site = site
        self.on: dict[Edge, list[Mark]] = {edge: [] for edge in edges}
        seen: set[tuple[str, int]] = set()
        for edge in edges:
            for span, before in edge.measured():
                for index, mark in enumerate(_standing(site, span.track)):
                    if span.low <= mark.at <= span.high and (span.track, index) not in seen:
                        seen.add((span.track, index))
                        mark.at, mark.heading = before + span.distance(mark.at), mark.heading * span.direction
                        self.on[edge].append(mark)

    def bare(self, edge: Edge) -> bool:
        marks = self.on[edge]
        upright = any(mark.kind in ("signal", "platform", "platform-end") for mark in marks)
        return not upright and len(marks) <= _MOST_MARKS_ON_A_SLANT

    def add_captions(self, buttons: Mapping[str, Sequence[str]]) -> None:
        """Names each section once, and places each button, on its longest piece; in a lane if it has one there."""
        button_of = {track: name for name, tracks in buttons.items() for track in tracks}
        best: dict[tuple[Kind, str], tuple[tuple[bool, int], Edge, int]] = {}
        for edge in self.on:
            for span, before in edge.measured():
                for section, length in self._site.sections.along(span):
                    claims: list[tuple[tuple[Kind, str], int]] = [(("section", section), length // 2)]
                    if span.track in button_of:
                        claims.append((("button", button_of[span.track]), length // 3))
                    for key, within in claims:
                        if key not in best or best[key][0] < (not edge.diagonal, length):
                            best[key] = (not edge.diagonal, length), edge, before + within
                    before += length
        for (kind, name), (_, edge, at) in best.items():
            self.on[edge].append(Mark(at, kind, name))
        for marks in self.on.values():
            marks.sort(key=lambda mark: (mark.at, mark.kind == "section"))


def _standing(site: Site, name: str) -> Iterator[Mark]:
    track = site.network.tracks[name]
    yield from (Mark(at, "detector") for at in site.sections.cuts[name])
    for signal in track.signals:
        yield Mark(mm(signal.at), "signal", signal.name, signal.direction, signal.roles)
    for derailer in track.derailers:
        yield Mark(mm(derailer.at), "derailer", derailer.name, derailer.direction or 0)
    yield from (Mark(mm(crossing.at), "level-crossing", crossing.name) for crossing in track.level_crossings)
    for platform in track.platforms:
        yield Mark(mm((platform.start + platform.end) / 2), "platform", platform.name)
        yield from (Mark(mm(at), "platform-end") for at in (platform.start, platform.end))


class _Room(NamedTuple):
    """A strip above, on or below the track, from `west` to `east` of a mark."""

    strip: int
    west: float
    east: float


def pack(edge: Edge, marks: list[Mark]) -> float:
    """Gives each mark its least offset from the start of the edge's lane, and returns the least length of that lane."""
    free = _margins(edge.tail)
    for _, group in groupby(marks, key=lambda mark: mark.at):
        together = list(group)
        offset = free[ON]
        for mark in together:
            if mark.kind in ("section", "derailer", "button"):
                mark.side = ABOVE if free[ABOVE] < free[BELOW] else BELOW
        for row in _rows(together):
            rooms = [room for mark in row for room in _rooms(mark)]
            offset = max(offset, *(free[room.strip] + room.west for room in rooms))
            for room in rooms:
                free[room.strip] = max(free[room.strip], offset + room.east + _GAP)
            for mark in row:
                mark.offset = offset
    return max(free[strip] + margin - _GAP for strip, margin in _margins(edge.head).items())


def _rows(together: list[Mark]) -> list[list[Mark]]:
    """A detector and a signal for each direction share a place. Anything else on that metre stands beside them."""
    shared: dict[tuple[str, int], Mark] = {}
    beside = [
        [mark]
        for mark in together
        if mark.kind not in ("signal", "detector") or shared.setdefault((mark.kind, mark.heading), mark) is not mark
    ]
    return [list(shared.values()), *beside] if shared else beside


def _rooms(mark: Mark) -> list[_Room]:
    half = labels.width(mark.name) / 2
    if mark.kind == Signal.kind:
        behind, ahead = 2 * half + 4, symbols.signal_length(mark.roles)
        overlap = _OVERLAP if {"main", "shunt"} & {*mark.roles} else 2
        return [_Room(ON, *(2, overlap)[:: mark.heading]), _Room(mark.heading, *(behind, ahead)[:: mark.heading])]
    if mark.kind == "platform":
        return [_Room(ABOVE, max(half, _PLATFORM / 2), max(half, _PLATFORM / 2))]
    if mark.kind == "section":
        return [_Room(ON, half - 4, half - 4), _Room(mark.side, half, half)]
    if mark.kind == "platform-end":
        return [_Room(ON, 0, 0), _Room(ABOVE, 0, 0)]
    body = _HALF_WIDTH[mark.kind]
    rooms = [_Room(ON, body, body)]
    if mark.kind == "level-crossing":
        return [*rooms, _Room(BELOW, body, body), _Room(ABOVE, body, body + 2 * half + 2)]
    return [*rooms, _Room(mark.side, half, half)] if mark.name else rooms


def junction_text(vertex: Vertex, node: Node) -> str:
    """A turnout with two drives has the names that the tables use, that of the western half first."""
    if not isinstance(node, TwinTurnout):
        return node.name
    first_half_is_west = any(end.port == node.ports[0] for end in vertex.west)
    return "/".join(node.half_names[:: 1 if first_half_is_west else -1])


def _margins(end: End) -> dict[int, float]:
    """The room that a vertex takes from the lane of an edge: for its name, its blades and the legs that leave it."""
    vertex = end.vertex
    if end.edge.level != vertex.level or not isinstance(vertex.node, Junction):
        return {ABOVE: 10, ON: 10, BELOW: 10}
    name = labels.width(junction_text(vertex, vertex.node))
    margins = dict.fromkeys((ABOVE, BELOW), max(16, name + 36 if isinstance(vertex.node, Slip) else name / 2 + _GAP))
    slanting = [other for other in vertex.ends if other.rise and other.faces_east == end.faces_east]
    margins |= {other.rise: 42 for other in slanting}
    return {**margins, ON: 28 if slanting else 12}
