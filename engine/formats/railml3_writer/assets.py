"""The things that an interlocking controls: sections, points, derailers, level crossings and signals."""

from collections import defaultdict
from collections.abc import Iterator

from ...model.layout import BACKWARD, FORWARD, Buffer, Point, Port, Slip, ThreeWay, Turnout
from ...survey.site import Site
from .document import UNKNOWN_TIME, Document, Element, Value, add, add_designated, add_refs, duration

_MOST_BUFFERS = 2
"""The schema lets a section list no more. Then it lists none, and the topology shows them."""
_FUNCTIONS = {"main": "main", "shunt": "shunting", "distant": "distant", "repeater": "repeater"}


def add_assets(document: Document, site: Site, with_sections: bool, with_routes: bool) -> Element:
    """Returns the element that the routes go into as well."""
    id, layout = document.id, site.layout
    assets = add_designated(add(document.root, "interlocking"), "assetsForIL", layout.name, id=id("assets", "all"))
    if with_sections:
        _add_sections(document, add(assets, "tvdSections"), site)
    track_at = {port: track.name for track in layout.tracks for port in (track.start, track.end)}
    switches = add(assets, "switchesIL")
    for node in (node for node in layout.nodes if isinstance(node, Turnout)):
        for name, left, right in _drives(node):
            time = duration(node.throw_time or 0)
            switch = add_designated(switches, "switchIL", name, id=id("switchIL", name), maxThrowTime=time)
            add(switch, "refersTo", ref=id("switchIS", node.name))
            if with_sections and name in site.sections.of_node:
                add(switch, "hasTvdSection", ref=id("tvdSection", site.sections.of_node[name]))
            add(switch, "branchLeft", ref=id("track", track_at[Port(node.name, left)]))
            add(switch, "branchRight", ref=id("track", track_at[Port(node.name, right)]))
    derailers = add(assets, "derailersIL")
    for name in site.network.derailers:
        derailer = add_designated(derailers, "derailerIL", name, id=id("derailerIL", name), maxThrowTime=UNKNOWN_TIME)
        add(derailer, "refersTo", ref=id("derailerIS", name))
    if with_routes:
        _add_level_crossings(document, add(assets, "levelCrossingsIL"), site)
    signals = add(assets, "signalsIL")
    for signal in layout.signals:
        for role in (role for role in signal.roles if role in _FUNCTIONS):
            nature: dict[str, Value] = {"function": _FUNCTIONS[role], "isVirtual": signal.virtual}
            face = add_designated(signals, "signalIL", signal.name, id=id("signalIL", (signal.name, role)), **nature)
            add(face, "refersTo", ref=id("signalIS", signal.name))
    return assets


def place_id(document: Document, site: Site, name: str, kind: str) -> str:
    """The id of a buffer, a border, or the function of a signal that serves a kind of route."""
    network = site.network
    if name not in network.signals:
        return document.id("bufferStop" if network.nodes[name].kind == "buffer" else "border", name)
    roles = network.signals[name].signal.roles
    return document.id("signalIL", (name, "shunt" if kind == "shunt" and "shunt" in roles else roles[0]))


def _drives(node: Turnout) -> Iterator[tuple[str, str, str]]:
    """Each drive of a turnout, with the ports that it leads to when it lies left and right."""
    if isinstance(node, Point):
        yield node.name, "left", "right"
    elif isinstance(node, ThreeWay):
        yield node.half_names[0], "left", "middle"
        yield node.half_names[1], "middle", "right"
    elif isinstance(node, Slip):
        for name, side in zip(node.half_names, "ab" if node.double else "ba", strict=True):
            yield name, f"{side}1", f"{side}2"


def _add_level_crossings(document: Document, parent: Element, site: Site) -> None:
    id = document.id
    for name in dict.fromkeys(road.name for track in site.layout.tracks for road in track.level_crossings):
        element = add_designated(
            parent, "levelCrossingIL", name, id=id("levelCrossingIL", name), typicalTimeToClose=UNKNOWN_TIME
        )
        add(element, "isLevelCrossingType", ref=id("levelCrossingType", "controlled"))
        add(element, "refersTo", ref=id("levelCrossingIS", name))


def _add_sections(document: Document, parent: Element, site: Site) -> None:
    id, network, sections = document.id, site.network, site.sections
    detectors: dict[str | None, list[str]] = defaultdict(list)
    for track in site.layout.tracks:
        for at in sections.cuts[track.name]:
            for section in {sections.first(network.onward(track.name, at, way)) for way in (FORWARD, BACKWARD)}:
                detectors[section].append(id("detector", (track.name, at)))
    buffers: dict[str | None, list[str]] = defaultdict(list)
    for node in (node for node in site.layout.nodes if isinstance(node, Buffer)):
        buffers[sections.first(network.leave(Port(node.name)))].append(id("bufferStop", node.name))
    for name in sections.names:
        delays = {"partialRouteReleaseDelay": UNKNOWN_TIME, "residualRouteCancellationDelay": UNKNOWN_TIME}
        element = add_designated(parent, "tvdSection", name, id=id("tvdSection", name), **delays)
        if len(buffers[name]) <= _MOST_BUFFERS:
            add_refs(element, "hasDemarcatingBufferstop", buffers[name])
        add_refs(element, "hasDemarcatingTraindetector", detectors[name])
