"""The part of a problem that one call of the solver may change."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ..problem import NEVER, Problem, Score, Train, beginnings


class Window(NamedTuple):
    """When an operation may start."""

    first: int = 0
    last: int = NEVER


Windows = Mapping[int, Window]
"""A train's usable operations, in order."""


@dataclass(frozen=True)
class Scope:
    """`kept` gives the present time of each (train, operation) that stays, in its order among those that stay."""

    windows: list[Windows]
    kept: Mapping[tuple[int, int], int] = field(default_factory=dict)


def narrowed(train: Train, offered: Windows) -> Windows:
    """The offered operations that lie on a way through the train, with the times that their neighbours leave them."""
    reached = dict.fromkeys(beginnings(train), 0)
    firsts = {}
    for index in sorted(offered):
        if index in reached:
            first = firsts[index] = max(reached[index], offered[index].first, train[index].earliest)
            for following, duration in train[index].successors.items():
                reached[following] = min(reached.get(following, NEVER), first + duration)
    windows: dict[int, Window] = {}
    for index, first in reversed(firsts.items()):
        operation = train[index]
        onward = [windows[i].last - duration for i, duration in operation.successors.items() if i in windows]
        last = min(offered[index].last, operation.latest, max(onward, default=-1 if operation.successors else NEVER))
        if first <= last:
            windows[index] = Window(first, last)
    return dict(reversed(windows.items()))


def whole(problem: Problem, to_match: Score | None = None) -> Scope:
    """Every schedule without a needless wait that could be as good as a score."""
    end = horizon(problem)
    windows = [narrowed(train, dict.fromkeys(range(len(train)), Window(0, end))) for train in problem.trains]
    if to_match is None:
        return Scope(windows)
    alone = [_least_cost(problem, train, usable) for train, usable in zip(problem.trains, windows, strict=True)]
    spare = to_match.total - sum(alone)
    return Scope(
        [
            narrowed(train, _affordable(problem, train, usable, to_match.worst if problem.worst_first else own + spare))
            for train, usable, own in zip(problem.trains, windows, alone, strict=True)
        ]
    )


def within(problem: Problem, scope: Scope, score: Score) -> Scope:
    """The scope without the times at which one operation alone would spoil the score."""
    budget = score.worst if problem.worst_first else score.total
    pairs = zip(problem.trains, scope.windows, strict=True)
    return Scope(
        [narrowed(train, _affordable(problem, train, windows, budget)) for train, windows in pairs], scope.kept
    )


def _affordable(problem: Problem, train: Train, windows: Windows, budget: int) -> Windows:
    """The windows, each closed before the operation alone would cost more than the budget."""

    def lasts(index: int) -> Iterable[int]:
        yield windows[index].last
        for threshold, rate, step in train[index].costs:
            if step > budget:
                yield threshold * problem.ticks - 1
            elif rate:
                yield (threshold + (budget - step) // rate + 1) * problem.ticks - 1

    return {index: Window(first, min(lasts(index))) for index, (first, _) in windows.items()}


def unhindered(problem: Problem) -> Score:
    """A score that no schedule beats: that of each train with the railway to itself."""
    pairs = list(zip(problem.trains, whole(problem).windows, strict=True))
    worst = max((_least_cost(problem, *pair, worst=True) for pair in pairs), default=0) if problem.worst_first else 0
    return Score(worst, sum(_least_cost(problem, *pair) for pair in pairs), 0)


def horizon(problem: Problem) -> int:
    """A time by which any schedule without a needless wait is over."""
    end = max((operation.earliest for train in problem.trains for operation in train), default=0)
    for train in problem.trains:
        longest: dict[int, int] = {}
        for index, operation in reversed(list(enumerate(train))):
            blocking = max((use.release if use.limit == NEVER else use.limit for use in operation.uses), default=0)
            linking = max((gap for need in operation.needs for gap in need.gaps.values()), default=0)
            onward = max((duration + longest[i] for i, duration in operation.successors.items()), default=0)
            longest[index] = blocking + linking + onward
        end += max(longest.values())
    return end


def _least_cost(problem: Problem, train: Train, windows: Windows, worst: bool = False) -> int:
    least: dict[int, int] = {}
    for index in reversed(list(windows)):
        own = problem.cost(train[index], windows[index].first)
        onward = min((least[i] for i in train[index].successors if i in least), default=0)
        least[index] = max(own, onward) if worst else own + onward
    return min((least[index] for index in beginnings(train) if index in least), default=0)
