"""The tracks of a railML 2 file, with their switches, crossings and connections."""

from typing import NamedTuple

from ....model.layout import BACKWARD, FORWARD, Border, Buffer, Crossing, Direction, Point, Slip, ThreeWay
from ...xml_file import Element, XmlFile, title, word
from ..draft import Draft
from ..rails import End, Rail
from ..turnouts import OTHER_LEG

_FACING: dict[str, Direction] = {"outgoing": FORWARD, "incoming": BACKWARD}
_CROSSING_TYPES = {"": 0, "simpleCrossing": 0, "simpleSwitchCrossing": 1, "doubleSwitchCrossing": 2}
_SWAPPED_LINES = {"a1": "a2", "a2": "a1", "b1": "b2", "b2": "b1"}
_TURNED = {"a1": "b1", "a2": "b2", "b1": "a1", "b2": "a2"}


class Connection(NamedTuple):
    """`end` is to be linked. A train that leaves through it has last run on `rail`, up to `at`, in `direction`."""

    element: Element
    end: End
    rail: Rail
    at: float
    direction: Direction


class Courses(NamedTuple):
    """The ports of a turnout that the main track takes, and the port of each branch by its course."""

    through: tuple[str, ...]
    branches: dict[str, str]
    element: Element


def tag_of(draft: Draft, element: Element, fallback: str = "") -> str:
    wishes = (word(element, "name"), word(element.find("additionalName"), "name"), word(element, "code"))
    return draft.tag(word(element, "id") or fallback or next(filter(None, wishes), element.tag), *wishes)


def position(xml: XmlFile, element: Element, rail: Rail) -> float:
    return rail.position(xml.number(element, "pos"), title(element), xml.source(element))


