"""A scope of a problem as a CP-SAT model.

Alternative operations at the same depth of a train's graph form a *stage* and share one start time. Two stages of
different trains share one literal for their order, whichever resources they come to compete for.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, combinations, product
from typing import NamedTuple

from ortools.sat.python import cp_model

from ..problem import NEVER, Event, Problem, Schedule, Train, Use, beginnings, clash
from .scope import Scope, Windows

_Literal = cp_model.LiteralT
_Stage = tuple[int, int]
"""A train and a depth."""


class _Time(NamedTuple):
    """A variable or a constant, plus an offset. `first` and `last` bound the sum."""

    base: cp_model.IntVar | int
    offset: int
    first: int
    last: int

    def plus(self, gap: int) -> "_Time":
        return _Time(self.base, self.offset + gap, self.first + gap, self.last + gap)


class _Hold(NamedTuple):
    """A stage's use of one resource, if `chosen`. `kept` is its present start, if it keeps its turn."""

    stage: _Stage
    mode: str | None
    chosen: _Literal
    start: _Time
    free: _Time
    kept: int | None


class Constraints:
    """`goals` are the expressions for the fields of a Score. The problem must be in ticks."""

    def __init__(self, problem: Problem, scope: Scope, pause: Callable[[], None]) -> None:
        """`pause` is called often, so that the caller can break off by raising."""
        self.model = cp_model.CpModel()
        self._problem, self._scope, self._pause = problem, scope, pause
        # Just past every start. A few variables that reach up to NEVER would overflow the solver's sums.
        self._for_ever = _constant(max((w.last for windows in scope.windows for w in windows.values()), default=0) + 1)
        self._chosen: dict[tuple[int, int], _Literal] = {}
        self._depth: dict[tuple[int, int], int] = {}
        self._start: dict[_Stage, _Time] = {}
        self._goes_first: dict[tuple[_Stage, _Stage], cp_model.IntVar] = {}
        self._holds: dict[str, list[_Hold]] = defaultdict(list)
        for number, (train, windows) in enumerate(zip(problem.trains, scope.windows, strict=True)):
            pause()
            self._add_train(number, train, windows)
        for holds in self._holds.values():
            self._keep_turns(holds)
            self._take_turns(holds)
        self._add_needs()
        self.goals = self._goals()

    def hint(self, schedule: Schedule) -> None:
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        times = {(train, index): time for time, train, index in schedule}
        starts = {(key[0], self._depth[key]): time for key, time in times.items() if key in self._depth}
        for key, chosen in self._chosen.items():
            if isinstance(chosen, cp_model.IntVar):
                self.model.add_hint(chosen, key in times)
        for (one, other), literal in self._goes_first.items():
            if one in starts and other in starts:
                self.model.add_hint(literal, starts[one] < starts[other])

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        started = (key for key, chosen in self._chosen.items() if chosen is True or solver.boolean_value(chosen))
        return sorted(Event(solver.value(self._start_of(key).base), *key) for key in started)

    def _start_of(self, key: tuple[int, int]) -> _Time:
        return self._start[key[0], self._depth[key]]

    def _time(self, first: int, last: int) -> _Time:
        return _Time(self.model.new_int_var(first, last, "") if first < last else first, 0, first, last)

    def _precede(self, early: _Time, late: _Time, *conditions: _Literal) -> None:
        if early.last <= late.first:
            return
        needed = [condition for condition in conditions if condition is not True]
        if early.first > late.last:
            self.model.add_bool_or([~condition for condition in needed])
        elif needed:
            self.model.add(late.base - early.base >= early.offset - late.offset).only_enforce_if(needed)
        else:
            self.model.add(late.base - early.base >= early.offset - late.offset)

    def _add_train(self, number: int, train: Train, windows: Windows) -> None:
        steps = [(index, to) for index in windows for to in train[index].successors if to in windows]
        depth = dict.fromkeys(windows, 0)
        for index, following in steps:
            depth[following] = max(depth[following], depth[index] + 1)
        stages: dict[int, list[int]] = defaultdict(list)
        for index in windows:
            stages[depth[index]].append(index)
            self._depth[number, index] = depth[index]
        # A path that skips a stage passes it as its next operation starts. One that has ended leaves it free.
        passing = {level: list(indexes) for level, indexes in stages.items()}
        for index, following in steps:
            for level in range(depth[index] + 1, depth[following]):
                passing[level].append(following)
        first_end = min((depth[index] for index in windows if not train[index].successors), default=0)
        for level, indexes in passing.items():
            first, last = min(windows[i].first for i in indexes), max(windows[i].last for i in indexes)
            start = self._start[number, level] = self._time(first, last)
            for index in stages[level]:
                sure = (len(indexes) == 1 and level <= first_end) or (number, index) in self._scope.kept
                chosen = self._chosen[number, index] = sure or self.model.new_bool_var("")
                self._precede(_constant(windows[index].first), start, chosen)
                self._precede(start, _constant(windows[index].last), chosen)
        self._add_steps(number, train, steps, first_end)
        self._one_of([self._chosen[number, index] for index in beginnings(train) if index in windows], True)
        for level, indexes in stages.items():
            self._add_holds((number, level), train, indexes)

    def _add_steps(self, number: int, train: Train, steps: Sequence[tuple[int, int]], first_end: int) -> None:
        """One path through the graph, with each operation as long as it must be."""
        leaving: dict[int, dict[int, _Literal]] = defaultdict(dict)
        arriving: dict[int, dict[int, _Literal]] = defaultdict(dict)
        shortest: dict[int, int] = {}
        for index, following in steps:
            leaving[index][following] = arriving[following][index] = True
            level, next_level = self._depth[number, index], self._depth[number, following]
            shortest[level] = min(shortest.get(level, NEVER), train[index].successors[following])
            shortest |= dict.fromkeys(range(level + 1, next_level), 0)
        for level, duration in shortest.items():
            if level < first_end:
                self._precede(self._start[number, level].plus(duration), self._start[number, level + 1])
        for index, following in steps:
            only = index if len(leaving[index]) == 1 else following if len(arriving[following]) == 1 else None
            taken = self.model.new_bool_var("") if only is None else self._chosen[number, only]
            leaving[index][following] = arriving[following][index] = taken
            level, duration = self._depth[number, index], train[index].successors[following]
            end = self._start[number, level + 1]
            if duration > shortest[level] or level >= first_end:
                self._precede(self._start[number, level].plus(duration), end, taken)
            if self._depth[number, following] > level + 1:
                self._precede(end, self._start_of((number, following)), taken)
                self._precede(self._start_of((number, following)), end, taken)
        for index in self._scope.windows[number]:
            if train[index].successors:
                self._one_of(list(leaving[index].values()), self._chosen[number, index])
        for index in self._scope.windows[number].keys() - beginnings(train):
            self._one_of(list(arriving[index].values()), self._chosen[number, index])

    def _one_of(self, literals: Sequence[_Literal], chosen: _Literal) -> None:
        if len(literals) != 1 or literals[0] is not chosen:
            self.model.add_exactly_one(literals if chosen is True else [*literals, ~chosen])

    def _add_holds(self, stage: _Stage, train: Train, indexes: Iterable[int]) -> None:
        number = stage[0]
        users: dict[tuple[str, str | None], list[tuple[int, Use]]] = defaultdict(list)
        for index in indexes:
            for use in train[index].uses:
                users[use.resource, use.mode].append((index, use))
        made: dict[tuple[tuple[int, int, int], ...], tuple[_Literal, _Time]] = {}
        for (resource, mode), uses in users.items():
            pattern = tuple((index, use.release, use.limit) for index, use in uses)
            if pattern not in made:
                made[pattern] = self._any_of(number, {index for index, _ in uses}), self._free(stage, train, uses)
            chosen, free = made[pattern]
            windows = [self._scope.windows[number][index] for index, _ in uses]
            start = self._start[stage]._replace(first=min(w.first for w in windows), last=max(w.last for w in windows))
            kept = next((self._scope.kept[number, i] for i, _ in uses if (number, i) in self._scope.kept), None)
            self._holds[resource].append(_Hold(stage, mode, chosen, start, free, kept))

    def _any_of(self, number: int, indexes: set[int]) -> _Literal:
        literals = [self._chosen[number, index] for index in sorted(indexes)]
        if len(literals) == 1:
            return literals[0]
        either = self.model.new_bool_var("")
        self._one_of(literals, either)
        return either

    def _free(self, stage: _Stage, train: Train, uses: Sequence[tuple[int, Use]]) -> _Time:
        """When the resource is free again, whichever of the operations is chosen."""
        number, level = stage
        cases: dict[tuple[_Time, ...], list[int]] = defaultdict(list)
        for index, use in uses:
            durations = train[index].successors.values()
            by_limit = self._for_ever if use.limit == NEVER else self._start[stage].plus(use.limit)
            if not durations or use.limit <= min(durations) + use.release:
                cases[by_limit,].append(index)
            else:
                by_end = self._start[number, level + 1].plus(use.release)
                cases[(by_end,) if by_limit is self._for_ever else (by_end, by_limit)].append(index)
        if len(cases) == 1 and len(only := next(iter(cases))) == 1:
            return only[0]
        times = [time for case in cases for time in case]
        free = self._time(min(time.first for time in times), max(min(time.last for time in case) for case in cases))
        for case, indexes in cases.items():
            chosen = self._any_of(number, set(indexes))
            if len(case) == 1:
                self._precede(case[0], free, chosen)
            else:
                timed_out = self.model.new_bool_var("")
                self._precede(case[0], free, chosen, ~timed_out)
                self._precede(case[1], free, chosen, timed_out)
        return free

    def _keep_turns(self, holds: Sequence[_Hold]) -> None:
        queue = sorted((hold for hold in holds if hold.kept is not None), key=lambda hold: (hold.kept, hold.stage))
        for position, early in enumerate(queue, 1):
            for late in queue[position:]:
                if late.stage[0] != early.stage[0] and clash(early.mode, late.mode):
                    self._precede(early.free, late.start)
                    if late.mode is None:  # all that follow wait for this one
                        break

    def _take_turns(self, holds: Sequence[_Hold]) -> None:
        loose = [hold for hold in holds if hold.kept is None]
        kept = [hold for hold in holds if hold.kept is not None]
        for one, other in chain(combinations(loose, 2), product(loose, kept)):
            apart = one.free.last <= other.start.first or other.free.last <= one.start.first
            if apart or one.stage[0] == other.stage[0] or not clash(one.mode, other.mode):
                continue
            self._pause()
            if one.stage > other.stage:
                one, other = other, one
            if other.free.first > one.start.last:
                self._precede(one.free, other.start, one.chosen, other.chosen)
            elif one.free.first > other.start.last:
                self._precede(other.free, one.start, one.chosen, other.chosen)
            else:
                if (pair := (one.stage, other.stage)) not in self._goes_first:
                    self._goes_first[pair] = self.model.new_bool_var("")
                self._precede(one.free, other.start, one.chosen, other.chosen, self._goes_first[pair])
                self._precede(other.free, one.start, one.chosen, other.chosen, ~self._goes_first[pair])

    def _add_needs(self) -> None:
        for key, chosen in self._chosen.items():
            for other, gaps in self._problem.trains[key[0]][key[1]].needs:
                offered = {(other, index): gap for index, gap in gaps.items() if (other, index) in self._chosen}
                self.model.add_bool_or([self._chosen[awaited] for awaited in offered]).only_enforce_if(chosen)
                for awaited, gap in offered.items():
                    self._precede(self._start_of(awaited).plus(gap), self._start_of(key), chosen, self._chosen[awaited])

    def _goals(self) -> list[cp_model.LinearExpr]:
        ticks = self._problem.ticks
        costs: list[cp_model.LinearExpr] = []
        detours, dearest = [], 0
        for key, chosen in self._chosen.items():
            operation, start = self._problem.trains[key[0]][key[1]], self._start_of(key)
            if operation.detour:
                detours.append(chosen)
            parts: list[cp_model.LinearExpr] = []
            for threshold, rate, step in operation.costs:
                if rate and start.last // ticks > threshold:
                    late = self.model.new_int_var(0, start.last // ticks - threshold, "")
                    self.model.add(start.base < (late + threshold + 1) * ticks).only_enforce_if(chosen)
                    parts.append(rate * late)
                if step and start.last // ticks >= threshold:
                    missed = self.model.new_bool_var("")
                    self._precede(start, _constant(threshold * ticks - 1), chosen, ~missed)
                    parts.append(step * missed)
            if parts:
                costs.append(cp_model.LinearExpr.sum(parts))
                dearest = max(dearest, self._problem.cost(operation, start.last))
        worst = self.model.new_int_var(0, dearest if self._problem.worst_first else 0, "")
        for cost in costs if self._problem.worst_first else ():
            self.model.add(worst >= cost)
        return [worst, cp_model.LinearExpr.sum(costs), cp_model.LinearExpr.sum(detours)]


def _constant(time: int) -> _Time:
    return _Time(time, 0, time, time)
