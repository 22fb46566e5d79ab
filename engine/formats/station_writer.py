"""Writes the `.station` format."""

import re
from collections.abc import Iterator

from ..model.layout import (
    FORWARD,
    Derailer,
    Direction,
    Junction,
    Layout,
    Node,
    Point,
    Port,
    Signal,
    Slip,
    Track,
    Trackside,
    Turnout,
    TwinTurnout,
)
from ..model.wording import tidy
from .syntax import quote


def write(layout: Layout) -> str:
    paragraphs = [
        [f"# {line}" for note in layout.notes for line in note.splitlines()],
        [f"station {quote(layout.name)} speed {tidy(layout.speed)}"],
        [" ".join(_node(node)) for node in layout.nodes],
        [f"area {_name(area.name)} holds {' '.join(map(_name, area.nodes))}" for area in layout.areas],
        [line for track in layout.tracks for line in (" ".join(_track(track)), *_on_track(track))],
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs if lines) + "\n"


def _name(name: str) -> str:
    # A detector's name is optional, so `at` would be read as the keyword.
    return name if re.fullmatch(r"\w[\w/+-]*", name) and name.lower() != "at" else quote(name)


def _port(port: Port) -> str:
    return str(Port(_name(port.node), port.name))


def _direction(direction: Direction | None) -> str:
    return "" if direction is None else " forward" if direction == FORWARD else " backward"


def _node(node: Node) -> Iterator[str]:
    yield f"{node.kind} {_name(node.name)}"
    if isinstance(node, Point):
        yield f"straight {node.straight}" if node.straight else "symmetric"
    if isinstance(node, Slip):
        yield "double" if node.double else "single"
    if isinstance(node, TwinTurnout) and node.halves:
        yield f"halves {_name(node.halves[0])} {_name(node.halves[1])}"
    if isinstance(node, Turnout):
        yield f"diverging {tidy(node.diverging)}"
    if isinstance(node, Junction):
        yield f"clearance {tidy(node.clearance)}"
    if isinstance(node, Turnout) and node.throw_time is not None:
        yield f"throw-time {tidy(node.throw_time)}"
    if node.hint:
        yield f"draw {tidy(node.hint[0])} {tidy(node.hint[1])}"


def _track(track: Track) -> Iterator[str]:
    yield f"track {_name(track.name)} from {_port(track.start)} to {_port(track.end)} length {tidy(track.length)}"
    if track.speed is not None:
        yield f"speed {tidy(track.speed)}"
    if track.gradient:
        yield f"gradient {tidy(track.gradient)}"
    if track.shunt_only:
        yield "shunt-only"
    if track.chainage:
        yield f"chainage {tidy(track.chainage[0])} {tidy(track.chainage[1])}"


def _on_track(track: Track) -> Iterator[str]:
    for thing in sorted(track.trackside, key=lambda thing: thing.at):
        yield f"  {_trackside(thing)}"
    for platform in track.platforms:
        yield f"  platform {_name(platform.name)} from {tidy(platform.start)} to {tidy(platform.end)}"
    for keyword, zones in (("speed", track.speeds), ("gradient", track.gradients)):
        for zone in zones:
            stretch = f"from {tidy(zone.start)} to {tidy(zone.end)}"
            yield f"  {keyword} {tidy(zone.value)} {stretch}{_direction(zone.direction)}"


def _trackside(thing: Trackside) -> str:
    text = f"{thing.kind} {_name(thing.name) + ' ' if thing.name else ''}at {tidy(thing.at)}"
    if isinstance(thing, Signal):
        return f"{text} {' '.join(thing.roles)}{_direction(thing.direction)}"
    return text + _direction(thing.direction) if isinstance(thing, Derailer) else text
