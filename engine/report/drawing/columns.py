"""Decides how far across the page everything lies, and so the line of each edge."""

import math
from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise
from typing import NamedTuple

from . import labels
from .geometry import Line, interpolate
from .graph import Edge, End, Vertex, edges_of
from .lanes import LANE
from .marks import Mark, Marks, pack
from .spacing import Spacing

LEVEL_HEIGHT = 15

_RUN = 18
_STUB = 40
_MARGIN = 36
_BLADES, _TIP = 28, 8
_LONGEST_PLAIN_LINE = 260
_PIXELS_PER_HINTED_METRE = 0.5
_ABREAST = 10
_SCISSORS_STRETCH = 26
_KEEP_SHORT, _KEEP_ABREAST, _KEEP_ORDER, _KEEP_ROAD_STRAIGHT, _KEEP_SLOPE, _KEEP_HINT = 2, 3, 3, 40, 100, 400


class Course(NamedTuple):
    """An edge on the page. `ruler` pairs millimetres along the edge with distances along the line.

    Marks stand clear of the vertices even at 0 mm, so the ruler has the vertices one millimetre outside the edge.
    """

    line: Line
    ruler: list[tuple[float, float]]
    marks: list[tuple[Mark, float]]


def assign_columns(vertices: list[Vertex], marks: Marks, compact: bool) -> dict[Edge, Course]:
    """`vertices` are in the order of the sweep. Sets every `x`."""
    spacing = Spacing()
    edges = edges_of(vertices)
    needed = {edge: _lane_length(edge, marks.on[edge], compact) for edge in edges}
    for edge in edges:
        spacing.require(edge.tail.vertex, edge.head.vertex, _run(edge.tail) + needed[edge] + _run(edge.head))
        spacing.prefer(edge.head.vertex, edge.tail.vertex, 0, _KEEP_SLOPE if edge.diagonal else _KEEP_SHORT)
    _keep_levels_apart(spacing, vertices)
    _keep_order(spacing, vertices)
    _align_marks(spacing, marks, needed)
    places = spacing.solve()
    west = min(places[vertex] for vertex in vertices)
    places = {thing: x - west for thing, x in places.items()}
    for vertex in vertices:
        vertex.x = places[vertex]
    return {edge: _course(edge, marks.on[edge], needed[edge], places) for edge in edges}


def _lane_length(edge: Edge, marks: list[Mark], compact: bool) -> int:
    """Length shows, but only by its square root, so that throats are stretched and open line is not."""
    if edge.diagonal:
        return _SCISSORS_STRETCH if abs(edge.head.vertex.level - edge.tail.vertex.level) < LANE else 0
    by_metres = min(_LONGEST_PLAIN_LINE, 9 * math.sqrt(edge.length / 1000)) - _run(edge.tail) - _run(edge.head)
    return math.ceil(max(pack(edge, marks), 0 if compact else by_metres))


def _approach(end: End) -> list[tuple[int, int]]:
    """The corners from a vertex out to the lane of an edge, as distances across the page and levels."""
    start, lane = end.vertex.level, end.edge.level
    if start == lane:
        return [(0, start)]
    if end.vertex.shape == "turn":
        return [(0, start), (0, lane - end.rise), (_RUN, lane)]
    stub = 0 if end.rise else _STUB
    return [(0, start), (stub, start), (stub + _RUN * abs(lane - start), lane)]


def _run(end: End) -> int:
    return _approach(end)[-1][0]


