"""A layout or a table as a graph whose shape owes nothing to names."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..model.layout import BACKWARD, FORWARD, Derailer, Direction, Junction, Layout, Point, Port, Signal, Track, Turnout
from ..model.table import Fallback, Flank, Positions, Table
from ..model.wording import tidy
from ..survey.network import Network, metres, mm
from ..survey.sections import Sections


class Vertex(NamedTuple):
    kind: str
    name: str


@dataclass
class Graph:
    """A trait that is text can be shown to the user; any other is only compared."""

    traits: dict[Vertex, dict[str, Hashable]] = field(default_factory=dict)
    edges: dict[Vertex, list[tuple[str, Vertex]]] = field(default_factory=lambda: defaultdict(list))

    def add(self, kind: str, name: str, **traits: Hashable) -> Vertex:
        self.traits.setdefault(vertex := Vertex(kind, name), {}).update(traits)
        return vertex

    def join(self, first: Vertex, label: str, second: Vertex) -> None:
        self.edges[first].append((label, second))
        self.edges[second].append((label, first))


def of_layout(layout: Layout) -> Graph:
    """Turning a track round changes nothing in it."""
    graph, network = Graph(), Network(layout)
    sections = Sections(network)
    for name, node in network.nodes.items():
        graph.add(node.kind, name)
        if isinstance(node, Junction):
            graph.add(node.kind, name, clearance=f"{tidy(node.clearance)} m")
        if isinstance(node, Turnout):
            throw_time = f"{tidy(node.throw_time)} s" if node.throw_time else "default"
            graph.add(node.kind, name, diverging_speed=f"{tidy(node.diverging)} km/h", throw_time=throw_time)
        if isinstance(node, Point):
            graph.add(node.kind, name, straight_leg=node.straight or "none")
    for track in network.tracks.values():
        _add_track(graph, network, sections, track)
    return graph


def _add_track(graph: Graph, network: Network, sections: Sections, track: Track) -> None:
    def attach(vertex: Vertex, label: str, port: Port) -> None:
        kind = network.nodes[port.node].kind
        graph.join(vertex, label if kind == "joint" else f"{label} {port.name}", Vertex(kind, port.node))

    line = graph.add(
        "inner track" if track.name in network.inner_tracks else "track",
        track.name,
        length=f"{tidy(track.length)} m",
        speed=f"{tidy(track.speed or network.layout.speed)} km/h",
        use="shunt-only" if track.shunt_only else "any",
        **_unoriented(track),
    )
    facing: list[Signal | Derailer] = [*track.signals, *track.derailers]
    for direction, behind, ahead in ((FORWARD, track.start, track.end), (BACKWARD, track.end, track.start)):
        attach(line, "joins", behind)
        for place, piece in enumerate(sections.pieces[track.name][::direction]):
            attach(graph.add("section", piece.section), f"piece {place} from", behind)
        for item in (item for item in facing if item.direction in (direction, None)):
            left = metres(network.onward(track.name, mm(item.at), direction).length)
            if item.direction is None:
                left = tidy(min(item.at, track.length - item.at))
            vertex = graph.add(item.kind, item.name, distance_to_the_end_of_its_track=f"{left} m")
            graph.join(vertex, "stands on", line)
            attach(vertex, "faces", ahead)
    for signal in track.signals:
        graph.add("signal", signal.name, role=" ".join(signal.roles))


def _unoriented(track: Track) -> dict[str, Hashable]:
    """What lies along a track, seen from the end that gives the smaller description."""

    def seen(way: Direction) -> dict[str, tuple[Hashable, ...]]:
        def at(*offsets: float) -> tuple[int, ...]:
            return tuple(sorted(mm(offset if way == FORWARD else track.length - offset) for offset in offsets))

        slopes = sorted((*at(zone.start, zone.end), zone.value * way) for zone in track.gradients)
        return {
            "detectors": at(*(detector.at for detector in track.detectors)),
            "gradients": (track.gradient * way, *slopes),
            "speed_zones": tuple(
                sorted((*at(z.start, z.end), z.value, (z.direction or 0) * way) for z in track.speeds)
            ),
            "level_crossings": at(*(crossing.at for crossing in track.level_crossings)),
            "platforms": tuple(sorted(at(platform.start, platform.end) for platform in track.platforms)),
        }

    return dict(min(seen(FORWARD), seen(BACKWARD), key=lambda traits: list(traits.values())))


def of_table(table: Table) -> Graph:
    """The elements, held together by the routes and overlaps that name them."""
    graph = Graph()
    signals = {name for route in table.routes for name in (route.start, *route.flank.signals)}
    signals |= {overlap.signal for overlap in table.overlaps}

    def link(owner: Vertex, label: str, kind: str, names: Iterable[str], *, ordered: bool = False) -> None:
        for place, name in enumerate(names):
            graph.join(owner, f"{label} {place}" if ordered else label, graph.add(kind, name))

    def lock(owner: Vertex, label: str, positions: Positions, *, ordered: bool = False) -> None:
        for place, (point, leg) in enumerate(positions.items()):
            link(owner, f"{label} {leg} {place if ordered else ''}", "point", [point])

    for route in table.routes:
        row = graph.add("route", route.id, movement=route.kind, length=route.length, speed=route.speed)
        link(row, "start", "signal", [route.start])
        link(row, "end", "signal" if route.destination in signals else "destination", [route.destination])
        link(row, "uses", "section", route.sections, ordered=True)
        link(row, "passes", "derailer", route.derailers, ordered=True)
        lock(row, "locks", route.points, ordered=True)
        flanks: list[Flank | Fallback] = [route.flank, *route.flank.fallback.values()]
        for flank in flanks:
            lock(row, "flank", flank.points)
            link(row, "holds", "signal", flank.signals)
            link(row, "flank", "derailer", flank.derailers)
            link(row, "clear", "section", flank.clear)
    for overlap in table.overlaps:
        for option in overlap.options:
            row = graph.add("option", f"{option.id} {overlap.kind} {overlap.regime}", of=(overlap.kind, overlap.regime))
            link(row, "behind", "signal", [overlap.signal])
            link(row, "claims", "section", option.sections, ordered=True)
            link(row, "clear", "section", option.clear)
            link(row, "passes", "derailer", option.derailers)
            lock(row, "locks", option.points)
            lock(row, "flank", option.flank_points)
    return graph
