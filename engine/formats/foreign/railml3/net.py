"""The microscopic net elements of a railML 3 file: how long they are, and what lies where on them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from ....model.layout import BACKWARD, FORWARD, Direction
from ....model.wording import tidy
from ...xml_file import Element, XmlFile, refs, title, word
from ..draft import Draft
from ..meetings import bearing
from ..rails import End, Rail

_DIRECTIONS: dict[str, Direction | None] = {"normal": FORWARD, "reverse": BACKWARD, "both": None, "": None}


class Spot(NamedTuple):
    rail: Rail
    at: float
    direction: Direction | None


class Stretch(NamedTuple):
    """`sense` is the way in which the located thing runs along the rail, `direction` that in which it applies."""

    rail: Rail
    start: float
    end: float
    sense: Direction
    direction: Direction | None


def label(element: Element | None) -> str:
    if element is None:
        return ""
    return word(element.find("name"), "name") or word(element.find("designator"), "entry")


def extras(element: Element | None, key: str) -> list[str]:
    """What railML has no word for, Lockwright's own files keep in designators."""
    designators = () if element is None else element.iterfind("designator")
    return [word(entry, "entry") for entry in designators if word(entry, "register") == f"_Lockwright:{key}"]


class Net:
    """`members` has the net elements of each track."""

    def __init__(self, xml: XmlFile, draft: Draft) -> None:
        self.xml, self.draft = xml, draft
        self._elements = self._micro_elements()
        self._metres_per_unit = {
            word(system, "id"): 1000 if word(system, "units").lower().startswith(("km", "kilo")) else 1
            for system in xml.root.iter("linearPositioningSystem")
        }
        tracks = {word(track, "id"): track for track in self.all("track")}
        self.members = {
            id: [word(part, "netElementRef") for part in track.iterfind("linearLocation/associatedNetElement")]
            for id, track in tracks.items()
        }
        own_track = {members[0]: tracks[id] for id, members in self.members.items() if len(members) == 1}
        lengths = self._lengths(tracks)
        self.rails: dict[str, Rail] = {}
        for id, element in self._elements.items():
            tag = draft.tag(id, label(element), label(own_track.get(id)))
            self.rails[id] = draft.rail(tag, 0, lengths[id], xml.source(element))
            for first, last in list(self._measures(element).values())[:1]:
                self.rails[id].chainage = first, last
            if "true" in extras(own_track.get(id), "shuntOnly"):
                self.rails[id].sidings.append((0, lengths[id]))
        self._interlocked: dict[str, list[Element]] = defaultdict(list)
        for asset in xml.root.iterfind("interlocking//refersTo/.."):
            if str(asset.tag).endswith("IL") or asset.tag == "movableCrossing":
                self._interlocked[word(asset.find("refersTo"), "ref")].append(asset)

    def all(self, tag: str) -> Iterator[Element]:
        return self.xml.root.iterfind(f".//functionalInfrastructure/*/{tag}")

    def tag(self, element: Element) -> str:
        """An element may go by the name of its counterpart in the interlocking, but not a slip by that of a half."""
        names = {label(asset) for asset in self.assets(element)}
        return self.draft.tag(word(element, "id") or element.tag, label(element), *names if len(names) == 1 else ())

    def numbers(self, element: Element, key: str) -> list[float]:
        texts = (text for entry in extras(element, key) for text in entry.split())
        return [tidy(self.xml.decimal(element, text, f"{key} of {title(element)}")) for text in texts]

    def node_fields(self, element: Element, tag: str) -> dict[str, Any]:
        """What every kind of node has."""
        for area in extras(element, "area"):
            self.draft.areas[area].append(tag)
        hint = self.numbers(element, "draw")
        return {"source": self.xml.source(element), "hint": tuple(hint) if len(hint) == 2 else None}

    def assets(self, element: Element) -> list[Element]:
        """The element's counterparts in the interlocking."""
        return self._interlocked.get(word(element, "id"), [])

    def bearing(self, end: End) -> float | None:
        return bearing(self._polyline(self._elements[end.rail.tag])[:: end.direction])

    def spots(self, element: Element) -> Iterator[Spot]:
        for location in element.iterfind("spotLocation"):
            if rail := self._rail(location):
                at = self._position(rail, location, "pos", "intrinsicCoord", "linearCoordinate")
                if at is None:
                    raise self.xml.error(location, f"{title(element)} lacks its position: pos or intrinsicCoord")
                at = rail.position(at, title(element), self.xml.source(location))
                yield Spot(rail, at, self.xml.choice(location, "applicationDirection", _DIRECTIONS))

    def spot(self, element: Element) -> Spot | None:
        found = next(self.spots(element), None)
        if found is None:
            text = "What has no place on the microscopic level is left out: {}."
            self.draft.notes.add(text, label(element) or word(element, "id"))
        return found

    def stretches(self, element: Element) -> Iterator[Stretch]:
        for location in element.iterfind("linearLocation"):
            applies = self.xml.choice(location, "applicationDirection", _DIRECTIONS)
            for part in location.iterfind("associatedNetElement"):
                if rail := self._rail(part):
                    start, end = (
                        self._position(rail, part, f"pos{side}", f"intrinsicCoord{side}", f"linearCoordinate{side}")
                        for side in ("Begin", "End")
                    )
                    kept = word(part, "keepsOrientation").lower() not in ("false", "0")
                    start, end = (0, rail.length) if start is None or end is None else (start, end)
                    sense = FORWARD if kept else BACKWARD
                    direction = None if applies is None else FORWARD if applies == sense else BACKWARD
                    yield Stretch(rail, start, end, sense, direction)

    def spots_of_sections(self) -> dict[str, tuple[Rail, float]]:
        spots = {}
        for track in self.all("track"):
            rails = [self.rails[id] for id in self.members[word(track, "id")] if id in self.rails]
            for section, _, at in (entry.partition(" ") for entry in extras(track, "section") if rails):
                spots[section] = rails[0], self.xml.decimal(track, at, f"the place of {section}")
        return spots

    def _rail(self, location: Element) -> Rail | None:
        """None on a coarser level."""
        ref = self.xml.required(location, "netElementRef")
        if ref not in self.declared:
            raise self.xml.error(location, f"there is no netElement {ref}")
        return self.rails.get(ref)

    def _position(self, rail: Rail, location: Element, metres: str, fraction: str, coordinate: str) -> float | None:
        if (at := self.xml.optional_number(location, metres)) is not None:
            return at
        if (share := self.xml.optional_number(location, fraction)) is not None:
            return share * rail.length
        for point in location.iterfind(coordinate):
            first, last = self._measures(self._elements[rail.tag]).get(word(point, "positioningSystemRef"), (0, 0))
            if first != last:
                return (self._measure(point) - first) / (last - first) * rail.length
        return None

    def _micro_elements(self) -> dict[str, Element]:
        elements: dict[str, Element] = {}
        for element in self.xml.root.iterfind(".//netElements/netElement"):
            if elements.setdefault(id := self.xml.required(element, "id"), element) is not element:
                raise self.xml.error(element, f"the id {id} is already used by another netElement")
        self.declared = set(elements)
        levels = [level for level in self.xml.root.iter("level") if word(level, "descriptionLevel")]
        micro = [level for level in levels if word(level, "descriptionLevel").lower() == "micro"]
        fine = {ref for level in micro for ref in refs(level, "networkResource")}
        coarse = {ref for level in levels for ref in refs(level, "networkResource")} - fine
        found = {id: e for id, e in elements.items() if id not in coarse and e.find("*/elementPart") is None}
        if not found:
            raise self.xml.error(self.xml.root, "the file lacks a topology with net elements on the microscopic level")
        return found

    def _lengths(self, tracks: dict[str, Element]) -> dict[str, float]:
        """From the element, its own track, its chainage, its share of a longer track, or its drawing, in this order."""
        of_track = {id: self.xml.optional_number(track.find("length"), "value") for id, track in tracks.items()}
        own = {self.members[id][0]: length for id, length in of_track.items() if len(self.members[id]) == 1}
        lengths: dict[str, float] = {}
        for id, element in self._elements.items():
            by_chainage = [abs(last - first) for first, last in self._measures(element).values() if first != last]
            stated = (self.xml.optional_number(element, "length"), own.get(id) or None, *by_chainage)
            if (length := next((value for value in stated if value is not None), None)) is not None:
                if length < 0:
                    raise self.xml.error(element, f"the length of {title(element)} is negative")
                lengths[id] = length
        drawn = {id: sum(map(math.dist, *zip(*pairwise(line), strict=True))) for id, line in self._drawn(lengths)}
        for track, length in of_track.items():
            missing = [id for id in self.members[track] if id not in lengths]
            left = (length or 0) - sum(lengths.get(id, 0) for id in self.members[track])
            weights = [drawn.get(id, len(missing) == 1) for id in missing]
            if left > 0 and missing and all(weights) and set(missing) <= self._elements.keys():
                lengths |= {id: left * weight / sum(weights) for id, weight in zip(missing, weights, strict=True)}
                self.draft.notes.add("No length is given for {}: taken as a share of the track's.", *missing)
        for id, element in self._elements.items():
            if id not in lengths:
                if not drawn.get(id):
                    raise self.xml.error(element, f"{title(element)} lacks a length, and nothing else gives one")
                lengths[id] = drawn[id]
                self.draft.notes.add("No length is given for {}: measured from the coordinates, as metres.", id)
        return lengths

    def _drawn(self, known: dict[str, float]) -> Iterator[tuple[str, list[tuple[float, float]]]]:
        for id, element in self._elements.items():
            if id not in known and len(line := self._polyline(element)) > 1:
                yield id, line

    def _coordinates(self, element: Element, kind: str) -> dict[str, list[tuple[float, Element]]]:
        """Per positioning system, the element's coordinates in order, each with its share of the length."""
        found = defaultdict(list)
        for mark in element.iterfind("associatedPositioningSystem/intrinsicCoordinate"):
            for point in mark.iterfind(kind):
                found[word(point, "positioningSystemRef")].append((self.xml.number(mark, "intrinsicCoord"), point))
        return {system: sorted(points, key=lambda entry: entry[0]) for system, points in found.items()}

    def _measures(self, element: Element) -> dict[str, tuple[float, float]]:
        """Per positioning system, the chainage of both ends in metres."""
        return {
            system: (self._measure(points[0][1]), self._measure(points[-1][1]))
            for system, points in self._coordinates(element, "linearCoordinate").items()
            if (points[0][0], points[-1][0]) == (0, 1)
        }

    def _measure(self, point: Element) -> float:
        return self.xml.number(point, "measure") * self._metres_per_unit.get(word(point, "positioningSystemRef"), 1)

    def _polyline(self, element: Element) -> list[tuple[float, float]]:
        points = next(iter(self._coordinates(element, "geometricCoordinate").values()), [])
        return [(self.xml.number(point, "x"), self.xml.number(point, "y")) for _, point in points]
