"""Faults that keep a layout from being a railway at all: nothing can be measured until they are mended."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..model.errors import Source, suggest
from ..model.findings import Finding
from ..model.layout import (
    Border,
    Buffer,
    Detector,
    Element,
    Junction,
    Layout,
    Node,
    Port,
    Track,
    Turnout,
    TwinTurnout,
    Zone,
)
from ..model.wording import listed, tidy

MAX_ELEMENTS = 200_000
MAX_NAME_LENGTH = 200

_MOST_SUGGESTIONS = 20
_NO_LETTER = re.compile("[\0-\x08\x0a-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class _Range(NamedTuple):
    """What a railway can have. It also keeps the rules' arithmetic within the solver's 32 bits."""

    low: float
    high: float
    unit: str

    def complaint(self, what: str, value: float | None) -> str:
        fits = value is None or self.low <= value <= self.high
        return "" if fits else f"{what} must be from {self.low:,} to {self.high:,} {self.unit}"


_LENGTH = _Range(0, 1_000_000, "m")
_CLEARANCE = _Range(0.001, 1_000, "m")
_SPEED = _Range(1, 1_000, "km/h")
_GRADIENT = _Range(-1_000, 1_000, "‰")
_THROW_TIME = _Range(0.001, 600, "s")


def faults(layout: Layout) -> list[Finding]:
    whole = Source(layout.file or layout.name)
    if not layout.tracks:
        return [Finding("inconsistent", "no-tracks", "the layout has no tracks", source=whole)]
    if len(layout.nodes) + sum(1 + len(list(track.trackside)) for track in layout.tracks) > MAX_ELEMENTS:
        message = f"the layout has more than the limit of {MAX_ELEMENTS:,} elements"
        return [Finding("inconsistent", "too-large", message, source=whole)]
    found = list(_bad_names(layout))
    found = found or [*_duplicates(layout), *_connections(layout), *_areas(layout)]
    if _NO_LETTER.search(layout.name):
        found.append(Finding("inconsistent", "bad-name", "the station's name has a control character", source=whole))
    if complaint := _SPEED.complaint("the station's speed", layout.speed):
        found.append(Finding("inconsistent", "bad-value", complaint, source=whole))
    for node in layout.nodes:
        found += _node_values(node)
    for track in layout.tracks:
        found += _track_values(track)
    return sorted(found, key=lambda fault: fault.source.line if fault.source else 0)


def _fault(check: str, element: Element, message: str) -> Finding:
    return Finding("inconsistent", check, message, elements=(element.name,), source=element.source)


def _bad_names(layout: Layout) -> Iterator[Finding]:
    on_tracks = (thing for track in layout.tracks for thing in (*track.trackside, *track.platforms))
    for element in (*layout.nodes, *layout.tracks, *layout.areas, *on_tracks):
        for name in (element.name, *(element.halves or () if isinstance(element, TwinTurnout) else ())):
            if len(name) > MAX_NAME_LENGTH:
                cause = f"is longer than the limit of {MAX_NAME_LENGTH} characters"
            elif _NO_LETTER.search(name):
                cause = "has a control character"
            elif not name.strip() and not isinstance(element, Detector):
                cause = "is empty"
            else:
                continue
            yield Finding("inconsistent", "bad-name", f"the name {name[:40]!r} {cause}", source=element.source)


class _Undeclared:
    """Words the fault of a name that is no node's. A suggestion compares it with all of them, so only a few get one."""

    def __init__(self, layout: Layout) -> None:
        self._nodes, self._met = [node.name for node in layout.nodes], 0

    def fault(self, user: Element, verb: str, name: str) -> Finding:
        self._met += 1
        name = name[:MAX_NAME_LENGTH]
        hint = suggest(name, self._nodes) if self._met <= _MOST_SUGGESTIONS else ""
        message = f"{user.kind} {user.name} {verb} {name}, which is not declared. {hint}"
        return _fault("unknown-node", user, message.strip())


