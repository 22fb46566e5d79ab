"""Finds a quick plan, and improves it until it is proven best or the time is up."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from math import ceil
from time import monotonic

from ...model import progress
from ...model.errors import Error, InputError, LimitError
from ..problem import Event, Problem
from ..result import Outcome
from .first_come import first_come
from .lane import TOO_LARGE, Lane, StoppedError
from .scope import horizon, whole

MAX_TIME_LIMIT = 86_400

_SECONDS_BETWEEN_REPORTS, _SECONDS_BETWEEN_STOPS = 0.25, 0.01
_EXACT_IN_A_FLOAT = 2**53
_GRACE = 120
"""Seconds. The quick plan is the least that a caller can expect, so it may take longer than the limit."""


class ImpossibleError(Error):
    """The problem has no schedule."""


class OutOfTimeError(Error):
    """No schedule was found, though there may be one."""


def solve(problem: Problem, time_limit: float) -> Outcome:
    if not 0 <= time_limit <= MAX_TIME_LIMIT:
        raise InputError(f"the time limit must be from 0 to {MAX_TIME_LIMIT:,} seconds, not {time_limit:g}")
    start = monotonic()
    deadline = start + time_limit
    problem = problem.in_ticks()
    _refuse_overflow(problem)
    if not all(whole(problem).windows):
        raise ImpossibleError
    grace = max(deadline, monotonic() + _GRACE)
    quick = [first_come(problem, grace, detours=False)]
    if any(operation.detour for train in problem.trains for operation in train):
        quick.append(first_come(problem, deadline if quick[0] else grace, detours=True))
    prover, improver = Lane(problem, deadline, seed=1), Lane(problem, deadline, seed=2)
    for schedule in quick:
        prover.offer(schedule)

    def report() -> None:
        _report((prover, improver), monotonic() - start, time_limit)

    if prover.small:
        _supervise({prover: prover.prove}, report)
    if not prover.proven:
        _supervise({prover: prover.lead, improver: lambda: improver.follow(prover)}, report)
    if not prover.proven:
        prover.offer(improver.schedule)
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


def _supervise(jobs: Mapping[Lane, Callable[[], object]], report: Callable[[], None] = lambda: None) -> None:
    """Runs each lane's job until the first is done. Each has a thread, so that this one stays free to take a Ctrl-C."""
    running: list[Future[None]] = []

    def stop() -> None:
        for lane in jobs:
            lane.stop()

    with ThreadPoolExecutor(len(jobs)) as pool:
        try:
            running += (pool.submit(_until_stopped, job) for job in jobs.values())
            while wait(running[:1], _SECONDS_BETWEEN_REPORTS).not_done:
                report()
        except BaseException:
            stop()
            raise
        finally:
            while wait(running, _SECONDS_BETWEEN_STOPS).not_done:  # a solver that is just starting misses a request
                stop()
    for job in running:
        job.result()


def _until_stopped(job: Callable[[], object]) -> None:
    with suppress(StoppedError):
        job()


def _report(lanes: Iterable[Lane], elapsed: float, time_limit: float) -> None:
    best = min((lane.score for lane in lanes if lane.score), default=None)
    largest = f"largest {best.worst}, " if best and best.worst else ""
    so_far = f"{largest}sum {best.total}" if best else "no plan yet"
    progress.advance(f"searching ({so_far}), second", int(min(elapsed, time_limit)), ceil(time_limit))


def is_impossible(problem: Problem, deadline: float) -> bool:
    """Whether it can be shown in time that there is no schedule."""
    problem = problem.in_ticks()
    if first_come(problem, deadline, detours=True) is not None:
        return False
    if not all(whole(problem).windows):
        return True
    lane = Lane(problem, deadline, seed=1)
    _supervise({lane: lane.find_any})
    return lane.impossible
