"""Compiles traffic to a problem of operations and resources, and reads a schedule back as a plan.

An operation takes its resources as the train starts to move, although a route is set a formation time earlier. All
routes are, so that time is added to each release instead.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from ...model import progress
from ...model.errors import LimitError, Source
from ..plan import Move, Plan, Run
from ..problem import MAX_OPERATIONS, NEVER, Cost, Need, Operation, Problem, Schedule, Use, by_train
from ..traffic.errands import Traffic
from ..traffic.places import Berth, Start
from .courses import Courses, Leg, courses_of
from .exclusions import Exclusions

_PHASES = ("stand", "run", "exit", "gone")


class _Held(NamedTuple):
    """A resource that the train keeps until its head is at a position and, if `until_arrival`, it has arrived."""

    resource: str
    mode: str | None
    position: int
    until_arrival: bool = False


class _State(NamedTuple):
    """All that decides an operation. `lapse` is what remains of an overlap's timer that already runs."""

    phase: Literal["stand", "run", "exit", "gone"]
    step: Start | Leg
    held: tuple[_Held, ...] = ()
    option: str | None = None
    lapse: int | None = None
    leaves_call: int | None = None


class Compiled:
    """`problem` has the trains in the timetable's order."""

    def __init__(self, traffic: Traffic) -> None:
        self._traffic = traffic
        courses = courses_of(traffic)
        used = dict.fromkeys(way for train in courses.values() for way in train.ways)
        exclusions = Exclusions(traffic.railway, list(used))
        self._trains: dict[str, _Train] = {}
        for name, train in courses.items():
            self._trains[name] = _Train(traffic, train, exclusions)
            progress.advance("trains compiled", len(self._trains), len(courses))
            if sum(len(made.states) for made in self._trains.values()) > MAX_OPERATIONS:
                cause = f"the trains' courses make more than the limit of {MAX_OPERATIONS:,} operations"
                raise LimitError(cause, Source(traffic.timetable.file), "Dispatch fewer trains or stations at once.")
        self._numbers = {name: number for number, name in enumerate(self._trains)}
        linked = [
            [replace(operation, needs=tuple(self._needs(name, state))) for state, operation in train.states.items()]
            for name, train in self._trains.items()
        ]
        self.problem = Problem(_without_idle_resources(linked), worst_first=True)

    def plan(self, schedule: Schedule) -> Plan:
        paths = by_train(self.problem, schedule)
        return [train.run(path) for train, path in zip(self._trains.values(), paths, strict=True)]

    def _needs(self, name: str, state: _State) -> Iterator[Need]:
        timetable, berth = self._traffic.timetable, self._trains[name].berth
        if state.phase == "stand" and (handover := timetable.forming(name)):
            yield from (self._at_berth(other, "exit", berth(state.step)) for other in handover.arriving)
        if state.phase == "gone" and (handover := timetable.ending(name)):
            yield from (self._at_berth(other, "stand", berth(state.step)) for other in handover.leaving)
        if state.leaves_call is not None:
            for other, call, time in self._traffic.connections[name][state.leaves_call + 1]:
                feeder = self._trains[other]
                gaps = {
                    index: feeder.seconds(leg, leg.end) + time
                    for index, (phase, leg, *_) in enumerate(feeder.states)
                    if phase == "run" and isinstance(leg, Leg) and leg.spot and leg.call == call
                }
                yield Need(self._numbers[other], gaps)

    def _at_berth(self, name: str, phase: str, berth: Berth) -> Need:
        train = self._trains[name]
        there = (i for i, state in enumerate(train.states) if state.phase == phase and train.berth(state.step) == berth)
        return Need(self._numbers[name], dict.fromkeys(there, 0))


