"""One line of search with CP-SAT, which keeps its best schedule and the bound that it has proven.

The lane that leads plans neighbourhoods again and, in between, tries to solve the whole problem. It counts work, not
time, and heeds nothing from outside, so a proven result is always the same. The lane that follows only plans
neighbourhoods, from the best schedule of either.
"""

from itertools import combinations
from math import inf
from random import Random
from time import monotonic, sleep

from ortools.sat.python import cp_model

from ...model.errors import LimitError
from ..problem import Problem, Schedule, Score
from .constraints import Constraints
from .ledger import compacted
from .neighbourhoods import KINDS, Neighbourhoods
from .scope import Scope, unhindered, whole, within

TOO_LARGE = "the times and costs are too large for the solver's 64-bit numbers"

_STEP_EFFORT = 0.03
"""In CP-SAT's deterministic seconds, each of which takes about ten real ones on these models."""
_FIRST_PROOF_EFFORT = 0.1
_WEIGHT_OF_WORST = 1000
_FIRST_SIZE = 40
_FIRST_GROUP = 2
_SMALL = 250
"""A problem with fewer operations is solved whole at once."""
_MOST_PAIRS = 4_000_000
"""Beyond this many pairs of operations that may meet, the whole problem is not worth building."""


class StoppedError(Exception):
    """The time ran out while a model was being built, which takes seconds for a large one."""


