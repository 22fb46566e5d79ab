"""Points every edge from west to east, with turns where rings, balloons and triangles need them."""

from collections.abc import Collection
from itertools import pairwise

import networkx as nx
from networkx.utils import UnionFind

from ...survey.network import Network
from . import faces
from .graph import Edge, Vertex, edges_of


def orient(vertices: list[Vertex], network: Network) -> None:
    """Adds the turns to `vertices`, and gives each vertex its `natural_x`: where it lies by the metres."""
    faces.mirror_crossings(vertices)
    if not (_align(vertices, ()) and nx.is_directed_acyclic_graph(_eastward(vertices, ()))):
        cut = dict.fromkeys(faces.flyovers(vertices))
        for edge, number in faces.turns(vertices, cut).items():
            vertices += _add_turns(edge, number)
        _align(vertices, cut)
        _restore(vertices, cut)
    _point_east(vertices)
    _measure(vertices)
    if _runs_backward(vertices, network):
        for vertex in vertices:
            vertex.rotate()
        _point_east(vertices)
        _measure(vertices)


def _align(vertices: list[Vertex], cut: Collection[Edge]) -> bool:
    """Rotates vertices so that edges join an east side to a west side. Says whether all do."""
    queue, seen, aligned = [vertices[0]], {vertices[0]}, True
    for vertex in queue:
        for end in vertex.ends:
            if end.edge in cut:
                continue
            neighbour = end.other.vertex
            if neighbour not in seen:
                seen.add(neighbour)
                queue.append(neighbour)
                if end.other.faces_east == end.faces_east:
                    neighbour.rotate()
            aligned &= end.other.faces_east != end.faces_east
    return aligned


def _eastward(vertices: list[Vertex], cut: Collection[Edge]) -> "nx.DiGraph[Vertex]":
    graph: nx.DiGraph[Vertex] = nx.DiGraph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from((v, end.other.vertex) for v in vertices for end in v.east if end.edge not in cut)
    return graph


def _add_turns(edge: Edge, number: int) -> list[Vertex]:
    """The first and last part are half as long as those between two turns, as on an oval."""
    added, share = [], edge.length // (2 * abs(number))
    for index in range(abs(number)):
        arriving, leaving = edge.split(2 * share if index else share)
        added.append(Vertex(([leaving, arriving] if number > 0 else [arriving, leaving], []), shape="turn"))
        edge = leaving.edge
    return added


def _restore(vertices: list[Vertex], cut: Collection[Edge]) -> None:
    """Gives the edges that were set aside the turns that their ends call for."""
    graph = _eastward(vertices, cut)
    for edge in cut:
        if not edge.tail.faces_east:
            edge.reverse()
        if edge.tail.faces_east == edge.head.faces_east:
            added = _add_turns(edge, 1)
        elif nx.has_path(graph, edge.head.vertex, edge.tail.vertex):
            added = _add_turns(edge, 2)
        else:
            added = []
            graph.add_edge(edge.tail.vertex, edge.head.vertex)
        for turn in added:
            if edge.head.faces_east == edge.tail.faces_east:
                turn.rotate()
            edge = turn.ends[0].edge
        vertices += added


def _point_east(vertices: list[Vertex]) -> None:
    for edge in edges_of(vertices):
        if not edge.tail.faces_east:
            edge.reverse()


def _measure(vertices: list[Vertex]) -> None:
    """Lengths round a loop need not add up, so the shortest edges are believed."""
    joined: UnionFind[Vertex] = UnionFind()
    believed = set()
    for edge in sorted(edges_of(vertices), key=lambda edge: edge.length):
        if joined[edge.tail.vertex] is not joined[edge.head.vertex]:
            joined.union(edge.tail.vertex, edge.head.vertex)
            believed.add(edge)
    queue = [vertices[0]]
    for vertex in queue:
        for end in vertex.ends:
            if end.edge in believed:
                believed.remove(end.edge)
                end.other.vertex.natural_x = vertex.natural_x + end.edge.length / (1000 if end.faces_east else -1000)
                queue.append(end.other.vertex)


def _runs_backward(vertices: list[Vertex], network: Network) -> bool:
    """Hints decide which way is east; else the chainage; else the direction of most track."""
    hinted = sorted((v.node.hint[0], v.natural_x) for v in vertices if v.node and v.node.hint)
    by_hints = sum(east[1] - west[1] for west, east in pairwise(hinted) if east[0] > west[0])
    by_chainage = by_tracks = 0.0
    for span in (span for edge in edges_of(vertices) for span in edge.spans):
        by_tracks += span.direction * span.length
        if chainage := network.tracks[span.track].chainage:
            by_chainage += span.direction * (chainage[1] - chainage[0])
    return (by_hints or by_chainage or by_tracks) < 0
