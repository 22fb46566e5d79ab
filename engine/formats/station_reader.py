"""Reads the `.station` format."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import islice
from pathlib import PurePath
from typing import Any

from lark import Token, Tree

from ..model.errors import InputError, LimitError, Problem, Source
from ..model.layout import (
    BACKWARD,
    DEFAULT_SPEED,
    FORWARD,
    Area,
    Border,
    Buffer,
    Crossing,
    Derailer,
    Detector,
    Direction,
    Joint,
    Layout,
    LevelCrossing,
    Node,
    Platform,
    Point,
    Port,
    SectionLabel,
    Signal,
    Slip,
    ThreeWay,
    Track,
    Zone,
)
from ..model.wording import in_order, listed, natural, tidy
from ..survey.faults import MAX_ELEMENTS
from .files import File, refuse_larger
from .syntax import number, parse_statement, unquote

MAX_BYTES = 20 * 2**20
MAX_MISTAKES = 100

_STATEMENT = re.compile(r"^[^\S\n]*+[^\s#]", re.MULTILINE)
_NODES: dict[str, type[Node]] = {
    "border": Border,
    "buffer": Buffer,
    "joint": Joint,
    "crossing": Crossing,
    "point": Point,
    "slip": Slip,
    "three_way": ThreeWay,
}
_MARKS = {
    "detector": ("detectors", Detector),
    "section": ("sections", SectionLabel),
    "level_crossing": ("level_crossings", LevelCrossing),
}
_VALUES = ("NAME", "QUOTED", "NUMBER")
_ROLES = ("main", "shunt", "distant", "repeater")


def read(file: File) -> Layout:
    refuse_larger(file, MAX_BYTES, "a .station file")
    text = file.text()
    if next(islice(_STATEMENT.finditer(text), MAX_ELEMENTS, None), None):
        raise LimitError(f"the file has more than the limit of {MAX_ELEMENTS:,} statements", Source(file.name))
    reader = _Reader(file.name)
    for row, line in enumerate(text.split("\n"), 1):
        if _STATEMENT.match(line):
            reader.take(Source(file.name, row, 0, line))
        if len(reader.problems) >= MAX_MISTAKES:
            break
    return reader.layout()


class _Statement:
    """One parsed line: its leading words, and its attributes by name."""

    def __init__(self, tree: Tree[Token], source: Source) -> None:
        self.kind = str(tree.data)
        self.words = [child for child in tree.children if isinstance(child, Token) and child.type in _VALUES]
        self.name = unquote(self.words[0]) if self.words else ""
        self.source = source.at(self.words[0].column or 0) if self.words else source
        self.attributes: dict[str, list[Token]] = {}
        for child in tree.children:
            if isinstance(child, Tree):
                tokens = [token for token in child.children if isinstance(token, Token)]
                if child.data in self.attributes:
                    raise InputError(f"{tokens[0].lower()} is given twice", self.place(tokens[0]))
                self.attributes[str(child.data)] = tokens
        if self.words and not self.name.strip():
            raise InputError("a name cannot be empty", self.source)

    def place(self, token: Token) -> Source:
        return self.source.at(token.column or 0)

    def require(self, key: str, example: str) -> list[Token]:
        if key not in self.attributes:
            raise InputError(f"{self.kind} {self.name} lacks `{example}`", self.source)
        return self.attributes[key]

    def numbers(self, key: str) -> list[float]:
        tokens = self.attributes.get(key, [])
        return [tidy(number(token, self.place(token))) for token in tokens if token.type == "NUMBER"]

    def given(self, *keys: str) -> dict[str, Any]:
        """The numeric attributes among `keys` that the line has: one number each, or a pair."""
        values = {key: self.numbers(key) for key in keys if key in self.attributes}
        return {key: found[0] if len(found) == 1 else tuple(found) for key, found in values.items()}

    def one_of(self, first: str, second: str) -> str | None:
        if first in self.attributes and second in self.attributes:
            cause = f"{self.kind} {self.name} cannot be both {first} and {second}"
            raise InputError(cause, self.place(self.attributes[second][0]))
        return next((key for key in (first, second) if key in self.attributes), None)

    def direction(self) -> Direction | None:
        word = self.one_of("forward", "backward")
        return None if word is None else FORWARD if word == "forward" else BACKWARD

    def at(self) -> float:
        self.require("at", "at METRES")
        return self.numbers("at")[0]


class _Reader:
    def __init__(self, file: str) -> None:
        self.file = file
        self.problems: list[Problem] = []
        self.station: _Statement | None = None
        self.speed: float = DEFAULT_SPEED
        self.nodes: list[Node] = []
        self.areas: list[Area] = []
        self.tracks: list[tuple[Track, _Statement, dict[str, list[object]]]] = []
        self.on_track: dict[str, list[object]] | None = None
        self.without_straight: list[str] = []

    def take(self, source: Source) -> None:
        if source.text.lower().split()[:1] == ["track"]:
            self.on_track = defaultdict(list)  # even if the line is faulty, so that what follows raises no more errors
        try:
            self._statement(_Statement(parse_statement("station.lark", source.text, source), source))
        except InputError as error:
            self.problems += error.problems

    def _statement(self, line: _Statement) -> None:
        if line.kind == "station":
            if self.station:
                raise InputError(f"the station is already named on line {self.station.source.line}", line.source)
            self.station, self.speed = line, line.given("speed").get("speed", DEFAULT_SPEED)
        elif line.kind == "area":
            self.areas.append(Area(line.name, tuple(map(unquote, line.words[1:])), source=line.source))
        elif line.kind in _NODES:
            self.nodes.append(self._node(line))
        elif line.kind == "track":
            self.on_track = defaultdict(list)
            self.tracks.append((_track(line), line, self.on_track))
        elif self.on_track is None:
            raise InputError("this lies on a track, so it must follow a track statement", line.source.at(0))
        else:
            group, thing = _on_track(line)
            self.on_track[group].append(thing)

    def _node(self, line: _Statement) -> Node:
        fields = line.given("clearance", "diverging", "throw_time", "hint")
        if "halves" in line.attributes:
            fields["halves"] = tuple(map(unquote, line.attributes["halves"][1:]))
        if line.kind == "slip":
            if not (shape := line.one_of("single", "double")):
                raise InputError(f"slip {line.name} lacks `single` or `double`", line.source)
            fields["double"] = shape == "double"
        if line.kind == "point":
            if (shape := line.one_of("straight", "symmetric")) == "straight":
                fields["straight"] = line.attributes["straight"][1].type.lower()
            elif not shape:
                self.without_straight.append(line.name)
        return _NODES[line.kind](line.name, source=line.source, **fields)

    def layout(self) -> Layout:
        if self.problems:
            raise InputError.of(self.problems)
        nodes = {node.name: node for node in self.nodes}
        tracks = []
        for track, line, things in self.tracks:
            start, end = (_port(line.attributes[key], nodes) for key in ("origin", "target"))
            groups: dict[str, Any] = {group: tuple(members) for group, members in things.items()}
            tracks.append(replace(track, start=start, end=end, **groups))
        notes = []
        if self.without_straight:
            names = listed(in_order(self.without_straight))
            notes.append(f"No straight leg is given for point {names}: taken as symmetric, so both legs are slow.")
        name = self.station.name if self.station else PurePath(self.file).stem
        tracks = _with_joint_ports(tracks, nodes)
        return Layout(name, tuple(self.nodes), tuple(tracks), self.speed, tuple(self.areas), tuple(notes), self.file)


def _track(line: _Statement) -> Track:
    """The track, with ends that wait until every node is known."""
    for key, example in (("origin", "from NODE"), ("target", "to NODE"), ("length", "length METRES")):
        line.require(key, example)
    fields = line.given("length", "speed", "gradient", "chainage")
    return Track(
        line.name, Port(""), Port(""), shunt_only="shunt_only" in line.attributes, source=line.source, **fields
    )


def _on_track(line: _Statement) -> tuple[str, object]:
    """The field of `Track` that the line adds to, and what it adds."""
    if line.kind in _MARKS:
        group, mark = _MARKS[line.kind]
        return group, mark(line.name, line.at(), source=line.source)
    if line.kind == "signal":
        return "signals", _signal(line)
    if line.kind == "derailer":
        return "derailers", Derailer(line.name, line.at(), line.direction(), source=line.source)
    start, end = sorted(line.numbers("stretch"))
    if line.kind == "platform":
        return "platforms", Platform(line.name, start, end, source=line.source)
    zone = Zone(tidy(number(line.words[0], line.source)), start, end, line.direction(), source=line.source)
    return "speeds" if line.kind == "speed_zone" else "gradients", zone


def _signal(line: _Statement) -> Signal:
    at, direction = line.at(), line.direction()
    roles = {role: role in line.attributes for role in _ROLES}
    if not any(roles.values()):
        raise InputError(f"signal {line.name} lacks its kind: {listed(_ROLES, 'or')}", line.source)
    if direction is None:
        raise InputError(f"signal {line.name} lacks its direction: forward or backward", line.source)
    return Signal(line.name, at, direction, virtual="virtual" in line.attributes, source=line.source, **roles)


def _port(tokens: list[Token], nodes: dict[str, Node]) -> Port:
    name = unquote(tokens[1])
    if len(tokens) > 2:
        return Port(name, tokens[2][1:].lower())
    if name in nodes or "." not in name:
        return Port(name)
    node, port = name.rsplit(".", 1)
    return Port(node, port.lower())


def _with_joint_ports(tracks: list[Track], nodes: dict[str, Node]) -> list[Track]:
    """A joint's two ports need not be written. They are dealt by track name, so the order of lines does not matter."""
    taken = {port for track in tracks for port in (track.start, track.end)}

    def dealt(port: Port) -> Port:
        if port.name != "end" or not isinstance(nodes.get(port.node), Joint):
            return port
        chosen = Port(port.node, "b" if Port(port.node, "a") in taken else "a")
        taken.add(chosen)
        return chosen

    result = list(tracks)
    for index, track in sorted(enumerate(tracks), key=lambda entry: natural(entry[1].name)):
        result[index] = replace(track, start=dealt(track.start), end=dealt(track.end))
    return result
