"""Speeds and gradients in railML 2: each change holds until the next, also on the tracks that follow."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from ....model.layout import BACKWARD, FORWARD, Direction, Zone
from ....model.wording import tidy
from ...xml_file import Element, XmlFile, word
from ..draft import Draft
from ..rails import Rail
from .equipment import ANY_WAY
from .topology import Topology

_Changes = Mapping[tuple[Rail, Direction], list[tuple[float, float | None]]]
"""Per rail and direction, each position with the value from there on, in travel order."""

_DIRECTIONS: tuple[Direction, Direction] = (FORWARD, BACKWARD)


def read(xml: XmlFile, draft: Draft, topology: Topology) -> None:
    profile = _ordinary_profile(xml, draft)
    speeds: _Changes = {(rail, direction): [] for rail in topology.rails.values() for direction in _DIRECTIONS}
    slopes: _Changes = {(rail, FORWARD): [] for rail in topology.rails.values()}
    for track, rail in topology.rails.items():
        for change in track.iterfind("trackElements/speedChanges/speedChange"):
            if word(change, "profileRef") in ("", profile):
                way = xml.choice(change, "dir", ANY_WAY)
                for direction in (way,) if way else _DIRECTIONS:
                    speeds[rail, direction].append((xml.number(change, "pos"), _speed(xml, change)))
        for change in track.iterfind("trackElements/gradientChanges/gradientChange"):
            slopes[rail, FORWARD].append((xml.number(change, "pos"), tidy(xml.number(change, "slope"))))
    for changes in (speeds, slopes):
        for (_, direction), own in changes.items():
            own.sort(key=lambda change: change[0] * direction)
    speed_zones, slope_zones = _Zones(speeds, topology), _Zones(slopes, topology)
    for rail in topology.rails.values():
        rail.speeds += [Zone(*zone, direction) for direction in _DIRECTIONS for zone in speed_zones.on(rail, direction)]
        rail.gradients += [Zone(*zone) for zone in slope_zones.on(rail, FORWARD)]
    if not any(slopes.values()):
        draft.notes.add("The file gives no gradients: all track is taken as level.")


def _speed(xml: XmlFile, change: Element) -> float | None:
    return None if word(change, "vMax") in ("end", "999") else tidy(xml.number(change, "vMax"))


def _ordinary_profile(xml: XmlFile, draft: Draft) -> str:
    """Of several speed profiles, the one that most changes belong to; the others are for special trains or times."""
    uses = Counter(word(change, "profileRef") for change in xml.root.iter("speedChange"))
    profile = max(sorted(uses), key=uses.__getitem__, default="")
    if others := set(uses) - {"", profile}:
        draft.notes.add("Only the most used speed profile is read, not {}.", *others)
    return profile


class _Zones:
    def __init__(self, changes: _Changes, topology: Topology) -> None:
        self._changes, self._behind = changes, topology.behind
        self._inherited: dict[tuple[Rail, Direction], float | None] = {}

    def on(self, rail: Rail, direction: Direction) -> list[tuple[float, float, float]]:
        """Each value with the two ends of its stretch."""
        entry, exit = (rail.start, rail.end)[::direction]
        steps = [(entry.at, self._on_entry(rail, direction)), *self._changes[rail, direction], (exit.at, None)]
        return [
            (value, at, until) for (at, value), (until, _) in pairwise(steps) if value and (until - at) * direction > 0
        ]

    def _on_entry(self, rail: Rail, direction: Direction) -> float | None:
        """The last change on the way to the rail."""
        way, value, passed = (rail, direction), None, []
        while way not in self._inherited:
            self._inherited[way] = None  # so that a ring ends the search
            passed.append(way)
            before = self._behind.get(way[0].start if way[1] == FORWARD else way[0].end)
            if before is None or (way := (before.rail, before.direction)) not in self._changes:
                break
            if earlier := [value for at, value in self._changes[way] if (before.at - at) * before.direction >= 0]:
                value = earlier[-1]
                break
        else:
            value = self._inherited[way]
        self._inherited |= dict.fromkeys(passed, value)
        return value
