"""Checks a plan against the timetable and the table. It shares only measurements with what makes plans."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from ..plan import Move, Plan, Run
from ..traffic.clock import shown
from ..traffic.errands import Errand, Traffic
from .blocking import Blocking, Journey, Passage

_Item = TypeVar("_Item")


def faults(traffic: Traffic, plan: Plan) -> list[str]:
    """All that is wrong with the plan, in words."""
    if sorted(run.train for run in plan if run.moves) != sorted(traffic.errands):
        return ["the plan does not run each train of the timetable once"]
    found = [f"{run.train} {fault}" for run in plan for fault in _course_faults(traffic, run)]
    if found:
        return found
    journeys = [Journey(traffic, run, plan) for run in plan]
    found = [*_link_faults(traffic, plan), *_blocking_faults(traffic, journeys), *_table_faults(traffic, journeys)]
    return list(dict.fromkeys(found))


def _course_faults(traffic: Traffic, run: Run) -> Iterator[str]:
    errand, first = traffic.errands[run.train], run.moves[0]
    if run.start not in errand.starts or (first.way, first.start) != (run.start.way, run.start.head):
        yield "does not start where the timetable has it"
    if first.departs < max(errand.service.ready, run.appears):
        yield f"starts at {shown(first.departs)}, before it is ready"
    if run.start.spot and run.appears and not errand.service.formed_from:
        yield "does not stand in the area from the outset"
    for move in run.moves:
        yield from _move_faults(traffic, errand, move)
    for last, move in pairwise(run.moves):
        goes_on = (move.way, move.option, move.start) == (last.way, last.option, last.end) and last.spot
        passes_signal = last.end == last.way.length and not move.start and move.way.signalled
        if not (goes_on or (passes_signal and move.way.route.start == last.way.route.destination)):
            yield f"cannot go from {last.way.route.id} on to {move.way.route.id}"
        if move.departs < last.arrives:
            yield f"leaves on {move.way.route.id} at {shown(move.departs)}, before it is there"
    yield from _call_faults(traffic, errand, run.moves)
    last = run.moves[-1]
    if errand.border and (last.way.route.destination, last.end) != (errand.border, last.way.length):
        yield f"does not reach {errand.border}"
    if not errand.border and not last.spot:
        yield f"does not end at {errand.service.exit}"


def _move_faults(traffic: Traffic, errand: Errand, move: Move) -> Iterator[str]:
    table, route = traffic.railway.table, move.way.route
    if move.way.signalled:
        overlap = table.overlap_of(route, traffic.railway.regime)
        if table.by_id.get(route.id) != route or route.kind != "train":
            yield f"takes {route.id}, which is no train route of the table"
        elif move.option not in (overlap.options if overlap and overlap.options else (None,)):
            yield f"takes {route.id} without one of its overlaps"
    if move.arrives != move.departs + move.way.seconds(move.start, move.end, errand.service.speed):
        yield f"does not keep to its speed on {route.id}"


def _call_faults(traffic: Traffic, errand: Errand, moves: Sequence[Move]) -> Iterator[str]:
    calls = [(move, onward) for move, onward in zip(moves, [*moves[1:], None], strict=True) if move.spot]
    if len(calls) != len(errand.calls):
        yield "does not make the stops of the timetable"
        return
    for call, (move, onward) in zip(errand.calls, calls, strict=True):
        assert move.spot
        if (
            move.spot not in call.choices
            or traffic.places.stop_on(move.way, move.spot, move.start, errand.length) != move.end
        ):
            yield f"does not stop at a platform allowed for {call.place}"
        if onward and onward.departs < max(call.departure, move.arrives + call.dwell):
            yield f"leaves {call.place} too early, at {shown(onward.departs)}"


def _link_faults(traffic: Traffic, plan: Plan) -> Iterator[str]:
    runs = {run.train: run for run in plan}
    for run in plan:
        departures = [run.moves[0].departs, *(move.departs for last, move in pairwise(run.moves) if last.spot)]
        for departs, connections in zip(departures, traffic.connections[run.train], strict=True):
            for other, call, time in connections:
                if departs < [move for move in runs[other].moves if move.spot][call].arrives + time:
                    yield f"{run.train} leaves at {shown(departs)}, too soon after the arrival of {other}"
        for feeder in (runs[link.train] for link in traffic.errands[run.train].service.formed_from):
            here, there = run.start.spot, feeder.moves[-1].spot
            if not here or not there or traffic.places.berth(here) != traffic.places.berth(there):
                yield f"{run.train} does not start on the track where {feeder.train} ends"
            if run.appears < feeder.exits:
                yield f"{run.train} is formed before {feeder.train} has arrived"


def _blocking_faults(traffic: Traffic, journeys: Sequence[Journey]) -> Iterator[str]:
    by_element = defaultdict(list)
    for blocking in (blocking for journey in journeys for blocking in journey.blockings()):
        by_element[blocking.kind, blocking.name].append((blocking.begin, blocking.end, blocking))
    by_train = {journey.run.train: journey for journey in journeys}
    for (kind, name), periods in by_element.items():
        for one, other in _at_once(periods):
            if (one.state and one.state == other.state) or _served_in_turn(traffic, one, other):
                continue
            if one.passage.train == other.passage.train:
                if one.state and one.passage.way.route.destination == other.passage.way.route.start:
                    yield f"{one.passage.train} needs {kind} {name} in two states at {shown(other.begin)}"
            elif not _share_berth(traffic, by_train, one, other):
                trains = f"{one.passage.train} and {other.passage.train}"
                yield f"{trains} both need {kind} {name} at {shown(other.begin)}"


def _served_in_turn(traffic: Traffic, one: Blocking, other: Blocking) -> bool:
    """A passable point serves whichever flank came first, if the table lets the two routes stand together."""
    a, b = one.passage, other.passage
    on_flanks = one.kind == "point" and all(
        not x.overlap and x.name in x.passage.way.route.flank.points for x in (one, other)
    )
    conflict = traffic.railway.conflicts.get((a.way.route.id, b.way.route.id))
    passable = one.name in (*a.way.route.flank.passable, *b.way.route.flank.passable)
    return on_flanks and passable and not (conflict and any(one.name in reason.elements for reason in conflict.reasons))


def _share_berth(traffic: Traffic, journeys: dict[str, Journey], one: Blocking, other: Blocking) -> bool:
    def handovers(blocking: Blocking) -> set[object]:
        journey, timetable = journeys[blocking.passage.train], traffic.timetable
        run = journey.run
        ends = [(timetable.ending(run.train), run.moves[-1].spot)] if blocking.end >= run.moves[-1].departs else []
        still_there = blocking.passage.offset <= journey.passages[0].way.length + journey.errand.length
        begins = [(timetable.forming(run.train), run.start.spot)] if still_there else []
        return {
            h for h, spot in (*ends, *begins) if h and spot and blocking.name in traffic.places.berth(spot).sections
        }

    if one.kind != "section" or one.overlap or other.overlap or not handovers(one) & handovers(other):
        return False
    both_coming_in = all(
        traffic.timetable.ending(x.passage.train) in handovers(one) & handovers(other) for x in (one, other)
    )
    return not both_coming_in or journeys[one.passage.train].run.exits <= other.begin


def _table_faults(traffic: Traffic, journeys: Sequence[Journey]) -> Iterator[str]:
    """Whatever its reason, a conflict of the table binds until one of the two routes begins to be released."""
    railway = traffic.railway
    passages = [passage for journey in journeys for passage in journey.passages]
    for one, other in _at_once([(p.set_at, max(p.arrives, p.departs), p) for p in passages]):
        conflict = railway.conflicts.get((one.way.route.id, other.way.route.id))
        if conflict and one.train != other.train and railway.excludes(one.way, one.option, other.way, other.option):
            stated = any(reason.rule == "statement" for reason in conflict.reasons)
            if stated or other.set_at < min(one.departs, one.overlap_ends):
                yield _excluded(one, other)
    for one, other in (pair for journey in journeys for pair in pairwise(journey.passages)):
        if (
            railway.excludes(one.way, one.option, other.way, other.option)
            and other.set_at < one.arrives + one.way.timer
        ):
            yield _excluded(one, other)


def _excluded(one: Passage, other: Passage) -> str:
    routes = f"{one.way.route.id} for {one.train} and {other.way.route.id} for {other.train}"
    return f"{routes} are both set at {shown(other.set_at)}, which the table excludes"


def _at_once(periods: Sequence[tuple[int, int, _Item]]) -> Iterator[tuple[_Item, _Item]]:
    """The pairs of items whose periods overlap, the earlier first."""
    running: list[tuple[int, _Item]] = []
    for begin, end, item in sorted(periods, key=lambda period: period[:2]):
        running = [entry for entry in running if entry[0] > begin]
        yield from ((earlier, item) for _, earlier in running)
        running.append((end, item))
