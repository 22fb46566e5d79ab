"""Writes the results of the stages into a `Table`."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from ..model.errors import InputError, Source
from ..model.findings import Finding
from ..model.table import Dropped, Kind, Route, Table, Trough
from ..model.wording import natural, tidy
from ..survey.network import metres
from . import warnings
from .basis import Basis
from .flank import Fallbacks, Flanks
from .measures import Measures
from .planner import Plan
from .ranking import Ranks, route_id
from .tables import supplements


def core(plan: Plan) -> Table:
    """Routes, overlaps, conflicts and findings: enough to say what an edit has changed."""
    brief, interlock = plan.brief, plan.interlock
    memo, basis = brief.memo, brief.basis
    routes: dict[int, Route] = {}
    for cell, parts in enumerate(zip(plan.ranking.cells, interlock.flanks, interlock.fallbacks, strict=True)):
        routes |= memo(_routes, basis, plan.ranking.measures, *parts, plan.buttons.via(cell))
    listed = tuple(routes[route] for route in plan.ranking.in_order)
    _refuse_equal_ids(basis, listed)
    conflicts = {r: tuple(chain.from_iterable(cell.listed for cell in cells)) for r, cells in plan.conflicts.items()}
    noticed = warnings.findings(plan)
    result = Table(
        station=basis.site.layout.name,
        sections=basis.site.sections.names,
        routes=listed,
        overlaps=tuple(overlap for overlaps in plan.overlaps.values() for overlap in overlaps.listed()),
        conflicts=conflicts,
        troughs=_troughs(plan, "train"),
        shunt_troughs=_troughs(plan, "shunt"),
        buttons=plan.buttons.tracks,
        dropped=tuple(dropped(plan).values()),
        relaxations=tuple(brief.relaxations),
        warnings=(*basis.site.layout.notes, *(f.message for f in noticed if not f.fails)),
    )
    return replace(result, findings=(*(finding for finding in noticed if finding.fails), *_failed_checks(plan, result)))


def completed(plan: Plan, core: Table) -> Table:
    return replace(
        core,
        compounds=tuple(compound for area in plan.compounds for compound in area.listed),
        supplements=supplements(plan),
        warnings=(*core.warnings, *warnings.remarks(plan)),
    )


def dropped(plan: Plan) -> dict[int, Dropped]:
    """Dropped routes take the ids after those of their relation that are left."""
    basis, orders, found = plan.brief.basis, plan.brief.orders, {}
    if not plan.brief.selected.dropped:
        return {}
    taken = Counter(basis.routes[route].relation for route in plan.ranking.standings)
    statements = orders.rulebook.by_source
    forbidding = {(route, str(statement.source)): statement for (route,), statement in orders["forbidden"]}
    for number, (source, *_) in plan.brief.selected.dropped.items():
        route, statement = basis.routes[number], forbidding.get((number, source)) or statements[source]
        name = route_id(route, taken[route.relation])
        taken[route.relation] += 1
        found[number] = Dropped(name, *route.relation, route.points, statement.text, source, statement.reason)
    return found


def _routes(
    basis: Basis,
    measures: Measures,
    ranks: Ranks,
    flanks: Flanks,
    fallbacks: Fallbacks,
    via: tuple[tuple[int, tuple[str, ...]], ...],
) -> dict[int, Route]:
    routes, buttons = {}, dict(via)
    for number, (rank, level, name) in ranks.standings.items():
        way, flank = basis.ways[number], flanks.protections[number].flank
        if fallback := dict(sorted(fallbacks.elements.get(number, {}).items(), key=lambda entry: natural(entry[0]))):
            flank = replace(flank, passable=tuple(fallback), fallback=fallback)
        routes[number] = Route(
            name,
            *way.route.relation,
            rank=rank,
            level=level,
            via=buttons.get(number, ()),
            points=way.route.points,
            sections=way.sections,
            derailers=way.derailers,
            speed=tidy(measures.routes[number].speed),
            length=metres(way.route.path.length),
            flank=flank,
        )
    return routes


def _refuse_equal_ids(basis: Basis, routes: tuple[Route, ...]) -> None:
    seen: dict[str, Route] = {}
    for route in routes:
        if (other := seen.setdefault(route.id, route)) is not route:
            ends = f"from {other.start} to {other.destination} and from {route.start} to {route.destination}"
            source = basis.network.signals[route.start].signal.source or Source(basis.site.layout.file)
            raise InputError(f"the routes {ends} would both be called {route.id}", source, "Rename a signal.")


def _troughs(plan: Plan, kind: Kind) -> tuple[Trough, ...]:
    decisions = (decision for troughs in plan.ranking.troughs.values() for decision in troughs.decisions)
    return tuple(Trough(d.return_point, d.fork, d.barred, d.criterion) for d in decisions if d.kind == kind)


def _failed_checks(plan: Plan, result: Table) -> Iterator[Finding]:
    ids = {route: standing.id for route, standing in plan.ranking.standings.items()}
    yield from filter(None, (check.failure(plan.brief.catalogue, result, ids) for check in plan.brief.orders.checks))
    for routes, statement in plan.brief.orders["violation"]:
        if all(route in ids for route in routes):
            names = tuple(ids[route] for route in routes)
            yield Finding("inconsistent", "check", ": ".join([*names, statement.reason]), names, (), statement.source)
