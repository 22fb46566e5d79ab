"""Trains as graphs of operations that compete for resources. Timetables and DISPLIB files both compile to this."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

NEVER = 2**60
MAX_OPERATIONS = 200_000


class Use(NamedTuple):
    """An operation takes a resource as it starts.

    The resource is free again `release` after the operation ends or `limit` after it starts, whichever is sooner.
    Uses with the same `mode` may share it; a use with no mode shares with none.
    """

    resource: str
    release: int = 0
    limit: int = NEVER
    mode: str | None = None


class Need(NamedTuple):
    """Another train must have started one of some alternative operations, at least that operation's gap ago."""

    train: int
    gaps: Mapping[int, int]


class Cost(NamedTuple):
    """Starting at or after the threshold costs `step`, and `rate` more for each second beyond it."""

    threshold: int
    rate: int = 0
    step: int = 0

    def at(self, second: int) -> int:
        return self.rate * (second - self.threshold) + self.step if second >= self.threshold else 0


@dataclass(frozen=True, slots=True)
class Operation:
    """It lasts until one of its `successors` starts, each of which has its least duration. A last one never ends."""

    successors: Mapping[int, int]
    earliest: int = 0
    latest: int = NEVER
    uses: tuple[Use, ...] = ()
    needs: tuple[Need, ...] = ()
    costs: tuple[Cost, ...] = ()
    detour: bool = False


Train = Sequence[Operation]
"""Operations, each before its successors. The train begins with any that has no predecessor."""


class Event(NamedTuple):
    """The start of an operation."""

    time: int
    train: int
    operation: int


Schedule = Sequence[Event]
"""Events in order. Within one second, the order says who gave way to whom."""


class Score(NamedTuple):
    """What is minimised, most important first. `worst` is the largest cost of one operation, where that counts."""

    worst: int
    total: int
    detours: int


@dataclass(frozen=True)
class Problem:
    """Times are in seconds, or in `ticks` per second. The thresholds of costs are always in seconds."""

    trains: Sequence[Train]
    worst_first: bool = False
    ticks: int = 1

    def cost(self, operation: Operation, time: int) -> int:
        return sum(cost.at(time // self.ticks) for cost in operation.costs)

    def score(self, schedule: Schedule) -> Score:
        started = [(self.trains[train][index], time) for time, train, index in schedule]
        costs = [self.cost(operation, time) for operation, time in started if operation.costs]
        worst = max(costs, default=0) if self.worst_first else 0
        return Score(worst, sum(costs), sum(operation.detour for operation, _ in started))

    def only(self, trains: Sequence[int]) -> "Problem":
        """Some of the trains, waiting for no others. No schedule of the whole does better for them."""
        numbers = {train: number for number, train in enumerate(trains)}

        def kept(operation: Operation) -> Operation:
            needs = (Need(numbers[train], gaps) for train, gaps in operation.needs if train in numbers)
            return replace(operation, needs=tuple(needs)) if operation.needs else operation

        return replace(self, trains=[[kept(operation) for operation in self.trains[train]] for train in trains])

    def in_ticks(self) -> "Problem":
        """The same problem with a tick between any two trains that follow each other at once.

        Times alone then order the events, and two trains cannot swap places within a second. A second has more ticks
        than a schedule has events, so that they never add up to one.
        """
        ticks = sum(map(len, self.trains)) + 1

        def gap(seconds: int) -> int:
            return min(seconds * ticks, NEVER) or 1

        def scaled(operation: Operation) -> Operation:
            return replace(
                operation,
                successors={index: duration * ticks for index, duration in operation.successors.items()},
                earliest=operation.earliest * ticks,
                latest=min((operation.latest + 1) * ticks - 1, NEVER),
                uses=tuple(Use(use.resource, gap(use.release), gap(use.limit), use.mode) for use in operation.uses),
                needs=tuple(Need(train, {i: gap(g) for i, g in gaps.items()}) for train, gaps in operation.needs),
            )

        return Problem([[scaled(operation) for operation in train] for train in self.trains], self.worst_first, ticks)


def beginnings(train: Train) -> list[int]:
    followers = {index for operation in train for index in operation.successors}
    return [index for index in range(len(train)) if index not in followers]


def clash(mode: str | None, other: str | None) -> bool:
    """Whether two trains' uses of one resource must take turns."""
    return mode is None or mode != other


def by_train(problem: Problem, schedule: Iterable[Event]) -> list[list[Event]]:
    paths: list[list[Event]] = [[] for _ in problem.trains]
    for event in schedule:
        paths[event.train].append(event)
    return paths
