"""Turns what foreign tables say of slips and three-way points into positions of their halves."""

from collections.abc import Mapping, Sequence

from ...model.layout import Leg, Node, Point, Port, Slip, ThreeWay
from ...model.table import Positions
from ...survey.network import Network
from .stating import walk

OTHER_LEG: dict[str, Leg] = {"left": "right", "right": "left"}
STRAIGHT_RUNS = (("a1", "b1"), ("a2", "b2"))
CURVES = (("a1", "b2"), ("a2", "b1"))


def towards(node: Node | None, port: str) -> Positions:
    """The positions that send a movement out of a turnout by a port."""
    if isinstance(node, Point):
        return {node.name: port}
    if isinstance(node, ThreeWay):
        a, b = node.half_names
        return {a: "left"} if port == "left" else {a: "right", b: "left" if port == "middle" else "right"}
    if isinstance(node, Slip):
        half, leg = half_towards(node.double, port)
        return {node.half_names[half]: leg}
    return {}


def half_towards(double: bool, port: str) -> tuple[int, Leg]:
    """In a double slip a half picks the track on its own side; in a single one, that on the far side."""
    return int(port.startswith("b") == double), "left" if port.endswith("1") else "right"


def across(slip: Slip, a: str, b: str) -> Positions:
    """The positions for the run between two ports of a slip."""
    if slip.double or (a, b) == CURVES[0]:
        return {**towards(slip, a), **towards(slip, b)}
    return towards(slip, b if a == "a1" else a)


def resolved(
    network: Network, start: str, points: Positions, runs: Mapping[str, Sequence[tuple[str, str]]]
) -> Positions:
    """`points`, and the halves of each slip whose stated position leaves a choice of `runs`: the way there decides."""
    slips = {node.name: node for node in network.whole.values() if isinstance(node, Slip) and node.name in runs}
    options = {name: [across(slip, *run) for run in runs[name]] for name, slip in slips.items()}
    lying = dict(points)
    while options:
        arrivals = (network.arrival(span) for span, _ in walk(network, start, lying))
        port = next((p for p in arrivals if p.node in network.whole and network.whole[p.node].name in options), None)
        if port is None:
            break
        choices = options.pop(network.whole[port.node].name)
        lying |= next((choice for choice in choices if _admits(choice, port, network)), choices[0])
    return lying | {half: leg for choices in options.values() for half, leg in choices[0].items()}


def _admits(positions: Positions, port: Port, network: Network) -> bool:
    """Whether the positions are those of a run that enters a slip by a port of one of its parts."""
    if port.name in OTHER_LEG:
        return positions.get(port.node) == port.name
    if port.name == "tip":
        return port.node in positions
    beyond = network.arrival(network.after(network.passages(port)[0]))
    return _admits(positions, beyond, network)
