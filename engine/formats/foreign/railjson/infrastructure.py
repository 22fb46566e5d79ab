"""The track sections of a RailJSON file, with their switches and equipment."""

import math
from collections.abc import Mapping

from ....model.layout import (
    BACKWARD,
    DEFAULT_SPEED,
    FORWARD,
    Buffer,
    Crossing,
    Detector,
    Direction,
    Joint,
    Signal,
    Zone,
)
from ....model.wording import tidy
from ..draft import Draft
from ..meetings import Meeting, bearing, pair, shape_of
from ..rails import End, Rail
from ..records import Record

Groups = Mapping[str, list[tuple[str, str]]]
"""Each position of a switch, with the pairs of ports that it joins."""

DIRECTIONS: dict[str, Direction] = {"START_TO_STOP": FORWARD, "STOP_TO_START": BACKWARD}
_STRAIGHT = [("A1", "B1"), ("A2", "B2")]
_BUILT_IN: dict[str, Groups] = {
    "link": {"STATIC": [("A", "B")]},
    "point_switch": {"A_B1": [("A", "B1")], "A_B2": [("A", "B2")]},
    "crossing": {"STATIC": _STRAIGHT},
    "single_slip_switch": {"STATIC": _STRAIGHT, "A1_B2": [("A1", "B2")]},
    "double_slip_switch": {f"{a}_{b}": [(a, b)] for a in ("A1", "A2") for b in ("B1", "B2")},
}
_KMH_PER_MS = 3.6


class Infrastructure:
    """`groups` has the positions of each switch by its id, in terms of the ports of our node.

    An id is unique only among its own kind, so each tag starts with the kind.
    """

    def __init__(self, root: Record, draft: Draft) -> None:
        self._draft = draft
        self._rails: dict[str, Rail] = {}
        self._bearings: dict[End, float] = {}
        self.groups: dict[str, Groups] = {}
        for track in root.records("track_sections", "track section"):
            self._track(track)
        for section in root.records("speed_sections", "speed section"):
            self._speed(section)
        self._line_speed = max((z.value for rail in self._rails.values() for z in rail.speeds), default=DEFAULT_SPEED)
        custom = [*root.records("switch_types", "switch type"), *root.records("extended_switch_types", "switch type")]
        types = _BUILT_IN | {entry.text("id"): _groups(entry) for entry in custom}
        for link in root.records("track_section_links", "link"):
            draft.link(self._end(link.record("src")), self._end(link.record("dst")), link.text("id"), link.source)
        for switch in root.records("switches", "switch"):
            self._switch(switch, switch.choice("switch_type", types))
        for buffer in root.records("buffer_stops", "buffer stop"):
            draft.buffer(Buffer(self._tag("BufferStop", buffer), source=buffer.source), *self._spot(buffer))
        for detector in root.records("detectors", "detector"):
            rail, at = self._spot(detector)
            rail.things.append(Detector(self._tag("Detector", detector), at, source=detector.source))
        for signal in root.records("signals", "signal"):
            (rail, at), direction = self._spot(signal), signal.choice("direction", DIRECTIONS)
            rail.things.append(Signal(self._tag("Signal", signal), at, direction, main=True, source=signal.source))
            draft.notes.add("Every signal is taken as a main signal, automatic block signals too.")

    def _tag(self, kind: str, record: Record) -> str:
        return self._draft.tag(f"{kind} {record.text('id')}", record.text("id"))

    def _track(self, track: Record) -> None:
        if track.text("id") in self._rails:
            raise track.error("is declared twice")
        if track.number("length") < 0:
            raise track.error("has a negative length")
        rail = self._draft.rail(self._tag("Track", track), 0, track.number("length"), track.source)
        self._rails[track.text("id")] = rail
        for slope in track.records("slopes"):
            rail.gradients.append(Zone(tidy(slope.number("gradient")), slope.number("begin"), slope.number("end")))
        line = track.record("geo").line_of_points("coordinates")
        flat = [(east * math.cos(math.radians(line[0][1])), north) for east, north in line]
        for end in (rail.start, rail.end):
            if (angle := bearing(flat[:: end.direction])) is not None:
                self._bearings[end] = angle

    def _speed(self, section: Record) -> None:
        if not section.has("speed_limit") or section.fields.get("on_routes"):
            self._draft.notes.add("Speeds for certain trains or routes are left out: {}.", section.text("id"))
            return
        speed = tidy(round(section.number("speed_limit") * _KMH_PER_MS, 1))
        for part in section.records("track_ranges"):
            direction = part.choice("applicable_directions", {**DIRECTIONS, "BOTH": None})
            zone = Zone(speed, part.number("begin"), part.number("end"), direction, source=section.source)
            self._rail(part).speeds.append(zone)

    def _switch(self, switch: Record, groups: Groups) -> None:
        ports = switch.record("ports")
        runs = [run for group in groups.values() for run in group]
        ends = {name: self._end(ports.record(name)) for name in sorted({port for run in runs for port in run})}
        meeting = Meeting(list(ends.values()), {pair(ends[a], ends[b]) for a, b in runs}, bearings=self._bearings)
        meeting.left, meeting.right = (
            {end for name, end in ends.items() if name == hand} for hand in ("left", "right")
        )
        shape, tag = shape_of(meeting, switch.title, switch.source), self._tag("Switch", switch)
        fields = dict(shape.fields)
        if shape.kind is not Joint:
            fields["clearance"] = self._draft.clearance(tag, None)
        if shape.kind not in (Joint, Crossing):
            delay = switch.number("group_change_delay") if switch.has("group_change_delay") else 0
            fields |= {"diverging": self._line_speed, "throw_time": tidy(delay) or None}
            self._draft.notes.add("Points have no speed of their own: the speed sections hold over them.")
        if shape.guessed:
            self._draft.notes.add(
                "The geometry does not show left and right at {}: taken in the order of the ports.", tag
            )
        self._draft.join(shape.kind(tag, source=switch.source, **fields), **shape.ports)
        ours = {name: port for name, end in ends.items() for port, there in shape.ports.items() if there is end}
        self.groups[switch.text("id")] = {name: [(ours[a], ours[b]) for a, b in own] for name, own in groups.items()}

    def _rail(self, record: Record) -> Rail:
        if (rail := self._rails.get(record.text("track"))) is None:
            raise record.error(f"lies on track section {record.text('track')[:100]}, which is not declared")
        return rail

    def _spot(self, record: Record) -> tuple[Rail, float]:
        rail = self._rail(record)
        return rail, rail.position(record.number("position"), record.title, record.source)

    def _end(self, port: Record) -> End:
        rail = self._rail(port)
        return port.choice("endpoint", {"BEGIN": rail.start, "END": rail.end})


def _groups(switch_type: Record) -> Groups:
    groups = switch_type.record("groups")
    return {name: [(run.text("src"), run.text("dst")) for run in groups.records(name)] for name in groups.fields}
