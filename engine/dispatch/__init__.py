"""Resolves the conflicts of a disturbed timetable by rerouting and reordering, under the planned table.

`resolve`, `resolve_on` and `solve` need the extra `dispatch`, which they import when they are called.
"""

import os
from importlib.util import find_spec
from math import ceil

from ..formats import files
from ..model.errors import Error
from ..model.layout import Layout
from ..model.table import Regime
from ..overrides import RulesArgument
from ..session import Session
from . import displib
from .output import render
from .problem import Problem
from .result import Dispatch, Outcome
from .traffic import reader
from .traffic.errands import Traffic
from .traffic.timetable import Timetable
from .traffic.ways import Railway

__all__ = [
    "Dispatch",
    "Outcome",
    "Railway",
    "Timetable",
    "displib",
    "load_timetable",
    "railway_of",
    "render",
    "resolve",
    "resolve_on",
    "solve",
]


def load_timetable(path: str | os.PathLike[str]) -> Timetable:
    """Reads a CSV file, or `example:NAME`."""
    return reader.read(files.read(path, ".csv"))


def resolve(
    layout: Layout, timetable: Timetable, rules: RulesArgument = None, regime: Regime = "short", time_limit: float = 30
) -> Dispatch:
    """Plans the layout's table, and dispatches the timetable under it. The time limit is that of the search."""
    _need_extra()
    return resolve_on(railway_of(layout, rules, regime), timetable, time_limit)


def railway_of(layout: Layout, rules: RulesArgument = None, regime: Regime = "short") -> Railway:
    """The layout with its table, ready for any number of timetables."""
    session = Session(layout, rules, regime=regime)
    orders, rulebook = session.orders, session.rulebook
    kinds = ("track", "section", "point")
    return Railway(
        session.site,
        session.table(),
        regime,
        formation_time=ceil(rulebook.number("dispatch.formation_time") / 1000),
        release_time=ceil(rulebook.number("dispatch.release_time") / 1000),
        closed=frozenset((kind, order.arguments[0]) for kind in kinds for order in orders[f"closed_{kind}"]),
        clamped={order.arguments[0]: str(order.arguments[1]) for order in orders["clamped"]},
    )


def resolve_on(railway: Railway, timetable: Timetable, time_limit: float = 30) -> Dispatch:
    _need_extra()
    from .study import dispatch_traffic

    return dispatch_traffic(Traffic(railway, timetable), time_limit)


def solve(problem: Problem, time_limit: float = 30, file: str = "problem") -> Outcome:
    """Solves a problem of operations and resources, as `displib.read_problem` gives it."""
    _need_extra()
    from .study import solve_problem

    return solve_problem(problem, time_limit, file)


def _need_extra() -> None:
    if not find_spec("ortools"):
        raise Error(
            "dispatching needs OR-Tools, from the extra `dispatch`\n"
            '  Install it in the folder of the source: pip install ".[dispatch]"'
        )
