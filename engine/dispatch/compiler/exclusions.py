"""Turns the table's conflicts into resources.

Sections are resources already, and most conflicts end when a common section is released. A conflict that can outlast
those (over a flank point, a held signal, an overlap's lock, a statement) gets a resource of its own, with one mode for
each side.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ...model.table import Option
from ...survey.network import mm
from ..traffic.ways import Railway, Setting, Way, contradicted, option_settings

_NOT_HELD = -1


class Lock(NamedTuple):
    """A resource that a way holds until the train's tail has passed a position and, if `until_arrival`, it is in."""

    resource: str
    mode: str | None
    position: int
    until_arrival: bool = False


class Exclusions:
    def __init__(self, railway: Railway, used: Sequence[Way]) -> None:
        self._railway = railway
        self._of_way: dict[str, list[Lock]] = defaultdict(list)
        self._of_option: dict[tuple[str, str], list[tuple[str, str]]] = defaultdict(list)
        self._overruns: dict[str, set[str]] = {}
        ways = {way.route.id: way for way in used if way.signalled}
        for conflict in railway.table.conflicts[railway.regime]:
            if all(route in ways for route in conflict.routes):
                self._add_conflict(*(ways[route] for route in conflict.routes))
        # The table knows nothing of the track before the first signal, where there may be points.
        for way, other in product((way for way in used if way.settings and not way.signalled), ways.values()):
            self._part_ways(way, other)
            for option in filter(None, other.options):
                self._part_overlap(other, option, way)

    def of_way(self, way: Way) -> Sequence[Lock]:
        sections = [Lock(section, None, way.extents[section].end) for section in way.route.sections]
        return [*sections, *self._of_way[_key(way)]]

    def of_option(self, way: Way, name: str) -> Sequence[tuple[str, str | None]]:
        """The resources, with their modes, that are held as long as the overlap is."""
        option = way.option(name)
        assert option
        return [*((section, None) for section in option.sections), *self._of_option[way.route.id, name]]

    def _add_conflict(self, one: Way, other: Way) -> None:
        conflict = self._railway.conflicts[one.route.id, other.route.id]
        if any(reason.rule == "statement" for reason in conflict.reasons):
            self._part_wholly(one, other)
        if not conflict.unless and self._part_ways(one, other):
            self._part_remnants(one, other)
            return
        hindering = {*self._hindering(one, other), *self._hindering(other, one)}
        for a, b in product(one.options, other.options):
            explained = (one, a and a.id) in hindering or (other, b and b.id) in hindering
            if explained or not self._railway.excludes(one, a, other, b):
                continue
            if a is None or b is None or not (conflict.unless or _collide(a, b)):
                self._part_wholly(one, other)
            else:
                self._part_options(one, a, other, b)

    def _part_remnants(self, one: Way, other: Way) -> None:
        """A train that has left what two routes dispute may still hold a lock against an overlap."""
        for way, rival in ((one, other), (other, one)):
            for option in filter(None, way.options):
                self._part_overlap(way, option, rival)
        for a, b in product(one.options, other.options):
            if a and b and _collide(a, b):
                self._part_options(one, a, other, b)

    def _part_options(self, one: Way, a: Option, other: Way, b: Option) -> None:
        if set(a.sections).isdisjoint(b.sections):
            resource = f"overlap {a.id} of {one.route.id} or {b.id} of {other.route.id}"
            self._of_option[one.route.id, a.id].append((resource, "first"))
            self._of_option[other.route.id, b.id].append((resource, "second"))

    def _hindering(self, way: Way, other: Way) -> Iterator[tuple[Way, str]]:
        """Keeps the other route from the way's options that never let it stand, and lists them."""
        for option in filter(None, way.options):
            always = all(self._railway.excludes(way, option, other, second) for second in other.options)
            if always and self._part_overlap(way, option, other):
                yield way, option.id

    def _part_ways(self, one: Way, other: Way) -> bool:
        """Says whether the two routes themselves are in each other's way."""
        # A section without points may be shared by trains that join, so it settles nothing here.
        common = set(one.route.sections) & set(other.route.sections)
        settled = common & self._railway.with_points
        touched = (one.extents.keys() & other.extents.keys()) - common
        needed = [_held_against(way, rival.settings, touched) for way, rival in ((one, other), (other, one))]
        if needed[0] > _held_against(one, (), settled) or needed[1] > _held_against(other, (), settled):
            resource = f"{_key(one)} or {_key(other)}"
            self._of_way[_key(one)].append(Lock(resource, "first", needed[0]))
            self._of_way[_key(other)].append(Lock(resource, "second", needed[1]))
        return bool(common) or needed[0] != _NOT_HELD

    def _part_overlap(self, way: Way, option: Option, other: Way) -> bool:
        """Says whether the option is in the other route's way."""
        settings, claimed = option_settings(option), set(option.sections)
        if other.route.start == way.route.destination:
            claimed = set()  # an onward route is no rival for the overlap's sections
        if _held_against(other, settings, claimed) == _NOT_HELD:
            return False
        # An overlap may claim less than its length, relying on the other route as a whole being excluded. So a train
        # that has released the claimed sections must still leave the rest of the overrun.
        needed = _held_against(other, settings, claimed | self._overrun(way, option))
        if needed > _held_against(other, (), set(option.sections).intersection(other.route.sections)):
            resource = f"overlap {option.id} of {way.route.id} or {_key(other)}"
            self._of_option[way.route.id, option.id].append((resource, "first"))
            self._of_way[_key(other)].append(Lock(resource, "second", needed))
        return True

    def _part_wholly(self, one: Way, other: Way) -> None:
        for way, mode in ((one, "first"), (other, "second")):
            lock = Lock(f"all of {one.route.id} or {other.route.id}", mode, way.throat, until_arrival=True)
            if lock not in self._of_way[_key(way)]:
                self._of_way[_key(way)].append(lock)

    def _overrun(self, way: Way, option: Option) -> set[str]:
        """The sections that a train may reach as it slides past the signal."""
        if option.id not in self._overruns:
            site, overlap = self._railway.site, self._railway.table.overlap_of(way.route, self._railway.regime)
            assert overlap
            paths = site.network.paths(site.network.ahead_of(overlap.signal), mm(overlap.length))
            self._overruns[option.id] = {
                section
                for path in paths
                if all(option.points.get(node.node, node.leg) == node.leg for node in path.passages if node.facing)
                for section in site.reach(path)
            }
        return self._overruns[option.id]


def _key(way: Way) -> str:
    """Unsignalled ways between the same two places differ in their points."""
    return way.route.id if way.signalled else " ".join((way.route.id, *way.route.points.values()))


def _held_against(way: Way, settings: Iterable[Setting], sections: Iterable[str]) -> int:
    """The position that the tail must pass before the way is out of the sections and yields to the settings."""
    ends = [way.extents[section].end for section in sections if section in way.extents]
    return max([*ends, *(way.settings[setting] for setting in contradicted(way.settings, settings))], default=_NOT_HELD)


def _collide(one: Option, other: Option) -> bool:
    return bool(set(one.sections) & set(other.sections) or contradicted(option_settings(one), option_settings(other)))
