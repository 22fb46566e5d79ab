"""Sorts the overlaps of a regime into independent groups, and has each solved."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cached_property

from networkx.utils import UnionFind

from ..model.table import Overlap, Regime
from ..overrides import Orders
from ..survey.areas import throats_ahead
from .exclusions import Interlock, Pair
from .lengths import Demand, End
from .memo import Memo
from .overlap_group import Choice, Destination, Group, Party, as_overlap, choose
from .overruns import tree

_FEW_ROUTES = 50
_SETTINGS = ("overlap.clear", "overlap.keep_first_claim", "overlap.lock_trailing", "routes.section_tolerance")
_ELEMENT_ORDERS = ("clamped", "closed_point", "closed_section", "closed_track")


class Overlaps:
    """The overlaps of one regime, behind the signals at which a `live` route ends."""

    def __init__(
        self,
        memo: Memo,
        interlock: Interlock,
        orders: Orders,
        demands: list[Demand],
        live: Collection[int],
        required: list[Pair],
        regime: Regime,
        deadline: Callable[[], float | None],
    ) -> None:
        self._interlock, self._orders, self._live, self.regime = interlock, orders, live, regime
        self._memo, self._deadline = memo, deadline
        self._required = [(route, other) for route, other in required if route in live and other in live]
        self._basis = basis = interlock.basis
        self.arriving: dict[End, list[int]] = defaultdict(list)
        for route in live:
            self.arriving[self._end(route)].append(route)
        self.demands = [d for d in demands if d.regime == regime and (d.signal, d.kind) in self.arriving]
        self.destinations: dict[End, Destination] = {
            (d.signal, d.kind): (d, memo(tree, basis, d.signal, d.kind, d.length)) for d in self.demands if d.length
        }
        self._batches = self._independent(memo(throats_ahead, basis.network))

    @cached_property
    def groups(self) -> list[Group]:
        self._interlock.exclusions_of(range(len(self._basis.cells)))  # all at once, so on all cores
        return [self._group(ends) for ends in self._batches]

    @cached_property
    def choices(self) -> list[Choice]:
        return self._chosen(self.groups)

    @cached_property
    def usable(self) -> dict[int, tuple[str, ...]]:
        return {route: options for choice in self.choices for route, options in choice.usable.items()}

    def listed(self) -> list[Overlap]:
        chosen = {demand: overlap for choice in self.choices for demand, overlap in choice.overlaps.items()}
        return [chosen.get(demand) or as_overlap(demand) for demand in self.demands]

    def destination_of(self, route: int) -> Destination | None:
        return self.destinations.get(self._end(route))

    def choice_of(self, demand: Demand) -> tuple[Group, Choice]:
        """A question needs only the group that it is about."""
        group = self._group(next(ends for ends in self._batches if (demand.signal, demand.kind) in ends))
        return group, self._chosen([group])[0]

    def group_for(self, routes: Collection[int]) -> Group | None:
        """These routes and their overlaps, as if there were no others."""
        ends = [end for end in dict.fromkeys(map(self._end, routes)) if end in self.destinations]
        return self._group_of(ends, set(routes)) if ends else None

    def job(self, group: Group) -> tuple[Group, bool, float | None]:
        return group, self._orders.rulebook.settings["overlap.swing"].value == "yes", self._deadline()

    def _chosen(self, groups: list[Group]) -> list[Choice]:
        return self._memo.each("overlaps", choose, map(self.job, groups))

    def _end(self, route: int) -> End:
        return self._basis.routes[route].destination, self._basis.routes[route].kind

    def _independent(self, throats: dict[str, str]) -> list[list[End]]:
        """Overlaps belong together if they have an element in common, or if one statement requires both.

        Those of one throat are solved in one go even if they do not: they concern the same routes. So are all of
        a small layout: there, loading the programs takes longer than solving them.
        """
        sets: UnionFind[End] = UnionFind(self.destinations)
        first: dict[object, End] = {}
        small = len(self._basis.routes) <= _FEW_ROUTES
        for end, (_, overruns) in self.destinations.items():
            batch = () if small else (throats[end[0]],)
            sets.union(end, *(first.setdefault(element, end) for element in (*overruns.order, batch)))
        for pair in self._required:
            sets.union(*(end for end in map(self._end, pair) if end in self.destinations))
        groups = defaultdict(list)
        for end in self.destinations:
            groups[sets[end]].append(end)
        return list(groups.values())

    def _group(self, ends: list[End]) -> Group:
        own = {route for end in ends for route in self.arriving[end]}
        elements = {element for end in ends for element in self.destinations[end][1].order}
        required = {route for pair in self._required if not own.isdisjoint(pair) for route in pair}
        return self._group_of(ends, own | required | self._interlock.neighbours.touching(elements))

    def _group_of(self, ends: list[End], routes: set[int]) -> Group:
        interlock, cell_of = self._interlock, self._basis.cell_of
        parties = tuple(
            Party(
                route,
                interlock.lock_facts(route),
                interlock.passable_facts(route),
                interlock.flanks[cell_of[route]].footprints[route],
                self.destination_of(route),
            )
            for route in sorted(routes)
            if route in self._live
        )
        cells = sorted({cell_of[party.route] for party in parties})
        exclusions = tuple(zip(cells, interlock.exclusions_of(cells), strict=True))
        required = tuple(pair for pair in self._required if routes.issuperset(pair))
        local = tuple(self.destinations[end] for end in ends)
        return Group(self._basis, local, parties, exclusions, required, self._relevant_orders(parties))

    def _relevant_orders(self, parties: tuple[Party, ...]) -> str:
        orders, destinations = self._orders, {party.destination for party in parties if party.destination}
        names = {demand.signal for demand, _ in destinations}
        if any(orders[predicate] for predicate in _ELEMENT_ORDERS):
            for _, overruns in destinations:
                names.update(overruns.order, (span.track for path in overruns.overruns.values() for span in path.spans))
        return orders.rulebook.facts(*_SETTINGS) + orders.facts("overlap_not_via", *_ELEMENT_ORDERS, about=names)


def choose_together(memo: Memo, regimes: Iterable[Overlaps]) -> None:
    """Solves all regimes in one round, which keeps the cores busier. The long overlaps take longest, so go first."""
    ordered = sorted(regimes, key=lambda overlaps: overlaps.regime != "long")
    memo.each("overlaps", choose, [overlaps.job(group) for overlaps in ordered for group in overlaps.groups])
