"""The table itself: routes with their flank protection, conflicts and overlaps."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import cast

from ...model.table import Fallback, Flank, Option, Overlap, Positions, Regime, Route, Table
from ...survey.site import Site
from .assets import place_id
from .document import Document, Element, add, add_designated, add_refs, duration


def add_routes(document: Document, assets: Element, site: Site, table: Table) -> None:
    writer = _Writer(document, assets, site, table)
    for route in table.routes:
        writer.route(route)
    writer.conflicts()
    writer.compounds()
    for overlap in table.overlaps:
        for option in _options(overlap):
            writer.overlap(overlap, option)


def _options(overlap: Overlap) -> tuple[Option, ...]:
    """An overlap of length 0 is stated too, as an option that holds nothing."""
    return overlap.options or (Option(f"{overlap.signal}/none"),)


class _Writer:
    def __init__(self, document: Document, assets: Element, site: Site, table: Table) -> None:
        self._id, self._network, self._table = document.id, site.network, table
        self._place = partial(place_id, document, site)
        self._automatic = {row["route"] for row in table.supplements.get("automatic_working", ())}
        self._release_delay = {
            (row["signal"], row["kind"]): duration(cast(float, row["release_delay"]))
            for row in table.supplements.get("approach_sections", ())
        }
        self._roads: dict[tuple[object, object], list[object]] = defaultdict(list)
        for row in table.supplements.get("level_crossings", ()):
            self._roads[row["route_or_option"], row["regime"]].append(row["crossing"])
        self._routes, self._conflicts, self._relations, self._compounds, self._overlaps = (
            add(assets, tag) for tag in ("routes", "conflictingRoutes", "routeRelations", "combinedRoutes", "overlaps")
        )

    def route(self, route: Route) -> None:
        id = self._id
        element = add_designated(
            self._routes,
            "route",
            route.id,
            id=id("route", route.id),
            locksAutomatically=route.id in self._automatic or None,
            approachReleaseDelay=self._release_delay.get((route.start, route.kind)),
        )
        add(element, "handlesRouteType", ref=id("routeType", route.kind))
        path = self._network.trace(route.start, route.destination, route.points)
        facing = {passage.node for passage in (path.passages if path else ()) if passage.facing}
        for point in (point for point in route.points if point in facing):
            self._position(element, "facingSwitchInPosition", point, route.points[point])
        add_refs(element, "hasTvdSection", self._sections(route.sections))
        add(add(element, "routeEntry"), "refersTo", ref=self._place(route.start, route.kind))
        exit = add(element, "routeExit")
        add(exit, "refersTo", ref=self._place(route.destination, route.kind))
        for overlap in filter(None, (self._table.overlap_of(route, regime) for regime in self._table.conflicts)):
            add_refs(exit, "hasOverlap", (self._overlap_id(overlap, option) for option in _options(overlap)))
        add(element, "additionalRelation", ref=id("routeRelation", route.id))
        relation = add(self._relations, "routeRelation", id=id("routeRelation", route.id))
        trailing = {point: leg for point, leg in route.points.items() if point not in facing}
        self._conditions(relation, route.flank, trailing, route.derailers)
        self._close_roads(relation, "requiredLevelCrossingState", self._roads[route.id, ""])
        for point, fallback in route.flank.fallback.items():
            self._aside("fallback", f"{id('route', route.id)} {id('switchIL', point)}", fallback)

    def conflicts(self) -> None:
        """Each route lists those that it never stands with. What depends on the options follows from the overlaps."""
        regimes: dict[tuple[str, str], list[Regime]] = defaultdict(list)
        for regime, conflicts in self._table.conflicts.items():
            for conflict in (conflict for conflict in conflicts if not conflict.unless):
                regimes[conflict.routes].append(regime)
        others: dict[tuple[str, str], list[str]] = defaultdict(list)
        for pair, found in regimes.items():
            for route, other in (pair, pair[::-1]):
                others[route, found[0] if len(found) == 1 else ""].append(self._id("route", other))
        for (route, only), ids in others.items():
            element = add_designated(self._conflicts, "conflictingRoute", route, only, id=self._id("conflict"))
            add(element, "refersToRoute", ref=self._id("route", route))
            add_refs(element, "conflictsWithRoute", ids)

    def compounds(self) -> None:
        for compound in (compound for compound in self._table.compounds if len(compound.routes) > 1):
            name, id = " + ".join(compound.routes), self._id("combinedRoute")
            element = add_designated(self._compounds, "combinedRoute", name, id=id)
            add(element, "comboEntry", ref=self._place(compound.start, compound.kind))
            add(element, "comboExit", ref=self._place(compound.destination, compound.kind))
            add_refs(element, "containsRoute", (self._id("route", route) for route in compound.routes))

    def overlap(self, overlap: Overlap, option: Option) -> None:
        id = self._overlap_id(overlap, option)
        element = add_designated(self._overlaps, "overlap", option.id, overlap.regime, id=id, length=overlap.length)
        add(element, "relatedToTrackAsset", ref=self._place(overlap.signal, overlap.kind))
        for point, leg in {**option.points, **option.flank_points}.items():
            demand = add(element, "requiresSwitchInPosition", mustOrShould="must")
            self._position(demand, "relatedSwitchAndPosition", point, leg)
        self._close_roads(element, "requiresLevelCrossingInState", self._roads[option.id, overlap.regime])
        add_refs(element, "hasTvdSection", self._sections(option.sections))
        if overlap.options:
            timer = {"timerValue": duration(overlap.release), "overlapReleaseCondition": "startTimerUponOccupation"}
            add(add(element, "overlapRelease"), "overlapReleaseTimer", **timer)
        if option.clear or option.derailers:
            self._aside("overlap", id, Fallback(clear=option.clear), option.derailers)

    def _aside(self, scope: str, owner: str, held: Fallback, passed: Iterable[str] = ()) -> None:
        """Conditions that their owner has no place for. They stand in a relation that no route refers to."""
        relation = add_designated(self._relations, "routeRelation", owner, scope, id=self._id("routeRelation"))
        flank = Flank(held.points, signals=held.signals, derailers=held.derailers, clear=held.clear)
        self._conditions(relation, flank, {}, passed)

    def _close_roads(self, parent: Element, tag: str, names: Iterable[object]) -> None:
        for name in names:
            entry = add(add(parent, tag, mustOrShould="must"), "relatedLevelCrossingAndState", inState="closed")
            add(entry, "refersToLevelCrossing", ref=self._id("levelCrossingIL", name))

    def _conditions(self, parent: Element, flank: Flank, trailing: Positions, passed: Iterable[str]) -> None:
        """A passable point only `should` lie as asked."""
        for point, leg in {**trailing, **flank.points}.items():
            demand = add(parent, "requiredSwitchPosition", mustOrShould="should" if point in flank.passable else "must")
            self._position(demand, "relatedSwitchAndPosition", point, leg)
        for position, names in (("passablePosition", passed), ("derailingPosition", flank.derailers)):
            for name in names:
                demand = add(parent, "requiredDerailerPosition", mustOrShould="must")
                entry = add(demand, "relatedDerailerAndPosition", inPosition=position)
                add(entry, "refersToDerailer", ref=self._id("derailerIL", name))
        for name in flank.signals:
            entry = add(add(parent, "requiredSignalAspect", mustOrShould="must"), "relatedSignalAndAspect")
            add(entry, "refersToSignal", ref=self._place(name, "train"))
            add(entry, "showsAspect", ref=self._id("aspect", "stop"))
        for section in self._sections(flank.clear):
            demand = add(parent, "requiredSectionState", mustOrShould="must")
            add(add(demand, "relatedSectionAndVacancy", inState="vacant"), "refersToSection", ref=section)

    def _position(self, parent: Element, tag: str, point: str, leg: str) -> None:
        add(add(parent, tag, inPosition=leg), "refersToSwitch", ref=self._id("switchIL", point))

    def _sections(self, names: Iterable[str]) -> list[str]:
        return [self._id("tvdSection", name) for name in names]

    def _overlap_id(self, overlap: Overlap, option: Option) -> str:
        return self._id("overlap", (overlap.signal, overlap.kind, overlap.regime, option.id))
