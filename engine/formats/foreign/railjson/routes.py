"""The routes of a RailJSON file. They run between detectors, each of which stands for the signal before it."""

from collections import defaultdict

from ....model.layout import Direction, Slip, Turnout
from ....model.stated import FLANK_TOPICS, StatedRoute, StatedTable
from ....model.table import Positions
from ....survey.network import Network, mm
from ..draft import Imported
from ..notes import Notes
from ..records import Record
from ..stating import in_travel_order, walk
from ..turnouts import resolved, towards
from .infrastructure import DIRECTIONS, Infrastructure


def read(root: Record, infrastructure: Infrastructure, imported: Imported) -> StatedTable:
    network, notes, routes = imported.network, Notes(), []
    guards, left_out = _guards(network), []
    for route in root.records("routes", "route"):
        id, (entry, exit) = route.text("id"), (_waypoint(route.record(key)) for key in ("entry_point", "exit_point"))
        direction = route.choice("entry_point_direction", DIRECTIONS)
        start = guards[imported.things.get(entry)].get(direction) if entry in imported.names else entry
        ends = list(guards[imported.things[exit]].values()) if exit in imported.things else [imported.name(exit)]
        if not start or not ends:
            lack = "end at no signal and no buffer" if start else "start at no signal"
            notes.add(f"Routes that {lack} are left out: {{}}.", id)
            left_out.append(id)
        else:
            points = _points(route, infrastructure, imported, start)
            paths = {end: network.trace(start, end, points) for end in ends if start in network.signals}
            lengths = {end: path.length for end, path in paths.items() if path}
            end = min(lengths, key=lengths.__getitem__, default=ends[0])
            points = in_travel_order(network, start, end, points)
            routes.append(StatedRoute(id, start, end, "train", points, source=route.source))
    return StatedTable(
        tuple(routes),
        omits=FLANK_TOPICS | {"sections", "derailers", "overlaps", "conflicts", "shunt routes"},
        notes=notes.sentences({}),
        file=root.source.file,
        left_out=tuple(left_out),
    )


def _waypoint(record: Record) -> str:
    return f"{record.text('type')} {record.text('id')}"


def _guards(network: Network) -> dict[tuple[str, str] | None, dict[Direction, str]]:
    """For each detector and direction, the nearest signal for which it is the first detector ahead."""
    found: list[tuple[int, str, Direction, str]] = []
    for signal in network.signals:
        run = 0
        for span, _ in walk(network, signal, {}):
            detectors = [(span.distance(mm(d.at)), d.name) for d in network.tracks[span.track].detectors]
            if ahead := [entry for entry in detectors if entry[0] >= 0]:
                found.append((run + min(ahead)[0], min(ahead)[1], span.direction, signal))
                break
            run += span.length
    guards: dict[tuple[str, str] | None, dict[Direction, str]] = defaultdict(dict)
    for _, detector, direction, signal in sorted(found):
        guards["detector", detector].setdefault(direction, signal)
    return guards


def _points(route: Record, infrastructure: Infrastructure, imported: Imported, start: str) -> Positions:
    points: dict[str, str] = {}
    runs = {}
    directions = route.record("switches_directions")
    for id in directions.fields:
        if id not in infrastructure.groups:
            raise route.error(f"sets switch {id[:100]}, which is not declared")
        node = imported.nodes.get(f"Switch {id}")
        if isinstance(node, Slip):
            runs[node.name] = [(min(run), max(run)) for run in directions.choice(id, infrastructure.groups[id])]
        elif isinstance(node, Turnout):
            for run in directions.choice(id, infrastructure.groups[id]):
                points |= towards(node, min(run, key=lambda port: port == "tip"))
    return resolved(imported.network, start, points, runs)
