"""Gives each element its symbol and its label."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...model.layout import Border, Buffer, Crossing, Slip, Turnout
from ...survey.network import Span, mm
from . import labels, symbols
from .atlas import Atlas
from .geometry import Box, Place, Pose
from .graph import Vertex
from .labels import Label, Sheet
from .marks import Mark, junction_text
from .symbols import Part

_BESIDE = 14
_LABEL_ORDER = ("signal", "border", "buffer", "point", "derailer", "button", "level-crossing", "platform", "section")


@dataclass
class Figure:
    """An element on the page. `wanted` are the places for the middle of its label, the best first."""

    kind: str
    name: str
    anchor: Place
    parts: list[Part]
    wanted: list[Place] = field(default_factory=list)
    text: str = ""
    label: Label | None = None

    @property
    def box(self) -> Box:
        boxes = [part.box for part in self.parts] + ([self.label.box] if self.label else [])
        return Box.around([self.anchor, *(corner for box in boxes for corner in box.corners)])


def figures(atlas: Atlas) -> tuple[list[Figure], Box]:
    """Everything but the tracks, with what lies on the ground first, and the box around the whole drawing."""
    found = [*_roads(atlas), *_platforms(atlas), *_vertices(atlas), *_marks(atlas)]
    sheet = Sheet()
    for course in atlas.courses.values():
        sheet.cover_line(course.line.corners)
    for part in (part for figure in found for part in figure.parts):
        sheet.cover(part.box)
    for figure in sorted((f for f in found if f.name), key=lambda figure: _LABEL_ORDER.index(figure.kind)):
        figure.label = sheet.label(figure.text or figure.name, figure.anchor, figure.wanted)
    return found, Box.around(corner for box in sheet.boxes for corner in box.corners)


def _posed(atlas: Atlas) -> Iterator[tuple[Mark, Pose]]:
    for course in atlas.courses.values():
        for mark, distance in course.marks:
            yield mark, course.line.pose(distance)


def _marks(atlas: Atlas) -> Iterator[Figure]:
    scissors = {atlas.site.sections.of_node.get(v.node.name): v for v in atlas.vertices if v.node and v.is_scissors}
    for mark, pose in _posed(atlas):
        ahead = pose.facing(mark.heading or 1)
        if mark.kind == "signal":
            behind = ahead.at(-labels.width(mark.name) / 2 - 2, symbols.SIGNAL_OFFSET)
            head = ahead.at(symbols.signal_length(mark.roles) / 2, symbols.SIGNAL_OFFSET)
            yield Figure("signal", mark.name, head, symbols.signal(ahead, mark.roles), [behind])
        elif mark.kind == "detector":
            yield Figure("detector", "", pose.at(), symbols.detector(pose))
        elif mark.kind == "derailer":
            yield Figure(
                "derailer", mark.name, pose.at(), symbols.derailer(ahead, not mark.heading), _beside(mark, pose)
            )
        elif mark.kind == "button":
            yield Figure("button", mark.name, pose.at(), symbols.button(pose), _beside(mark, pose))
        elif mark.kind == "section" and pose.dy and (diamond := scissors.get(mark.name)):
            middle = atlas.place(diamond)
            yield Figure("section", mark.name, middle, [], _outside(diamond, middle, mark.name))
        elif mark.kind == "section":
            yield Figure("section", mark.name, pose.at(), [], _beside(mark, pose))


def _beside(mark: Mark, pose: Pose) -> list[Place]:
    if pose.dy:
        across = labels.width(mark.name) / 2 + 16
        return [(pose.x + side * (across + more), pose.y) for more in (0, 5) for side in (1, -1)]
    return [pose.at(shift, side * _BESIDE) for shift in (0, -4, 4) for side in (mark.side, -mark.side)]


def _roads(atlas: Atlas) -> Iterator[Figure]:
    roads: dict[tuple[str, int], list[Place]] = defaultdict(list)
    for mark, pose in _posed(atlas):
        if mark.kind == "level-crossing":
            roads[mark.name, round(pose.x)].append(pose.at())
    for (name, _), places in roads.items():
        top, bottom = min(places, key=lambda place: place[1]), max(places, key=lambda place: place[1])
        wanted = [(top[0] + labels.width(name) / 2 + 11, top[1] - _BESIDE)]
        yield Figure("level-crossing", name, (top[0], top[1] - _BESIDE), symbols.road(top, bottom), wanted)


def _platforms(atlas: Atlas) -> Iterator[Figure]:
    for track in atlas.site.layout.tracks:
        for platform in track.platforms:
            corners = atlas.corners(Span(track.name, mm(platform.start), mm(platform.end), 1))
            x, y = atlas.pose(track.name, mm((platform.start + platform.end) / 2), 1).at()
            yield Figure("platform", platform.name, (x, y - 6), symbols.platform(corners), [(x, y - 17)])


def _vertices(atlas: Atlas) -> Iterator[Figure]:
    for vertex in atlas.vertices:
        node, place = vertex.node, atlas.place(vertex)
        if isinstance(node, Border | Buffer):
            outward = atlas.leaving(vertex.ends[0]).facing(-1)
            parts = symbols.border(outward) if isinstance(node, Border) else symbols.buffer(outward)
            yield Figure(node.kind, node.name, place, parts, [outward.at(labels.width(node.name) / 2 + 8)])
        elif isinstance(node, Turnout | Crossing):
            text = junction_text(vertex, node)
            yield Figure("point", node.name, place, _junction(atlas, vertex), _outside(vertex, place, text), text)
        elif vertex.shape == "bridge":
            yield Figure(
                "bridge", "", place, symbols.bridge(atlas.leaving(max(vertex.ends, key=lambda e: abs(e.rise))))
            )


def _junction(atlas: Atlas, vertex: Vertex) -> list[Part]:
    ports = {end.port: atlas.leaving(end) for end in vertex.ends}
    if isinstance(vertex.node, Slip):
        curves = [("a1", "b2"), ("a2", "b1")][: 1 + vertex.node.double]
        return [part for one, other in curves for part in symbols.slip_curve(ports[one], ports[other])]
    if isinstance(vertex.node, Crossing):
        return []
    return symbols.blades([pose for port, pose in ports.items() if port != "tip"])


def _outside(vertex: Vertex, place: Place, text: str) -> list[Place]:
    """Beside the toe, on a side that no leg leaves by."""
    (x, y), half = place, labels.width(text) / 2
    sides = sorted((-1, 1), key=lambda side: sum(end.rise == side for end in vertex.ends))
    shifts = (0, *(side * (half + more) for more in (2, 8, 30) for side in (-1, 1)))
    if vertex.is_scissors:
        return [(x, y - 17), (x, y + 17), *((x + side * (half + more), y) for more in (18, 24) for side in (-1, 1))]
    return [(x + shift, y + side * down) for down in (12, 17, 22, 27) for side in sides for shift in shifts]
