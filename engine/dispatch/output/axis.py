"""One distance along the line for every place that trains pass, so that parallel tracks lie over each other."""

from ...model.layout import Border, Buffer, Port
from ...survey.network import Network, Path, mm


class Axis:
    """Distances are millimetres. Where the layout has a loop, its last track is squeezed in between its ends."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.of_node: dict[str, int] = {}
        # Beginning at the first end in the file keeps the direction in which its author thinks.
        ends = (node.name for node in network.layout.nodes if isinstance(node, Border | Buffer))
        for name in (*ends, *network.nodes):
            if name not in self.of_node:
                self._spread(name)

    def at(self, track: str, offset: int) -> float:
        line = self._network.tracks[track]
        start, end = self.of_node[line.start.node], self.of_node[line.end.node]
        return start + (end - start) * offset / (mm(line.length) or 1)

    def along(self, path: Path, position: int) -> float:
        """A position before the path's start or past its end is taken as if the track went straight on."""
        for span in path.spans:
            if position <= span.length or span is path.spans[-1]:
                break
            position -= span.length
        return self.at(span.track, span.start + span.direction * position)

    def _spread(self, origin: str) -> None:
        network, found = self._network, {origin: 0}
        todo = [Port(origin, name) for name in network.nodes[origin].ports]
        heading = {port: _side(port) for port in todo}
        for port in todo:
            span = network.leave(port)
            arrival = network.arrival(span)
            if arrival.node not in found:
                found[arrival.node] = found[port.node] + heading[port] * span.length
                todo += (ports := [Port(arrival.node, name) for name in network.nodes[arrival.node].ports])
                heading |= {other: -heading[port] * _side(arrival) * _side(other) for other in ports}
        shift = max(self.of_node.values(), default=0) - min(found.values())
        self.of_node |= {name: distance + shift for name, distance in found.items()}


def _side(port: Port) -> int:
    """Ports on the same side of a node have the same sign."""
    return -1 if port.name in ("tip", "a", "a1", "a2") else 1
