"""First come, first served: the quick plan that the search starts from, and the yardstick for its result."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from time import monotonic

from ...model import progress
from ..problem import NEVER, Event, Problem, Schedule, Train, beginnings, clash
from .ledger import Ledger, compacted

_Started = set[tuple[int, int]]


def first_come(problem: Problem, deadline: float, *, detours: bool) -> Schedule | None:
    """Grants each move as soon as it is possible, unless it may lead to a deadlock. None if it gets stuck anyway."""
    ways = [_Ways(train, detours) for train in problem.trains]
    ledger, lookahead = Ledger(problem), _Lookahead(problem, ways)
    waiting = set(range(len(ways)))
    while waiting:
        places = {train: event.operation for train, event in ledger.current.items()}
        chosen = None
        for move in _moves(problem, ledger, ways, waiting):
            chosen = chosen or move  # the lookahead errs on the safe side, so a move that it doubts may still work
            due = move.train not in places and problem.trains[move.train][move.operation].latest < NEVER
            if due or lookahead.clears(places | {move.train: move.operation}, {*ledger.started, move[1:]}):
                chosen = move
                break
        if chosen is None or monotonic() > deadline:
            return None
        ledger.book(chosen)
        if not problem.trains[chosen.train][chosen.operation].successors:
            waiting.remove(chosen.train)
            progress.advance("trains in a first plan", len(ways) - len(waiting), len(ways))
    return compacted(problem, sorted(ledger.events))


class _Ways:
    """The operations that may follow each one, or begin the train (under None): default first, then quickest."""

    def __init__(self, train: Train, detours: bool) -> None:
        to_go: dict[int, int] = {}
        self.after: dict[int | None, list[int]] = {}

        def ranked(durations: Mapping[int, int]) -> list[int]:
            return sorted(durations.keys() & to_go, key=lambda i: (train[i].detour, durations[i] + to_go[i], i))

        for index, operation in reversed(list(enumerate(train))):
            onward = self.after[index] = ranked(operation.successors)
            if (detours or not operation.detour) and (onward or not operation.successors):
                to_go[index] = min((operation.successors[i] + to_go[i] for i in onward), default=0)
        self.after[None] = ranked(dict.fromkeys(beginnings(train), 0))


def _moves(problem: Problem, ledger: Ledger, ways: list[_Ways], waiting: set[int]) -> Iterator[Event]:
    """The possible moves, soonest first; of two at once, the one that has a deadline or was asked for first."""
    places = {train: event.operation for train, event in ledger.current.items()}
    asked = sorted(
        (ledger.wanted(train, index), train, rank, index)
        for train in waiting
        for rank, index in enumerate(ways[train].after[places.get(train)])
    )
    possible: list[tuple[int, int, int, Event]] = []
    for order, (wanted, train, _, index) in enumerate(asked):
        possible.sort(reverse=True)
        while possible and possible[-1][0] < wanted:
            yield possible.pop()[-1]
        time, latest = ledger.ready(train, index), problem.trains[train][index].latest
        if time <= min(latest, NEVER - 1):
            possible.append((time, latest, order, Event(time, train, index)))
    yield from (move for *_, move in sorted(possible))


class _Lookahead:
    """The banker's algorithm: a state is safe if the trains can finish while only one moves at a time."""

    def __init__(self, problem: Problem, ways: list[_Ways]) -> None:
        self._trains, self._ways = problem.trains, ways
        operations = [(t, i, operation) for t, train in enumerate(problem.trains) for i, operation in enumerate(train)]
        bits: dict[str, dict[str | None, int]] = defaultdict(dict)
        kinds = dict.fromkeys((use.resource, use.mode) for *_, operation in operations for use in operation.uses)
        for number, (resource, mode) in enumerate(kinds):
            bits[resource][mode] = 1 << number
        self._keeps = {
            (t, i): sum({bits[use.resource][use.mode] for use in operation.uses if use.limit == NEVER})
            for t, i, operation in operations
        }
        self._barred_by = {
            (t, i): sum({bit for u in operation.uses for mode, bit in bits[u.resource].items() if clash(mode, u.mode)})
            for t, i, operation in operations
        }
        self._awaited = {(other, i) for *_, operation in operations for other, gaps in operation.needs for i in gaps}
        linked = {t for t, _ in self._awaited} | {t for t, _, operation in operations if operation.needs}
        some_stay = any(self._keeps[t, i] for t, i, operation in operations if not operation.successors)
        self._always_counted = set(range(len(ways))) if some_stay else linked

    def clears(self, places: dict[int, int], started: _Started) -> bool:
        counted = self._always_counted | {train for train, index in places.items() if self._keeps[train, index]}
        left = sorted(train for train in counted if self._ways[train].after[places.get(train)])

        def leaves(train: int, index: int) -> bool:
            return not self._ways[train].after[index] and not self._keeps[train, index]

        def is_awaited(train: int, index: int) -> bool:
            return (train, index) in self._awaited

        def ends(train: int, index: int) -> bool:
            return not self._ways[train].after[index]

        while left:
            # All that can leave do so. Only then does one train go where it may be in the way.
            gone = [train for train in left if self._advance(train, leaves, places, started)]
            inside_first = sorted(left, key=lambda train: train not in places)
            if not gone and not any(
                self._advance(train, goal, places, started) for goal in (is_awaited, ends) for train in inside_first
            ):
                return False
            left = [train for train in left if self._ways[train].after[places.get(train)]]
        return True

    def _advance(self, train: int, goal: Callable[[int, int], bool], places: dict[int, int], started: _Started) -> bool:
        """Moves the train to a goal, if it can get there while the others stand still."""
        taken = 0
        for place in places.items():
            if place[0] != train:
                taken |= self._keeps[place]
        after, seen = self._ways[train].after, set[int]()
        stack: list[tuple[int, ...]] = [(index,) for index in reversed(after[places.get(train)])]
        while stack:
            index = (path := stack.pop())[-1]
            if index in seen or self._barred_by[train, index] & taken:
                continue
            seen.add(index)
            if all(any((other, i) in started for i in gaps) for other, gaps in self._trains[train][index].needs):
                if goal(train, index):
                    places[train] = index
                    started.update((train, step) for step in path)
                    return True
                stack += [(*path, following) for following in reversed(after[index])]
        return False
