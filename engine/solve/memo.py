"""Remembers the results of stages, so that an edit redoes only what it reaches."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar, TypeVarTuple

_Arguments = TypeVarTuple("_Arguments")
_Result = TypeVar("_Result")

_PLANS_REMEMBERED = 8


class Memo:
    """Stages are pure functions of hashable arguments, so a remembered result always equals a fresh one."""

    def __init__(self) -> None:
        self._results: dict[Hashable, tuple[Any, int]] = {}
        self._plans = 0

    def __call__(self, stage: Callable[[*_Arguments], _Result], *arguments: *_Arguments) -> _Result:
        key = (stage, arguments)
        known = self._results.get(key)
        result: _Result = known[0] if known else stage(*arguments)
        self._results[key] = result, self._plans
        return result

    def each(self, stage: Callable[[*_Arguments], _Result], jobs: Iterable[tuple[*_Arguments]]) -> list[_Result]:
        """Runs independent jobs of one stage."""
        return [self(stage, *arguments) for arguments in jobs]

    def next_plan(self) -> None:
        """Forgets what the last few plans did not use."""
        self._plans += 1
        stale = [key for key, (_, used) in self._results.items() if used < self._plans - _PLANS_REMEMBERED]
        for key in stale:
            del self._results[key]
