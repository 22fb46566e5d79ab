"""Remembers the results of stages, so that an edit redoes only what it reaches."""

from collections.abc import Callable, Hashable, Iterable
from functools import partial
from typing import Any, TypeVar, TypeVarTuple

from ..asp import workers

_Arguments = TypeVarTuple("_Arguments")
_Result = TypeVar("_Result")

_PLANS_REMEMBERED = 8
# A fork costs some 10 ms. With so many routes, jobs are worth sharing out; with so many, even one is worth a fork.
_ROUTES_TO_SHARE_OUT = 100
_ROUTES_TO_FORK = 500


class Memo:
    """Stages are pure functions of hashable arguments, so a remembered result always equals a fresh one."""

    def __init__(self) -> None:
        self._results: dict[Hashable, tuple[Any, int]] = {}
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
            forked = self._largest_cell >= _ROUTES_TO_FORK or (len(new) > 1 and self._routes >= _ROUTES_TO_SHARE_OUT)
            results = workers.run(title, [partial(stage, *arguments) for _, arguments in new], forked=forked)
            self._results |= {key: (result, self._plans) for key, result in zip(new, results, strict=True)}
        return [self(stage, *arguments) for _, arguments in keys]

    def expect(self, routes_by_cell: list[int]) -> None:
        """Learns how large the jobs will be."""
        self._routes, self._largest_cell = sum(routes_by_cell), max(routes_by_cell, default=0)

    def next_plan(self) -> None:
        """Forgets what the last few plans did not use."""
        self._plans += 1
        stale = [key for key, (_, used) in self._results.items() if used < self._plans - _PLANS_REMEMBERED]
        for key in stale:
            del self._results[key]
