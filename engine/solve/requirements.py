"""The pairs of routes that `require simultaneous` asks for."""

from collections.abc import Mapping
from typing import NamedTuple

from ..model.table import Regime
from ..overrides import Orders
from ..overrides.statements import Statement
from .basis import Basis
from .exclusions import Pair
from .ranking import Standing


class Requirement(NamedTuple):
    pair: Pair
    regime: Regime
    statement: Statement


def requirements(basis: Basis, orders: Orders, standings: Mapping[int, Standing]) -> list[Requirement]:
    """Where a selector matches several variants of a relation, the best-ranked of them is meant."""

    def worth(pair: Pair) -> tuple[int, int]:
        ranks = [standings[route].rank for route in pair if route in standings]
        return -len(ranks), sum(ranks)

    best: dict[tuple[object, ...], Requirement] = {}
    for (route, other, regime), statement in orders["required"]:
        key = statement, regime, basis.routes[route].relation, basis.routes[other].relation
        if key not in best or worth((route, other)) < worth(best[key].pair):
            best[key] = Requirement((min(route, other), max(route, other)), regime, statement)
    return list(dict.fromkeys(best.values()))
