"""What a dispatching study finds."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from .checks.blocking import Journey
from .plan import Plan, Run
from .problem import Schedule, Score
from .traffic.errands import Traffic


@dataclass(frozen=True)
class Outcome:
    """`bound` is a score that nothing beats; each of its fields holds where those before it are at their best.

    `first_come` is the score of the quick plan without detours, or None if that gets stuck or takes too long.
    """

    schedule: Schedule
    score: Score
    bound: Score
    first_come: Score | None

    @property
    def optimal(self) -> bool:
        """Whether the delays are proven least. The count of detours only breaks ties."""
        return self.score[:2] == self.bound[:2]


class Visit(NamedTuple):
    """A stop as it is made. `late` is measured at the arrival, where one was planned."""

    place: str
    platform: str
    arrives: int
    departs: int
    late: int | None


@dataclass(frozen=True)
class Dispatch:
    """A plan that has passed the replay. Delays are seconds; those of the `outcome` are weighted by priority."""

    traffic: Traffic
    plan: Plan
    outcome: Outcome

    @cached_property
    def journeys(self) -> list[Journey]:
        return [Journey(self.traffic, run, self.plan) for run in self.plan]

    @property
    def secondary_delays(self) -> dict[str, int]:
        return {run.train: max(0, run.exits - self.traffic.timetable.by_name[run.train].due) for run in self.plan}

    def visits(self, run: Run) -> Iterator[Visit]:
        made = ((move.spot, move, onward) for move, onward in pairwise(run.moves) if move.spot)
        for stop, (spot, move, onward) in zip(self.traffic.timetable.by_name[run.train].stops, made, strict=True):
            late = None if stop.arrival is None else max(0, move.arrives - stop.arrival)
            yield Visit(stop.place, spot.name, move.arrives, onward.departs, late)

    def waits(self, run: Run) -> Iterator[tuple[str, int]]:
        """Where the train stands longer than its own timetable makes it, and for how many seconds."""
        errand = self.traffic.errands[run.train]
        calls = iter(errand.calls)
        place, free = run.start.way.route.start, errand.service.ready
        for move in run.moves:
            if move.departs > free:
                yield place, move.departs - free
            place, free = move.way.route.destination, move.arrives
            if move.spot:
                call = next(calls)
                place, free = move.spot.name, max(move.arrives + call.dwell, call.departure)
