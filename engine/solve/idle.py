"""Finds statements whose names are right, but which can have no effect. Nothing may fail silently."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from ..model.errors import Problem
from ..overrides import Orders
from ..overrides.statements import Statement
from .basis import Basis
from .lengths import Demand
from .memo import Memo
from .overruns import tree
from .ranking import Ranking

_AT_DESTINATIONS = ("ordered_length", "ordered_type", "ordered_release", "ordered_options")


def idle_overlaps(memo: Memo, basis: Basis, orders: Orders, demands: list[Demand]) -> list[Problem]:
    return _problems([*_destinations(orders, demands), *_not_via(memo, basis, orders, demands)])


def idle_preferences(orders: Orders, ranking: Ranking) -> list[Problem]:
    return _problems(_troughs(orders, ranking))


def _problems(causes: Iterable[tuple[Statement, str]]) -> list[Problem]:
    return [Problem(cause, statement.source) for statement, cause in causes if not statement.bundled]


def _troughs(orders: Orders, ranking: Ranking) -> Iterator[tuple[Statement, str]]:
    for (fork, return_point, leg), statement in orders["preferred_leg"]:
        troughs = ranking.troughs.get(ranking.basis.area_of[fork])
        decided = [
            d for d in (troughs.decisions if troughs else ()) if (d.fork, d.return_point) == (fork, return_point)
        ]
        if not ranking.troughs or (troughs and troughs.looped):
            yield statement, "the routes here are ranked by the global method, which knows no troughs: prefer a route"
        elif not decided:
            yield statement, f"no trough is left to decide that parts at point {fork} and meets at point {return_point}"
        elif decided[0].barred == leg:
            yield statement, f"only shunts can use the {leg} branch, and they follow the default of trains"


def _destinations(orders: Orders, demands: list[Demand]) -> Iterator[tuple[Statement, str]]:
    ends = {(demand.signal, demand.kind) for demand in demands}
    named = defaultdict(list)
    for predicate in (*_AT_DESTINATIONS, "no_destination"):
        for (signal, kind, *_), statement in orders[predicate]:
            named[statement].append((signal, kind))
    for statement, subjects in named.items():
        # A `where` may lose its destinations to more precise statements, and is then not idle but overruled.
        if ends.isdisjoint(subjects) and " where " not in statement.text:
            kinds = {kind for _, kind in subjects}
            yield statement, f"no {f'{min(kinds)} ' * (len(kinds) == 1)}route ends at {subjects[0][0]}"


def _not_via(memo: Memo, basis: Basis, orders: Orders, demands: list[Demand]) -> Iterator[tuple[Statement, str]]:
    lengths = {demand[:3]: demand.length for demand in demands}
    reached: dict[Statement, bool] = {}
    for (signal, kind, regime, point, leg), statement in orders["overlap_not_via"]:
        length = lengths.get((signal, kind, regime))
        paths = memo(tree, basis, signal, kind, length).overruns.values() if length else ()
        passing = [path.points.get(point) == leg for path in paths]
        reached[statement] = reached.get(statement, False) or any(passing)
        if passing and all(passing):
            yield statement, f"every overrun of {signal} runs via point {point} {leg}"
    yield from ((statement, "no overrun runs that way") for statement, found in reached.items() if not found)
