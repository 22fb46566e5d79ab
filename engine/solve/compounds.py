"""Chains routes through the signals of an area."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from ..asp import Word, derive, facts
from ..model.table import Compound
from ..model.wording import natural
from ..survey.areas import Area
from ..survey.candidates import Relation
from .basis import Basis
from .facts import element_facts
from .measures import Gauge, Measures
from .memo import Memo
from .ranking import Entrant, Ranking, Standing, hold


@dataclass(frozen=True, eq=False)
class Compounds:
    """`cut` names the ends between which there are more compound routes than are listed."""

    listed: list[Compound]
    cut: list[Relation]


class _Chain(NamedTuple):
    routes: tuple[int, ...]
    gauge: Gauge


def compounds(memo: Memo, ranking: Ranking) -> list[Compounds]:
    basis, jobs = ranking.basis, []
    limit = ranking.orders.rulebook.number("compounds.max_listed")
    for area, (onward, routes) in memo(_links, basis).items():
        standings = tuple((route, ranking.standings[route]) for route in routes if route in ranking.standings)
        text = ranking.settings + (ranking.troughs[area].facts if area in ranking.troughs else "")
        jobs.append((basis, ranking.measures, onward, standings, ranking.closed_near(routes), text, limit))
    return memo.each("compound routes", _chain, jobs)


@dataclass(frozen=True, eq=False)
class _Onward:
    """The routes that can follow each route in a chain."""

    routes: dict[int, list[int]]


def _links(basis: Basis) -> dict[Area, tuple[_Onward, tuple[int, ...]]]:
    posts = facts("post", basis.post_of.items())
    passable = set(derive(("compound",), element_facts(basis.network) + posts)["chains_through"])
    area_of = {track: area for area in basis.areas for track in area.tracks}
    starting = defaultdict(list)
    for route in basis.routes:
        starting[basis.post_of[route.start], route.kind].append(route.number)
    onward: dict[Area, dict[int, list[int]]] = defaultdict(dict)
    for route in basis.routes:
        key = basis.post_of.get(route.destination, ""), Word(route.kind)
        if key in passable and (area := area_of.get(basis.network.signals[route.destination].track)):
            onward[area][route.number] = starting[key[0], route.kind]
    return {
        area: (_Onward(links), tuple(sorted({*links, *(route for routes in links.values() for route in routes)})))
        for area, links in onward.items()
    }


def _chain(
    basis: Basis,
    measures: Measures,
    onward: _Onward,
    standings: tuple[tuple[int, Standing], ...],
    closed: int,
    text: str,
    limit: int,
) -> Compounds:
    """Lengthens the chains a route at a time, and keeps the best between each two ends.

    The beginning of a default chain is itself a default, so the bound never loses one.
    """
    standing = dict(standings)
    ranked: dict[Relation, list[tuple[_Chain, int]]] = {}
    cut: set[Relation] = set()
    fresh = [_Chain((route,), measures.routes[route]) for route in standing]
    while longer := _lengthened(basis, measures, onward, standing, fresh):
        contests = {ends: [chain for chain, _ in ranked.get(ends, ())] + chains for ends, chains in longer.items()}
        numbered = {chain.routes: n for n, chain in enumerate(c for chains in contests.values() for c in chains)}
        entrants = [[_entrant(basis, standing, numbered[c.routes], c) for c in chains] for chains in contests.values()]
        results = {n: (rank, level) for n, rank, level in hold(measures, entrants, closed, text, limit)["rank"]}
        for ends, chains in contests.items():
            kept = sorted((results[numbered[c.routes]], c) for c in chains if numbered[c.routes] in results)
            ranked[ends] = [(chain, level) for (_, level), chain in kept]
            cut |= {ends} if len(kept) < len(chains) else set()
        fresh = [chain for chains in longer.values() for chain in chains if numbered[chain.routes] in results]
    listed = [
        _compound(standing, ends, chain, rank, level)
        for ends in sorted(ranked, key=_in_table_order)
        for rank, (chain, level) in enumerate(ranked[ends])
    ]
    return Compounds(listed, sorted(cut, key=_in_table_order))


def _in_table_order(ends: Relation) -> tuple[object, ...]:
    return ends[0] == "shunt", natural(ends[1]), natural(ends[2])


def _lengthened(
    basis: Basis, measures: Measures, onward: _Onward, live: dict[int, Standing], chains: list[_Chain]
) -> dict[Relation, list[_Chain]]:
    longer = defaultdict(list)
    for chain in chains:
        first, points = basis.routes[chain.routes[0]], {passage.node for passage in chain.gauge.points}
        starts = {basis.post_of[basis.routes[route].start] for route in chain.routes}
        for route in (basis.routes[number] for number in onward.routes.get(chain.routes[-1], ()) if number in live):
            if points.isdisjoint(route.points) and basis.post_of.get(route.destination) not in starts:
                extended = _Chain((*chain.routes, route.number), chain.gauge.then(measures.routes[route.number]))
                longer[first.kind, first.start, route.destination].append(extended)
    return longer


def _has_detour_part(standing: dict[int, Standing], chain: _Chain) -> bool:
    return any(standing[route].level > 0 for route in chain.routes)


def _entrant(basis: Basis, standing: dict[int, Standing], number: int, chain: _Chain) -> Entrant:
    return Entrant(number, basis.routes[chain.routes[0]].kind, chain.gauge, _has_detour_part(standing, chain))


def _compound(standing: dict[int, Standing], ends: Relation, chain: _Chain, rank: int, level: int) -> Compound:
    kind, start, destination = ends
    sort = "compound detour" if _has_detour_part(standing, chain) else "detour compound" if level else "default"
    return Compound(start, destination, kind, level, rank, tuple(standing[route].id for route in chain.routes), sort)
