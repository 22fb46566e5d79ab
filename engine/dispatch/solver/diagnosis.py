"""Finds the trains and the resources that make a problem impossible."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from time import monotonic
from typing import NamedTuple, TypeVar

from ..problem import Operation, Problem
from .search import is_impossible

_Item = TypeVar("_Item")


class Deadlock(NamedTuple):
    """No schedule exists for these trains, even if they compete for nothing but these resources."""

    trains: list[int]
    resources: list[str]


def deadlock(problem: Problem, time_limit: float) -> Deadlock:
    """Nothing can be left out of the result, unless the time runs out first."""
    deadline = monotonic() + time_limit
    used = [{use.resource for operation in train for use in operation.uses} for train in problem.trains]

    def fails(trains: Sequence[int], resources: Collection[str]) -> bool:
        return monotonic() < deadline and is_impossible(_competing_for(problem.only(trains), set(resources)), deadline)

    trains = _minimal(list(range(len(used))), lambda some: fails(some, set().union(*used)))
    resources = {resource for train in trains for resource in used[train]}
    shared = [resource for resource in resources if sum(resource in used[train] for train in trains) > 1]
    # What comes first is dropped first. Short names are sections, which say more than a pair of routes does.
    shared.sort(key=lambda resource: (-len(resource), resource))
    return Deadlock(trains, _minimal(shared, lambda some: fails(trains, some)))


def _minimal(items: list[_Item], still_fails: Callable[[list[_Item]], bool]) -> list[_Item]:
    size = max(1, len(items) // 2)
    while size:
        place = 0
        while place < len(items):
            if still_fails(rest := items[:place] + items[place + size :]):
                items = rest
            else:
                place += size
        size //= 2
    return items


def _competing_for(problem: Problem, resources: Collection[str]) -> Problem:
    def reduced(operation: Operation) -> Operation:
        return replace(operation, uses=tuple(use for use in operation.uses if use.resource in resources), costs=())

    return Problem([[reduced(operation) for operation in train] for train in problem.trains])
