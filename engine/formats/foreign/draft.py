"""Puts a layout together from the rails and nodes of a foreign file. Until the end, their names are tags."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any

from ...model.errors import InputError, Problem, Source
from ...model.layout import (
    DEFAULT_CLEARANCE,
    DEFAULT_DIVERGING_SPEED,
    DEFAULT_SPEED,
    Area,
    Border,
    Buffer,
    Joint,
    Junction,
    Layout,
    Node,
    Port,
    Track,
    TwinTurnout,
)
from ...model.wording import tidy
from ...survey.faults import faults
from ...survey.network import Network
from ...survey.sections import Sections
from .naming import Names, plain
from .notes import Notes
from .rails import End, Piece, Rail
from .section_names import SectionWish, with_section_names


@dataclass(frozen=True)
class Imported:
    """A finished layout, with the name that each id of the file got in it, and its nodes and equipment by id."""

    layout: Layout
    names: Mapping[str, str]
    nodes: Mapping[str, Node]
    things: Mapping[str, tuple[str, str]]
    """The kind and the name of each."""

    def name(self, id: str) -> str:
        """An id that the file never declares stays as it is, for the verifier to report."""
        return self.names.get(id, id)

    @cached_property
    def network(self) -> Network:
        if found := faults(self.layout):
            raise InputError.of(Problem(fault.message, fault.source) for fault in found)
        return Network(self.layout)

    @cached_property
    def sections(self) -> Sections:
        return Sections(self.network)


class Draft:
    def __init__(self, file: str) -> None:
        self.file = file
        self.names, self.notes = Names(), Notes()
        self.tag = self.names.tag
        self.sections: list[SectionWish] = []
        self.areas: dict[str, list[str]] = defaultdict(list)
        self.line_speed: float | None = None
        self._rails: dict[Rail, None] = {}
        self._nodes: dict[str, Node] = {}
        self._ports: dict[End, Port] = {}
        self._buffers: list[tuple[Buffer, Rail, float]] = []

    def rail(self, tag: str, start: float, end: float, source: Source | None) -> Rail:
        rail = Rail(tag, start, end, source)
        self._rails[rail] = None
        return rail

    def discard(self, rail: Rail) -> None:
        del self._rails[rail]

    def holds(self, rail: Rail) -> bool:
        return rail in self._rails

    def stub(self, wish: str, source: Source | None) -> Rail:
        """A rail of no length. It vanishes if it is linked to another."""
        return self.rail(self.tag(wish), 0, 0, source)

    def join(self, node: Node, **ends: End) -> None:
        """Adds a node, with the end at each of its ports."""
        self._nodes[node.name] = node
        for port, end in ends.items():
            if end in self._ports:
                other = self._nodes[self._ports[end].node].source
                where = f", on line {other.line}" if other and other.line else ""
                track = self.names.short(end.rail.tag)
                raise InputError(f"this end of {track} is already joined to something else{where}", node.source)
            self._ports[end] = Port(node.name, port)

    def link(self, first: End, second: End, id: str, source: Source | None) -> None:
        self.join(Joint(self.tag(id), source=source), a=first, b=second)

    def end_id(self, end: End) -> str:
        """An id for what stands at a rail's end and has none."""
        return f"{self.names.short(end.rail.tag)}/{'begin' if end is end.rail.start else 'end'}"

    def is_free(self, end: End) -> bool:
        return end not in self._ports

    def buffer(self, buffer: Buffer, rail: Rail, at: float) -> None:
        """A buffer anywhere on a rail. It ends the rail on the side that leads nowhere."""
        self._buffers.append((buffer, rail, at))

    def dimensions(self, tag: str, clearance: float | None, diverging: float | None) -> dict[str, Any]:
        """The fields of a turnout, with defaults for what the file does not give."""
        if not diverging:
            self.notes.add(f"No diverging speed is given for {{}}: taken as {DEFAULT_DIVERGING_SPEED} km/h.", tag)
        return {"clearance": self.clearance(tag, clearance), "diverging": tidy(diverging or DEFAULT_DIVERGING_SPEED)}

    def clearance(self, tag: str, given: float | None) -> float:
        if not given:
            self.notes.add(f"No clearance mark is given for {{}}: taken as {DEFAULT_CLEARANCE} m away.", tag)
        return tidy(given or DEFAULT_CLEARANCE)

    def finish(self, name: str = "") -> Imported:
        speed = self._speed_elsewhere()
        self._close_ends()
        pieces = self._without_stubs({rail: rail.pieces() for rail in self._rails})
        self._settle_names(pieces)
        nodes = {tag: self._named(node) for tag, node in self._nodes.items()}
        tracks = tuple(track for rail, own in pieces.items() for track in self._tracks(rail, own))
        title = plain(name) or plain(PurePath(self.file).stem) or "unnamed"
        areas = tuple(
            Area(plain(area) or "area", tuple(nodes[tag].name for tag in tags))
            for area, tags in self.areas.items()
            if nodes.keys() >= set(tags)
        )
        layout = Layout(title, tuple(nodes.values()), tracks, tidy(speed), areas, file=self.file)
        if self.sections and not faults(layout):
            every_piece = [piece for own in pieces.values() for piece in own]
            places = {track.name: piece for track, piece in zip(tracks, every_piece, strict=True)}
            layout = with_section_names(layout, self.sections, places, self.names, self.notes)
        if self.names.ambiguous:
            self.notes.add(
                "Ids stand in for names that are not unique: {}.", *(f'"{name}"' for name in self.names.ambiguous)
            )
        given = self.names.given
        things = {t.name: (t.kind, given[t.name]) for rail in self._rails for t in rail.things if t.name in given}
        return Imported(replace(layout, notes=self.notes.sentences(given)), given, nodes, things)

    def _speed_elsewhere(self) -> float:
        """The highest speed of the file: a lower one could make an overlap too short."""
        speeds = [self.line_speed, *(zone.value for rail in self._rails for zone in rail.speeds)]
        speed = max(filter(None, speeds), default=DEFAULT_SPEED)
        if not all(rail.has_speed_throughout() for rail in self._rails):
            self.notes.add(f"Where the file gives no speed, it is taken as {tidy(speed)} km/h.")
        return speed

    def _close_ends(self) -> None:
        for buffer, rail, at in sorted(self._buffers, key=lambda entry: _from_nearer_end(*entry[1:])):
            if free := [end for end in (rail.start, rail.end) if self.is_free(end)]:
                end = min(free, key=lambda end: abs(end.at - at))
                if beyond := [thing.name for thing in rail.things if (thing.at - at) * end.direction < 0]:
                    self.notes.add("What lies behind a buffer is left out: {}.", *beyond)
                end.at = at
                self.join(buffer, end=end)
            else:
                self.notes.add("A buffer with track on both sides is left out: {}.", buffer.name)
        for rail in self._rails:
            for end in (rail.start, rail.end):
                if self.is_free(end):
                    tag = self.tag(self.end_id(end))
                    self.join(Border(tag, source=rail.source), end=end)
                    self.notes.add("A track end with nothing at it is taken as a border: {}.", tag)

    def _without_stubs(self, pieces: dict[Rail, list[Piece]]) -> dict[Rail, list[Piece]]:
        """Takes out each bare piece of no length together with the joint at one of its ends."""
        holders = {port: end for end, port in self._ports.items()}

        def vanishes(piece: Piece) -> bool:
            if piece.length or any(piece.contents.values()):
                return False
            for near, far in ((piece.start, piece.end), (piece.end, piece.start)):
                joint, port = self._ports[near], self._ports[far]
                if isinstance(self._nodes[joint.node], Joint) and port.node != joint.node:
                    neighbour = holders[Port(joint.node, "b" if joint.name == "a" else "a")]
                    self._ports[neighbour], holders[port] = port, neighbour
                    del self._nodes[joint.node]
                    return True
            return False

        return {rail: [piece for piece in own if not vanishes(piece)] for rail, own in pieces.items()}

    def _settle_names(self, pieces: Mapping[Rail, list[Piece]]) -> None:
        """In order of importance: where two kinds share a name space, the first keeps the name."""

        def nodes(*kinds: type[Node]) -> list[str]:
            return [tag for tag, node in self._nodes.items() if isinstance(node, kinds)]

        def things(group: str) -> list[str]:
            return [thing.name for own in pieces.values() for piece in own for thing in piece.contents[group]]

        twins = [node for node in self._nodes.values() if isinstance(node, TwinTurnout)]
        self.names.settle([*nodes(Junction), *(half for node in twins for half in node.halves or ())], ["node", "lock"])
        self.names.settle(things("signals"), ["destination"])
        self.names.settle(things("derailers"), ["lock"])
        self.names.settle(nodes(Border, Buffer), ["node", "destination"])
        self.names.settle(nodes(Joint), ["node"])
        self.names.settle([rail.tag for rail, own in pieces.items() if own], ["track"])
        for group in ("detectors", "level_crossings", "platforms"):
            self.names.settle(filter(None, things(group)), [group], quietly=True)

    def _named(self, node: Node) -> Node:
        node = replace(node, name=self.names.given[node.name])
        if not isinstance(node, TwinTurnout):
            return node
        if node.halves:
            first, second = (self.names.given[half] for half in node.halves)
        else:
            first, second = (self.names.reserve(half, ["node", "lock"]) for half in node.half_names)
        return replace(node, halves=None if (first, second) == (f"{node.name}a", f"{node.name}b") else (first, second))

    def _tracks(self, rail: Rail, pieces: list[Piece]) -> Iterable[Track]:
        given = self.names.given
        for number, piece in enumerate(pieces, 1):
            name = given[rail.tag] if len(pieces) == 1 else self.names.reserve(f"{given[rail.tag]}-{number}", ["track"])
            start, end = (Port(given[port.node], port.name) for port in map(self._ports.__getitem__, piece.ends))
            groups: dict[str, Any] = {
                group: tuple(
                    replace(item, name=given[item.name]) if getattr(item, "name", "") else item for item in items
                )
                for group, items in piece.contents.items()
            }
            yield Track(
                name,
                start,
                end,
                piece.length,
                shunt_only=piece.shunt_only,
                chainage=rail.kilometres(piece),
                source=rail.source,
                **groups,
            )


def _from_nearer_end(rail: Rail, at: float) -> float:
    return min(at - rail.start.at, rail.end.at - at)
