"""Fails each point and each section of a station in turn, and compares the tables that result."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from ..asp import workers
from ..formats.syntax import quote
from ..model.layout import LEGS, Layout, Point
from ..model.table import Kind, Regime, Route, Table
from ..model.wording import in_order, natural
from ..overrides import RulesArgument
from ..survey.primitives import primitives


class Failure(NamedTuple):
    kind: Literal["point", "section"]
    name: str
    state: str
    rule: str

    def __str__(self) -> str:
        return f"{self.kind} {self.name} {self.state}"


class Relation(NamedTuple):
    start: str
    destination: str
    kind: Kind

    def __str__(self) -> str:
        return f"{self.start}-{self.destination}{':shunt' if self.kind == 'shunt' else ''}"


Pair = tuple[Relation, Relation]


class Effect(NamedTuple):
    """`parted` are the pairs of relations that both remain, but can no longer run together."""

    failure: Failure
    lost: tuple[Relation, ...]
    detour_only: tuple[Relation, ...]
    parted: Mapping[Regime, tuple[Pair, ...]]


@dataclass(frozen=True)
class StationStudy:
    name: str
    relations: tuple[Relation, ...]
    effects: tuple[Effect, ...]
    notes: tuple[str, ...]


def station_study(layout: Layout, rules: RulesArgument = None) -> StationStudy:
    """What each failure takes away from the table that the layout has under these rules."""
    from ..api import Session

    session = Session(layout, rules)
    table = session.table()
    intact = _Offer(table)

    def effect(failure: Failure) -> Effect:
        session.add(failure.rule)
        rest = _Offer(session.table())
        session.undo()
        return intact.reduced_to(rest, failure)

    jobs = [partial(effect, failure) for failure in _failures(layout, table)]
    effects = workers.run("failures tried", jobs, forked=True)
    return StationStudy(layout.name, tuple(intact.variants), tuple(effects), layout.notes)


def _failures(layout: Layout, table: Table) -> Iterator[Failure]:
    for point in in_order(node.name for node in primitives(layout).nodes if isinstance(node, Point)):
        for leg in LEGS:
            yield Failure("point", point, f"stuck {leg}", f"clamp point {quote(point)} {leg}")
        yield Failure("point", point, "out of use", f"close point {quote(point)}")
    for section in in_order(table.sections):
        yield Failure("section", section, "out of use", f"close section {quote(section)}")


def _relation(route: Route) -> Relation:
    return Relation(route.start, route.destination, route.kind)


def _order(relation: Relation) -> tuple[object, ...]:
    return relation.kind == "shunt", natural(relation.start), natural(relation.destination)


class _Offer:
    """What a table lets trains do: its relations, and which of them can never run together."""

    def __init__(self, table: Table) -> None:
        variants = defaultdict(list)
        for route in sorted(table.routes, key=lambda route: (_order(_relation(route)), route.rank)):
            variants[_relation(route)].append(route)
        self.variants: Mapping[Relation, list[Route]] = dict(variants)
        relation = {route.id: _relation(route) for route in table.routes}
        self.apart: dict[Regime, set[frozenset[Relation]]] = {}
        for regime, conflicts in table.conflicts.items():
            firm = (conflict.routes for conflict in conflicts if not conflict.unless)
            counts = Counter(frozenset((relation[one], relation[other])) for one, other in firm)
            self.apart[regime] = {pair for pair, count in counts.items() if count == self._combinations(*pair)}

    def _combinations(self, one: Relation, other: Relation | None = None) -> int:
        return len(self.variants[one]) * len(self.variants[other]) if other else 0

    def reduced_to(self, rest: "_Offer", failure: Failure) -> Effect:
        # Ranks and ids shift when a variant goes, so a route is known by its points.
        detour_only = [
            relation
            for relation, (best, *_) in self.variants.items()
            if relation in rest.variants and all(route.points != best.points for route in rest.variants[relation])
        ]
        return Effect(
            failure,
            lost=tuple(relation for relation in self.variants if relation not in rest.variants),
            detour_only=tuple(detour_only),
            parted={regime: self._in_order(rest.apart[regime] - apart) for regime, apart in self.apart.items()},
        )

    def _in_order(self, pairs: set[frozenset[Relation]]) -> tuple[Pair, ...]:
        known = (sorted(pair, key=_order) for pair in pairs if pair <= self.variants.keys())
        return tuple((one, other) for one, other in sorted(known, key=lambda pair: list(map(_order, pair))))
