"""The infrastructure part: a net element for each track, and what lies on them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...model.layout import (
    BACKWARD,
    FORWARD,
    Border,
    Buffer,
    Crossing,
    Direction,
    Joint,
    Junction,
    Node,
    Point,
    Port,
    Slip,
    ThreeWay,
    Track,
    Turnout,
    Zone,
)
from ...model.wording import tidy
from ...survey.network import metres, mm
from ...survey.site import Site
from .document import Document, Element, Value, add, add_extras, add_named, add_refs

_Pair = tuple[str, str]
_APPLIES: dict[Direction | None, str] = {FORWARD: "normal", BACKWARD: "reverse", None: "both"}
_STRAIGHT_RUNS, _CURVES, _SIDES = (
    [("a1", "b1"), ("a2", "b2")],
    [("a1", "b2"), ("a2", "b1")],
    [("a1", "a2"), ("b1", "b2")],
)
# In the order of the schema.
_LISTS = (
    "borders",
    "bufferStops",
    "crossings",
    "derailersIS",
    "levelCrossingsIS",
    "operationalPoints",
    "platforms",
    "signalsIS",
    "speeds",
    "switchesIS",
    "tracks",
    "trainDetectionElements",
)


def add_infrastructure(document: Document, site: Site, with_sections: bool) -> Element:
    """Returns the element that stands for the whole station."""
    writer = _Writer(document, site, with_sections)
    for track in site.layout.tracks:
        writer.track(track)
    for node in site.layout.nodes:
        writer.node(node)
    return writer.finish()


class _Writer:
    def __init__(self, document: Document, site: Site, with_sections: bool) -> None:
        self._with_sections = with_sections
        self._id, self._site, self._layout = document.id, site, site.layout
        self._ends = {port: (t, end) for t in site.layout.tracks for end, port in enumerate((t.start, t.end))}
        self._area_of = {node: area.name for area in site.layout.areas for node in area.nodes}
        self._roads: dict[str, list[tuple[Track, float]]] = defaultdict(list)
        self._positioning = add(add(add(document.root, "common"), "positioning"), "linearPositioningSystems")
        infrastructure = add(document.root, "infrastructure", id=self._id("infrastructure"))
        self._topology = add(infrastructure, "topology")
        self._elements, self._relations = add(self._topology, "netElements"), add(self._topology, "netRelations")
        self._gradients = add(add(infrastructure, "geometry"), "gradientCurves")
        functional = add(infrastructure, "functionalInfrastructure")
        self._lists = {name: add(functional, name) for name in _LISTS}

    def track(self, track: Track) -> None:
        self._net_element(track)
        kind = "sidingTrack" if track.shunt_only else "mainTrack"
        element = self._item("tracks", "track", track.name, type=kind)
        self._stretch(element, track, 0, track.length)
        add_extras(element, shuntOnly=track.shunt_only or None)
        if self._with_sections:
            self._sections(element, track)
        add(element, "length", value=track.length, type="physical")
        for signal in track.signals:
            element = self._item("signalsIS", "signalIS", signal.name, isSwitchable=True)
            self._spot(element, track, signal.at, signal.direction)
        for derailer in track.derailers:
            self._spot(self._item("derailersIS", "derailerIS", derailer.name), track, derailer.at, derailer.direction)
        for crossing in track.level_crossings:
            self._roads[crossing.name].append((track, crossing.at))
        for platform in track.platforms:
            element = add_named(self._lists["platforms"], "platform", platform.name, id=self._id("platform"))
            self._stretch(element, track, platform.start, platform.end)
        for zone in (*track.speeds, *_gaps(track, track.speeds, track.speed or self._layout.speed)):
            element = add(self._lists["speeds"], "speedSection", id=self._id("speedSection"), maxSpeed=zone.value)
            self._stretch(element, track, zone.start, zone.end, zone.direction)
        for zone in (*track.gradients, *_gaps(track, track.gradients, track.gradient)):
            id = self._id("gradientCurve")
            element = add(self._gradients, "gradientCurve", id=id, curveType="straight", gradient=zone.value)
            self._stretch(element, track, zone.start, zone.end, FORWARD)

    def node(self, node: Node) -> None:
        runs, beside = _joined_ports(node)
        for pair in runs + beside:
            (first, on_first), (second, on_second) = (self._ends[Port(node.name, port)] for port in pair)
            relation = add_named(
                self._relations,
                "netRelation",
                node.name if isinstance(node, Joint) else "",
                id=self._id("netRelation", (node.name, pair)),
                navigability="Both" if pair in runs else "None",
                positionOnA=on_first,
                positionOnB=on_second,
            )
            add(relation, "elementA", ref=self._id("netElement", first.name))
            add(relation, "elementB", ref=self._id("netElement", second.name))
        if isinstance(node, Border):
            self._node_item("borders", "border", node, type="area", isOpenEnd=True)
        elif isinstance(node, Buffer):
            self._node_item("bufferStops", "bufferStop", node)
        elif isinstance(node, Crossing):
            self._node_item("crossings", "crossing", node)
        elif isinstance(node, Turnout):
            self._switch(node)

    def finish(self) -> Element:
        for name, places in self._roads.items():
            element = self._item("levelCrossingsIS", "levelCrossingIS", name)
            for track, at in places:
                self._spot(element, track, at)
        network = add(add(self._topology, "networks"), "network", id=self._id("network"))
        level = add(network, "level", id=self._id("level"), descriptionLevel="Micro")
        add_refs(level, "networkResource", (str(part.get("id")) for part in (*self._elements, *self._relations)))
        if marks := [km * 1000 for track in self._layout.tracks for km in track.chainage or ()]:
            system = add(
                self._positioning,
                "linearPositioningSystem",
                id=self._id("chainage", "line"),
                linearReferencingMethod="absolute",
                startMeasure=min(marks),
                endMeasure=max(marks),
                units="metres",
            )
            add(system, "isValid", **{"from": "0001-01-01"})
        return self._item("operationalPoints", "operationalPoint", self._layout.name)

    def _net_element(self, track: Track) -> None:
        id = self._id("netElement", track.name)
        element = add_named(self._elements, "netElement", track.name, id=id, length=track.length)
        system = add(element, "associatedPositioningSystem", id=self._id("positioning"))
        for end in (0, 1):
            coordinate = add(system, "intrinsicCoordinate", id=self._id("coordinate"), intrinsicCoord=end)
            if track.chainage:
                line = self._id("chainage", "line")
                add(coordinate, "linearCoordinate", positioningSystemRef=line, measure=track.chainage[end] * 1000)

    def _sections(self, holder: Element, track: Track) -> None:
        """Detectors alone do not tell two sections apart that lie between the same ones, so each piece is named."""
        for section, low, high in self._site.sections.pieces[track.name]:
            add_extras(holder, section=f"{self._id('tvdSection', section)} {metres((low + high) // 2)}")
        names = {mm(detector.at): detector.name for detector in track.detectors}
        for at in self._site.sections.cuts[track.name]:
            detectors, id = self._lists["trainDetectionElements"], self._id("detector", (track.name, at))
            element = add_named(detectors, "trainDetectionElement", names.get(at, ""), id=id, type="axleCounter")
            self._spot(element, track, metres(at))

    def _switch(self, node: Turnout) -> None:
        def branch(tag: str, pair: _Pair, straight: bool) -> None:
            speed = None if straight else node.diverging
            relation = self._id("netRelation", (node.name, pair))
            add(element, tag, netRelationRef=relation, branchingSpeed=speed, radius=0 if straight else None)

        straight = node.straight if isinstance(node, Point) else None
        kind = _switch_type(node)
        element = self._node_item("switchesIS", "switchIS", node, type=kind, continueCourse=straight)
        if isinstance(node, Slip):
            for pair in _joined_ports(node)[0]:
                branch("turningBranch" if pair in _CURVES else "straightBranch", pair, pair not in _CURVES)
            return
        for leg in ("left", "right"):
            branch(f"{leg}Branch", ("tip", leg), leg == straight)
        if isinstance(node, ThreeWay):
            branch("straightBranch", ("tip", "middle"), True)

    def _item(self, group: str, tag: str, name: str, /, **attributes: Value) -> Element:
        return add_named(self._lists[group], tag, name, id=self._id(tag, name), **attributes)

    def _node_item(self, group: str, tag: str, node: Node, /, **attributes: Value) -> Element:
        element = self._item(group, tag, node.name, **attributes)
        track, end = self._ends[Port(node.name, node.ports[0])]
        self._spot(element, track, track.length * end, FORWARD if end else BACKWARD)
        add_extras(
            element,
            clearance=node.clearance if isinstance(node, Junction) else None,
            area=self._area_of.get(node.name),
            draw=" ".join(str(tidy(value)) for value in node.hint) if node.hint else None,
        )
        return element

    def _spot(self, element: Element, track: Track, at: float, direction: Direction | None = None) -> None:
        add(
            element,
            "spotLocation",
            id=self._id("spot"),
            netElementRef=self._id("netElement", track.name),
            applicationDirection=_APPLIES[direction],
            pos=at,
            intrinsicCoord=f"{at / (track.length or 1):.9g}",
        )

    def _stretch(
        self, element: Element, track: Track, start: float, end: float, direction: Direction | None = None
    ) -> None:
        location = add(element, "linearLocation", id=self._id("stretch"), applicationDirection=_APPLIES[direction])
        part = self._id("netElement", track.name)
        add(location, "associatedNetElement", netElementRef=part, keepsOrientation=True, posBegin=start, posEnd=end)


def _joined_ports(node: Node) -> tuple[list[_Pair], list[_Pair]]:
    """The pairs of ports that a vehicle can run between, and those that only lie side by side."""
    if isinstance(node, Slip):
        return _STRAIGHT_RUNS + _CURVES[: 1 + node.double], _SIDES
    if isinstance(node, Crossing):
        return _STRAIGHT_RUNS, _SIDES
    first, *others = node.ports
    return [(first, other) for other in others], list(pairwise(others))


def _switch_type(node: Turnout) -> str | None:
    """railML 3.1 has no type for a three-way point."""
    if isinstance(node, Slip):
        return "doubleSwitchCrossing" if node.double else "singleSwitchCrossing"
    if isinstance(node, Point):
        return "ordinarySwitch" if node.straight else "outsideCurvedSwitch"
    return None


def _gaps(track: Track, zones: Sequence[Zone], value: float) -> Iterator[Zone]:
    """Zones with the track's own value, wherever no other zone holds."""
    for start, end in pairwise(sorted({0, track.length, *(at for zone in zones for at in (zone.start, zone.end))})):
        covered = {zone.direction for zone in zones if zone.start <= start and end <= zone.end}
        free = [direction for direction in (FORWARD, BACKWARD) if not covered & {direction, None}]
        if free:
            yield Zone(value, start, end, free[0] if len(free) == 1 else None)
