"""Routes measured for a moving train. Positions are millimetres from where the way begins."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise
from math import ceil
from typing import NamedTuple

from ...model.errors import Error, LimitError
from ...model.layout import Border, Junction, Port
from ...model.table import Conflict, Flank, Option, Regime, Route, Table
from ...survey.network import Path, Span, metres
from ...survey.site import Site
from ...survey.speeds import Step

MAX_UNSIGNALLED = 200
NEAR_SIGNAL = 500_000
"""A train that stops this close to its destination, with no points ahead, has arrived."""
_OPPOSITE = {"left": "right", "right": "left", "on": "off", "off": "on", "stop": "proceed", "proceed": "stop"}


class Extent(NamedTuple):
    begin: int
    end: int


class Setting(NamedTuple):
    """A point, derailer or signal in the state that a route needs."""

    kind: str
    name: str
    state: str


@dataclass(frozen=True, eq=False)
class Way:
    """A route of the table or, if not `signalled`, the track from a border or a platform up to the first signal.

    `extents` has every section that the path touches. Each of the `settings` is needed until the tail has passed its
    position, and `throat` is where the last section with points ends. `timer` is the overlap's, in seconds.
    """

    route: Route
    path: Path
    steps: list[Step]
    extents: Mapping[str, Extent]
    settings: Mapping[Setting, int]
    throat: int
    signalled: bool = True
    options: tuple[Option | None, ...] = (None,)
    timer: int = 0

    @cached_property
    def length(self) -> int:
        return self.path.length

    def option(self, name: str | None) -> Option | None:
        return next((option for option in self.options if option and option.id == name), None)

    def seconds(self, start: int, end: int, top_speed: float) -> int:
        """The running time, rounded up. Beyond the way's end, its last speed holds."""
        total, position = 0.0, 0
        for length, speed in (*self.steps, (end, self.steps[-1][1])):
            total += max(0, min(end, position + length) - max(start, position)) * 0.0036 / min(speed, top_speed)
            position += length
        return ceil(round(total, 6))

    def counts_as_arrival(self, stop: int) -> bool:
        return stop == self.length or (stop >= self.throat and self.length - stop <= NEAR_SIGNAL)


