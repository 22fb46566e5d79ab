"""Replays a schedule against its problem, event by event. It shares no code with what makes schedules."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ..problem import NEVER, Event, Problem, Schedule, Use


@dataclass
class _Taken:
    event: Event
    use: Use
    ended: int = NEVER

    def bars(self, event: Event, use: Use) -> bool:
        shared = use.mode is not None and use.mode == self.use.mode
        free = min(self.ended + self.use.release, self.event.time + self.use.limit)
        return event.train != self.event.train and not shared and event.time < free


def faults(problem: Problem, schedule: Schedule) -> Iterator[str]:
    """All that is wrong with the schedule. Trains and operations are known by their numbers, from 0."""
    current: dict[int, Event] = {}
    started: dict[tuple[int, int], int] = {}
    taken: dict[str, list[_Taken]] = defaultdict(list)
    running: dict[int, list[_Taken]] = defaultdict(list)
    now = 0
    for event in schedule:
        time, train, index = event
        if not (0 <= train < len(problem.trains) and 0 <= index < len(problem.trains[train])):
            yield f"there is no operation {index} of train {train}"
            return
        operation, subject = problem.trains[train][index], f"train {train} starts operation {index} at {time}"
        if time < now:
            yield f"{subject}, before the event listed ahead of it"
        yield from (f"{subject}, {fault}" for fault in _step_faults(problem, current.get(train), event))
        for other, gaps in operation.needs:
            if not any(started.get((other, awaited), NEVER) + gap <= time for awaited, gap in gaps.items()):
                yield f"{subject} without waiting for train {other}"
        for entry in running.pop(train, ()):
            entry.ended = time
        for use in operation.uses:
            for holder in sorted({entry.event.train for entry in taken[use.resource] if entry.bars(event, use)}):
                yield f"{subject}, while train {holder} holds {use.resource}"
            running[train].append(_Taken(event, use))
            taken[use.resource].append(running[train][-1])
        current[train], started[train, index], now = event, time, time
    for train, operations in enumerate(problem.trains):
        if train not in current or operations[current[train].operation].successors:
            yield f"train {train} does not reach its last operation"


def _step_faults(problem: Problem, last: Event | None, event: Event) -> Iterator[str]:
    operations = problem.trains[event.train]
    if event.time < operations[event.operation].earliest:
        yield f"before its earliest time, {operations[event.operation].earliest}"
    if event.time > operations[event.operation].latest:
        yield f"after its latest time, {operations[event.operation].latest}"
    if last is None:
        if any(event.operation in operation.successors for operation in operations):
            yield "which is not its first"
    elif event.operation not in operations[last.operation].successors:
        yield f"which does not follow operation {last.operation}"
    elif event.time - last.time < operations[last.operation].successors[event.operation]:
        yield f"before operation {last.operation} has lasted long enough"
