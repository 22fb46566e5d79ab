"""The edges and nodes of a PlanPro file, and the turnouts that stand on them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

from ....model.layout import BACKWARD, FORWARD, LEGS, Border, Crossing, Direction, Leg, Point, Slip
from ...xml_file import Element
from ..draft import Draft
from ..rails import End, Rail
from .objects import Objects, guid, label, reference, value

LEG_OF_WORD: dict[str, Leg] = {"links": "left", "rechts": "right"}
_PORTS: dict[str, str] = {"spitze": "tip", **LEG_OF_WORD}
_DIRECTIONS: dict[str, Direction] = {"in": FORWARD, "gegen": BACKWARD}
_SAME_MARK = 0.1


class Spot(NamedTuple):
    rail: Rail
    at: float
    direction: Direction | None


class Stretch(NamedTuple):
    rail: Rail
    low: float
    high: float


class Blades(NamedTuple):
    """A node of the file at which a track parts. `tag` is that of the point, or of the half of a slip."""

    tag: str
    ends: dict[str, End]
    element: Element | None
    component: Element | None


class Topology:
    """`positions` keeps where the file has each end: a slip's inner edges are given to the tracks around it."""

    def __init__(self, objects: Objects, draft: Draft) -> None:
        self._objects, self._draft, self._xml = objects, draft, objects.xml
        self.rails: dict[str, Rail] = {}
        self.blades: dict[str, Blades] = {}
        self._meeting: dict[str, list[tuple[str, End]]] = defaultdict(list)
        self._node_of: dict[End, str] = {}
        self._edges()
        self.positions = {end: end.at for end in self._node_of}
        self._turnouts()

    def spots(self, element: Element | None) -> Iterator[Spot]:
        for place in () if element is None else element.iterfind("Punkt_Objekt_TOP_Kante"):
            rail = self._rail(place)
            what = f"{place.getparent().tag} {label(element)}".strip()  # type: ignore[union-attr]
            at = rail.position(self._objects.number(place, "Abstand"), what, self._xml.source(place))
            yield Spot(rail, at, _DIRECTIONS.get(value(place, "Wirkrichtung")))

    def stretches(self, element: Element) -> Iterator[Stretch]:
        for part in element.iterfind("Bereich_Objekt_Teilbereich"):
            low, high = sorted(self._objects.number(part, f"Begrenzung_{side}") for side in "AB")
            yield Stretch(self._rail(part), low, high)

    def _rail(self, place: Element) -> Rail:
        if (rail := self.rails.get(guid(self._objects.target(place, "ID_TOP_Kante")))) is None:
            raise self._xml.error(place, "ID_TOP_Kante refers to something that is no TOP_Kante")
        return rail

    def _edges(self) -> None:
        for edge in self._objects.all("TOP_Kante"):
            if (length := self._objects.number(edge, "TOP_Laenge")) < 0:
                raise self._xml.error(edge, "TOP_Laenge is negative")
            tag = self._draft.tag(guid(edge), guid(edge)[:8])
            rail = self.rails[guid(edge)] = self._draft.rail(tag, 0, length, self._xml.source(edge))
            for side, end in (("A", rail.start), ("B", rail.end)):
                self._node_of[end] = self._objects.required(edge, f"ID_TOP_Knoten_{side}").upper()
                self._meeting[self._node_of[end]].append((value(edge, f"TOP_Anschluss_{side}").lower(), end))

    def _turnouts(self) -> None:
        components: dict[str, Element] = {}
        for component in self._objects.all("W_Kr_Gsp_Komponente"):
            if component.find("Entgleisungsschuh") is None and component.find("Kreuzung") is None:
                for rail, at, _ in self.spots(component):
                    end = min(rail.start, rail.end, key=lambda end: abs(end.at - at))
                    if abs(end.at - at) < 1:
                        components[self._node_of[end]] = component
        assemblies: dict[str, list[str]] = defaultdict(list)
        tags: dict[str, str] = {}
        for node, meeting in self._meeting.items():
            ends = {_PORTS.get(word, word): end for word, end in meeting}
            source = meeting[0][1].rail.source
            if len(meeting) == 2:
                self._draft.link(meeting[0][1], meeting[1][1], node[:8], source)
            elif len(meeting) == 3 and set(ends) == set(Point.ports):
                element = self._objects.get(reference(components.get(node), "ID_W_Kr_Gsp_Element"))
                id = node[:8] if element is None else guid(element)
                tags[id] = tags.get(id) or self._draft.tag(id, label(element))
                self.blades[node] = Blades(tags[id], ends, element, components.get(node))
                assemblies[reference(element, "ID_W_Kr_Anlage") or node].append(node)
            elif len(meeting) > 1:
                cause = f"{len(meeting)} edges meet at node {node}, but not as Spitze, Links and Rechts"
                raise self._xml.error(self._objects.place_of(meeting[0][1].rail.tag), cause)
        for assembly, nodes in assemblies.items():
            if len(nodes) == 4:
                self._double_slip(assembly, nodes)
                continue
            for node in nodes:
                self._point(self.blades[node])
            if value(self._objects.get(assembly), "W_Kr_Art") == "EKW":
                self._single_slip(assembly, nodes)
        self._diamonds({assembly for assembly, nodes in assemblies.items() if len(nodes) > 1})

    def name_open_ends(self, stopped: set[Rail]) -> None:
        for node, meeting in self._meeting.items():
            if len(meeting) == 1 and (end := meeting[0][1]).rail not in stopped:
                self._draft.join(Border(self._draft.tag(node, f"end-{node[:8]}"), source=end.rail.source), end=end)

    def _point(self, blades: Blades) -> None:
        speeds = self._speeds(blades)
        slow = min(speeds.values(), default=None)
        straight = next((leg for leg in speeds if speeds[leg] != slow), None)
        fields = self._draft.dimensions(blades.tag, self._clearance([blades], [blades.ends[leg] for leg in LEGS]), slow)
        source = blades.ends["tip"].rail.source if blades.element is None else self._xml.source(blades.element)
        self._draft.join(Point(blades.tag, straight, source=source, **fields), **blades.ends)
        if not value(blades.element, "W_Kr_Gsp_Stellart").startswith("elektrisch_fern"):
            self._draft.notes.add("Points that are worked by hand or out of use count as worked ones: {}.", blades.tag)

    def _double_slip(self, assembly: str, nodes: list[str]) -> None:
        """The file has four points with their tips outwards. The blades on one side pick the track on the other."""
        four = [self.blades[node] for node in nodes]
        halves = list(dict.fromkeys(blades.tag for blades in four))
        facing = {end: leg for blades in four for leg, end in blades.ends.items() if leg != "tip"}
        ports = {}
        for blades in four:
            # A straight run leaves and arrives by legs of the same hand.
            straight = [leg for leg in LEGS if facing.get(_other_end(blades.ends[leg])) == leg]
            if len(straight) == 1 and len(halves) == 2:
                outer, inner = blades.ends["tip"], blades.ends[straight[0]].rail
                ports["ba"[halves.index(blades.tag)] + "12"[LEGS.index(straight[0])]] = outer
                outer.at -= outer.direction * inner.length / 2
        whole = self._objects.place_of(assembly)
        if len(ports) != 4:
            raise self._xml.error(whole, "the four points of this W_Kr_Anlage do not make a double slip")
        for rail in {end.rail for end in facing}:
            self._draft.discard(rail)
        tag = self._draft.tag(assembly, re.sub(r"(?i)[a-d/]+$", "", label(four[0].element)), assembly[:8])
        slow = min((speed for blades in four for speed in self._speeds(blades).values()), default=None)
        fields = self._draft.dimensions(tag, self._clearance(four, list(ports.values())), slow)
        self._draft.join(Slip(tag, halves=(halves[0], halves[1]), source=self._xml.source(whole), **fields), **ports)

    def _single_slip(self, assembly: str, nodes: list[str]) -> None:
        """The file has two points joined by the curve. Their other legs cross half way along it."""
        legs = [[self.blades[node].ends[leg] for leg in LEGS] for node in nodes]
        curves = {end.rail for end in legs[0]} & {end.rail for end in legs[-1]}
        whole = self._objects.place_of(assembly)
        if len(nodes) != 2 or len(curves) != 1:
            raise self._xml.error(whole, "the points of this W_Kr_Anlage do not make a single slip")
        (curve,) = curves
        first, second = (next(end for end in own if end.rail is not curve) for own in legs)
        (a1, b1), (b2, a2) = (
            end.rail.cut(end.at + end.direction * min(curve.length, end.rail.length) / 2)[:: end.direction]
            for end in (first, second)
        )
        self._crossing(whole, [], a1=a1, b1=b1, a2=a2, b2=b2)

    def _diamonds(self, slips: set[str]) -> None:
        """The edges of a diamond cross without a node."""
        found: dict[str, list[tuple[Element, Spot]]] = defaultdict(list)
        for component in self._objects.all("W_Kr_Gsp_Komponente"):
            if component.find("Kreuzung") is not None:
                element = self._objects.target(component, "ID_W_Kr_Gsp_Element")
                assembly = reference(element, "ID_W_Kr_Anlage") or guid(element)
                found[assembly] += [(element, spot) for spot in self.spots(component) if assembly not in slips]
        for entries in filter(None, found.values()):
            element, rails = entries[0][0], dict.fromkeys(spot.rail for _, spot in entries)
            if len(rails) != 2:
                raise self._xml.error(element, f"crossing {label(element)} lacks a position on each of two edges")
            (a1, b1), (a2, b2) = (rail.cut(fmean(s.at for _, s in entries if s.rail is rail)) for rail in rails)
            tag = self._crossing(element, [element for element, _ in entries], a1=a1, b1=b1, a2=a2, b2=b2)
            self._draft.notes.add("The two tracks over {} are taken to run in the same direction.", tag)

    def _crossing(self, element: Element, marked: list[Element], **ends: End) -> str:
        tag = self._draft.tag(guid(element), label(element), guid(element)[:8])
        clearance = self._clearance([Blades(tag, ends, part, None) for part in marked], list(ends.values()))
        node = Crossing(tag, clearance=self._draft.clearance(tag, clearance), source=self._xml.source(element))
        self._draft.join(node, **ends)
        return tag

    def _speeds(self, blades: Blades) -> dict[Leg, float]:
        if blades.component is None:
            return {}
        fields = {leg: f"Geschwindigkeit_{leg[0].upper()}" for leg in LEGS}
        return {
            leg: v for leg, field in fields.items() if (v := self._objects.optional_number(blades.component, field))
        }

    def _clearance(self, parts: list[Blades], ends: list[End]) -> float | None:
        """The marks are signals, to which the point refers."""
        marks = [reference(part.element, field) for part in parts for field in ("ID_Grenzzeichen", "ID_Signal")]
        distances = [
            min(abs(at - end.at) for end in ends if end.rail is rail)
            for mark in marks
            for rail, at, _ in self.spots(self._objects.get(mark))
            if any(end.rail is rail for end in ends)
        ]
        # The legs measure the same mark a few centimetres apart. By the longer, what ends at it would lie inside.
        return min((far for far in distances if far > max(distances) - _SAME_MARK), default=None)


def _other_end(end: End) -> End:
    return end.rail.end if end is end.rail.start else end.rail.start
