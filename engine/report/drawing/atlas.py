"""Lays a layout out, and answers where on the page any metre of it lies."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from ...model.errors import LimitError, Source
from ...survey.network import Path, Span, mm
from ...survey.site import Site
from .columns import LEVEL_HEIGHT, Course, assign_columns
from .geometry import Place, Pose, interpolate, stroke
from .graph import Edge, End, Vertex, components, edges_of
from .lanes import LANE, assign_lanes
from .marks import Marks
from .orientation import orient
from .sweep import sweep

MAX_NODES = 10_000


class Atlas:
    """Parts of the layout that are not connected lie one below another."""

    def __init__(self, site: Site, buttons: Mapping[str, Sequence[str]], compact: bool) -> None:
        if len(site.layout.nodes) > MAX_NODES:
            cause = f"the layout has more than the {MAX_NODES:,} nodes that can be drawn"
            raise LimitError(cause, Source(site.layout.file or site.layout.name))
        self.site = site
        self.vertices: list[Vertex] = []
        self.courses: dict[Edge, Course] = {}
        top = 0
        for part in components(site.network):
            orient(part, site.network)
            steps = sweep(part)
            marks = Marks(site, edges_of([step.vertex for step in steps]))
            vertices = [step.vertex for step in assign_lanes(steps, marks.bare)]
            top = _move_down(vertices, top) + 2 * LANE
            marks.add_captions(buttons)
            self.courses |= assign_columns(vertices, marks, compact)
            self.vertices += vertices
        self._parts = _parts_of_tracks(self.vertices)
        self._vertex_of = {vertex.node.name: vertex for vertex in self.vertices if vertex.node}

    def place(self, vertex: Vertex) -> Place:
        return vertex.x, vertex.level * LEVEL_HEIGHT

    def leaving(self, end: End) -> Pose:
        line = self.courses[end.edge].line
        return line.pose(0) if end is end.edge.tail else line.pose(line.length).facing(-1)

    def pose(self, track: str, at: int, direction: int) -> Pose:
        if slip := self.site.network.inner_tracks.get(track):
            return Pose(*self.place(self._vertex_of[slip.name]))
        span, edge, before = next(part for part in self._parts[track] if at <= part[0].high)
        course = self.courses[edge]
        distance = interpolate(course.ruler, before + span.distance(at))
        return course.line.pose(distance).facing(direction * span.direction)

    def corners(self, span: Span, from_node: bool = False, to_node: bool = False) -> list[Place]:
        """The line of a span. Its ends reach the nodes only if asked: they may stop at a signal on the same metre."""
        start, end = span.start - from_node * span.direction, span.end + to_node * span.direction
        found = []
        for part, edge, before in self._parts.get(span.track, [])[:: span.direction]:
            if part.low <= span.high and span.low <= part.high:
                course = self.courses[edge]
                within = (before + max(-1, min(part.length + 1, part.distance(at))) for at in (start, end))
                found += course.line.between(*(interpolate(course.ruler, at) for at in within))
        return found

    def pieces(self, path: Path, from_node: bool = False, to_node: bool = False) -> list[list[Place]]:
        """The line of each span of a path. Those inside a slip have none."""
        last = len(path.spans) - 1
        lines = (self.corners(span, from_node or n > 0, to_node or n < last) for n, span in enumerate(path.spans))
        return list(filter(None, lines))

    def path(self, path: Path, from_node: bool = False, to_node: bool = False) -> list[Place]:
        return [corner for piece in self.pieces(path, from_node, to_node) for corner in piece]

    def track(self, name: str) -> str:
        return stroke(self.corners(self.site.network.onward(name, 0, 1), True, True))

    def sections(self) -> dict[str, str]:
        """The path data of each section."""
        shapes: dict[str, str] = defaultdict(str)
        for section, corners in self._section_pieces():
            shapes[section] += stroke(corners)
        return shapes

    def _section_pieces(self) -> Iterator[tuple[str, list[Place]]]:
        sections = self.site.sections
        for name in self._parts:
            track, cuts = self.site.network.tracks[name], sections.cuts[name]
            by_start = {piece.low: piece.section for piece in sections.pieces[name]}
            for index, (low, high) in enumerate(pairwise([0, *cuts, mm(track.length)])):
                first, last = index == 0, index == len(cuts)
                node = track.start.node if first else track.end.node
                if section := by_start.get(low) if high > low else sections.of_node.get(node):
                    yield section, self.corners(Span(name, low, high, 1), first, last)


def _move_down(vertices: list[Vertex], top: int) -> int:
    """Moves a part so that it starts on the level `top`. Returns its lowest level."""
    things: list[Vertex | Edge] = [*vertices, *edges_of(vertices)]
    shift = top - min(thing.level for thing in things)
    for thing in things:
        thing.level += shift
    return max(thing.level for thing in things)


def _parts_of_tracks(vertices: list[Vertex]) -> dict[str, list[tuple[Span, Edge, int]]]:
    """Turns and bridges cut a track up. These are its parts from its start on, each with its place on its edge."""
    parts: dict[str, list[tuple[Span, Edge, int]]] = defaultdict(list)
    for end in (end for vertex in vertices if vertex.node for end in vertex.ends):
        while True:
            way = 1 if end is end.edge.tail else -1
            for span, before in list(end.edge.measured())[::way]:
                if span.direction == way:
                    parts[span.track].append((span, end.edge, before))
            if end.other.vertex.node:
                break
            end = end.other.across
    return dict(parts)
