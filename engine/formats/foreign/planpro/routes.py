"""The routes and overlaps of a PlanPro file. Each is given as the stretches of track that it runs over."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from ....model.layout import LEGS
from ....model.stated import StatedOption, StatedOverlap, StatedRoute, StatedTable, Topic
from ....model.table import Kind, Positions
from ....model.wording import tidy
from ...xml_file import Element
from ..draft import Imported
from ..notes import Notes
from ..rails import ROUNDING, End
from ..stating import facing_points, route_ids
from .flanks import Flanks
from .objects import Objects, guid, reference, value
from .topology import Topology


class Routes:
    def __init__(
        self, objects: Objects, topology: Topology, imported: Imported, shoes: Mapping[str, list[str]]
    ) -> None:
        self._objects, self._topology, self._imported = objects, topology, imported
        self._notes = Notes()
        self.flanks = Flanks(objects, imported, shoes, self._notes)
        self._legs = {blades.ends[leg]: (blades, leg) for blades in topology.blades.values() for leg in LEGS}

    def table(self) -> StatedTable:
        """The file repeats a route for each of its overlaps, each of which may have a speed of its own."""
        entries = self._objects.all("Fstr_Zug_Rangier")
        ids = route_ids([self._names(entry) for entry in entries])
        routes, served = [], defaultdict(list)
        for id, entry in zip(ids, entries, strict=True):
            routes.append(self._route(id, entry))
            served[reference(entry, "ID_Fstr_DWeg")].append(id)
        omits: set[Topic] = {"sections", "derailers", "conflicts"}
        overlaps = tuple(self._overlaps(served))
        notes = self._notes.sentences({})
        return StatedTable(
            tuple(routes), overlaps, omits=frozenset(omits), notes=notes, file=self._imported.layout.file
        )

    def _names(self, entry: Element) -> tuple[str, str]:
        way = self._objects.target(entry, "ID_Fstr_Fahrweg")
        ends = "-".join(self._imported.name(reference(way, field)) for field in ("ID_Start", "ID_Ziel"))
        name = value(entry, "Fstr_Bedienstring") or ends + (":shunt" if _kind(entry) == "shunt" else "")
        return f"{name}/{guid(entry)[:8]}", name

    def _route(self, id: str, entry: Element) -> StatedRoute:
        way, kind = self._objects.target(entry, "ID_Fstr_Fahrweg"), _kind(entry)
        start, destination = (self._objects.required(way, field).upper() for field in ("ID_Start", "ID_Ziel"))
        goal = self._objects.get(destination)
        onto_the_line = kind == "train" and goal is not None and goal.find("Signal_Fiktiv") is not None
        start, destination = self._imported.name(start), self._imported.name(destination)
        points = self._route_points(id, way, start, destination)
        return StatedRoute(
            id,
            start,
            destination,
            kind,
            points,
            flank=self.flanks.of(points),
            omits=frozenset(("overlaps",) if onto_the_line else ()),
            source=self._objects.xml.source(entry),
        )

    def _route_points(self, id: str, way: Element, start: str, destination: str) -> Positions:
        """The edges alone fix the way, so a stretch that is given on the wrong side of its signal does no harm."""
        network, stated, by_edges = self._imported.network, self._points(way), self._points(way, margin=math.inf)
        path = network.trace(start, destination, by_edges) if start in network.signals else None
        if path is None:
            return stated
        points = {point: by_edges[point] for point in path.points if point in by_edges}
        if points.keys() - stated.keys():
            self._notes.add("The stretches of these routes have a gap, so their whole edges are followed: {}.", id)
        return {**points, **stated}

    def _overlaps(self, served: Mapping[str, list[str]]) -> Iterator[StatedOverlap]:
        """Facing points are always locked, trailing ones only where the file says so."""
        locks = self._objects.grouped("Fstr_DWeg_W_Kr", "ID_Fstr_DWeg")
        for overlap in self._objects.all("Fstr_DWeg"):
            way = self._objects.target(overlap, "ID_Fstr_Fahrweg")
            signal, points = self._imported.name(reference(way, "ID_Start")), self._points(way)
            length = tidy(sum(part.high - part.low for part in self._topology.stretches(way)))
            locked = facing_points(self._imported.network, signal, points) | {
                self._imported.name(reference(lock, "ID_W_Kr_Gsp_Element"))
                for lock in locks.get(guid(overlap), ())
                if value(lock, "Element_Verschluss") == "true"
            }
            id = f"{signal}/{value(overlap, 'Bezeichnung_Fstr_DWeg') or guid(overlap)[:8]}"
            source = self._objects.xml.source(overlap)
            option = StatedOption(id, {point: leg for point, leg in points.items() if point in locked}, source=source)
            routes, speed = tuple(served.get(guid(overlap), ())), self._objects.optional_number(overlap, "DWeg_V")
            yield StatedOverlap(signal, (option,), length, "train", routes=routes, source=source, speed=speed)

    def _points(self, way: Element, margin: float = ROUNDING) -> Positions:
        """A point is passed where the way has both its tip and one of its legs."""
        reached: list[End] = [
            end
            for rail, low, high in self._topology.stretches(way)
            for end in (rail.start, rail.end)
            if low - margin <= self._topology.positions[end] <= high + margin
        ]
        passed = (self._legs[end] for end in reached if end in self._legs)
        return {self._imported.name(blades.tag): leg for blades, leg in passed if blades.ends["tip"] in reached}


def _kind(route: Element) -> Kind:
    return "shunt" if value(route, "Fstr_Art").startswith("R") or route.find("Fstr_Rangier") is not None else "train"
