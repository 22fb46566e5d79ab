"""Decides which tracks slant, and how far down the page everything lies. A lane is four levels."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import fmean

from networkx.utils import UnionFind

from ...model.layout import Point, ThreeWay
from .graph import Edge, End, Vertex, edges_of
from .spacing import Spacing
from .sweep import Step, in_natural_order, replay

LANE = 4

_LONGEST_LADDER_STEP = 120_000
_KEEP_LEVEL, _KEEP_HINT = 200, 2000
_MOST_HINTED_LANES = 1000


def assign_lanes(steps: list[Step], bare: Callable[[Edge], bool]) -> list[Step]:
    """Sets every `rise` and `level`. An edge is `bare` if what stands on it would fit on a slant."""
    vertices = [step.vertex for step in steps]
    _slant(vertices, bare)
    steps = in_natural_order(steps, _places(vertices))
    spacing = Spacing()
    for vertex, above, below in replay(steps):
        _keep_apart(spacing, vertex, above, below)
        if vertex.node and vertex.node.hint:
            lane = max(-_MOST_HINTED_LANES, min(_MOST_HINTED_LANES, vertex.node.hint[1]))
            spacing.tie("top", vertex, round(lane) * LANE, _KEEP_HINT)
    edges = edges_of(vertices)
    for edge in edges:
        _attach(spacing, edge)
    levels = spacing.solve()
    for vertex in vertices:
        vertex.level = levels[vertex]
    for edge in edges:
        edge.level = levels[edge]
    return steps


def _slant(vertices: list[Vertex], bare: Callable[[Edge], bool]) -> None:
    for vertex in vertices:
        for side in (vertex.west, vertex.east):
            for end, rise in zip(side, _rises(vertex, side), strict=True):
                end.rise = rise
    diamonds = [vertex for vertex in vertices if len(vertex.west) == len(vertex.east) == 2]
    for end in [end for diamond in diamonds for end in _level_run(diamond, bare)]:
        end.rise = 0
    for vertex in vertices + vertices[::-1]:
        _tilt(vertex, bare)
    for edge in edges_of(vertices):
        edge.diagonal = _could_slant(edge.tail, bare)


def _rises(vertex: Vertex, side: list[End]) -> list[int]:
    if len(side) < 2:
        return [0] * len(side)
    straight = "middle" if isinstance(vertex.node, ThreeWay) else getattr(vertex.node, "straight", None)
    level = next((index for index, end in enumerate(side) if end.port == straight), None)
    return [-1, 1] if level is None else [index - level for index in range(len(side))]


def _could_slant(end: End, bare: Callable[[Edge], bool]) -> bool:
    """Whether the edge can be one straight slant, as a crossover is."""
    turns = "turn" in (end.vertex.shape, end.other.vertex.shape)
    return end.rise != 0 and end.rise == -end.other.rise and not turns and bare(end.edge)


def _level_run(diamond: Vertex, bare: Callable[[Edge], bool]) -> list[End]:
    """The two ends of a diamond that are drawn level. The middle of a scissors has none."""

    def reach(end: End) -> tuple[int, int]:
        length = 0
        while _could_slant(end, bare):
            length += end.edge.length
            if len(end.other.vertex.ends) != 4 or len(end.other.vertex.west) != 2:
                return 1, -length
            end = end.other.across
        return 0, -length - end.edge.length

    runs = [[end, end.across] for end in diamond.west]
    scores = [tuple(map(sum, zip(*map(reach, run), strict=True))) for run in runs]
    in_a_grid = any(len(end.other.vertex.ends) == 4 for end in diamond.ends)
    if scores[0][0] == scores[1][0] == 2 and not in_a_grid:
        return []
    return runs[0] if scores[0] < scores[1] else runs[1]


def _tilt(vertex: Vertex, bare: Callable[[Edge], bool]) -> None:
    """A point on a ladder lies on the slant, and its diverging leg is the level one."""
    if not isinstance(vertex.node, Point) or not vertex.node.straight:
        return
    ends = {end.port: end for end in vertex.ends}
    tip, straight = ends.pop("tip"), ends.pop(vertex.node.straight)
    (diverging,) = ends.values()
    rise = tip.other.rise
    on_slant = rise and rise == -diverging.rise and tip.other.vertex.shape != "turn"
    if on_slant and bare(tip.edge) and tip.edge.length <= _LONGEST_LADDER_STEP and not _could_slant(diverging, bare):
        tip.rise, straight.rise, diverging.rise = -rise, rise, 0


def _places(vertices: list[Vertex]) -> dict[Vertex, float]:
    """Both ends of a slant count as one place, so that parallel crossovers need not share the space between lanes."""
    joined: UnionFind[Vertex] = UnionFind()
    for edge in edges_of(vertices):
        if edge.diagonal:
            joined.union(edge.tail.vertex, edge.head.vertex)
    members: dict[Vertex, list[float]] = defaultdict(list)
    for vertex in vertices:
        members[joined[vertex]].append(vertex.natural_x)
    middles = {group: fmean(places) for group, places in members.items()}
    return {vertex: middles[joined[vertex]] for vertex in vertices}


def _between_lanes(vertex: Vertex) -> bool:
    return vertex.shape == "turn" or vertex.is_scissors


def _keep_apart(spacing: Spacing, vertex: Vertex, above: list[End], below: list[End]) -> None:
    upper, lower = list(_nearest(above))[::-1], list(_nearest(below))
    column = [*upper, *(end.edge for end in vertex.east), *lower]
    for first, second in pairwise(column):
        spacing.require(first, second, 1)
    for first, second in pairwise(edge for edge in column if not edge.diagonal):
        spacing.require(first, second, LANE)
    room = LANE // 2 if _between_lanes(vertex) else LANE
    for edge in upper:
        spacing.require(edge, vertex, 1 if edge.diagonal else room)
    for edge in lower:
        spacing.require(vertex, edge, 1 if edge.diagonal else room)


def _nearest(tails: list[End]) -> Iterator[Edge]:
    """Up to and including the first edge that runs in a lane."""
    for tail in tails:
        yield tail.edge
        if not tail.edge.diagonal:
            return


def _attach(spacing: Spacing, edge: Edge) -> None:
    for end in (edge.tail, edge.head):
        if not end.rise:
            spacing.tie(end.vertex, edge, 0, _KEEP_LEVEL * (1 if len(end.vertex.ends) == 1 else 2))
            continue
        upper, lower = (end.vertex, edge)[:: end.rise]
        gap = 1 if edge.diagonal else LANE // 2 if _between_lanes(end.vertex) else LANE
        spacing.require(upper, lower, gap)
        spacing.prefer(lower, upper, 0, 1)
    if edge.diagonal:
        top, bottom = (edge.tail.vertex, edge.head.vertex)[:: edge.tail.rise]
        spacing.require(top, bottom, LANE // 2 if _between_lanes(top) != _between_lanes(bottom) else LANE)
