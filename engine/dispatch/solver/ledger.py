"""Books operations one after another, each as early as those before it allow."""

from collections import defaultdict

from ..problem import NEVER, Event, Problem, Schedule, clash

_Holders = dict[tuple[int, str | None], int]
"""When a train, in a mode, frees a resource."""


class Ledger:
    def __init__(self, problem: Problem) -> None:
        self._trains = problem.trains
        self.events: list[Event] = []
        self.current: dict[int, Event] = {}
        self.started: dict[tuple[int, int], int] = {}
        self._running: dict[str, _Holders] = defaultdict(dict)
        self._ended: dict[str, _Holders] = defaultdict(dict)

    def wanted(self, train: int, index: int) -> int:
        """When the train could start an operation if it were alone."""
        operations, last = self._trains[train], self.current.get(train)
        arrival = last.time + operations[last.operation].successors[index] if last else 0
        return max(arrival, operations[index].earliest)

    def ready(self, train: int, index: int) -> int:
        """When the train can start an operation; NEVER or later while it must wait for another to move."""
        operation, time = self._trains[train][index], self.wanted(train, index)
        for use in operation.uses:
            for holders in (self._running[use.resource], self._ended[use.resource]):
                for (holder, mode), free in holders.items():
                    if free > time and holder != train and clash(mode, use.mode):
                        time = free
        for other, gaps in operation.needs:
            time = max(time, min((self.started.get((other, i), NEVER) + gap for i, gap in gaps.items()), default=NEVER))
        return time

    def book(self, event: Event) -> None:
        time, train, index = event
        if last := self.current.get(train):
            for resource, release, limit, mode in self._trains[train][last.operation].uses:
                self._running[resource].pop((train, mode), None)
                _extend(self._ended[resource], (train, mode), min(time + release, last.time + limit))
        for resource, _, limit, mode in self._trains[train][index].uses:
            _extend(self._running[resource], (train, mode), time + limit)
        self.events.append(event)
        self.current[train] = event
        self.started[train, index] = time


def _extend(holders: _Holders, key: tuple[int, str | None], free: int) -> None:
    holders[key] = max(holders.get(key, 0), free)


def compacted(problem: Problem, schedule: Schedule) -> Schedule:
    """The same paths and orders with no needless wait. The problem must be in ticks."""
    while True:
        ledger = Ledger(problem)
        for _, train, index in schedule:
            ledger.book(Event(ledger.ready(train, index), train, index))
        if ledger.events == schedule:
            return schedule
        schedule = sorted(ledger.events)
