"""The routes, overlaps and conflicts of a railML 3 file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ....model.stated import (
    FLANK_TOPICS,
    StatedConflict,
    StatedOption,
    StatedOverlap,
    StatedRoute,
    StatedTable,
    Topic,
)
from ....model.table import REGIMES, Fallback, Flank, Kind, Positions, Regime
from ....model.wording import in_order
from ....survey.network import Span, mm
from ...xml_file import Element, XmlFile, flag, refs, title, word
from ..draft import Imported
from ..notes import Notes
from ..stating import distance_to, route_ids, within
from .equipment import shunting_route_types
from .net import extras, label
from .nodes import Nodes

_LEGS = {"left": "left", "right": "right"}
_ON_THE_RAIL = {"derailingPosition": True, "passablePosition": False}
_REGIMES: dict[str, Regime] = {f"_Lockwright:{regime}": regime for regime in REGIMES}


def read(xml: XmlFile, nodes: Nodes, imported: Imported) -> StatedTable:
    reader = _Reader(xml, nodes, imported)
    routes = {element: reader.route(element) for element in reader.route_elements}
    overlaps, conflicts = tuple(reader.overlaps(routes)), tuple(reader.conflicts())
    stated: dict[Topic, object] = {
        "trailing points": reader.states_trailing_points,
        "derailers": any(route.derailers for route in routes.values()),
        "overlaps": overlaps,
        "conflicts": conflicts,
        "shunt routes": any(route.kind == "shunt" for route in routes.values()),
        "fallbacks": any(route.flank.fallback for route in routes.values()),
        "conditional conflicts": False,
    }
    flanks = [route.flank for route in routes.values()]
    stated |= dict.fromkeys(FLANK_TOPICS - {"fallbacks"}, any(flank != Flank() for flank in flanks))
    pairs = {(conflict.route, conflict.other) for conflict in conflicts}
    regimes = {overlap.regime for overlap in overlaps} | {conflict.regime for conflict in conflicts}
    return StatedTable(
        tuple(routes.values()),
        overlaps,
        conflicts,
        conflicts_per_route=any((other, route) in pairs for route, other in pairs),
        regimes=tuple(regime for regime in REGIMES if regime in regimes),
        omits=frozenset(topic for topic, found in stated.items() if not found),
        notes=reader.notes.sentences({}),
        file=xml.name,
    )


class _Reader:
    def __init__(self, xml: XmlFile, nodes: Nodes, imported: Imported) -> None:
        self._xml, self._nodes, self._imported = xml, nodes, imported
        self.notes = Notes()
        self.states_trailing_points = False
        self._by_id = {word(element, "id"): element for element in xml.root.iterfind("interlocking//*[@id]")}
        self.route_elements = xml.root.findall("interlocking//routes/route")
        ids = route_ids([(word(route, "id"), label(route)) for route in self.route_elements])
        self._route_names = dict(zip(self.route_elements, ids, strict=True))
        self._option_names: set[tuple[str, Kind | None, Regime | None]] = set()
        self._shunting = shunting_route_types(xml.root)
        self._asides: dict[str, list[Element]] = defaultdict(list)
        self._fallbacks: dict[str, dict[str, Fallback]] = defaultdict(dict)
        for relation in xml.root.iterfind("interlocking//routeRelation"):
            self._read_asides(relation)

    def route(self, element: Element) -> StatedRoute:
        start, destination = (
            self._name(self._xml.required(self._xml.child(element, f"{end}/refersTo"), "ref"))
            for end in ("routeEntry", "routeExit")
        )
        relations = [self._referred(element, ref) for ref in refs(element, "additionalRelation")]
        facing = self._positions(element.findall("facingSwitchInPosition"))
        required = self._positions(self._demands(relations, "requiredSwitchPosition"))
        network = self._imported.network
        path = network.trace(start, destination, {**required, **facing}) if start in network.signals else None
        on_way = {point: leg for point, leg in required.items() if path and point in path.points}
        points = {**on_way, **facing}
        if path:
            passed = (passage for passage in path.passages if not passage.facing)
            self.states_trailing_points |= any(passage.node in on_way for passage in passed)
            points = {point: points[point] for point in (*path.points, *points) if point in points}
        sections = self._sections(refs(element, "hasTvdSection"))
        return StatedRoute(
            self._route_names[element],
            start,
            destination,
            self._kind(element),
            points,
            sections or (),
            tuple(self._derailers(relations)),
            replace(
                self._flank(relations),
                points={point: leg for point, leg in required.items() if point not in on_way},
                fallback=self._fallbacks[word(element, "id")],
            ),
            omits=frozenset(() if sections else ("sections",)),
            source=self._xml.source(element),
        )

    def overlaps(self, routes: dict[Element, StatedRoute]) -> Iterator[StatedOverlap]:
        users: dict[Element, list[StatedRoute]] = defaultdict(list)
        for element, route in routes.items():
            for ref in refs(element, "routeExit/hasOverlap"):
                users[self._referred(element, ref)].append(route)
        for element in self._xml.root.iterfind("interlocking//overlaps/overlap"):
            approaches = [self._by_id[ref] for ref in refs(element, "activeForApproachRoute") if ref in self._by_id]
            assets = {self._name(ref) for ref in refs(element, "relatedToTrackAsset")}
            served = users[element] + [routes[route] for route in approaches if route in routes]
            served = served or [route for route in routes.values() if route.destination in assets]
            for signal in dict.fromkeys(route.destination for route in served):
                yield self._overlap(element, signal, [route for route in served if route.destination == signal])

    def conflicts(self) -> Iterator[StatedConflict]:
        for element in self._xml.root.iterfind("interlocking//conflictingRoute"):
            route, regime = self._route(self._ref(element, "refersToRoute")), self._regime(element)
            for other in refs(element, "conflictsWithRoute"):
                yield StatedConflict(route, self._route(other), regime, source=self._xml.source(element))

    def _overlap(self, element: Element, signal: str, routes: Sequence[StatedRoute]) -> StatedOverlap:
        kinds, regime, source = {route.kind for route in routes}, self._regime(element), self._xml.source(element)
        kind = kinds.pop() if len(kinds) == 1 else None
        id = label(element)
        if not id or (id, kind, regime) in self._option_names:
            id = word(element, "id")
        self._option_names.add((id, kind, regime))
        required = self._positions(self._demands([element], "requiresSwitchInPosition"))
        length = self._xml.optional_number(element, "length")
        if length is None:
            limits = [self._infrastructure_id(ref) for ref in refs(element, "isLimitedBy")]
            length = distance_to(self._imported, signal, required, limits)
            if limits and length is None:
                self.notes.add("The limit of overlap {} does not lie behind its signal.", id)
        spans, reached = within(self._imported.network, signal, required, length)
        sections = self._sections(refs(element, "hasTvdSection"))
        aside = self._asides[word(element, "id")]
        derailers = self._derailers_on(spans, sections) if length else ()
        if regime:  # our own files state every claim and every derailer
            derailers = tuple(self._derailers(aside))
            sections = () if element.find("hasTvdSection") is None else sections
        option = StatedOption(
            id,
            {point: leg for point, leg in required.items() if point in reached},
            {point: leg for point, leg in required.items() if point not in reached},
            derailers,
            sections,
            self._flank(aside).clear,
            source,
        )
        served = tuple(dict.fromkeys(route.id for route in routes))
        return StatedOverlap(signal, () if length == 0 else (option,), length, kind, regime, served, source)

    def _derailers_on(self, spans: Sequence[Span], claimed: Sequence[str] | None) -> tuple[str, ...]:
        """railML cannot list an overlap's derailers. It is taken to lock those that lie in what it claims."""
        network = self._imported.network
        found = (
            derailer.name
            for span in spans
            for derailer in network.tracks[span.track].derailers
            if span.low <= mm(derailer.at) <= span.high
            if claimed is None
            or self._imported.sections.first(network.onward(span.track, mm(derailer.at), -span.direction)) in claimed
        )
        return in_order(found)

    def _flank(self, relations: Sequence[Element]) -> Flank:
        wished = [entry for entry in self._demands(relations, "requiredSwitchPosition") if _is_wish(entry)]
        held = [
            self._name(self._ref(entry, "refersToSignal"))
            for entry in self._demands(relations, "requiredSignalAspect")
            if any(word(self._by_id.get(ref), "genericAspect") == "closed" for ref in refs(entry, "showsAspect"))
        ]
        vacant = [
            self._imported.name(self._ref(entry, "refersToSection"))
            for entry in self._demands(relations, "requiredSectionState")
            if word(entry, "inState") == "vacant"
        ]
        passable, derailers = self._positions(wished), self._derailers(relations, on_the_rail=True)
        return Flank({}, in_order(passable), {}, in_order(held), in_order(derailers), in_order(vacant))

    def _derailers(self, relations: Sequence[Element], *, on_the_rail: bool = False) -> list[str]:
        return [
            self._name(self._ref(entry, "refersToDerailer"))
            for entry in self._demands(relations, "requiredDerailerPosition")
            if self._xml.choice(entry, "inPosition", _ON_THE_RAIL) == on_the_rail
        ]

    def _read_asides(self, relation: Element) -> None:
        """Our own files keep what an overlap or a fallback needs in relations that no route refers to."""
        for overlap in extras(relation, "overlap"):
            self._asides[overlap].append(relation)
        for route, _, switch in (owner.partition(" ") for owner in extras(relation, "fallback")):
            flank, points = (
                self._flank([relation]),
                self._positions(self._demands([relation], "requiredSwitchPosition")),
            )
            for point in self._nodes.position(self._imported, switch, "left"):
                self._fallbacks[route][point] = Fallback(points, flank.signals, flank.derailers, flank.clear)

    def _demands(self, holders: Sequence[Element], tag: str) -> list[Element]:
        """The pairs of asset and state that are asked for."""
        entries = []
        for demand in (demand for holder in holders for demand in holder.iterfind(tag)):
            if flag(demand, "isNegated"):
                self.notes.add("Negated conditions are not read: {}.", f"line {demand.sourceline}")
            else:
                entries += [child for child in demand if str(child.tag).startswith("related")]
        return entries

    def _positions(self, entries: Sequence[Element]) -> Positions:
        points: dict[str, str] = {}
        for entry in entries:
            leg = self._xml.choice(entry, "inPosition", _LEGS)
            for point, ours in self._nodes.position(self._imported, self._ref(entry, "refersToSwitch"), leg).items():
                if points.setdefault(point, ours) != ours:
                    raise self._xml.error(entry, f"point {point} is asked for in both positions")
        return points

    def _sections(self, ids: Sequence[str]) -> tuple[str, ...] | None:
        """None if there are none, or if one is declared but could not be found on the track."""
        lost = any(id in self._by_id and id not in self._imported.names for id in ids)
        return None if lost or not ids else tuple(map(self._imported.name, ids))

    def _kind(self, route: Element) -> Kind | None:
        types = set(refs(route, "handlesRouteType"))
        return None if not types else "shunt" if types <= self._shunting else "train"

    def _regime(self, element: Element) -> Regime | None:
        return _REGIMES.get(word(element.find("designator"), "register"))

    def _route(self, id: str) -> str:
        element = self._by_id.get(id)
        return id if element is None else self._route_names.get(element, id)

    def _ref(self, element: Element, child: str) -> str:
        return self._xml.required(self._xml.child(element, child), "ref")

    def _referred(self, referrer: Element, id: str) -> Element:
        if id not in self._by_id:
            raise self._xml.error(referrer, f"{title(referrer)} refers to {id}, which is not declared")
        return self._by_id[id]

    def _infrastructure_id(self, id: str) -> str:
        """A destination point may refer to a signal of the interlocking, and that to one on the track."""
        for _ in range(2):
            if id in self._by_id:
                id = next(iter(refs(self._by_id[id], "refersTo")), id)
        return id

    def _name(self, id: str) -> str:
        return self._imported.name(self._infrastructure_id(id))


def _is_wish(entry: Element) -> bool:
    return word(entry.getparent(), "mustOrShould") == "should"
