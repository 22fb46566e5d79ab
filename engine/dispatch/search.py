"""Finds a quick plan, and improves it until it is proven best or the time is up."""

from concurrent.futures import ThreadPoolExecutor
from time import monotonic

from ..model.errors import Error, LimitError
from .first_come import first_come
from .lane import TOO_LARGE, Lane
from .problem import Event, Problem
from .result import Outcome
from .scope import horizon, whole

_EXACT_IN_A_FLOAT = 2**53
_GRACE = 10
"""Seconds. The quick plan is the least that a caller can expect, so it may take longer than a very short limit."""


class ImpossibleError(Error):
    """The problem has no schedule."""


class OutOfTimeError(Error):
    """No schedule was found, though there may be one."""


def solve(problem: Problem, time_limit: float) -> Outcome:
    deadline = monotonic() + time_limit
    problem = problem.in_ticks()
    _refuse_overflow(problem)
    if not all(whole(problem).windows):
        raise ImpossibleError
    grace = max(deadline, monotonic() + _GRACE)
    quick = [first_come(problem, grace, detours=False)]
    if any(operation.detour for train in problem.trains for operation in train):
        quick.append(first_come(problem, grace, detours=True))
    prover, improver = Lane(problem, deadline, seed=1), Lane(problem, deadline, seed=2)
    for schedule in quick:
        prover.offer(schedule)
    if not (prover.small and prover.prove()):
        _run_side_by_side(prover, improver)
    if prover.schedule is None or prover.score is None:
        if prover.proven:
            raise ImpossibleError
        raise OutOfTimeError(
            f"no plan was found in {time_limit:g} s, nor a proof that none exists. Raise --time-limit."
        )
    in_seconds = [Event(time // problem.ticks, train, index) for time, train, index in prover.schedule]
    return Outcome(in_seconds, prover.score, prover.bound, None if quick[0] is None else problem.score(quick[0]))


def _refuse_overflow(problem: Problem) -> None:
    end = horizon(problem)
    dearest = sum(problem.cost(operation, end) for train in problem.trains for operation in train)
    if max(end, dearest) > _EXACT_IN_A_FLOAT:
        raise LimitError(TOO_LARGE)


def _run_side_by_side(prover: Lane, improver: Lane) -> None:
    """Both lanes have a thread of their own, so that this one stays free to take a Ctrl-C."""
    with ThreadPoolExecutor(2) as pool:
        leading, following = pool.submit(prover.lead), pool.submit(improver.follow, prover)
        try:
            leading.result()
        finally:
            prover.stop()
            improver.stop()
    following.result()
    if not prover.proven:
        prover.offer(improver.schedule)


def is_impossible(problem: Problem, deadline: float) -> bool:
    """Whether it can be shown in time that there is no schedule."""
    problem = problem.in_ticks()
    if first_come(problem, deadline, detours=True) is not None:
        return False
    if not all(whole(problem).windows):
        return True
    lane = Lane(problem, deadline, seed=1)
    lane.find_any()
    return lane.impossible