class Topology:
    """`behind` has, for a rail's end, the connection through which trains come to it."""

    def __init__(self, xml: XmlFile, draft: Draft) -> None:
        self._xml, self._draft = xml, draft
        self._connections: dict[str, Connection] = {}
        self._half_crossings: dict[str, tuple[Element, End, End]] = {}
        self.rails: dict[Element, Rail] = {}
        self.behind: dict[End, Connection] = {}
        self.courses: dict[str, Courses] = {}
        tracks = [track for group in xml.root.iter("tracks") for track in group.iterfind("track")]
        if not tracks:
            raise xml.error(xml.root, "the file lacks an infrastructure with tracks")
        for track in tracks:
            self._track(track)
        self._pair_crossings()
        self._link()

    def _track(self, track: Element) -> None:
        xml, draft = self._xml, self._draft
        begin, end = (xml.child(track, f"trackTopology/{name}") for name in ("trackBegin", "trackEnd"))
        low, high = xml.number(begin, "pos"), xml.number(end, "pos")
        if high < low:
            raise xml.error(end, f"{title(track)} ends before it begins")
        rail = self.rails[track] = draft.rail(tag_of(draft, track), low, high, xml.source(track))
        if word(begin, "absPos") and word(end, "absPos"):
            rail.chainage = xml.number(begin, "absPos"), xml.number(end, "absPos")
        self._track_end(begin, rail.start)
        self._track_end(end, rail.end)
        for element in track.iterfind("trackTopology/connections/*"):
            if element.tag == "switch":
                self._switch(element, rail)
            elif element.tag == "crossing":
                self._crossing(element, rail)

    def _track_end(self, element: Element, end: End) -> None:
        if (connection := element.find("connection")) is not None:
            self._offer(
                Connection(connection, end, end.rail, end.at, BACKWARD if end.direction == FORWARD else FORWARD)
            )
            return
        for name, kind in (("bufferStop", Buffer), ("openEnd", Border), ("macroscopicNode", Border)):
            if (child := element.find(name)) is not None:
                tag = tag_of(self._draft, child, word(element, "id") or self._draft.end_id(end))
                self._draft.join(kind(tag, source=self._xml.source(child)), end=end)
                return

    def _offer(self, connection: Connection) -> None:
        id = self._xml.required(connection.element, "id")
        if self._connections.setdefault(id, connection) is not connection:
            raise self._xml.error(connection.element, f"the id {id} is already used by another connection")

    def _branch(self, connection: Element, rail: Rail, at: float, direction: Direction) -> End:
        stub = self._draft.stub(f"{self._xml.required(connection, 'id')}/branch", self._xml.source(connection))
        self._offer(Connection(connection, stub.end, rail, at, direction))
        return stub.start

    def _switch(self, switch: Element, rail: Rail) -> None:
        xml, draft = self._xml, self._draft
        tag, at, connections = tag_of(draft, switch), position(xml, switch, rail), switch.findall("connection")
        facings = {xml.choice(connection, "orientation", _FACING) for connection in connections}
        if len(facings) != 1 or len(connections) > 2:
            raise xml.error(switch, f"{title(switch)} needs one connection, or two of the same orientation")
        (facing,) = facings
        tip, onward = rail.cut(at, BACKWARD if facing == FORWARD else FORWARD)[::facing]
        fields = draft.dimensions(tag, xml.optional_number(switch, "clearance"), self._slowest(connections))
        through, *ports = self._hands(switch, connections[0], tag) if len(connections) == 1 else self._fan(switch)
        ends = {port: self._branch(branch, rail, at, facing) for port, branch in zip(ports, connections, strict=True)}
        self.courses[tag] = Courses((through,), dict(zip(map(_course, connections), ports, strict=True)), switch)
        if len(connections) == 2:
            draft.join(ThreeWay(tag, source=xml.source(switch), **fields), tip=tip, **{through: onward}, **ends)
            return
        straight = OTHER_LEG[through] if self._branch_is_straight(switch, connections[0]) else OTHER_LEG[ports[0]]
        draft.join(Point(tag, straight, source=xml.source(switch), **fields), tip=tip, **{through: onward}, **ends)

    def _hands(self, switch: Element, connection: Element, tag: str) -> list[str]:
        """The legs of the main track and of the branch."""
        if (course := _course(connection)) in OTHER_LEG:
            return [OTHER_LEG[course], course]
        if (course := _main_course(switch)) in OTHER_LEG:
            return [course, OTHER_LEG[course]]
        self._draft.notes.add("The file does not say to which side {} branch: taken as to the right.", tag)
        return ["left", "right"]

    def _fan(self, switch: Element) -> list[str]:
        """The legs of a three-way point: that of the main track, then those of the branches."""
        legs = {"left": "left", "straight": "middle", "right": "right"}
        branches = [self._xml.choice(connection, "course", legs) for connection in switch.iterfind("connection")]
        if branches[0] == branches[1]:
            raise self._xml.error(switch, f"both branches of {title(switch)} have the same course")
        return [*(set(legs.values()) - set(branches)), *branches]

    def _branch_is_straight(self, switch: Element, connection: Element) -> bool:
        if _course(connection) == "straight":
            return _main_course(switch) in OTHER_LEG
        main_radius = self._xml.optional_number(switch, "trackContinueRadius")
        return bool(main_radius) and self._xml.optional_number(connection, "radius") == 0

    def _slowest(self, connections: list[Element]) -> float | None:
        return min(filter(None, (self._xml.optional_number(c, "maxSpeed") for c in connections)), default=None)

    def _crossing(self, crossing: Element, rail: Rail) -> None:
        xml, draft = self._xml, self._draft
        at, connections = position(xml, crossing, rail), crossing.findall("connection")
        curves = 0 if word(crossing, "type").startswith("other:") else xml.choice(crossing, "type", _CROSSING_TYPES)
        before, after = rail.cut(at)
        if len(connections) == 1 and not curves:
            self._half_crossings[xml.required(connections[0], "id")] = (crossing, before, after)
            return
        connections.sort(key=lambda connection: word(connection, "orientation"))
        oriented = [word(connection, "orientation") for connection in connections]
        if len(connections) != 2 or (curves and oriented != ["incoming", "outgoing"]):
            raise xml.error(crossing, f"{title(crossing)} needs one incoming and one outgoing connection")
        tag, (incoming, outgoing) = tag_of(draft, crossing), connections
        ports = self._crossing_ports(crossing, incoming, outgoing, curves)
        branches = self._branch(incoming, rail, at, BACKWARD), self._branch(outgoing, rail, at, FORWARD)
        ends = dict(zip(ports, (before, after, *branches), strict=True))
        clearance, source = xml.optional_number(crossing, "clearance"), xml.source(crossing)
        if curves:
            fields = draft.dimensions(tag, clearance, self._slowest(connections))
            draft.join(Slip(tag, double=curves == 2, source=source, **fields), **ends)
            self.courses[tag] = Courses(ports[:2], {_course(incoming): ports[2], _course(outgoing): ports[3]}, crossing)
        else:
            draft.join(Crossing(tag, clearance=draft.clearance(tag, clearance), source=source), **ends)

    def _crossing_ports(self, crossing: Element, incoming: Element, outgoing: Element, curves: int) -> tuple[str, ...]:
        """The ports of the main track before and after, and of the incoming and the outgoing branch."""
        hands = (_course(outgoing), _course(incoming), OTHER_LEG.get(_main_course(crossing), "right"))
        ports: tuple[str, ...] = ("a1", "b1", "a2", "b2")
        if next(hand for hand in hands if hand in OTHER_LEG) == "left":
            ports = tuple(_SWAPPED_LINES[port] for port in ports)
        if curves != 1:
            return ports
        closed = [word(connection, "passable").lower() in ("false", "0") for connection in (incoming, outgoing)]
        if closed[0] == closed[1]:
            help = 'Set passable="false" on the connection that cannot be reached from the main track.'
            raise self._xml.error(crossing, f"{title(crossing)} lacks the side on which its curve lies", help)
        curve_starts = ports[0] if closed[0] else ports[2]
        return ports if curve_starts == "a1" else tuple(_TURNED[port] for port in ports)

    def _pair_crossings(self) -> None:
        """A diamond may be written once on each of its tracks, with the two connected to each other."""
        while self._half_crossings:
            crossing, a1, b1 = self._half_crossings.pop(next(iter(self._half_crossings)))
            other = self._half_crossings.pop(word(crossing.find("connection"), "ref"), None)
            if other is None:
                raise self._xml.error(crossing, f"{title(crossing)} needs one incoming and one outgoing connection")
            tag = tag_of(self._draft, crossing)
            clearance = self._draft.clearance(tag, self._xml.optional_number(crossing, "clearance"))
            node = Crossing(tag, clearance=clearance, source=self._xml.source(crossing))
            self._draft.join(node, a1=a1, b1=b1, a2=other[1], b2=other[2])
            self._draft.notes.add("The two tracks over {} are taken to run in the same direction.", tag)

    def _link(self) -> None:
        for id, connection in self._connections.items():
            ref = self._xml.required(connection.element, "ref")
            other = self._connections.get(ref)
            if other is None or self.behind.get(connection.end) is other:
                continue
            answer = word(other.element, "ref")
            if other is connection or (answer != id and answer in self._connections):
                cause = f"connection {id} refers to {ref}, but that refers to {answer}"
                raise self._xml.error(connection.element, cause, "Two connections must refer to each other.")
            self._draft.link(connection.end, other.end, id, self._xml.source(connection.element))
            self.behind |= {connection.end: other, other.end: connection}
        for id, connection in self._connections.items():
            if connection.end not in self.behind:
                tag = self._draft.tag(id)
                self._draft.join(Border(tag, source=self._xml.source(connection.element)), end=connection.end)
                self._draft.notes.add("A connection to something outside the file is taken as a border: {}.", tag)


def _course(connection: Element) -> str:
    return word(connection, "course").lower()


def _main_course(turnout: Element) -> str:
    return word(turnout, "trackContinueCourse").lower()
