"""Where a vehicle is inside a clearance mark."""

from collections import defaultdict
from typing import NamedTuple

from ..model.layout import Junction, Port
from .network import Network, Path, Span, mm


class MarkZone(NamedTuple):
    """Track inside the clearance mark of `port`. The span runs away from the node and starts `distance` from it."""

    port: Port
    span: Span
    distance: int
    clearance: int

    def depth(self, span: Span) -> int:
        """How far past the mark, towards the node, a span on the same track reaches; 0 or less if it stays clear."""
        nearest = min(self.span.distance(span.start), self.span.distance(span.end))
        return self.clearance - self.distance - nearest


class Clearances:
    """A mark that lies beyond the next node is carried on along every track that leads from there."""

    def __init__(self, network: Network) -> None:
        self.zones: dict[str, list[MarkZone]] = defaultdict(list)
        for port in network.ports():
            node = network.nodes[port.node]
            if isinstance(node, Junction) and port.name != "tip":
                self._spread(network, port, mm(node.clearance))

    def _spread(self, network: Network, port: Port, clearance: int) -> None:
        nearest: dict[Span, int] = {}
        stack = [(network.leave(port), 0)]
        while stack:
            span, distance = stack.pop()
            if distance < nearest.get(span, clearance):
                nearest[span] = distance
                ways = network.passages(network.arrival(span))
                stack += [(network.after(way), distance + span.length) for way in ways]
        for span, distance in nearest.items():
            self.zones[span.track].append(MarkZone(port, span.cut(clearance - distance), distance, clearance))

    def on(self, span: Span) -> dict[Port, int]:
        """The marks that a span lies inside, each with its depth."""
        return {zone.port: depth for zone in self.zones.get(span.track, ()) if (depth := zone.depth(span)) > 0}

    def entered(self, path: Path) -> dict[Port, int]:
        """The marks that a path lies inside, each with its greatest depth."""
        depths: dict[Port, int] = {}
        for span in path.spans:
            for port, depth in self.on(span).items():
                depths[port] = max(depth, depths.get(port, 0))
        return depths
