"""What the readers of foreign tables share."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from ...model.table import Positions
from ...survey.network import Network, Passage, Span, metres, mm
from .draft import Imported


def route_ids(routes: Sequence[tuple[str, str]]) -> list[str]:
    """For each pair of id and name: the name if no other route has it, or else the id."""
    uses = Counter(name for _, name in routes)
    return [name if name and (uses[name] == 1 or not id) else id or "unnamed" for id, name in routes]


def distance_to(imported: Imported, signal: str, points: Positions, limits: Sequence[str]) -> float | None:
    """Metres from a signal to the nearest of some ids. A facing point with no position is followed both ways."""
    network = imported.network
    marks = {imported.things[limit] for limit in limits if limit in imported.things}
    nodes = {imported.nodes[limit].name for limit in limits if limit in imported.nodes}
    found: list[int] = []
    stack: list[tuple[Span, int]] = [(network.ahead_of(signal), 0)] if signal in network.signals else []
    passed: set[Passage] = set()
    while stack:
        span, run = stack.pop()
        things = network.tracks[span.track].trackside
        ahead = [span.distance(mm(thing.at)) for thing in things if (thing.kind, thing.name) in marks]
        port = network.arrival(span)
        if network.whole.get(port.node, network.nodes[port.node]).name in nodes:
            ahead.append(span.length)
        if ahead := [distance for distance in ahead if distance >= 0]:
            found.append(run + min(ahead))
            continue
        for way in network.passages(port):
            if way not in passed and (not way.facing or points.get(way.node, way.exit) == way.exit):
                passed.add(way)
                stack.append((network.after(way), run + span.length))
    return metres(min(found)) if found else None


def within(network: Network, signal: str, points: Positions, length: float | None) -> tuple[list[Span], set[str]]:
    """The track and the nodes that a movement from a signal can pass, within a length if that is known."""
    spans: list[Span] = []
    most_left: dict[Passage, int] = {}
    reach = sys.maxsize if length is None else mm(length)
    queue = [(-reach, network.ahead_of(signal))] if signal in network.signals else []
    while queue:
        overdrawn, span = heappop(queue)
        spans.append(span.cut(-overdrawn))
        left = -overdrawn - span.length
        for way in network.passages(network.arrival(span)):
            if points.get(way.node, way.leg) == way.leg and left > most_left.get(way, -1):
                most_left[way] = left
                heappush(queue, (-left, network.after(way)))
    return spans, {way.node for way in most_left}


def in_travel_order(network: Network, start: str, destination: str, points: Positions) -> Positions:
    """The same positions. Those of points that are not on the way come last."""
    path = network.trace(start, destination, points) if start in network.signals else None
    return {point: points[point] for point in (*(path.points if path else ()), *points) if point in points}


def walk(network: Network, signal: str, points: Positions) -> Iterator[tuple[Span, Passage | None]]:
    """Each span from a signal on, with the passage after it, up to a facing point that has no position."""
    passed: set[Passage] = set()
    span = network.ahead_of(signal) if signal in network.signals else None
    while span:
        ways = network.passages(network.arrival(span))
        way = next((way for way in ways if not way.facing or points.get(way.node) == way.exit), None)
        yield span, way
        span = network.after(way) if way and way not in passed else None
        passed.update(ways)


def facing_points(network: Network, signal: str, points: Positions) -> set[str]:
    return {way.node for _, way in walk(network, signal, points) if way and way.facing}
