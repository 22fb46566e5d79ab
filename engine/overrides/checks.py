"""The `check` statement: a user's own test of the finished table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from operator import eq, ge, gt, le, lt, ne
from typing import Any

from ..model.findings import Finding
from ..model.table import Table
from ..model.wording import counted, some
from .catalogue import Catalogue, Member
from .selectors import Compiler, Selection, operator
from .statements import Node, Statement, subtrees
from .values import COUNT

_COMPARE: dict[str, Callable[[Any, Any], bool]] = {"=": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}
_MOST_NAMED = 8


@dataclass(frozen=True)
class Check:
    """`form` is all, none, count or conflicts. The first two have `matching`, the others a `bound`."""

    title: str
    statement: Statement
    form: str
    subjects: Selection
    matching: Selection | None = None
    bound: tuple[str, int] = ("=", 0)
    regimes: Sequence[str] = ()

    def failure(self, catalogue: Catalogue, table: Table, ids: Mapping[int, str]) -> Finding | None:
        """`ids` gives the id of each route that is in the table."""
        ranks = {number: (table.by_id[name].rank, table.by_id[name].level) for number, name in ids.items()}
        subjects = _names(self.subjects.members(catalogue, ranks), ids)
        if not subjects and self.form in ("all", "conflicts"):
            return self._finding("every route that it is about was dropped", [])
        if self.matching:
            matching = set(_names(self.matching.members(catalogue, ranks), ids))
            culprits = [name for name in subjects if (name in matching) == (self.form == "none")]
            return self._finding(f"not so for {some(culprits, _MOST_NAMED)}", culprits) if culprits else None
        sign, bound = self.bound
        for count, what in self._counts(subjects, table):
            if not _COMPARE[sign](count, bound):
                return self._finding(f"found {what}, expected {sign} {bound}", subjects)
        return None

    def _counts(self, subjects: list[str], table: Table) -> list[tuple[int, str]]:
        if self.form == "count":
            return [(len(subjects), counted(len(subjects), self.subjects.domain))]
        chosen = set(subjects)
        return [
            (count, f"{counted(count, 'conflict')} in the {regime} regime")
            for regime, conflicts in table.conflicts.items()
            if regime in self.regimes
            for count in [sum(not chosen.isdisjoint(conflict.routes) for conflict in conflicts)]
        ]

    def _finding(self, detail: str, names: list[str]) -> Finding:
        routes, elements = (names, []) if self.subjects.domain == "route" else ([], names)
        message = f'The check "{self.title}" fails: {detail}.'
        return Finding("inconsistent", "check", message, tuple(routes), tuple(elements), self.statement.source)


def _names(members: Sequence[Member], ids: Mapping[int, str]) -> list[str]:
    return [ids[m] if isinstance(m, int) else m for m in members if isinstance(m, str) or m in ids]


def compile_check(
    title: str, test: Node, statement: Statement, compiler: Callable[[], Compiler], regimes: Sequence[str]
) -> Check:
    selector, last = subtrees(test)[0], subtrees(test)[-1]
    subjects = compiler().selector(selector, "route" if test.data == "conflicts" else None)
    if test.data in ("all", "none"):
        return Check(title, statement, test.data, subjects, compiler().selector(selector, also=last))
    bound = operator(str(test.children[-2])), int(COUNT.read(statement.amount(last)))
    return Check(title, statement, test.data, subjects, bound=bound, regimes=regimes)
