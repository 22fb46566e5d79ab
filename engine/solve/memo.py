"""Remembers the results of stages, so that an edit redoes only what it reaches."""

import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from math import inf
from typing import Any, TypeVar, TypeVarTuple

from ..asp import workers

_Arguments = TypeVarTuple("_Arguments")
_Result = TypeVar("_Result")

_PLANS_REMEMBERED = 8
# A fork costs up to 50 ms. Until a stage has been timed, the number of routes must say whether it is worth one.
_SECONDS_TO_SHARE_OUT = 0.12
_ROUTES_TO_SHARE_OUT = 100
_ROUTES_TO_FORK = 500  # in one cell: even a single job is then too long to keep Ctrl-C waiting


class Memo:
    """Stages are pure functions of hashable arguments, so a remembered result always equals a fresh one."""

    def __init__(self) -> None:
        self._results: dict[Hashable, tuple[Any, int]] = {}
        self._seconds_per_job: dict[Hashable, float] = {}
        self._plans = 0
        self._routes = self._largest_cell = 0

    def __call__(self, stage: Callable[[*_Arguments], _Result], *arguments: *_Arguments) -> _Result:
        key = (stage, arguments)
        known = self._results.get(key)
        result: _Result = known[0] if known else stage(*arguments)
        self._results[key] = result, self._plans
        return result

    def each(
        self, title: str, stage: Callable[[*_Arguments], _Result], jobs: Iterable[tuple[*_Arguments]]
    ) -> list[_Result]:
        """Runs independent jobs of one stage, on all cores. A result may be a copy, so it must not rely on identity."""
        keys = [(stage, arguments) for arguments in jobs]
        if new := [key for key in dict.fromkeys(keys) if key not in self._results]:
            started, forked = time.perf_counter(), self._is_worth_a_fork(stage, len(new))
            results = workers.run(title, [partial(stage, *arguments) for _, arguments in new], forked=forked)
            cores = min(workers.cores(), len(new)) if forked else 1
            seconds = (time.perf_counter() - started) * cores / len(new)
            self._seconds_per_job[stage] = min(seconds, self._seconds_per_job.get(stage, seconds))
            self._results |= {key: (result, self._plans) for key, result in zip(new, results, strict=True)}
        return [self(stage, *arguments) for _, arguments in keys]

    def share_out(self, title: str, jobs: Sequence[Callable[[], _Result]]) -> list[_Result]:
        """Runs a few long jobs whose results are not worth remembering."""
        return workers.run(title, jobs, forked=len(jobs) > 1 and self._routes >= _ROUTES_TO_SHARE_OUT)

    def expect(self, routes_by_cell: list[int]) -> None:
        """Learns how large the jobs will be."""
        self._routes, self._largest_cell = sum(routes_by_cell), max(routes_by_cell, default=0)

    def _is_worth_a_fork(self, stage: Hashable, jobs: int) -> bool:
        long = jobs * self._seconds_per_job.get(stage, inf) > _SECONDS_TO_SHARE_OUT
        return self._largest_cell >= _ROUTES_TO_FORK or (jobs > 1 and long and self._routes >= _ROUTES_TO_SHARE_OUT)

    def next_plan(self) -> None:
        """Forgets what the last few plans did not use."""
        self._plans += 1
        stale = [key for key, (_, used) in self._results.items() if used < self._plans - _PLANS_REMEMBERED]
        for key in stale:
            del self._results[key]
