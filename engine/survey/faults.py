"""Faults that keep a layout from being a railway at all: nothing can be measured until they are mended."""

from collections.abc import Iterable, Iterator

from ..model.errors import Source, suggest
from ..model.findings import Finding
from ..model.layout import Border, Buffer, Element, Junction, Layout, Node, Port, Track, Turnout, TwinTurnout, Zone
from ..model.wording import listed, tidy

MAX_ELEMENTS = 200_000
MAX_TRACK_LENGTH = 1_000_000
MAX_CLEARANCE = 1_000


def faults(layout: Layout) -> list[Finding]:
    whole = Source(layout.file or layout.name)
    if not layout.tracks:
        return [Finding("inconsistent", "no-tracks", "the layout has no tracks", source=whole)]
    if len(layout.nodes) + sum(1 + len(list(track.trackside)) for track in layout.tracks) > MAX_ELEMENTS:
        message = f"the layout has more than the limit of {MAX_ELEMENTS:,} elements"
        return [Finding("inconsistent", "too-large", message, source=whole)]
    found = [*_duplicates(layout), *_connections(layout), *_areas(layout)]
    if layout.speed < 1:
        found.append(Finding("inconsistent", "bad-value", "the station's speed must be at least 1 km/h", source=whole))
    for node in layout.nodes:
        found += _node_values(node)
    for track in layout.tracks:
        found += _track_values(track)
    return sorted(found, key=lambda fault: fault.source.line if fault.source else 0)


def _fault(check: str, element: Element, message: str) -> Finding:
    return Finding("inconsistent", check, message, elements=(element.name,), source=element.source)


def _duplicates(layout: Layout) -> Iterator[Finding]:
    def named(elements: Iterable[Element]) -> list[tuple[str, Element]]:
        return [(element.name, element) for element in elements if element.name]

    halves = [(half, node) for node in layout.nodes if isinstance(node, TwinTurnout) for half in node.half_names]
    ends = [node for node in layout.nodes if isinstance(node, Border | Buffer)]
    turnouts = [node for node in layout.nodes if isinstance(node, Turnout)]
    derailers = [derailer for track in layout.tracks for derailer in track.derailers]
    # Things share a name space where a table lists them in one column: as destinations, or as locks.
    spaces = (
        named(layout.nodes) + halves,
        named([*ends, *layout.signals]),
        named([*turnouts, *derailers]) + halves,
        named(layout.tracks),
        named(layout.areas),
        named(detector for track in layout.tracks for detector in track.detectors),
    )
    reported = set()
    for space in spaces:
        first: dict[str, Element] = {}
        for name, element in space:
            if name in first and id(element) not in reported:
                reported.add(id(element))
                earlier = first[name]
                line = f" on line {earlier.source.line}" if earlier.source and earlier.source.line else ""
                yield _fault("duplicate", element, f"the name {name} is already used by the {earlier.kind}{line}")
            first.setdefault(name, element)


def _connections(layout: Layout) -> Iterator[Finding]:
    nodes = {node.name: node for node in layout.nodes}
    users: dict[Port, Track] = {}
    for track in layout.tracks:
        for port in (track.start, track.end):
            node = nodes.get(port.node)
            if node is None:
                hint = suggest(port.node, nodes) if len(users) < 1000 else ""
                message = f"track {track.name} ends at {port.node}, which is not declared. {hint}"
                yield _fault("unknown-node", track, message.strip())
            elif port.name not in node.ports:
                choices = listed((str(Port(node.name, name)) for name in node.ports), "or")
                yield _fault("unknown-port", track, f"track {track.name} ends at {port}; write {choices}")
            elif port in users:
                yield _fault("duplicate", track, f"{port} is already joined to track {users[port].name}")
            else:
                users[port] = track
    for node in nodes.values():
        for port in (Port(node.name, name) for name in node.ports):
            if port not in users:
                yield _fault("loose-port", node, f"no track is joined to {node.kind} {port}")


def _areas(layout: Layout) -> Iterator[Finding]:
    nodes, home = {node.name for node in layout.nodes}, dict[str, str]()
    for area in layout.areas:
        for name in area.nodes:
            if name not in nodes:
                message = f"area {area.name} holds {name}, which is not declared. {suggest(name, nodes)}"
                yield _fault("unknown-node", area, message.strip())
            elif home.setdefault(name, area.name) != area.name:
                yield _fault("duplicate", area, f"{name} is already in area {home[name]}")


def _node_values(node: Node) -> Iterator[Finding]:
    title = f"{node.kind} {node.name}"
    if isinstance(node, Junction) and not 0 < node.clearance <= MAX_CLEARANCE:
        yield _fault("bad-value", node, f"the clearance of {title} must be above 0 and at most {MAX_CLEARANCE:,} m")
    if isinstance(node, Turnout) and node.diverging < 1:
        yield _fault("bad-value", node, f"the diverging speed of {title} must be at least 1 km/h")
    if isinstance(node, Turnout) and node.throw_time is not None and node.throw_time <= 0:
        yield _fault("bad-value", node, f"the throw time of {title} must be above 0")


def _track_values(track: Track) -> Iterator[Finding]:
    if not 0 <= track.length <= MAX_TRACK_LENGTH:
        yield _fault("bad-value", track, f"the length of track {track.name} must be from 0 to {MAX_TRACK_LENGTH:,} m")
        return
    if any(speed is not None and speed < 1 for speed in (track.speed, *(zone.value for zone in track.speeds))):
        yield _fault("bad-value", track, f"every speed on track {track.name} must be at least 1 km/h")
    off = f"is off track {track.name}, which is {tidy(track.length)} m long"
    for thing in track.trackside:
        if not 0 <= thing.at <= track.length:
            title = f"{thing.kind} {thing.name}".strip()
            yield _fault("off-track", thing, f"{title} at {tidy(thing.at)} m {off}")
    for platform in track.platforms:
        if not 0 <= platform.start <= platform.end <= track.length:
            yield _fault("off-track", platform, f"platform {platform.name} {off}")
    zone: Zone
    for zone in (*track.speeds, *track.gradients):
        if not 0 <= zone.start <= zone.end <= track.length:
            message = f"the stretch from {tidy(zone.start)} to {tidy(zone.end)} m {off}"
            yield Finding("inconsistent", "off-track", message, elements=(track.name,), source=zone.source)
