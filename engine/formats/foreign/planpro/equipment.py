"""What stands along the edges of a PlanPro file."""

from collections import defaultdict
from itertools import pairwise

from ....model.layout import BACKWARD, FORWARD, Buffer, Derailer, LevelCrossing, Platform, Signal, Zone
from ....model.wording import tidy
from ...xml_file import Element
from ..draft import Draft
from ..rails import Rail
from . import detection
from .objects import Objects, guid, label, value
from .topology import Spot, Topology

_ROLES = {
    "Hauptsignal": ("main",),
    "Mehrabschnittssignal": ("main",),
    "Zugdeckungssignal": ("main",),
    "Hauptsperrsignal": ("main", "shunt"),
    "Mehrabschnittssperrsignal": ("main", "shunt"),
    "Sperrsignal": ("shunt",),
    "Vorsignal": ("distant",),
    "Vorsignalwiederholer": ("repeater",),
}
_SIDINGS = ("Nebengleis", "Anschlussgleis")
_SAME_SPOT = 1
"""Metres within which a signal stands at a buffer, or where a siding begins."""


class Equipment:
    """`shoes` has the tags of each derailer's parts."""

    def __init__(self, objects: Objects, topology: Topology, draft: Draft) -> None:
        self._objects, self._topology, self._draft, self._source = objects, topology, draft, objects.xml.source
        self.shoes: dict[str, list[str]] = defaultdict(list)
        self._ways = objects.grouped("Fstr_Fahrweg", "ID_Start")
        self._sidings()
        self._signals(self._buffers())
        detection.read(objects, topology, draft)
        self._derailers()
        self._crossings_and_platforms()
        self._speeds()
        self._gradients()

    def _tag(self, element: Element, *wishes: str) -> str:
        return self._draft.tag(guid(element), *wishes, label(element), guid(element)[:8])

    def _sidings(self) -> None:
        for use in self._objects.all("Gleis_Art"):
            if value(use, "Gleisart") in _SIDINGS:
                for rail, low, high in self._topology.stretches(use):
                    rail.sidings.append((low, high))
        for rail in self._topology.rails.values():
            edges = sorted(at for siding in rail.sidings for at in siding)
            for at in edges:
                alone = sum(abs(at - other) < _SAME_SPOT for other in (*edges, rail.start.at, rail.end.at)) == 1
                if alone and rail.start.at < at < rail.end.at:
                    self._draft.link(*rail.cut(at), f"{rail.tag[:8]}/{tidy(at)}", rail.source)

    def _buffers(self) -> set[str]:
        """A fictitious signal at a buffer only names it as a destination. Returns those signals."""
        at_buffer: dict[Rail, list[tuple[Element, float]]] = defaultdict(list)
        for signal in self._objects.all("Signal"):
            for rail, at, _ in self._topology.spots(signal) if _is_fictitious(signal) else ():
                if guid(signal) not in self._ways:
                    at_buffer[rail].append((signal, at))
        absorbed, stopped = set(), set()
        for buffer in self._objects.all("Gleis_Abschluss"):
            for rail, at, _ in self._topology.spots(buffer):
                goals = [signal for signal, there in at_buffer[rail] if abs(there - at) < _SAME_SPOT]
                tag = self._tag(goals[0]) if goals else self._tag(buffer, f"buffer-{guid(buffer)[:8]}")
                self._draft.buffer(Buffer(tag, source=self._source(buffer)), rail, at)
                absorbed.add(tag)
                stopped.add(rail)
        self._topology.name_open_ends(stopped)
        return absorbed

    def _signals(self, absorbed: set[str]) -> None:
        for signal in self._objects.all("Signal"):
            if guid(signal) in absorbed or not (roles := _roles(signal)):
                continue
            rail, at, direction = self._place(signal)
            if direction is None:
                raise self._objects.xml.error(signal, f"signal {label(signal)} lacks a Wirkrichtung: in or gegen")
            tag = self._tag(signal)
            entrances = (siding[direction == BACKWARD] for siding in rail.sidings)
            if roles == {"shunt"} and 0 < at < rail.length and any(abs(at - e) < _SAME_SPOT for e in entrances):
                roles.add("main")
                self._draft.notes.add("A shunt signal between a main track and a siding ends train routes: {}.", tag)
            flags = dict.fromkeys(roles, True) | {"virtual": _is_fictitious(signal)}
            rail.things.append(Signal(tag, at, direction, source=self._source(signal), **flags))

    def _place(self, signal: Element) -> Spot:
        """A signal between two tracks is measured from both. It governs the one on which its routes start."""
        spots = list(self._topology.spots(signal))
        if not spots:
            raise self._objects.xml.error(signal, f"signal {label(signal)} lacks its position")
        used = {part.rail for way in self._ways.get(guid(signal), ()) for part in self._topology.stretches(way)}
        offsets = [
            abs(self._objects.optional_number(place, "Seitlicher_Abstand") or 0)
            for place in signal.iterfind("Punkt_Objekt_TOP_Kante")
        ]
        return min(zip(spots, offsets, strict=True), key=lambda entry: (entry[0].rail not in used, entry[1]))[0]

    def _derailers(self) -> None:
        places: dict[Element, list[Spot]] = defaultdict(list)
        for component in self._objects.all("W_Kr_Gsp_Komponente"):
            if component.find("Entgleisungsschuh") is not None:
                places[self._objects.target(component, "ID_W_Kr_Gsp_Element")] += self._topology.spots(component)
        for element, spots in places.items():
            if toe := self._common_toe(spots):
                spots = [toe]
                text = "A derailer with a shoe on each leg of a point is placed at its toe: {}."
                self._draft.notes.add(text, label(element))
            elif len(spots) > 1:
                self._draft.notes.add("The shoes of {} are read as derailers that move alone.", label(element))
            for number, (rail, at, direction) in enumerate(spots, 1):
                tag = self._tag(element) if number == 1 else self._draft.tag(f"{label(element)}/{number}")
                self.shoes[guid(element)].append(tag)
                rail.things.append(Derailer(tag, at, direction, source=self._source(element)))

    def _common_toe(self, shoes: list[Spot]) -> Spot | None:
        """Two shoes that move together stop all that comes to the toe, and neither protects one leg from the other."""
        ahead = {rail.end if direction == FORWARD else rail.start for rail, _, direction in shoes if direction}
        for blades in self._topology.blades.values() if len(shoes) == 2 else ():
            if ahead == {blades.ends["left"], blades.ends["right"]}:
                tip = blades.ends["tip"]
                return Spot(tip.rail, tip.at, tip.direction)
        return None

    def _crossings_and_platforms(self) -> None:
        for crossing in self._objects.all("BUE_Anlage"):
            tag = self._tag(crossing)
            for rail, at, _ in self._topology.spots(crossing):
                rail.things.append(LevelCrossing(tag, at, source=self._source(crossing)))
        for platform in self._objects.all("Bahnsteig_Kante"):
            tag = self._tag(platform, value(platform, "Bezeichnung_Bahnsteig_Kante"))
            for rail, low, high in self._topology.stretches(platform):
                rail.platforms.append(Platform(tag, low, high, source=self._source(platform)))

    def _speeds(self) -> None:
        profiles = self._objects.all("Geschwindigkeitsprofil")
        for profile in profiles:
            speed = tidy(self._objects.number(profile, "Geschwindigkeit"))
            direction = {"in": FORWARD, "gegen": BACKWARD}.get(value(profile, "Wirkrichtung"))
            for rail, low, high in self._topology.stretches(profile):
                rail.speeds.append(Zone(speed, low, high, direction, source=self._source(profile)))
        limits = (self._objects.optional_number(way, "Fstr_V_Hg") for way in self._objects.all("Fstr_Fahrweg"))
        self._draft.line_speed = max(filter(None, limits), default=None)

    def _gradients(self) -> None:
        heights: dict[Rail, list[tuple[float, float]]] = defaultdict(list)
        for mark in self._objects.all("Hoehenpunkt"):
            for rail, at, _ in self._topology.spots(mark):
                heights[rail].append((at, self._objects.number(mark, "Hoehenpunkt_Hoehe")))
        for rail, own in heights.items():
            for (low, before), (high, after) in pairwise(sorted(own)):
                if high - low >= 1 and before != after:
                    rail.gradients.append(Zone(tidy(1000 * (after - before) / (high - low)), low, high))
        self._draft.notes.add("Track is taken as level, except between two heights on one edge.")


def _is_fictitious(signal: Element) -> bool:
    return signal.find("Signal_Fiktiv") is not None


def _roles(signal: Element) -> set[str]:
    functions = [entry.findtext("Wert", "") for entry in signal.iter("Fiktives_Signal_Funktion")]
    fictitious = {"shunt" if function.startswith("Rangier") else "main" for function in functions}
    return fictitious or set(_ROLES.get(value(signal, "Signal_Art"), ()))