class _Train:
    """One train's operations, by their states, in order. Calls count from 0; the start is call -1."""

    def __init__(self, traffic: Traffic, courses: Courses, exclusions: Exclusions) -> None:
        self._traffic, self._courses, self._exclusions = traffic, courses, exclusions
        self._errand, self._service = courses.errand, courses.errand.service
        self._formed_by = traffic.timetable.forming(self._service.name)
        self._ended_by = traffic.timetable.ending(self._service.name)
        self._formation = traffic.railway.formation_time
        self._lag = traffic.railway.formation_time + traffic.railway.release_time
        todo = [state for start in courses.firsts for state in self._beginnings(start)]
        following: dict[_State, dict[_State, int]] = {state: {} for state in todo}
        for state in todo:
            following[state] = dict(self._following(state))
            todo += (new := [other for other in following[state] if other not in following])
            following |= {other: {} for other in new}
        todo.sort(key=lambda state: (courses.order[state.step], _PHASES.index(state.phase)))
        index = {state: number for number, state in enumerate(todo)}
        self.states = {
            state: self._operation(state, {index[other]: time for other, time in following[state].items()})
            for state in todo
        }

    def seconds(self, leg: Leg, position: int) -> int:
        return leg.way.seconds(leg.start, position, self._service.speed)

    def berth(self, step: Start | Leg) -> Berth:
        assert step.spot
        return self._traffic.places.berth(step.spot)

    def run(self, path: Schedule) -> Run:
        states, moves = list(self.states), list[Move]()
        for time, _, index in path:
            phase, leg, _, chosen, *_ = states[index]
            if phase == "run" and isinstance(leg, Leg):
                option = moves[-1].option if moves and leg.start else leg.way.option(chosen)
                moves.append(
                    Move(leg.way, option, leg.start, leg.end, time, time + self.seconds(leg, leg.end), leg.spot)
                )
        first = states[path[0].operation].step
        start = next(start for start in self._courses.firsts if start.way is first.way)
        return Run(self._service.name, start, path[0].time, moves)

    def _beginnings(self, start: Start) -> Iterator[_State]:
        if start.spot:
            held = self._set(start, ())
            yield _State("stand", start, tuple(item for item in held if item.resource in start.standing))
        else:
            yield from (_State("run", leg, self._set(leg, ()), leaves_call=-1) for leg in self._courses.after(start))

    def _following(self, state: _State) -> Iterator[tuple[_State, int]]:
        """The next states, each with the least time until it."""
        step = state.step
        if isinstance(step, Start):
            for leg in self._courses.after(step):
                yield _State("run", leg, self._set(leg, state.held), leaves_call=-1), 0
        elif state.phase == "run":
            yield from self._after_run(state, step)
        elif state.phase == "exit" and self._ended_by:
            yield _State("gone", step), 0

    def _after_run(self, state: _State, leg: Leg) -> Iterator[tuple[_State, int]]:
        running, lapse = self.seconds(leg, leg.end), self._lapse(state, leg)
        held = tuple(
            item._replace(until_arrival=item.until_arrival and not self._arrives(leg))
            for item in state.held
            if not self._is_released(item, leg)
        )
        if not (legs := self._courses.after(leg)):
            yield _State("exit", leg, held, state.option), running
        call = leg.call if leg.spot else None
        least = running + (self._errand.calls[leg.call].dwell if leg.spot else 0)
        for onward in legs:
            if leg.end == leg.way.length:
                yield from self._next_way(state, leg, onward, held, least)
            elif state.option and lapse is not None:
                # The timer runs while the train stands at the platform: it either leaves before the end, or after.
                if lapse > least:
                    yield _State("run", onward, held, state.option, lapse - least, call), least
                if lapse <= least or self._exclusions.of_option(leg.way, state.option):
                    yield _State("run", onward, held, None, 0, call), max(least, lapse)
            else:
                yield _State("run", onward, held, state.option, state.lapse, call), least

    def _next_way(
        self, state: _State, leg: Leg, onward: Leg, held: Sequence[_Held], least: int
    ) -> Iterator[tuple[_State, int]]:
        railway, way = self._traffic.railway, leg.way
        carried = self._set(onward, [item._replace(position=item.position - way.length) for item in held])
        possible = (way.option(state.option),) if state.option else way.options
        for option in railway.onward_options(way, onward.way, self._errand.length):
            # A route that the table does not allow with this overlap can only be set once the overlap has lapsed.
            barred = any(railway.excludes(way, own, onward.way, option) for own in possible)
            lapse = max(self._lapse(state, leg) or 0, self.seconds(leg, leg.end) + railway.release_time)
            wait = lapse + self._formation if barred else 0
            yield (
                _State("run", onward, carried, option.id if option else None, None, leg.call if leg.spot else None),
                max(least, wait),
            )

    def _set(self, step: Start | Leg, tail: Sequence[_Held]) -> tuple[_Held, ...]:
        """What the train holds once a way is set: its locks, and what is still under the tail."""
        way, length = step.way, self._errand.length
        ahead = {section: end + length for section, (begin, end) in way.extents.items() if begin <= 0}
        held = {item[:2]: item._replace(position=ahead.get(item.resource, item.position)) for item in tail}
        shared = {item.resource: item.mode for item in tail}
        for resource, mode, position, until_arrival in self._exclusions.of_way(way):
            key = resource, mode or shared.get(resource)
            held[key] = _Held(*key, position + length, until_arrival)
        return self._shared(step, sorted(held.values(), key=lambda item: (item.resource, item.mode or "")))

    def _shared(self, step: Start | Leg, held: list[_Held]) -> tuple[_Held, ...]:
        """Trains that hand over vehicles share their berth, which those that join enter one at a time."""
        while isinstance(step, Leg) and step.end < step.way.length and (onward := self._courses.after(step)):
            (step,) = onward  # the train may stop on the way before it ends there
        end = step.end if isinstance(step, Leg) and step.spot and self._errand.ends_with(step.call) else None
        handover = self._formed_by if isinstance(step, Start) else None if end is None else self._ended_by
        if not handover:
            return tuple(held)
        mode, berth = f"handover of {handover.arriving[0]}", self.berth(step).sections
        entry = [_Held(mode, None, end, until_arrival=True)] if end is not None and len(handover.arriving) > 1 else []
        return (*(item._replace(mode=mode) if item.resource in berth else item for item in held), *entry)

    def _arrives(self, leg: Leg) -> bool:
        return leg.way.counts_as_arrival(leg.end) or not self._courses.after(leg)

    def _is_released(self, item: _Held, leg: Leg) -> bool:
        return item.position <= leg.end and (not item.until_arrival or self._arrives(leg))

    def _lapse(self, state: _State, leg: Leg) -> int | None:
        """The time from the start of a run until the overlap's timer ends, if that is known by the end of the run."""
        if state.lapse is None and self._arrives(leg):
            return self.seconds(leg, leg.end) + leg.way.timer
        return state.lapse

    def _operation(self, state: _State, successors: Mapping[int, int]) -> Operation:
        service, call = self._service, state.leaves_call
        return Operation(
            successors,
            earliest=0 if call is None else service.ready if call < 0 else self._errand.calls[call].departure,
            latest=0 if state.phase == "stand" and not self._formed_by else NEVER,
            uses=(*self._track_uses(state), *self._overlap_uses(state)),
            costs=(Cost(service.due, service.priority),) if state.phase == "exit" else (),
            detour=state.step not in self._courses.default,
        )

    def _track_uses(self, state: _State) -> Iterator[Use]:
        leg = state.step
        for item in state.held:
            limit = NEVER
            if isinstance(leg, Leg) and state.phase == "run" and self._is_released(item, leg):
                limit = self.seconds(leg, leg.end if item.until_arrival else item.position) + self._lag
            elif isinstance(leg, Leg) and state.phase == "exit" and self._errand.border:
                limit = leg.way.seconds(leg.end, item.position, self._service.speed) + self._lag
            yield Use(item.resource, self._lag, limit, item.mode)

    def _overlap_uses(self, state: _State) -> Iterator[Use]:
        leg = state.step
        if state.option is None or not isinstance(leg, Leg):
            return
        if state.phase == "exit":
            release = limit = leg.way.timer + self._formation
        else:
            lapse = self._lapse(state, leg)
            release = 0 if leg.end == leg.way.length else self._formation
            limit = NEVER if lapse is None else lapse + self._formation
        for resource, mode in self._exclusions.of_option(leg.way, state.option):
            yield Use(resource, release, limit, mode)


def _without_idle_resources(trains: Sequence[Sequence[Operation]]) -> list[list[Operation]]:
    """Leaves out each resource that is only ever used in one shared mode: a conflict with a route that nobody takes."""
    modes = defaultdict(set)
    for use in (use for train in trains for operation in train for use in operation.uses):
        modes[use.resource].add(use.mode)
    contested = {resource for resource, used in modes.items() if None in used or len(used) > 1}
    return [
        [replace(operation, uses=tuple(u for u in operation.uses if u.resource in contested)) for operation in train]
        for train in trains
    ]
