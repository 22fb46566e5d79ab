"""The flank protection of the routes of a cell, and their fallbacks."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ..asp import Word, derive, fact, facts
from ..model.layout import Port
from ..model.table import Fallback, Flank
from ..model.wording import in_order, natural
from .basis import Basis, Cell, Way
from .facts import grouped, section_facts
from .flank_search import Searches

PROGRAMS = ("terms", "flank")
ORDERS = ("flank_mode", "seeks_no_flank", "clamped", "closed_point")
_RESULTS = ("flank_lock", "holds", "needs_clear", "open_flank", "passes_on", "own_double", "insists")

_Seeker = TypeVar("_Seeker", int, str)


@dataclass(frozen=True, eq=False)
class Surroundings:
    """The searches that a cell's routes may need, as facts, and the points that these involve."""

    origins: list[Port]
    points: frozenset[str]
    facts: str


@dataclass(frozen=True, eq=False, slots=True)
class Protection:
    """`open` pairs each node whose flank is open with the node at which the search ended."""

    flank: Flank
    own_double: tuple[str, ...]
    open: tuple[tuple[str, str], ...]
    facts: str


@dataclass(frozen=True, eq=False)
class Flanks:
    """By route number. `locks` has all facts of a route that pairs are decided on; `footprints` their elements."""

    protections: dict[int, Protection]
    locks: dict[int, str]
    footprints: dict[int, frozenset[str]]


@dataclass(frozen=True, eq=False)
class Fallbacks:
    """By route number and passable point, and as facts by route number."""

    elements: dict[int, dict[str, Fallback]] = field(default_factory=dict)
    facts: dict[int, str] = field(default_factory=dict)


def surroundings(basis: Basis, searches: Searches, ways: Iterable[Way]) -> Surroundings:
    network = basis.network
    passed = dict.fromkeys(passage.node for way in ways for passage in way.route.path.passages)
    ports = [Port(node, name) for node in passed for name in network.nodes[node].ports if name != "tip"]
    origins, points = searches.within_reach(ports)
    straight = [(name, Word(leg)) for name in points if (leg := network.points[name].straight)]
    text = [searches.found.get(port, "") for port in origins]
    text += [facts("straight", straight), section_facts(basis.site, points)]
    return Surroundings(origins, frozenset([*points, *passed]), "".join(text))


def seeker_facts(ways: Iterable[Way]) -> str:
    return "".join(fact("seeker", way.route.number, way.route.number) + way.facts + way.passing for way in ways)


def protect(cell: Cell, around: Surroundings, orders: str) -> Flanks:
    protections = _protections(around.facts + orders + seeker_facts(cell.ways), cell.numbers)
    locks, footprints = {}, {}
    for way in cell.ways:
        route, flank = way.route, protections[way.route.number].flank
        locks[route.number] = way.facts + protections[route.number].facts
        groups = (way.sections, way.left_out, way.derailers, route.points, flank.points, flank.signals, flank.derailers)
        footprints[route.number] = frozenset([route.start]).union(*groups)
    return Flanks(protections, locks, footprints)


def fallback_facts(way: Way, flank: Flank, point: str) -> str:
    route, seeker = way.route.number, _seeker(way.route.number, point)
    held = ((seeker, other, Word(leg)) for other, leg in flank.points.items() if other != point)
    return fact("seeker", seeker, route) + fact("fallback", seeker, route, point) + facts("route_holds", held)


def fall_back(
    basis: Basis, flanks: Flanks, around: Surroundings, orders: str, passable: tuple[tuple[int, str], ...]
) -> Fallbacks:
    result = Fallbacks()
    if not passable:
        return result
    text = [basis.ways[route].facts for route in dict(passable)]
    text += [fallback_facts(basis.ways[route], flanks.protections[route].flank, point) for route, point in passable]
    found = _protections(around.facts + orders + "".join(text), [_seeker(*pair) for pair in passable])
    for route, point in passable:
        seeker = _seeker(route, point)
        flank = found[seeker].flank
        result.elements.setdefault(route, {})[point] = Fallback(
            flank.points, flank.signals, flank.derailers, flank.clear
        )
        stated = [
            fact("passable", route, point),
            fact("fallback", seeker, route, point),
            facts("fallback_lock", ((seeker, *lock) for lock in _locks(flank))),
            facts("fallback_holds", ((seeker, signal) for signal in flank.signals)),
            fact("fallback_open", seeker) if flank.open else "",
        ]
        result.facts[route] = result.facts.get(route, "") + "".join(stated)
    return result


def _locks(flank: Flank) -> list[tuple[str, Word]]:
    return [*((point, Word(leg)) for point, leg in flank.points.items()), *((d, Word("on")) for d in flank.derailers)]


def _seeker(route: int, point: str) -> str:
    return f"{route}:{point}"


def _protections(text: str, seekers: Iterable[_Seeker]) -> dict[_Seeker, Protection]:
    atoms = derive(PROGRAMS, text)
    by_seeker = {predicate: grouped(atoms[predicate]) for predicate in _RESULTS}
    return {seeker: _protection(seeker, *(by_seeker[name][seeker] for name in _RESULTS)) for seeker in seekers}


def _protection(seeker: int | str, *results: list[Any]) -> Protection:
    locks, signals, clear, open_ends, passed_on, own_double, insisted = results
    locks, open_ends = sorted(locks, key=lambda lock: natural(lock[0])), sorted(open_ends)
    flank = Flank(
        points={point: str(position) for point, position in locks if position != "on"},
        signals=in_order(signals),
        derailers=tuple(derailer for derailer, position in locks if position == "on"),
        clear=in_order(clear),
        passed_on=in_order(passed_on),
        open=in_order(end for _, end in open_ends),
    )
    text = [
        facts("flank_lock", ((seeker, *lock) for lock in locks)),
        facts("holds", ((seeker, signal) for signal in flank.signals)),
        facts("insists", ((seeker, point) for point in in_order(insisted))),
    ]
    return Protection(flank, in_order(own_double), tuple(open_ends), "".join(text))