def _footprint(vertex: Vertex) -> dict[int, list[int]]:
    """Where a vertex and its approaches lie on each level, counted from the vertex."""
    offsets: dict[int, list[int]] = defaultdict(list, {vertex.level: [0]})
    for end in vertex.ends:
        outward = 1 if end.faces_east else -1
        for (x0, level0), (x1, level1) in pairwise(_approach(end)):
            offsets[level1].append(outward * x1)
            for level in range(level0, level1, 1 if level1 > level0 else -1):
                offsets[level].append(outward * (x0 + (x1 - x0) * (level - level0) // (level1 - level0)))
        if vertex.node and len(vertex.ends) == 1:
            offsets[vertex.level].append(-outward * (labels.width(vertex.node.name) + 8))
    return offsets


def _keep_levels_apart(spacing: Spacing, vertices: list[Vertex]) -> None:
    """What takes turns on one level keeps the order of the sweep, and so nothing crosses."""
    last: dict[int, tuple[Vertex, int]] = {}
    for vertex in vertices:
        arriving = {end.edge.level for end in vertex.west}
        for level, offsets in _footprint(vertex).items():
            if level in last and level not in arriving:
                before, reach = last[level]
                spacing.require(before, vertex, reach + _MARGIN - min(offsets))
            last[level] = vertex, max(offsets)


def _keep_order(spacing: Spacing, vertices: list[Vertex]) -> None:
    if not any(vertex.shape == "turn" for vertex in vertices):
        nodes = sorted((vertex for vertex in vertices if vertex.node), key=lambda vertex: vertex.natural_x)
        for west, east in pairwise(nodes):
            demand = spacing.tie if east.natural_x - west.natural_x < 1 else spacing.prefer
            demand(west, east, 0, _KEEP_ORDER)
    hinted = [(vertex.node.hint[0], vertex) for vertex in vertices if vertex.node and vertex.node.hint]
    for (west_metres, west), (east_metres, east) in pairwise(sorted(hinted, key=lambda pair: pair[0])):
        spacing.tie(west, east, round(min(east_metres - west_metres, 4000) * _PIXELS_PER_HINTED_METRE), _KEEP_HINT)


def _align_marks(spacing: Spacing, marks: Marks, needed: dict[Edge, int]) -> None:
    """A level crossing over several tracks is one straight road, and signals that stand abreast are drawn so."""
    rows: dict[tuple[str, Hashable], list[tuple[Edge, int]]] = defaultdict(list)
    for edge in (edge for edge in needed if not edge.diagonal):
        for index, mark in enumerate(marks.on[edge]):
            if mark.kind == "level-crossing":
                rows[mark.kind, mark.name].append((edge, index))
            elif mark.kind == "signal":
                metres = edge.tail.vertex.natural_x + mark.at / 1000
                rows[mark.kind, (mark.heading, round(metres / _ABREAST))].append((edge, index))
    pinned = {pin: None for pins in rows.values() if len(pins) > 1 for pin in pins}
    for edge in dict.fromkeys(edge for edge, _ in pinned):
        stops: list[tuple[Hashable, float]] = [(edge.tail.vertex, -_run(edge.tail))]
        for index, mark in enumerate(marks.on[edge]):
            if (pin := (edge, index)) in pinned:
                stops.append((pin, mark.offset))
                if mark.at < edge.length / 2:
                    spacing.prefer(pin, edge.tail.vertex, 0, 1)
                else:
                    spacing.prefer(edge.head.vertex, pin, 0, 1)
        stops.append((edge.head.vertex, needed[edge] + _run(edge.head)))
        for (west, start), (east, end) in pairwise(stops):
            spacing.require(west, east, math.ceil(end - start))
    for (kind, _), pins in rows.items():
        for upper, lower in pairwise(pins):
            spacing.tie(upper, lower, 0, _KEEP_ABREAST if kind == "signal" else _KEEP_ROAD_STRAIGHT)


def _course(edge: Edge, marks: list[Mark], needed: int, places: dict[Hashable, int]) -> Course:
    west, east = edge.tail.vertex, edge.head.vertex
    lead = [(west.x + across, level * LEVEL_HEIGHT) for across, level in _approach(edge.tail)]
    trail = [(east.x - across, level * LEVEL_HEIGHT) for across, level in reversed(_approach(edge.head))]
    one_slant = edge.diagonal and abs(east.level - west.level) <= LANE
    line = Line([lead[0], trail[-1]] if one_slant else lead + trail)
    if edge.diagonal:
        distances = _spread(marks, line.length)
    else:
        slack: list[tuple[float, float]] = [(-1, 0)]
        slack += [(m.at, places[edge, i] - lead[-1][0] - m.offset) for i, m in enumerate(marks) if (edge, i) in places]
        slack.append((edge.length + 1, trail[0][0] - lead[-1][0] - needed))
        distances = [Line(lead).length + mark.offset + interpolate(slack, mark.at) for mark in marks]
    placed = list(zip(marks, distances, strict=True))
    return Course(line, _ruler(edge, line.length, placed), placed)


def _ruler(edge: Edge, length: float, placed: list[tuple[Mark, float]]) -> list[tuple[float, float]]:
    """The metres begin beyond the symbols at both ends, so that the end of an overlap is never hidden by blades."""
    knots: dict[int, float] = {mark.at: distance for mark, distance in reversed(placed)}
    if edge.length:
        distances = [distance for _, distance in placed] or [length / 2]
        knots.setdefault(0, min(_symbol_room(edge.tail), 0.8 * min(distances)))
        knots.setdefault(edge.length, length - min(_symbol_room(edge.head), 0.8 * (length - max(distances))))
    return [(-1, 0), *sorted(knots.items()), (edge.length + 1, length)]


def _symbol_room(end: End) -> int:
    if end.vertex.node is None:
        return 0
    return _BLADES if len(end.vertex.sides[end.faces_east]) > 1 else _TIP


def _spread(marks: list[Mark], length: float) -> list[float]:
    """Evenly, between the blades at the two ends. Names of sections take no room on the line."""
    bodies = sum(mark.kind != "section" for mark in marks)
    margin = min(10, length / 8)
    distances, passed = [], 0.0
    for mark in marks:
        passed += mark.kind != "section"
        share = (passed + (0.5 if mark.kind == "section" else 0)) / (bodies + 1)
        distances.append(margin + share * (length - 2 * margin))
    return distances
