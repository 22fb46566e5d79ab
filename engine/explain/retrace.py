"""Takes one or two routes through the stages again, under a trace."""

from collections.abc import Sequence

from ..asp import facts
from ..model.table import Regime
from ..solve import basis, exclusions, flank, flank_search, lengths, overlap_group, selection
from ..solve.facts import approach_facts
from ..solve.lengths import End
from ..solve.planner import Plan
from .phrases import Phrases
from .trace import Trace


class Retrace(Trace):
    def __init__(self, plan: Plan, phrases: Phrases) -> None:
        super().__init__(phrases)
        self._plan = plan

    def selection(self) -> None:
        plan = self._plan
        self.run(selection.PROGRAMS, selection.route_facts(plan.memo, plan.basis, plan.orders))

    def routes(self, routes: Sequence[int]) -> None:
        """Sections, flank protection, and what the routes exclude among themselves."""
        plan, interlock = self._plan, self._plan.interlock
        ways = [plan.basis.ways[route] for route in routes]
        self.run(basis.SECTION_PROGRAMS, plan.basis.measurements(way.route for way in ways)[0])
        around = flank.surroundings(plan.basis, interlock.searches, ways)
        topology = flank_search.topology_facts(plan.basis.site, around.origins)
        self.run(flank_search.PROGRAMS, plan.orders.rulebook.facts("flank.") + topology)
        fallbacks = [
            flank.fallback_facts(way, interlock.protection(route).flank, point)
            for route, way in zip(routes, ways, strict=True)
            for point in interlock.fallbacks[plan.basis.cell_of[route]].elements.get(route, ())
        ]
        orders = plan.orders.facts(*flank.ORDERS, about=around.points)
        self.run(flank.PROGRAMS, "".join([around.facts, orders, flank.seeker_facts(ways), *fallbacks]))
        text = [facts("own", ((route,) for route in routes)), interlock.opposing_facts(routes)]
        text += [interlock.lock_facts(r) + interlock.passable_facts(r) + plan.basis.ways[r].geometry for r in routes]
        text.append(plan.orders.facts("kept_apart", about=routes))
        self.run(list(dict.fromkeys([*exclusions.CONTENTION_PROGRAMS, *exclusions.PROGRAMS])), "".join(text))

    def lengths(self, ends: Sequence[End]) -> None:
        plan = self._plan
        self.run(("usable_length",), approach_facts(plan.basis.network, (signal for signal, _ in ends)))
        self.run(lengths.PROGRAMS, lengths.demand_facts(plan.memo, plan.basis, plan.orders, tuple(ends)))

    def overlaps(self, routes: Sequence[int], regime: Regime) -> None:
        """What the routes' overruns endanger, and what their options exclude, among themselves."""
        overlaps = self._plan.overlaps[regime]
        if group := overlaps.group_for(routes):
            options = "".join(overlaps.choice_of(demand)[1].facts for demand, _ in group.local)
            probing = facts(
                "flexible", ((tree.root,) for _, tree in group.local)
            )  # so that fixed types are analysed too
            self.run((*overlap_group.ANALYSIS, *overlap_group.CONFLICT_PROGRAMS), group.facts() + options + probing)
