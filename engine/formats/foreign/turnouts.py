"""Turns what foreign tables say of slips and three-way points into positions of their halves."""

from collections.abc import Mapping, Sequence

from ...model.layout import Leg, Node, Point, Slip, ThreeWay
from ...model.table import Positions
from ...survey.network import Network, Passage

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
    network: Network, start: str, destination: str, points: Positions, runs: Mapping[str, Sequence[tuple[str, str]]]
) -> Positions:
    """`points`, and the halves of each slip whose stated position leaves a choice of `runs`: the way there decides."""
    slips = {node.name: node for node in network.whole.values() if isinstance(node, Slip) and node.name in runs}
    options = {name: [across(slip, *run) for run in runs[name]] for name, slip in slips.items()}
    chosen: dict[str, Positions] = {}
    lying = dict(points)
    passed: set[Passage] = set()
    span = network.ahead_of(start) if start in network.signals else None
    goal = network.signals.get(destination)
    while span and len(chosen) < len(options):
        if passed and goal and (goal.track, goal.signal.direction) == (span.track, span.direction):
            break
        ways = network.passages(network.arrival(span))
        whole = network.whole.get(ways[0].node) if ways else None
        if whole and whole.name in options and whole.name not in chosen:
            fitting = [option for option in options[whole.name] if _admits(option, ways)]
            chosen[whole.name] = (fitting or options[whole.name])[0]
            lying |= chosen[whole.name]
        way = next((way for way in ways if not way.facing or lying.get(way.node) == way.exit), None)
        span = network.after(way) if way and way not in passed else None
        passed.update(ways)
    unmet = [choices[0] for name, choices in options.items() if name not in chosen]
    return lying | {half: leg for positions in unmet for half, leg in positions.items()}


def _admits(positions: Positions, ways: Sequence[Passage]) -> bool:
    return any(positions.get(way.node) == way.leg for way in ways if way.leg) or not ways[0].leg
