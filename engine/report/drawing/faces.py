"""The faces between the tracks, and what they say about where a drawing must double back.

Walking round a face of a drawing in which all tracks run across the page, the direction reverses at the legs of a
turnout (-1) and at the end of a track (+1). The sum is -2 for an inner face and +2 for the outer one. Where it is not,
a turn in a track moves one unit from the face on one side to the face on the other, so the fewest turns are a
minimum-cost flow. This is the quasi-upward drawing of Bertolazzi, Di Battista and Didimo.
"""

import random
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, combinations
from typing import NamedTuple

import networkx as nx
from networkx.utils import UnionFind

from ...model.layout import Border, Crossing, Point
from .graph import Edge, End, Vertex, edges_of

_MOST_MIRROR_STEPS = 1_000_000
_FRESH_STARTS = 12
_OUTER_FACES_TRIED = 4
_TURN_COST = 100_000


class Face(NamedTuple):
    """The face lies to the left of a walk that leaves a vertex by each of `ends`."""

    ends: list[End]
    turning: int


def mirror_crossings(vertices: list[Vertex]) -> None:
    """A diamond's ports do not say which lies left, so each is laid the way that suits the faces around it."""
    diamonds = [vertex for vertex in vertices if isinstance(vertex.node, Crossing)]
    if not diamonds:
        return
    trials = iter(range(_MOST_MIRROR_STEPS // (3 * len(vertices))))
    shuffler, outcomes = random.Random(0), []
    for _ in range(_FRESH_STARTS):
        strain = _relax(vertices, trials)
        outcomes.append((strain, [(list(diamond.sides[0]), list(diamond.sides[1])) for diamond in diamonds]))
        if not strain[1]:
            break
        _mirror(diamond for diamond in diamonds if shuffler.random() < 0.5)
    _, best = min(outcomes, key=lambda outcome: outcome[0])
    for diamond, sides in zip(diamonds, best, strict=True):
        diamond.sides = sides


def _relax(vertices: list[Vertex], trials: Iterator[int]) -> tuple[int, int]:
    """Mirrors diamonds for as long as that lessens the strain, which it returns."""
    strain, moves = _strain(vertices)
    while moves and next(trials, None) is not None:
        _mirror(move := moves.pop())
        new_strain, new_moves = _strain(vertices)
        if new_strain < strain:
            strain, moves = new_strain, new_moves
        else:
            _mirror(move)
    return strain


def _mirror(diamonds: Iterable[Vertex]) -> None:
    for diamond in diamonds:
        diamond.mirror()


def _strain(vertices: list[Vertex]) -> tuple[tuple[int, int], list[tuple[Vertex, ...]]]:
    """How far the faces are from a flat drawing, and the groups of diamonds worth mirroring, the likeliest last."""
    faces = sorted(_faces(vertices), key=lambda face: -face.turning)
    errors = [abs(face.turning - (-2 if index else 2)) for index, face in enumerate(faces)]
    groups = [
        tuple(dict.fromkeys(end.vertex for end in face.ends if isinstance(end.vertex.node, Crossing)))
        for face, error in zip(faces, errors, strict=True)
        if error
    ]
    singles = [(vertex,) for group in groups for vertex in group]
    pairs = [pair for group in groups for pair in combinations(group[:12], 2)]
    return (-len(faces), sum(errors)), list(dict.fromkeys(chain(singles, filter(None, groups), pairs)))[::-1]


def flyovers(vertices: list[Vertex]) -> list[Edge]:
    """Edges without which the rest lies flat, with every leg on its true side."""
    edges = edges_of(vertices)
    if len(vertices) - len(edges) + len(_faces(vertices)) == 2:
        return []
    joined: UnionFind[Vertex] = UnionFind()
    cut: dict[Edge, None] = {}
    for edge in sorted(edges, key=lambda edge: edge.length):
        if joined[edge.tail.vertex] is joined[edge.head.vertex]:
            cut[edge] = None
        joined.union(edge.tail.vertex, edge.head.vertex)
    for edge in list(cut):
        if edge.head in _face(edge.tail, cut).ends:
            del cut[edge]
    return list(cut)


def turns(vertices: list[Vertex], cut: Collection[Edge]) -> dict[Edge, int]:
    """The half turns to draw in each edge, from its tail: positive to the right. Long edges take them first."""
    faces = _faces(vertices, cut)
    left_of = {end: index for index, face in enumerate(faces) for end in face.ends}
    dual: nx.DiGraph[int] = nx.DiGraph()
    dual.add_nodes_from(range(len(faces)))
    for edge in sorted(edges_of(vertices), key=_room_to_turn):
        left, right = left_of[edge.tail], left_of[edge.head]
        if left != right and edge not in cut:
            cost = _TURN_COST + 100_000_000 // (_room_to_turn(edge) + 100_000)
            dual.add_edge(right, left, weight=cost, edge=edge, hand=1)
            dual.add_edge(left, right, weight=cost, edge=edge, hand=-1)

    def flow_with(outer: int) -> tuple[int, dict[int, dict[int, int]]]:
        for index, face in enumerate(faces):
            dual.nodes[index]["demand"] = (2 if index == outer else -2) - face.turning
        solution: tuple[int, dict[int, dict[int, int]]] = nx.network_simplex(dual)
        return solution

    likeliest = sorted(dual, key=lambda index: _outerness(faces[index]), reverse=True)[:_OUTER_FACES_TRIED]
    _, flow = min(map(flow_with, likeliest), key=lambda solution: solution[0] // _TURN_COST)
    return {arc["edge"]: arc["hand"] * flow[a][b] for a, b, arc in dual.edges(data=True) if flow[a][b]}


def _room_to_turn(edge: Edge) -> int:
    """A track that curves away from a point is a better place than a main line of the same length."""
    points = [(end.port, end.vertex.node) for end in (edge.tail, edge.head) if isinstance(end.vertex.node, Point)]
    return edge.length << sum(port not in ("tip", point.straight) for port, point in points)


def _outerness(face: Face) -> tuple[int, int, int]:
    borders = sum(isinstance(end.vertex.node, Border) for end in face.ends)
    walked = set(face.ends)
    return face.turning, borders, sum(end.edge.length for end in face.ends if end.other not in walked)


def _faces(vertices: list[Vertex], cut: Collection[Edge] = ()) -> list[Face]:
    faces, seen = [], set[End]()
    for end in (end for vertex in vertices for end in vertex.ends):
        if end not in seen:
            faces.append(_face(end, cut))
            seen.update(faces[-1].ends)
    return faces


def _face(first: End, cut: Collection[Edge]) -> Face:
    """A cut edge counts as two tracks that end."""
    ends, turning, end = [], 0, first
    while True:
        ends.append(end)
        arrival = end if end.edge in cut else end.other
        turning += arrival is end
        near, far = arrival.vertex.sides[::-1] if arrival.faces_east else arrival.vertex.sides
        if arrival is not near[-1]:
            end, turning = near[near.index(arrival) + 1], turning - 1
        elif far:
            end = far[0]
        else:
            end, turning = near[0], turning + 1
        if end is first:
            return Face(ends, turning)
