"""The routes of a railML 2 file. The Norwegian dialect and its relatives add them to the infrastructure."""

from ....model.layout import Slip
from ....model.stated import FLANK_TOPICS, StatedOption, StatedOverlap, StatedRoute, StatedTable, Topic
from ....model.table import Flank, Positions
from ....model.wording import in_order
from ...xml_file import Element, XmlFile, flag, title, word
from ..draft import Imported
from ..notes import Notes
from ..stating import distance_to, route_ids
from ..turnouts import CURVES, STRAIGHT_RUNS, resolved, towards
from .topology import Courses, Topology

_OMITS: frozenset[Topic] = FLANK_TOPICS | {"trailing points", "derailers", "conflicts", "shunt routes"}


def read(xml: XmlFile, topology: Topology, imported: Imported) -> StatedTable:
    reader = _Reader(xml, topology, imported)
    elements = [route for group in xml.root.iter("routes") for route in group.iterfind("route")]
    ids = route_ids([(word(route, "id"), word(route, "name")) for route in elements])
    routes = [reader.route(element, id) for element, id in zip(elements, ids, strict=True)]
    overlaps = [found for pair in zip(elements, routes, strict=True) if (found := reader.overlap(*pair))]
    return StatedTable(
        tuple(routes),
        tuple(overlaps),
        omits=_OMITS if overlaps else _OMITS | {"overlaps"},
        notes=reader.notes.sentences({}),
        file=xml.name,
    )


class _Reader:
    def __init__(self, xml: XmlFile, topology: Topology, imported: Imported) -> None:
        self._xml, self._imported = xml, imported
        self.notes = Notes()
        # Some dialects refer to a switch by its name.
        self._courses = {imported.name(tag): (tag, courses) for tag, courses in topology.courses.items()}
        self._courses |= {tag: (tag, courses) for tag, courses in topology.courses.items()}
        self._areas = {word(area, "id") for area in xml.root.iter("area")}

    def route(self, element: Element, id: str) -> StatedRoute:
        start, end = (self._imported.name(self._xml.required(element, ref)) for ref in ("entryRef", "exitRef"))
        listed = element.findall("releaseGroup/trackSectionRef")
        names = {entry: self._imported.name(word(entry, "ref")) for entry in listed}
        omits: set[Topic] = set() if word(element, "overlapEndRef") else {"overlaps"}
        if not listed or self._areas & {word(entry, "ref") for entry in listed} - self._imported.names.keys():
            omits.add("sections")
        on_way = [name for entry, name in names.items() if not flag(entry, "flankProtection")]
        return StatedRoute(
            id,
            start,
            end,
            points=self._positions(element, "switchAndPosition", start),
            sections=() if "sections" in omits else tuple(on_way),
            flank=Flank(clear=in_order(name for entry, name in names.items() if flag(entry, "flankProtection"))),
            omits=frozenset(omits),
            source=self._xml.source(element),
        )

    def overlap(self, element: Element, route: StatedRoute) -> StatedOverlap | None:
        if not (limit := word(element, "overlapEndRef")):
            return None
        points = self._positions(element, "overlapSwitchAndPosition", route.destination)
        length = distance_to(self._imported, route.destination, points, [limit])
        if length is None:
            self.notes.add("The end of the overlap does not lie behind the destination of {}.", route.id)
        option = StatedOption(f"{route.id}/overlap", points, source=route.source)
        return StatedOverlap(route.destination, (option,), length, routes=(route.id,), source=route.source)

    def _positions(self, route: Element, path: str, start: str) -> Positions:
        points: dict[str, str] = {}
        runs: dict[str, list[tuple[str, str]]] = {}
        for entry in route.iterfind(path):
            ref = self._xml.required(entry, "switchRef")
            if ref not in self._courses:
                points[ref] = "right" if word(entry, "switchPosition") == "right" else "left"
                continue
            tag, courses = self._courses[ref]
            node, ports = self._imported.nodes[tag], self._ports(entry, courses)
            if isinstance(node, Slip):
                # Where a branch is named, the other end of the run is the main track if the way there allows.
                possible = (*CURVES[: 1 + node.double], *STRAIGHT_RUNS)
                fitting = [run for run in runs.get(node.name, possible) if set(ports) <= set(run)]
                runs[node.name] = fitting or runs[node.name]
            else:
                points |= towards(node, ports[0])
        return resolved(self._imported.network, start, points, runs)

    def _ports(self, entry: Element, courses: Courses) -> tuple[str, ...]:
        branches = {course: (port,) for course, port in courses.branches.items() if course}
        meanings: dict[str, tuple[str, ...]] = {"straight": courses.through}
        meanings |= {
            port: (port,) for port in (*courses.through, *courses.branches.values()) if port in ("left", "right")
        }
        meanings |= branches | {word(courses.element, "trackContinueCourse").lower() or "straight": courses.through}
        if len(courses.branches) == 1:
            legs = [courses.through, tuple(courses.branches.values())]
            normal = meanings.get(word(courses.element, "normalPosition"), courses.through)
            meanings |= {"normal": normal, "reverse": legs[normal == legs[0]]}
        if not word(entry, "switchPosition"):
            raise self._xml.error(entry, f"the route lacks the position of {title(courses.element)}")
        return self._xml.choice(entry, "switchPosition", meanings)
