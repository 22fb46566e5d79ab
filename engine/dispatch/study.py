"""Compiles, solves and replays. Nothing leaves here that has not passed the replay."""

from collections.abc import Callable, Iterable

from ..model.errors import Error, InputError, Source
from ..model.wording import in_order, listed
from .checks import audit, replay
from .compiler.operations import Compiled
from .problem import Problem
from .result import Dispatch, Outcome
from .solver.diagnosis import Deadlock, deadlock
from .solver.search import ImpossibleError, solve
from .traffic.errands import Traffic

_LEAST_TIME_TO_EXPLAIN = 10


def dispatch_traffic(traffic: Traffic, time_limit: float) -> Dispatch:
    compiled = Compiled(traffic)
    outcome = _solved(compiled.problem, time_limit, lambda found: _impossible_timetable(traffic, found))
    plan = compiled.plan(outcome.schedule)
    _accept(replay.faults(traffic, plan))
    return Dispatch(traffic, plan, outcome)


def solve_problem(problem: Problem, time_limit: float, file: str) -> Outcome:
    return _solved(problem, time_limit, lambda found: _impossible_problem(found, file))


def _solved(problem: Problem, time_limit: float, explain: Callable[[Deadlock], InputError]) -> Outcome:
    try:
        outcome = solve(problem, time_limit)
    except ImpossibleError:
        raise explain(deadlock(problem, max(time_limit, _LEAST_TIME_TO_EXPLAIN))) from None
    _accept(audit.faults(problem, outcome.schedule))
    return outcome


def _accept(faults: Iterable[str]) -> None:
    for fault in faults:
        raise Error(f"the plan fails its replay and is withheld, which is a fault in Lockwright: {fault}")


def _impossible_timetable(traffic: Traffic, found: Deadlock) -> InputError:
    services = [traffic.timetable.services[number] for number in found.trains]
    names = [service.name for service in services]
    if found.resources:
        cause = f"{listed(names)} block each other at {listed(in_order(found.resources))}, in any order and by any way"
    else:
        places = [stop.place for service in services for stop in service.stops if stop.waits_for]
        places += [service.enter for service in services if service.formed_from or service.waits_for]
        places += [service.exit for service in services if traffic.timetable.ending(service.name)]
        cause = f"{listed(names)} wait for each other at {listed(in_order(filter(None, places)))}"
    errands = [traffic.errands[name] for name in names]
    standing = [e.service for e in errands if e.starts[0].spot and not e.service.formed_from]
    staying = [e.service for e in errands if not e.border and not traffic.timetable.ending(e.service.name)]
    facts = [
        *(f"{service.name} stands at {service.enter} from the outset." for service in standing),
        *(f"{service.name} stays at {service.exit} for good." for service in staying),
    ]
    return InputError(f"the timetable is impossible: {cause}", services[-1].source, " ".join(facts))


def _impossible_problem(found: Deadlock, file: str) -> InputError:
    trains = listed(map(str, found.trains))
    if found.resources:
        cause = f"trains {trains} block each other at {listed(in_order(found.resources))}"
    else:
        cause = f"train {trains} cannot keep to its own bounds"
    return InputError(f"the problem is impossible: {cause}", Source(file))