class Lane:
    def __init__(self, problem: Problem, deadline: float, seed: int) -> None:
        self._problem, self._deadline = problem, deadline
        self._random = Random(seed)
        self._sizes = dict[str, float]()
        self._solver = cp_model.CpSolver()
        self.impossible = False
        self.small = sum(map(len, problem.trains)) < _SMALL
        self.schedule: Schedule | None = None
        self.score: Score | None = None
        self.bound = unhindered(problem)

    @property
    def proven(self) -> bool:
        return self.impossible or self.score == self.bound

    @property
    def _finished(self) -> bool:
        return self.proven or monotonic() >= self._deadline

    def offer(self, schedule: Schedule | None) -> bool:
        """Takes a schedule that is no worse, and says whether it is better."""
        if schedule is None:
            return False
        old, new = self.score, self._problem.score(schedule)
        if old is None or new <= old:
            self.schedule, self.score = schedule, new
        return old is None or new < old

    def stop(self) -> None:
        """May be called from another thread."""
        self._deadline = 0
        self._solver.stop_search()

    def find_any(self) -> None:
        """For where the quick plan got stuck."""
        constraints, solver = self._constraints(self._problem, whole(self._problem)), self._new_solver(inf)
        self.impossible = self._run(solver, constraints) == cp_model.INFEASIBLE

    def lead(self) -> None:
        effort, patience = _FIRST_PROOF_EFFORT, 6
        while not self._finished:
            failures = 0
            while self.schedule and failures < patience and not self._finished:
                failures = 0 if self._step(self.schedule) else failures + 1
            effort, patience = effort * 2, patience * 2
            if self.schedule and self._problem.worst_first and not self.small:
                self._bound_the_worst(self.schedule, effort / 4)
            self.prove(effort)

    def follow(self, leader: "Lane") -> None:
        seen = None
        while not self._finished:
            if leader.score != seen:
                seen = leader.score
                self.offer(leader.schedule)
            if self.schedule:
                self._step(self.schedule)
            else:
                sleep(0.05)

    def prove(self, effort: float = _FIRST_PROOF_EFFORT) -> bool:
        """Works on the whole problem, one goal after the other, and says whether that settled it."""
        if self.schedule is None:
            self.find_any()
        for goal in range(len(Score._fields)):
            if self.schedule is not None and not self._finished and not self._prove_goal(self.schedule, goal, effort):
                break
        return self.proven

    def _bound_the_worst(self, schedule: Schedule, effort: float) -> None:
        """The largest cost has a local cause, so ever more of the trains around it are solved on their own."""
        trains, score = Neighbourhoods(self._problem, schedule).around_the_worst(), self._problem.score(schedule)
        for size in range(_FIRST_GROUP, len(trains)):
            if self._finished or self.bound.worst == score.worst:
                return
            part = self._problem.only(trains[:size])
            constraints = self._constraints(part, whole(part, score))
            constraints.model.add(constraints.goals[0] >= self.bound.worst)
            constraints.model.minimize(constraints.goals[0])
            solver = self._new_solver(effort)
            status = solver.solve(constraints.model)
            self._raise_bound(0, round(solver.best_objective_bound))
            if status != cp_model.OPTIMAL:
                return

    def _raise_bound(self, goal: int, value: int) -> None:
        worst, total, detours = (max(old, value) if place == goal else old for place, old in enumerate(self.bound))
        self.bound = Score(worst, max(worst, total), detours)

    def _prove_goal(self, schedule: Schedule, goal: int, effort: float) -> bool:
        """Looks for a schedule that is better in one goal, and says whether that goal is now at its best."""
        score = self._problem.score(schedule)
        if score[goal] == self.bound[goal]:
            return True
        scope = whole(self._problem, score)
        if _pairs(scope) > _MOST_PAIRS:
            return False
        constraints = self._constraints(self._problem, scope)
        for settled in range(goal):
            constraints.model.add(constraints.goals[settled] <= self.bound[settled])
        constraints.model.add(constraints.goals[goal] >= self.bound[goal])
        constraints.model.add(constraints.goals[goal] < score[goal])
        constraints.model.minimize(constraints.goals[goal])
        constraints.hint(schedule)
        solver = self._new_solver(effort)
        nothing_better = self._run(solver, constraints) == cp_model.INFEASIBLE
        self._raise_bound(goal, score[goal] if nothing_better else min(round(solver.best_objective_bound), score[goal]))
        return self.score is not None and self.score[goal] == self.bound[goal]

    def _step(self, schedule: Schedule) -> bool:
        """Plans one neighbourhood again. Each kind grows while the solver gets through it, and shrinks if not."""
        before, kind = self._problem.score(schedule), self._random.choice(KINDS)
        size = self._sizes.get(kind, min(_FIRST_SIZE, 2 * len(schedule) / len(self._problem.trains)))
        scope = Neighbourhoods(self._problem, schedule).draw(kind, round(size), self._random)
        constraints = self._constraints(self._problem, within(self._problem, scope, before))
        worst, total, detours = constraints.goals
        per_second = len(schedule) if before.detours else 1
        constraints.model.add(worst <= before.worst)
        constraints.model.minimize((worst * _WEIGHT_OF_WORST + total) * per_second + detours)
        constraints.hint(schedule)
        solver = self._new_solver(_STEP_EFFORT)
        solver.parameters.cp_model_presolve = False
        solver.parameters.random_seed = self._random.randrange(2**31)
        growth = 1.1 if self._run(solver, constraints) == cp_model.OPTIMAL else 0.8
        self._sizes[kind] = min(max(size * growth, 4), len(schedule))
        return self.score != before

    def _constraints(self, problem: Problem, scope: Scope) -> Constraints:
        def pause() -> None:
            if monotonic() >= self._deadline:
                raise StoppedError

        return Constraints(problem, scope, pause)

    def _new_solver(self, effort: float) -> cp_model.CpSolver:
        self._solver = cp_model.CpSolver()
        parameters = self._solver.parameters
        parameters.num_workers = 1
        parameters.max_time_in_seconds = max(0.0, self._deadline - monotonic())
        parameters.max_deterministic_time = effort
        parameters.catch_sigint_signal = False
        # The linear relaxation of an order is too weak to pay for itself, and the models come ready pruned.
        parameters.linearization_level = 0
        parameters.cp_model_probing_level = 0
        parameters.symmetry_level = 0
        parameters.max_presolve_iterations = 1
        return self._solver

    def _run(self, solver: cp_model.CpSolver, constraints: Constraints) -> cp_model.CpSolverStatus:
        status = solver.solve(constraints.model)
        if status == cp_model.MODEL_INVALID:
            raise LimitError(TOO_LARGE)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.offer(compacted(self._problem, constraints.schedule(solver)))
        return status


def _pairs(scope: Scope) -> int:
    """How many pairs of operations belong to trains that may be there at the same time."""
    spans = sorted(
        (min(w.first for w in windows.values()), max(w.last for w in windows.values()), len(windows))
        for windows in scope.windows
    )
    return sum(one[2] * other[2] for one, other in combinations(spans, 2) if other[0] <= one[1])
