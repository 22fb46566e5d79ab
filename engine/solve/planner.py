"""Takes a layout through the stages. One planner serves many rulebooks, and redoes only what differs."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

from ..model.errors import InputError
from ..model.layout import Layout
from ..model.table import REGIMES, Conflict, Regime, Relaxation
from ..overrides import Orders, Rulebook, bind
from ..overrides.catalogue import Catalogue, Ranks
from ..overrides.orders import Order, extra_destinations
from ..overrides.rulebook import in_file_order
from ..survey.site import Site
from . import included
from .basis import Basis
from .buttons import Buttons
from .compounds import Compounds, compounds
from .conflicts import CellConflicts, conflict_of, conflicts
from .exclusions import Interlock, Pair
from .idle import idle_overlaps, idle_preferences
from .lengths import Demand, demands
from .memo import Memo
from .overlaps import Overlaps, choose_together
from .ranking import Ranking, Standing
from .relaxations import relaxations
from .requirements import Requirement, requirements
from .selection import Selected, select


@dataclass(frozen=True)
class Brief:
    """A rulebook bound to a layout: which routes there are, and how long their overlaps must be."""

    memo: Memo
    basis: Basis
    catalogue: Catalogue
    orders: Orders
    selected: Selected
    demands: list[Demand]
    relaxations: list[Relaxation]

    def spelled_out(self) -> Orders:
        """The orders for a reader that numbers routes its own way: a route is its relation and its points."""

        def spelled(number: int) -> tuple[object, ...]:
            return *self.basis.routes[number].relation, tuple(self.basis.routes[number].points.items())

        statements = self.orders.rulebook.by_source
        dropped = [Order(spelled(route), statements[source]) for route, (source, *_) in self.selected.dropped.items()]
        kept_apart = [Order(tuple(map(spelled, pair)), statement) for pair, statement in self.orders["kept_apart"]]
        return replace(self.orders, given={**self.orders.given, "dropped": dropped, "kept_apart": kept_apart})


class Plan:
    """The result of every stage. Those that a question may not need run when they are first asked for."""

    def __init__(self, brief: Brief, regimes: Sequence[Regime], time_limit: float | None) -> None:
        self.brief, self.regimes, self._time_limit = brief, regimes, time_limit
        self.memo, self.basis, self.orders = brief.memo, brief.basis, brief.orders
        self.live = dict.fromkeys(
            route for route in range(len(self.basis.routes)) if route not in brief.selected.dropped
        )
        if self.orders["preferred_leg"] and (problems := idle_preferences(self.orders, self.ranking)):
            raise InputError.of(in_file_order(problems))

    @cached_property
    def ranking(self) -> Ranking:
        return Ranking(self.memo, self.basis, self.orders, self.brief.selected)

    @cached_property
    def standings(self) -> dict[int, Standing]:
        return self.ranking.standings

    @cached_property
    def compounds(self) -> list[Compounds]:
        return compounds(self.memo, self.ranking)

    @cached_property
    def buttons(self) -> Buttons:
        return Buttons(self.memo, self.ranking)

    @cached_property
    def interlock(self) -> Interlock:
        return Interlock(self.memo, self.basis, self.orders, self.brief.selected.dropped)

    @cached_property
    def requirements(self) -> list[Requirement]:
        return requirements(self.basis, self.orders, self.standings) if self.orders["required"] else []

    @cached_property
    def overlaps(self) -> dict[Regime, Overlaps]:
        given = self.memo, self.interlock, self.orders, self.brief.demands, self.live
        limit = self._time_limit
        deadline = cache(lambda: None if limit is None else time.monotonic() + limit)  # from the first solve
        return {
            regime: Overlaps(*given, [r.pair for r in self.requirements if r.regime == regime], regime, deadline)
            for regime in self.regimes
        }

    @cached_property
    def conflicts(self) -> dict[Regime, list[CellConflicts]]:
        choose_together(self.memo, self.overlaps.values())
        return {r: conflicts(self.memo, self.interlock, found, self.standings) for r, found in self.overlaps.items()}

    def conflict(self, pair: Pair, regime: Regime) -> Conflict | None:
        return conflict_of(self.interlock, self.overlaps[regime], pair)


class Planner:
    def __init__(self, layout: Layout) -> None:
        self.site = Site(layout)
        self._memo = Memo()

    def brief(self, rulebook: Rulebook) -> Brief:
        """Raises every problem of the rules at once."""
        memo = self._memo
        memo.next_plan()
        limits = rulebook.number("routes.max_variants"), rulebook.number("area.max_track_length")
        terms = rulebook.facts("routes.section_tolerance", "routes.shunt_to_border") + extra_destinations(rulebook)
        basis = memo(Basis, self.site, terms, *limits)
        memo.expect([len(cell.ways) for cell in basis.cells])
        catalogue = memo(_catalogue, basis, rulebook.number("braking_distance"))

        def baseline(book: Rulebook) -> tuple[Orders, list[Demand]]:
            beneath = bind(book, catalogue)
            return beneath, demands(memo, basis, beneath)

        orders, selected = self._bind(basis, catalogue, rulebook)
        relaxed, unexplained = relaxations(orders, baseline)
        due = demands(memo, basis, orders)
        if problems := [*rulebook.problems, *orders.problems, *unexplained, *idle_overlaps(memo, basis, orders, due)]:
            raise InputError.of(in_file_order(problems))
        return Brief(memo, basis, catalogue, orders, selected, due, relaxed)

    def plan(self, rulebook: Rulebook, regimes: Sequence[Regime] = REGIMES, time_limit: float | None = None) -> Plan:
        return Plan(self.brief(rulebook), regimes, time_limit)

    def _bind(self, basis: Basis, catalogue: Catalogue, rulebook: Rulebook) -> tuple[Orders, Selected]:
        """A `forbid` sees the ranks that the statements without ranks leave; the rest see the final ones."""
        rankings: list[Ranks] = []
        while True:
            orders = included.with_programs(self._memo, basis, catalogue, bind(rulebook, catalogue, *rankings))
            selected = select(self._memo, basis, orders)
            if not orders.awaits_ranks or orders.problems:
                return orders, selected
            rankings.append(Ranking(self._memo, basis, orders, selected).places())


def _catalogue(basis: Basis, braking_distance: int) -> Catalogue:
    return Catalogue(basis.site, basis.routes, basis.usable_lengths, braking_distance)
