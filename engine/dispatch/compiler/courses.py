"""The courses open to a train: a graph of legs, each from one place where it may wait to the next."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from ...model.errors import InputError, Problem
from ...model.wording import in_order, listed
from ..traffic.errands import Errand, Traffic
from ..traffic.places import Berth, Spot, Start
from ..traffic.timetable import Handover
from ..traffic.ways import Way

_ORIGIN, _GOAL = "origin", "goal"
# A default course takes the planned platforms, then the table's defaults, then the least time.
_OTHER_PLATFORM, _OTHER_ROUTE = 10**12, 10**6


class Leg(NamedTuple):
    """A run along a way. `call` is the number of the next call, and `spot` where the leg ends by making it."""

    way: Way
    start: int
    end: int
    call: int
    spot: Spot | None


class Courses:
    """`firsts` and `after` hold only legs from which the train can finish, without going round in a circle."""

    def __init__(self, traffic: Traffic, errand: Errand) -> None:
        self.errand, self._traffic = errand, traffic
        self._graph: nx.DiGraph[Start | Leg | str] = nx.DiGraph()
        self._graph.add_nodes_from((_ORIGIN, _GOAL))
        self._explore()
        if not nx.has_path(self._graph, _ORIGIN, _GOAL):
            raise self._no_way()
        self._prune()
        self._break_circles()
        self._preferred: dict[bool, Berth] = {}

    @property
    def firsts(self) -> list[Start]:
        return [start for start in self._graph[_ORIGIN] if isinstance(start, Start)]

    def after(self, step: Start | Leg) -> list[Leg]:
        return [leg for leg in self._graph[step] if isinstance(leg, Leg)]

    @property
    def ways(self) -> Iterator[Way]:
        return (step.way for step in self._graph if not isinstance(step, str))

    @cached_property
    def default(self) -> set[Start | Leg | str]:
        return set(nx.shortest_path(self._graph, _ORIGIN, _GOAL, weight=lambda one, other, _: self._weight(one, other)))

    @cached_property
    def order(self) -> Mapping[Start | Leg | str, int]:
        return {step: number for number, step in enumerate(nx.topological_sort(self._graph))}

    def berths(self, at_end: bool) -> dict[Berth, list[Start | Leg]]:
        """Where the train may begin or end, the planned place first."""
        found: dict[Berth, list[Start | Leg]] = {}
        steps = [step for step in (self._graph.pred[_GOAL] if at_end else self.firsts) if not isinstance(step, str)]
        if at_end:
            order = list(self.errand.calls[-1].choices)
            steps.sort(key=lambda step: order.index(step.spot) if step.spot else 0)
        for step in steps:
            assert step.spot
            found.setdefault(self._traffic.places.berth(step.spot), []).append(step)
        return found

    def confine(self, at_end: bool, berths: list[Berth]) -> bool:
        """Keeps the train to some berths, of which the first is planned. Says whether that took anything away."""
        self._preferred[at_end] = berths[0]
        barred = [step for berth, steps in self.berths(at_end).items() if berth not in berths for step in steps]
        self._graph.remove_nodes_from(barred)
        self._prune()
        return bool(barred)

    def _explore(self) -> None:
        todo: list[Start | Leg] = list(self.errand.starts)
        self._graph.add_edges_from((_ORIGIN, start) for start in todo)
        for step in todo:
            if isinstance(step, Leg) and self._finishes(step):
                self._graph.add_edge(step, _GOAL)
                continue
            for leg in self._following(step):
                if leg not in self._graph:
                    todo.append(leg)
                self._graph.add_edge(step, leg)

    def _finishes(self, leg: Leg) -> bool:
        if leg.spot:
            return self.errand.ends_with(leg.call)
        return leg.call == len(self.errand.calls) and leg.way.route.destination == self.errand.border

    def _following(self, step: Start | Leg) -> Iterator[Leg]:
        if isinstance(step, Start):
            yield self._leg(step.way, step.head, 0)
            return
        railway, call = self._traffic.railway, step.call + bool(step.spot)
        if step.end < step.way.length:
            yield self._leg(step.way, step.end, call)
        elif not railway.ends_at_border(step.way):
            ways = railway.ways_from.get(step.way.route.destination, ())
            yield from (
                self._leg(way, 0, call) for way in ways if railway.onward_options(step.way, way, self.errand.length)
            )

    def _leg(self, way: Way, start: int, call: int) -> Leg:
        spots = self.errand.calls[call].choices if call < len(self.errand.calls) else {}
        for spot in spots:
            if (stop := self._traffic.places.stop_on(way, spot, start, self.errand.length)) is not None:
                return Leg(way, start, stop, call, spot)
        return Leg(way, start, way.length, call, None)

    def _prune(self) -> None:
        useful = nx.descendants(self._graph, _ORIGIN) & nx.ancestors(self._graph, _GOAL)
        self._graph.remove_nodes_from(set(self._graph) - useful - {_ORIGIN, _GOAL})

    def _break_circles(self) -> None:
        """Within a circle, a train only takes steps that bring it nearer its goal."""
        steps_left = dict(nx.single_target_shortest_path_length(self._graph, _GOAL))
        for circle in list(nx.strongly_connected_components(self._graph)):
            inner = [(one, other) for one in circle for other in self._graph[one] if other in circle]
            self._graph.remove_edges_from((a, b) for a, b in inner if steps_left[b] >= steps_left[a])
        self._prune()

    def _weight(self, one: Start | Leg | str, other: Start | Leg | str) -> int:
        if isinstance(other, str):
            return 0
        rank, at_end = 0, isinstance(other, Leg)
        if other.spot and at_end in self._preferred and (isinstance(other, Start) or self._finishes(other)):
            rank = 1000 * (self._traffic.places.berth(other.spot) != self._preferred[at_end])
        elif other.spot and isinstance(other, Leg):
            rank = self.errand.calls[other.call].choices[other.spot]
        if isinstance(other, Start) or isinstance(one, str):
            return rank * _OTHER_PLATFORM
        route = other.way.route
        off_default = (not route.default) + ((one.way.route.id, route.id) in self._traffic.railway.detour_pairs)
        seconds = other.way.seconds(other.start, other.end, self.errand.service.speed)
        return rank * _OTHER_PLATFORM + off_default * _OTHER_ROUTE + seconds

    def _no_way(self) -> InputError:
        service, legs = self.errand.service, [leg for leg in self._graph if isinstance(leg, Leg)]
        if not legs:
            cause = f"{service.name} cannot start from {service.enter or 'where it is formed'}"
            return InputError(f"{cause}: the track there is closed, or for shunting only", service.source)
        places = [service.enter or "where it is formed", *(call.place for call in self.errand.calls), service.exit]
        made = max(leg.call + bool(leg.spot) for leg in legs)
        ends = in_order(
            leg.way.route.destination for leg in legs if leg.call + bool(leg.spot) == made and not self.after(leg)
        )
        return InputError(
            f"{service.name} has no way from {places[made]} to {places[made + 1]} over the table's train routes",
            service.source,
            f"Without reversing, it gets no further than {listed(ends[:8], 'or')}." if ends else "",
        )


def courses_of(traffic: Traffic) -> dict[str, Courses]:
    """Each train's courses, with those that hand over vehicles confined to the berths that all of them can use."""
    courses, problems = {}, list[Problem]()
    for name, errand in traffic.errands.items():
        try:
            courses[name] = Courses(traffic, errand)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems)
    while any(_agree(handover, courses) for handover in traffic.timetable.handovers):
        pass
    return courses


def _agree(handover: Handover, courses: Mapping[str, Courses]) -> bool:
    parties = [
        *((courses[name], True) for name in handover.arriving),
        *((courses[name], False) for name in handover.leaving),
    ]
    first, *others = (train.berths(at_end) for train, at_end in parties)
    common = [berth for berth in first if all(berth in berths for berths in others)]
    if not common:
        place = courses[handover.arriving[0]].errand.service.exit
        cause = f"no track at {place} lets {listed(handover.arriving)} arrive and {listed(handover.leaving)} leave"
        raise InputError(cause, courses[handover.leaving[0]].errand.service.source)
    changes = [train.confine(at_end, common) for train, at_end in parties]
    return any(changes)