@dataclass(frozen=True, eq=False)
class Railway:
    """A layout under its table. The table's routes already keep off what is `closed`, given by kind and name."""

    site: Site
    table: Table
    regime: Regime
    formation_time: int
    release_time: int
    closed: frozenset[tuple[str, str]] = frozenset()
    clamped: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def ways_from(self) -> Mapping[str, list[Way]]:
        """The train routes by their start signal."""
        found: dict[str, list[Way]] = {}
        for route in (route for route in self.table.routes if route.kind == "train"):
            path = self.site.network.trace(route.start, route.destination, route.points)
            if path is None:
                raise Error(f"the table's route {route.id} does not exist in the layout")
            found.setdefault(route.start, []).append(self._measured(route, path, signalled=True))
        return found

    @cached_property
    def with_points(self) -> set[str]:
        nodes, of_node = self.site.network.nodes, self.site.sections.of_node
        return {of_node[name] for name, node in nodes.items() if isinstance(node, Junction)}

    @cached_property
    def conflicts(self) -> Mapping[tuple[str, str], Conflict]:
        """Each conflict under both orders of its routes."""
        listed = self.table.conflicts[self.regime]
        turned = (
            conflict._replace(routes=conflict.routes[::-1], unless=tuple((b, a) for a, b in conflict.unless))
            for conflict in listed
        )
        return {conflict.routes: conflict for conflict in (*listed, *turned)}

    @cached_property
    def detour_pairs(self) -> set[tuple[str, str]]:
        """Routes that follow each other in compound routes, but in no default one."""
        pairs = [
            (pair, compound.level == compound.rank == 0)
            for compound in self.table.compounds
            for pair in pairwise(compound.routes)
        ]
        return {pair for pair, _ in pairs} - {pair for pair, default in pairs if default}

    def excludes(self, one: Way, option: Option | None, other: Way, other_option: Option | None) -> bool:
        conflict = self.conflicts.get((one.route.id, other.route.id))
        ids = (option.id if option else None, other_option.id if other_option else None)
        return conflict is not None and ids not in conflict.unless

    def onward_options(self, previous: Way, way: Way, length: int) -> list[Option | None]:
        """How a way can be set for a train at its signal, whose tail may still keep the way before it locked."""
        conflict = self.conflicts.get((previous.route.id, way.route.id))
        disputed = {element for reason in conflict.reasons for element in reason.elements} if conflict else set()
        kept = [s for s, end in previous.settings.items() if s.name in disputed and end + length > previous.length]
        if contradicted(kept, way.settings):
            return []
        return [option for option in way.options if not (option and contradicted(kept, option_settings(option)))]

    def is_border(self, name: str) -> bool:
        return isinstance(self.site.network.nodes.get(name), Border)

    def ends_at_border(self, way: Way) -> bool:
        last, network = way.path.spans[-1], self.site.network
        at_the_end = last == network.onward(last.track, last.start, last.direction)
        return (
            at_the_end and network.arrival(last).node == way.route.destination and self.is_border(way.route.destination)
        )

    def ways_to_a_signal(self, origin: str, first: Span) -> Iterator[Way]:
        """The open ways along a span up to the next main signal, or to the end of the track."""
        found = list(islice(self._to_a_signal(first), MAX_UNSIGNALLED + 1))
        if len(found) > MAX_UNSIGNALLED:
            raise LimitError(f"more than the limit of {MAX_UNSIGNALLED} ways lead from {origin} to a first main signal")
        return (self._unsignalled(origin, end, path) for end, path in found if self._is_open(path))

    def _is_open(self, path: Path) -> bool:
        used = {
            *(("track", span.track) for span in path.spans),
            *(("point", point) for point in path.points),
            *(("section", section) for section in self.site.reach(path)),
        }
        for_shunts = any(self.site.network.tracks[span.track].shunt_only for span in path.spans)
        clamped_away = any(self.clamped.get(point, leg) != leg for point, leg in path.points.items())
        return not (used & self.closed or for_shunts or clamped_away)

    def _to_a_signal(self, first: Span) -> Iterator[tuple[str, Path]]:
        network, stack = self.site.network, [Path((first,))]
        while stack:
            spans, passages = path = stack.pop()
            last = spans[-1]
            posts = [p for p in network.signals_on(last) if p.signal.main and p.signal.direction == last.direction]
            onward = network.passages(network.arrival(last))
            if posts:
                yield posts[0].signal.name, Path((*spans[:-1], last._replace(end=posts[0].at)), passages)
            elif not onward:
                yield network.arrival(last).node, path
            elif all(passage.node != onward[0].node for passage in passages):
                stack += [Path((*spans, network.after(way)), (*passages, way)) for way in reversed(onward)]

    def extents(self, path: Path) -> dict[str, Extent]:
        """Where the path is in each section, or inside the clearance mark of a point in it."""
        sections, found, position = self.site.sections, dict[str, Extent](), 0

        def touch(section: str, begin: int, end: int) -> None:
            known = found.get(section, Extent(begin, end))
            found[section] = Extent(min(begin, known.begin), max(end, known.end))

        for index, span in enumerate(path.spans):
            if index and isinstance(self.site.network.nodes[node := path.passages[index - 1].node], Junction):
                touch(sections.of_node[node], position, position)
            zones = (zone for zone in self.site.clearances.zones.get(span.track, ()) if zone.depth(span) > 0)
            marked = ((sections.of_node[zone.port.node], zone.span.low, zone.span.high) for zone in zones)
            for section, low, high in (*sections.pieces[span.track], *marked):
                low, high = max(low, span.low), min(high, span.high)
                if low < high:
                    touch(section, *sorted((position + span.distance(low), position + span.distance(high))))
            position += span.length
        return dict(sorted(found.items(), key=lambda item: item[1]))

    def _unsignalled(self, origin: str, destination: str, path: Path) -> Way:
        sections, derailers = tuple(self.site.reach(path)), tuple(self.site.derailers_on(path))
        speed = min(speed for _, speed in self.site.speeds.profile(path))
        name = f"{origin} to {destination}"
        route = Route(
            name,
            "train",
            origin,
            destination,
            0,
            0,
            (),
            path.points,
            sections,
            derailers,
            speed,
            metres(path.length),
            Flank(),
        )
        return self._measured(route, path, signalled=False)

    def _measured(self, route: Route, path: Path, signalled: bool) -> Way:
        extents = {section: Extent(0, path.length) for section in route.sections} | self.extents(path)
        throat = max((extents[section].end for section in self.with_points.intersection(route.sections)), default=0)
        overlap = self.table.overlap_of(route, self.regime) if signalled else None
        offered, timer = (overlap.options, ceil(overlap.release)) if overlap and overlap.options else ((), 0)
        settings = self._settings(route, path, extents, throat)
        usable = tuple(option for option in offered if not contradicted(settings, option_settings(option)))
        options = usable if offered else (None,)
        if signalled:
            settings[Setting("signal", route.start, "proceed")] = 0
        return Way(route, path, self.site.speeds.profile(path), extents, settings, throat, signalled, options, timer)

    def _settings(self, route: Route, path: Path, extents: Mapping[str, Extent], throat: int) -> dict[Setting, int]:
        """A point is let go with its section, and flank protection with the last section that it guards."""
        network, flank = self.site.network, route.flank
        own, guarded = {}, dict[tuple[str, str], int]()
        for node, entry, exit in path.passages:
            if isinstance(network.nodes[node], Junction):
                own[node] = end = extents[self.site.sections.of_node[node]].end
                unused = (Port(node, name) for name in network.nodes[node].ports if name not in (entry, exit))
                guarded |= {element: max(end, guarded.get(element, 0)) for element in self._beside(unused, flank)}
        protecting = (
            *(Setting("point", name, leg) for name, leg in flank.points.items()),
            *(Setting("signal", name, "stop") for name in flank.signals),
            *(Setting("derailer", name, "on") for name in flank.derailers),
        )
        settings = {setting: guarded.get(setting[:2], throat) for setting in protecting}
        for setting in (Setting("point", name, leg) for name, leg in route.points.items()):
            settings[setting] = max(own[setting.name], settings.get(setting, 0))
        return settings | {Setting("derailer", name, "off"): path.length for name in route.derailers}

    def _beside(self, ports: Iterable[Port], flank: Flank) -> Iterator[tuple[str, str]]:
        """The kinds and names of all that lies outside some ports, as far out as the flank protection."""
        network = self.site.network
        stack = [network.leave(port) for port in ports]
        seen = set(stack)
        while stack:
            span = stack.pop()
            posts, port = network.signals_on(span), network.arrival(span)
            yield from (("signal", post.signal.name) for post in posts)
            yield from (("derailer", derailer.name) for derailer in network.tracks[span.track].derailers)
            yield "point", port.node
            held = any(p.signal.name in flank.signals and p.signal.direction != span.direction for p in posts)
            if port.node in flank.passed_on or not (held or (port.node in flank.points and port.name != "tip")):
                stack += (onward := {network.after(way) for way in network.passages(port)} - seen)
                seen |= onward


def option_settings(option: Option) -> list[Setting]:
    points = (*option.points.items(), *option.flank_points.items())
    return [*(Setting("point", *point) for point in points), *(Setting("derailer", d, "off") for d in option.derailers)]


def contradicted(settings: Iterable[Setting], others: Iterable[Setting]) -> list[Setting]:
    """Those of the settings whose element the others need in another state."""
    opposed = {(kind, name, _OPPOSITE[state]) for kind, name, state in others}
    return [setting for setting in settings if setting in opposed]
