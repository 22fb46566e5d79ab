"""Parts of a schedule that are worth planning again: a few trains that meet, or all trains for a while."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise
from random import Random

from ..problem import Event, Problem, Schedule, by_train
from .scope import Scope, Window, narrowed

KINDS = ("trains", "period", "trains for a period")
_LEAST_SLACK = 120
_MOST_SLACK = 1800


class Neighbourhoods:
    def __init__(self, problem: Problem, schedule: Schedule) -> None:
        self._problem, self.schedule = problem, schedule
        self._paths = by_train(problem, schedule)
        self._waits = [wait for path in self._paths for wait in self._waits_of(path)]
        self._meetings = self._count_meetings()

    def draw(self, kind: str, size: int, random: Random) -> Scope:
        """About `size` events around a place where a train waits, free to change their way and their turn."""
        # A wait may also hide in a slow detour, so every event has a small chance.
        waits = self._waits
        if self._problem.worst_first and random.random() < 0.4:
            waits = self._waits_of(self._paths[self._worst_off])
        if waits and random.random() < 0.85:
            (focus,) = random.choices([event for event, _ in waits], [wait**0.5 for _, wait in waits])
        else:
            focus = random.choice(self.schedule)
        if kind == "period":
            candidates = self.schedule
        else:
            trains = self._meeting(focus.train, size if kind == "trains" else 2 * size, random)
            candidates = [event for event in self.schedule if event.train in trains]
        loose = sorted(candidates, key=lambda event: abs(event.time - focus.time))
        slack = random.randint(_LEAST_SLACK, _MOST_SLACK) * self._problem.ticks
        return self._scope(set(loose if kind == "trains" else loose[:size]), slack)

    def around_the_worst(self) -> list[int]:
        """The trains, beginning with the one that costs most, and then ever the one that meets those before it most."""
        chosen, near = [self._worst_off], Counter(self._meetings[self._worst_off])
        while others := [train for train, _ in near.most_common() if train not in chosen]:
            chosen.append(others[0])
            near += self._meetings[others[0]]
        return chosen

    @cached_property
    def _worst_off(self) -> int:
        trains = self._problem.trains
        return max(self.schedule, key=lambda e: self._problem.cost(trains[e.train][e.operation], e.time)).train

    def _waits_of(self, path: list[Event]) -> list[tuple[Event, int]]:
        train = self._problem.trains[path[0].train]
        arrivals = (last.time + train[last.operation].successors[event.operation] for last, event in pairwise(path))
        waits = []
        for event, arrival in zip(path, (0, *arrivals), strict=True):
            if wait := (event.time - max(arrival, train[event.operation].earliest)) // self._problem.ticks:
                waits.append((event, wait))
        return waits

    def _count_meetings(self) -> Mapping[int, Counter[int]]:
        """How closely each train follows, leads or depends on each other."""
        meetings: dict[int, Counter[int]] = defaultdict(Counter)
        last_user: dict[str, Event] = {}
        for event in self.schedule:
            operation = self._problem.trains[event.train][event.operation]
            closeness = {need.train: _MOST_SLACK for need in operation.needs}
            for use in operation.uses:
                last = last_user.get(use.resource, event)
                closeness[last.train] = max(1, _MOST_SLACK - (event.time - last.time) // self._problem.ticks)
                last_user[use.resource] = event
            for other, weight in closeness.items():
                meetings[event.train][other] += weight
                meetings[other][event.train] += weight
        return meetings

    def _meeting(self, train: int, size: int, random: Random) -> set[int]:
        chosen, near = {train}, Counter(self._meetings[train])
        while len(chosen) < 2 or sum(len(self._paths[member]) for member in chosen) < size:
            others = sorted(near.keys() - chosen)
            if not others:
                break
            (train,) = random.choices(others, [near[other] for other in others])
            chosen.add(train)
            near += self._meetings[train]
        return chosen

    def _scope(self, loose: set[Event], slack: int) -> Scope:
        """What lies before the loose events stays as it is, and so do trains that come long after them."""
        begin, end = min(loose).time - slack, max(loose).time + 2 * slack
        windows, kept = [], {}
        for train, path in zip(self._problem.trains, self._paths, strict=True):
            appears = next((event.time for event in path if train[event.operation].uses), 0)
            offered: dict[int, Window] = {}
            previous, gap = -1, False
            for event in path:
                if event in loose:
                    gap = True
                    continue
                pinned = appears > end or (event.time < begin and not gap)
                window = Window(event.time, event.time) if pinned else Window(0, event.time + slack)
                offered |= dict.fromkeys(range(previous + 1, event.operation) if gap else (), Window(0, window.last))
                offered[event.operation] = window
                kept[event.train, event.operation] = event.time
                previous, gap = event.operation, False
            if gap:
                offered |= dict.fromkeys(range(previous + 1, len(train)), Window(0, path[-1].time + slack))
            windows.append(narrowed(train, offered))
        return Scope(windows, kept)
