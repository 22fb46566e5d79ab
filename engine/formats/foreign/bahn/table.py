"""SWTbahn's `interlocking_table.yml`. A route lists the segments and signals on its way, and its conflicts."""

from collections import Counter

from ....model.layout import Layout, Point, Slip
from ....model.stated import FLANK_TOPICS, StatedConflict, StatedRoute, StatedTable
from ....model.table import Positions
from ....model.wording import in_order
from ....survey.network import Network
from ....survey.sections import Sections
from ...files import File
from .. import yaml_text
from ..notes import Notes
from ..records import Record
from ..stating import in_travel_order
from ..turnouts import CURVES, OTHER_LEG, STRAIGHT_RUNS, resolved


def read(file: File, layout: Layout) -> StatedTable:
    network, notes, routes, conflicts = Network(layout), Notes(), [], []
    slips = {node.name for node in layout.nodes if isinstance(node, Slip)}
    for entry in yaml_text.parse(file).records("interlocking-table", "route"):
        id, start, destination = _route_id(entry), entry.text("source"), entry.text("destination")
        points = in_travel_order(network, start, destination, _points(entry, network, slips))
        way = (step.text("id") for step in entry.records("path"))
        sections = tuple(name for name in way if name not in network.signals)
        routes.append(StatedRoute(id, start, destination, "train", points, sections, source=entry.source))
        conflicts += [StatedConflict(id, _route_id(other), source=other.source) for other in entry.records("conflicts")]
    # With its single drive, a double slip offers both of its curves at once.
    of_node = Sections(network).of_node
    in_slips = {of_node[part] for part in network.whole}
    looping = {route.id for route in routes if any(n > 1 and s in in_slips for s, n in Counter(route.sections).items())}
    if looping:
        notes.add("Routes that pass one double slip twice are left out: {}.", *looping)
    return StatedTable(
        tuple(route for route in routes if route.id not in looping),
        conflicts=tuple(entry for entry in conflicts if entry.route not in looping and entry.other not in looping),
        notes=notes.sentences({}),
        conflicts_per_route=True,
        omits=FLANK_TOPICS | {"overlaps", "derailers", "shunt routes"},
        file=file.name,
        left_out=in_order(looping),
    )


def _route_id(record: Record) -> str:
    id = record.text("id")
    return f"route{id}" if id.isdigit() else id


def _points(route: Record, network: Network, slips: set[str]) -> Positions:
    points, runs = {}, {}
    for entry in route.records("points"):
        name, normal = entry.text("id"), entry.choice("position", {"normal": True, "reverse": False})
        if name in slips:
            runs[name] = STRAIGHT_RUNS if normal else CURVES
        else:
            straight = network.points.get(name, Point(name)).straight or "left"
            points[name] = straight if normal else OTHER_LEG[straight]
    return resolved(network, route.text("source"), points, runs)
