"""A layout under rules that change a statement at a time."""

import os
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from textwrap import dedent

from .asp.workers import uncollected
from .formats import files
from .model.changes import Changes
from .model.errors import InputError
from .model.explanation import Explanation
from .model.findings import Finding
from .model.layout import Layout
from .model.table import REGIMES, Regime, Table
from .overrides import Orders, Rulebook, RulesArgument, load_rules
from .overrides.rulebook import TYPED, with_text
from .solve import assembly, warnings
from .solve.inspection import inspect
from .solve.planner import Plan, Planner
from .survey.site import Site


class _State:
    """The statements typed so far, and what follows from them."""

    def __init__(self, planner: Planner, plan: Plan, typed: tuple[str, ...]) -> None:
        self._planner, self.plan, self.typed = planner, plan, typed

    @cached_property
    def core(self) -> Table:
        with uncollected():
            table = assembly.core(self.plan)
        if not self.plan.requirements:
            return table
        from .explain.requirements import unmet

        return replace(table, findings=(*table.findings, *unmet(self._planner, self.plan)))

    @cached_property
    def table(self) -> Table:
        with uncollected():
            return assembly.completed(self.plan, self.core)


class Session:
    """An edit solves again only what it reaches. The table always equals that of a cold run on the same rules."""

    def __init__(
        self,
        layout: Layout,
        rules: RulesArgument = None,
        *,
        regime: Regime | None = None,
        time_limit: float | None = None,
    ) -> None:
        if regime not in (None, *REGIMES):
            raise InputError(f"the regime must be short or long, not {regime}")
        self.layout = layout
        self._regimes, self._time_limit = [regime] if regime else REGIMES, time_limit
        self._planner, given = Planner(layout), load_rules(rules)
        # Statements given as text are the first of those typed.
        texts = [chapter for chapter in given.chapters if chapter.file.name == TYPED]
        self._files = Rulebook(tuple(chapter for chapter in given.chapters if chapter not in texts), given.unread)
        self._state = self._planned(tuple(chapter.file.text() for chapter in texts))
        self._edits = 0

    @property
    def site(self) -> Site:
        return self._planner.site

    @property
    def orders(self) -> Orders:
        return self._state.plan.orders

    @property
    def rulebook(self) -> Rulebook:
        return self.orders.rulebook

    @property
    def text(self) -> str:
        """The statements added so far."""
        return "\n".join(self._state.typed)

    @property
    def failures(self) -> tuple[Finding, ...]:
        """The findings of the table, without the wait for its remaining tables."""
        return self._state.core.findings

    def add(self, rule_text: str) -> Changes:
        """Adds statements. If one of them is bad, this raises and nothing changes."""
        changes = self._move_to((*self._state.typed, dedent(rule_text).strip("\r\n")))
        self._edits += 1
        return changes

    def undo(self) -> Changes:
        """Takes back the last `add`."""
        if not self._edits:
            raise InputError("there is nothing to undo")
        changes = self._move_to(self._state.typed[:-1])
        self._edits -= 1
        return changes

    def table(self) -> Table:
        return self._state.table

    def check(self) -> list[Finding]:
        """Faults of the layout, and the checks and requirements of the rules that fail."""
        plan = self._state.plan
        return list(dict.fromkeys([*inspect(plan), *warnings.findings(plan), *self.failures]))

    def why(
        self,
        *routes: str,
        element: str | None = None,
        start: str | None = None,
        destination: str | None = None,
        overlap: str | None = None,
    ) -> Explanation:
        """Ask about one route, two routes, a route and an `element`, a `start` and a `destination`, or an `overlap`."""
        from .explain import why

        return why(self._state.plan, routes, element, (start, destination), overlap)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a rules file that gives this table: it uses the files that the session began with."""
        from .overrides.saving import saved

        files.write(path, saved(self._files, self.text, Path(path)))

    def _planned(self, typed: tuple[str, ...]) -> _State:
        rulebook = with_text(self._files, TYPED, "\n".join(typed)) if typed else self._files
        with uncollected():
            return _State(self._planner, self._planner.plan(rulebook, self._regimes, self._time_limit), typed)

    def _move_to(self, typed: tuple[str, ...]) -> Changes:
        before, state = self._state.core, self._planned(typed)
        changes = Changes.between(before, state.core)
        self._state = state
        return changes