def _duplicates(layout: Layout) -> Iterator[Finding]:
    def named(elements: Iterable[Element]) -> list[tuple[str, Element]]:
        return [(element.name, element) for element in elements if element.name]

    halves = [(half, node) for node in layout.nodes if isinstance(node, TwinTurnout) for half in node.half_names]
    ends = [node for node in layout.nodes if isinstance(node, Border | Buffer)]
    turnouts = [node for node in layout.nodes if isinstance(node, Turnout)]
    derailers = [derailer for track in layout.tracks for derailer in track.derailers]
    # Things share a name space where a table lists them in one column: as destinations, or as locks.
    spaces = (
        named(layout.nodes) + halves,
        named([*ends, *layout.signals]),
        named([*turnouts, *derailers]) + halves,
        named(layout.tracks),
        named(layout.areas),
        named(detector for track in layout.tracks for detector in track.detectors),
    )
    reported = set()
    for space in spaces:
        first: dict[str, Element] = {}
        for name, element in space:
            if name in first and id(element) not in reported:
                reported.add(id(element))
                earlier = first[name]
                line = f" on line {earlier.source.line}" if earlier.source and earlier.source.line else ""
                yield _fault("duplicate", element, f"the name {name} is already used by the {earlier.kind}{line}")
            first.setdefault(name, element)


def _connections(layout: Layout) -> Iterator[Finding]:
    nodes, undeclared = {node.name: node for node in layout.nodes}, _Undeclared(layout)
    users: dict[Port, Track] = {}
    for track in layout.tracks:
        for port in (track.start, track.end):
            node = nodes.get(port.node)
            if node is None:
                yield undeclared.fault(track, "ends at", port.node)
            elif port.name not in node.ports:
                choices = listed((str(Port(node.name, name)) for name in node.ports), "or")
                yield _fault("unknown-port", track, f"track {track.name} ends at {port}; write {choices}")
            elif port in users:
                yield _fault("duplicate", track, f"{port} is already joined to track {users[port].name}")
            else:
                users[port] = track
    for node in nodes.values():
        for port in (Port(node.name, name) for name in node.ports):
            if port not in users:
                yield _fault("loose-port", node, f"no track is joined to {node.kind} {port}")


def _areas(layout: Layout) -> Iterator[Finding]:
    nodes, home, undeclared = {node.name for node in layout.nodes}, dict[str, str](), _Undeclared(layout)
    for area in layout.areas:
        for name in area.nodes:
            if name not in nodes:
                yield undeclared.fault(area, "holds", name)
            elif home.setdefault(name, area.name) != area.name:
                yield _fault("duplicate", area, f"{name} is already in area {home[name]}")


def _out_of_range(element: Element, limits: _Range, quantity: str, *values: float | None) -> list[Finding]:
    what = f"{quantity} of {element.kind} {element.name}"
    complaints = {limits.complaint(what, value) for value in values}
    return [_fault("bad-value", element, complaint) for complaint in complaints if complaint]


def _node_values(node: Node) -> Iterator[Finding]:
    if isinstance(node, Junction):
        yield from _out_of_range(node, _CLEARANCE, "the clearance", node.clearance)
    if isinstance(node, Turnout):
        yield from _out_of_range(node, _SPEED, "the diverging speed", node.diverging)
        yield from _out_of_range(node, _THROW_TIME, "the throw time", node.throw_time)


def _track_values(track: Track) -> Iterator[Finding]:
    yield from _out_of_range(track, _SPEED, "every speed", track.speed, *(zone.value for zone in track.speeds))
    yield from _out_of_range(track, _GRADIENT, "every gradient", track.gradient, *(z.value for z in track.gradients))
    yield from _out_of_range(track, _LENGTH, "the length", track.length) or _off_track(track)


def _off_track(track: Track) -> Iterator[Finding]:
    off = f"is off track {track.name}, which is {tidy(track.length)} m long"
    for thing in track.trackside:
        if not 0 <= thing.at <= track.length:
            title = f"{thing.kind} {thing.name}".strip()
            yield _fault("off-track", thing, f"{title} at {tidy(thing.at)} m {off}")
    for platform in track.platforms:
        if not 0 <= platform.start <= platform.end <= track.length:
            yield _fault("off-track", platform, f"platform {platform.name} {off}")
    zone: Zone
    for zone in (*track.speeds, *track.gradients):
        if not 0 <= zone.start <= zone.end <= track.length:
            message = f"the stretch from {tidy(zone.start)} to {tidy(zone.end)} m {off}"
            yield Finding("inconsistent", "off-track", message, elements=(track.name,), source=zone.source)
