"""Breaks slips and three-way points into plain points and crossings, joined by tracks of no length."""

from dataclasses import dataclass, field, replace

from ..model.layout import Crossing, Layout, Leg, Node, Point, Port, Slip, ThreeWay, Track, TwinTurnout


@dataclass
class Primitives:
    """`whole` maps each part, node or inner track, to the turnout that it came from."""

    nodes: list[Node] = field(default_factory=list)
    tracks: list[Track] = field(default_factory=list)
    whole: dict[str, TwinTurnout] = field(default_factory=dict)
    inner_tracks: dict[str, TwinTurnout] = field(default_factory=dict)


@dataclass
class _Parts:
    nodes: list[Node]
    outer: dict[str, Port]
    inner: list[tuple[Port, Port]]


def primitives(layout: Layout) -> Primitives:
    result, moved = Primitives(), dict[Port, Port]()
    taken = {track.name for track in layout.tracks}
    for node in layout.nodes:
        if not isinstance(node, TwinTurnout):
            result.nodes.append(node)
            continue
        parts = _parts(node)
        result.nodes += parts.nodes
        result.whole |= {part.name: node for part in parts.nodes}
        moved |= {Port(node.name, name): port for name, port in parts.outer.items()}
        for index, (start, end) in enumerate(parts.inner, 1):
            name = f"{node.name}~{index}"
            while name in taken:
                name += "~"
            result.inner_tracks[name] = node
            result.tracks.append(Track(name, start, end, 0, source=node.source))
    for track in layout.tracks:
        result.tracks.append(
            replace(track, start=moved.get(track.start, track.start), end=moved.get(track.end, track.end))
        )
    return result


def _parts(node: TwinTurnout) -> _Parts:
    a, b = node.half_names

    def half(name: str, straight: Leg | None, clearance: float = node.clearance) -> Point:
        return Point(
            name,
            straight,
            clearance=clearance,
            diverging=node.diverging,
            throw_time=node.throw_time,
            source=node.source,
        )

    if isinstance(node, ThreeWay):
        outer = {"tip": Port(a, "tip"), "left": Port(a, "left"), "middle": Port(b, "left"), "right": Port(b, "right")}
        return _Parts([half(a, "right"), half(b, "left")], outer, [(Port(a, "right"), Port(b, "tip"))])
    if isinstance(node, Slip) and node.double:
        # Tip to tip: each half picks the track on its own side. Legs of the same hand make the straight run.
        outer = {"a1": Port(a, "left"), "a2": Port(a, "right"), "b1": Port(b, "left"), "b2": Port(b, "right")}
        return _Parts([half(a, None), half(b, None)], outer, [(Port(a, "tip"), Port(b, "tip"))])
    # A single slip is a diamond with a point at a1 and one at b2. The diamond carries the clearance marks.
    diamond = Crossing(node.name, clearance=node.clearance, source=node.source)
    outer = {"a1": Port(a, "tip"), "a2": Port(node.name, "a2"), "b1": Port(node.name, "b1"), "b2": Port(b, "tip")}
    inner = [
        (Port(a, "left"), Port(node.name, "a1")),
        (Port(b, "right"), Port(node.name, "b2")),
        (Port(a, "right"), Port(b, "left")),
    ]
    return _Parts([half(a, "left", 0), half(b, "right", 0), diamond], outer, inner)
