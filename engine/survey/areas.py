"""Divides a line into areas, one per station, and finds the edges from point to point."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from networkx.utils import UnionFind

from ..model.layout import Port
from ..model.wording import natural
from .network import Network, Passage, Path


@dataclass(frozen=True, eq=False)
class Area:
    name: str
    nodes: frozenset[str]
    tracks: frozenset[str]


def areas(network: Network, longest: int) -> list[Area]:
    """What stays connected when plain lines over `longest` are cut, and the areas that the layout names itself."""
    stated = {node: area.name for area in network.layout.areas for node in area.nodes}
    label = {name: stated[whole] for name in network.nodes if (whole := _whole_name(network, name)) in stated}
    lines = list(_plain_lines(network))
    groups: UnionFind[str] = UnionFind(network.nodes)
    short = [(start, end) for start, end, line in lines if line.length <= longest]
    for start, end in short:
        if start not in label and end not in label:
            groups.union(start, end)
    adjoining = defaultdict(set)
    for start, end in short:
        if start not in label and end in label:
            adjoining[groups[start]].add(label[end])
    label |= {name: min(found) for name in network.nodes if len(found := adjoining.get(groups[name], ())) == 1}
    first: dict[str, str] = {}
    for name, area in label.items():
        groups.union(first.setdefault(area, name), name)
    tracks: dict[str, set[str]] = defaultdict(set)
    for start, end, line in lines:
        if groups[start] == groups[end]:
            groups.union(start, *(passage.node for passage in line.passages))
    for start, end, line in lines:
        if groups[start] == groups[end]:
            tracks[groups[start]] |= {span.track for span in line.spans}
    members = defaultdict(list)
    for name in network.nodes:
        members[groups[name]].append(name)
    return [
        Area(
            next((label[node] for node in nodes if node in label), nodes[0]), frozenset(nodes), frozenset(tracks[root])
        )
        for root, nodes in members.items()
    ]


def _plain_lines(network: Network) -> Iterator[tuple[str, str, Path]]:
    """From each port that is no joint's, with the nodes at both ends. A ring of joints alone is taken once."""
    passed: set[str] = set()
    for port in sorted(network.ports(), key=lambda port: network.nodes[port.node].kind == "joint"):
        if port.node not in passed:
            line = network.plain_line(network.leave(port))
            passed.update(passage.node for passage in line.passages)
            yield port.node, network.arrival(line.spans[-1]).node, line


def _whole_name(network: Network, node: str) -> str:
    return network.whole[node].name if node in network.whole else node


def throats_ahead(network: Network) -> dict[str, str]:
    """For each signal, a name for the nodes ahead of it that tracks without signals hold together."""
    throats: UnionFind[str] = UnionFind()
    for track in (track for track in network.tracks.values() if not any(s.main for s in track.signals)):
        throats.union(track.start.node, track.end.node)
    return {signal: throats[network.arrival(network.ahead_of(signal)).node] for signal in network.signals}


@dataclass(frozen=True)
class Edge:
    """From one point to the next, through joints and crossings. Its two directions have the same `line`."""

    number: int
    line: int
    start: Port
    end: Port
    path: Path = field(compare=False)


def edges(network: Network) -> dict[Port, Edge]:
    """By the port that they leave. Lines are numbered in the order of their points' names."""
    found = []
    for start in (port for port in network.ports() if port.node in network.points):
        spans, passages = [network.leave(start)], list[Passage]()
        while (end := network.arrival(spans[-1])).node not in network.points and (ways := network.passages(end)):
            passages.append(ways[0])
            spans.append(network.after(ways[0]))
        if end.node in network.points:
            found.append((start, end, Path(tuple(spans), tuple(passages))))
    keys = [_line_key(start, end) for start, end, _ in found]
    lines = {key: number for number, key in enumerate(sorted(set(keys)))}
    return {
        start: Edge(number, lines[keys[number]], start, end, path) for number, (start, end, path) in enumerate(found)
    }


def _line_key(start: Port, end: Port) -> tuple[object, ...]:
    first, second = sorted((start, end), key=lambda port: (natural(port.node), port.name))
    return natural(first.node), natural(second.node), first.name, second.name


def joined(chain: list[Edge]) -> Path:
    """The path along consecutive edges, from toe to toe."""
    spans, passages = list(chain[0].path.spans), list(chain[0].path.passages)
    for previous, edge in pairwise(chain):
        spans += edge.path.spans
        passages += [Passage(edge.start.node, previous.end.name, edge.start.name), *edge.path.passages]
    return Path(tuple(spans), tuple(passages))
