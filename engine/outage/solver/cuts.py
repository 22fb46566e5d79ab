"""Which pairs a loss disconnects. A train can always reverse, so this depends on neither sides nor measure."""

from collections.abc import Collection, Iterable, Iterator

import networkx as nx
import numpy as np

from ..network import Network
from ..results import MOST_CUT_OFF_NAMED, Cut
from .graph import Ints


def each_cut(network: Network) -> list[Cut]:
    """For every element, what its loss alone cuts."""
    cuts = [Cut()] * len(network.elements)
    graph = _undirected(network)
    for component in nx.connected_components(graph):
        for element, pieces in _splits(graph, min(component)):
            cuts[element] = _cut(network, [pieces])
    return cuts


def joint_cut(network: Network, closed: Collection[int]) -> Cut:
    """What the loss of all these elements together cuts."""
    whole, rest = _undirected(network), _undirected(network, closed)
    parts = (rest.subgraph(component) for component in nx.connected_components(whole))
    return _cut(network, ([np.array(list(piece)) for piece in nx.connected_components(part)] for part in parts))


def _undirected(network: Network, closed: Collection[int] = ()) -> "nx.MultiGraph[int]":
    graph: nx.MultiGraph[int] = nx.MultiGraph()
    graph.add_nodes_from(range(len(network.stations)))
    for element, (one, other) in enumerate(network.ends, len(network.stations)):
        if element not in closed:
            graph.add_edge(one, other, key=element)
    graph.remove_nodes_from(closed)
    return graph


def _splits(graph: "nx.MultiGraph[int]", root: int) -> Iterator[tuple[int, list[Ints]]]:
    """Each bridge and cut vertex of one component, with the pieces that it leaves (Hopcroft and Tarjan)."""
    parents = nx.dfs_predecessors(graph, root)
    order = np.array([root, *parents])
    place = {station: number for number, station in enumerate([root, *parents])}
    size, highest = dict.fromkeys(place, 1), dict(place)
    hanging: dict[int, list[Ints]] = {}
    for station, parent in reversed(parents.items()):
        lines_up = [int(element) for element in graph[station][parent]]
        others = [place[other] for other in graph[station] if other != parent or len(lines_up) > 1]
        highest[station] = min([highest[station], *others])
        highest[parent] = min(highest[parent], highest[station])
        size[parent] += size[station]
        branch = slice(place[station], place[station] + size[station])
        if highest[station] >= place[parent]:
            hanging.setdefault(parent, []).append(order[branch])
        if highest[station] > place[parent]:
            yield lines_up[0], [order[branch], np.delete(order, branch)]
    for station, pieces in hanging.items():
        yield station, [*pieces, order[~np.isin(order, np.concatenate([*pieces, [station]]), kind="table")]]


def _cut(network: Network, components: Iterable[list[Ints]]) -> Cut:
    """Each component comes as its pieces. The largest is its main part; of equals, the one with the first station."""
    pairs, cut_off = 0, [np.empty(0, np.intp)]
    for pieces in components:
        counted = [piece[piece < network.existing] for piece in pieces]
        counted = sorted((piece for piece in counted if len(piece)), key=lambda piece: (-len(piece), piece.min()))
        pairs += (sum(map(len, counted)) ** 2 - sum(len(piece) ** 2 for piece in counted)) // 2
        cut_off += counted[1:]
    stations = np.sort(np.concatenate(cut_off))
    return Cut(pairs, len(stations), tuple(network.stations[number] for number in stations[:MOST_CUT_OFF_NAMED]))
