"""The solver, against trying every order of events on small random problems."""

import re
import threading
from random import Random

import pytest

from lockwright.dispatch.checks import audit
from lockwright.dispatch.problem import NEVER, Cost, Event, Need, Operation, Problem, Use
from lockwright.dispatch.solver import search
from lockwright.dispatch.solver.diagnosis import deadlock
from lockwright.dispatch.solver.first_come import first_come
from lockwright.dispatch.solver.lane import Lane, StoppedError
from lockwright.model import progress


def random_problem(seed, trains=3, length=4):
    random = Random(seed)

    def use():
        limit, mode = random.choice([NEVER, NEVER, 2, 7]), random.choice([None, None, None, "x", "y"])
        return Use(random.choice("abc"), random.choice([0, 0, 3]), limit, mode)

    def operation(train, index):
        later = range(index + 1, length)
        successors = {to: random.randint(0, 5) for to in later if to == index + 1 or random.random() < 0.3}
        waits = train and index and random.random() < 0.12
        return Operation(
            successors,
            earliest=random.choice([0, 0, 4]) if index else 0,
            latest=0 if not index and random.random() < 0.4 else NEVER,
            uses=tuple(use() for _ in range(random.randint(0, 2) if later or random.random() < 0.15 else 0)),
            needs=(Need(train - 1, {random.randint(1, 2): random.choice([0, 2])}),) if waits else (),
            costs=() if later else (Cost(random.randint(0, 9), random.randint(0, 3), random.choice([0, 0, 5])),),
            detour=bool(index and later) and random.random() < 0.3,
        )

    return Problem([[operation(t, i) for i in range(length)] for t in range(trains)], worst_first=seed % 2 == 0)


def best_by_trial(problem):
    """Each next event at its earliest second, in every order. Only the audit says what is allowed."""

    def allowed(events):
        return all("does not reach" in fault for fault in audit.faults(problem, events))

    def scores(events, places):
        moves = [
            (train, index)
            for train, operations in enumerate(problem.trains)
            for index in (operations[places[train]].successors if train in places else [0])
        ]
        if not moves:
            yield problem.score(events)
        now = events[-1].time if events else 0
        for train, index in moves:
            tries = ([*events, Event(time, train, index)] for time in range(now, now + 8))
            if longer := next(filter(allowed, tries), None):
                yield from scores(longer, places | {train: index})

    return min(scores([], {}), default=None)


@pytest.mark.parametrize("seed", range(60))
def test_the_optimum_is_that_of_trying_everything(seed):
    problem = random_problem(seed, *((3, 3) if seed % 6 == 0 else (2, 4)))
    expected = best_by_trial(problem)
    if expected is None:
        with pytest.raises(search.ImpossibleError):
            search.solve(problem, 60)
    else:
        outcome = search.solve(problem, 60)
        assert (outcome.score, outcome.bound) == (expected, expected)
        assert list(audit.faults(problem, outcome.schedule)) == []


def test_every_quick_plan_is_valid():
    problems = [random_problem(seed, 4, 5).in_ticks() for seed in range(150)]
    plans = [(problem, plan) for problem in problems if (plan := first_come(problem, float("inf"), detours=True))]
    assert len(plans) > 30
    assert [fault for problem, plan in plans for fault in audit.faults(problem, plan)] == []


def shuttle(*resources):
    uses = [(Use(resource),) for resource in resources]
    standing = Operation({1: 5}, latest=0, uses=uses[0])
    return [standing, *(Operation({n + 1: 5}, uses=use) for n, use in enumerate(uses[1:], 1)), Operation({})]


def test_trains_cannot_swap_places_within_a_second():
    problem = Problem([shuttle("x", "y"), shuttle("far", "away"), shuttle("y", "x", "away")])
    with pytest.raises(search.ImpossibleError):
        search.solve(problem, 60)
    assert deadlock(problem, 60) == ([0, 2], ["x", "y"])


def test_three_trains_cannot_move_round_a_full_circle():
    with pytest.raises(search.ImpossibleError):
        search.solve(Problem([shuttle("x", "y"), shuttle("y", "z"), shuttle("z", "x")]), 60)


def test_with_no_time_the_quick_plan_is_returned():
    def train(ready, running, rate):
        finish = Operation({}, costs=(Cost(ready + running, rate),))
        return [Operation({1: running}, earliest=ready, uses=(Use("line"),)), finish]

    problem = Problem([train(0, 100, 1), train(1, 10, 1)])
    hurried, patient = search.solve(problem, 0), search.solve(problem, 60)
    assert (hurried.score.total, hurried.optimal) == (99, False)
    assert (patient.score.total, patient.optimal, patient.first_come.total) == (11, True, 99)


def queue(trains):
    """Too many trains for one track to prove an order best."""
    random = Random(1)
    return Problem(
        [
            [
                Operation({1: random.randint(50, 99)}, earliest=random.randint(0, 999), uses=(Use("line"),)),
                Operation({}, costs=(Cost(0, random.randint(1, 9)),)),
            ]
            for _ in range(trains)
        ]
    )


def test_the_search_reports_its_best_and_an_interrupt_ends_its_threads(monkeypatch):
    stages, threads = [], threading.active_count()

    def advance(stage, done, steps):
        if stage.startswith("searching"):
            stages.append((stage, steps))
            raise KeyboardInterrupt

    monkeypatch.setattr(progress, "advance", advance)
    with pytest.raises(KeyboardInterrupt):
        search.solve(queue(130), 3600)
    ((stage, steps),) = stages
    assert re.fullmatch(r"searching \(sum \d+\), second", stage)
    assert (steps, threading.active_count()) == (3600, threads)


def test_no_model_is_built_past_the_deadline():
    with pytest.raises(StoppedError):
        Lane(queue(3).in_ticks(), deadline=0, seed=1).find_any()


def test_many_trains_that_may_each_stay_for_good():
    def train(name):
        uses = (Use(name),)
        return [Operation({1: 5, 2: 5}), Operation({}, uses=uses), Operation({3: 5}, uses=uses), Operation({})]

    lane = Lane(Problem([train(name) for name in "aabbccddeeff"]).in_ticks(), deadline=float("inf"), seed=1)
    lane.find_any()
    assert lane.score == (0, 0, 0)
