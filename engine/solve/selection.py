"""Finds the routes and edges that the user's statements take away."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..asp import Word, derive, fact
from ..overrides import Orders
from ..survey.network import Path
from .basis import Basis
from .memo import Memo

PROGRAMS = ("terms", "selection")
_CLOSURES = {"closed_track": "on_track", "closed_section": "uses", "closed_point": "runs_over", "clamped": "runs_over"}
_ORDERS = (*_CLOSURES, "forbidden", "no_destination")

_Index = dict[tuple[str, str], list[str]]


class Selected(NamedTuple):
    """`dropped` gives the `file:line` of each statement that drops a route. `closed` is a bit per impassable route."""

    dropped: dict[int, list[str]]
    closed: int
    closed_edges: frozenset[int]


def select(memo: Memo, basis: Basis, orders: Orders) -> Selected:
    if not any(orders[predicate] for predicate in _ORDERS):
        return Selected({}, 0, frozenset())
    routes = memo(derive, PROGRAMS, route_facts(memo, basis, orders))
    edges = memo(derive, PROGRAMS, orders.facts(*_CLOSURES) + _about(memo(_edge_index, basis), orders))
    dropped = defaultdict(list)
    for route, source in sorted(routes["dropped"]):
        dropped[route].append(source)
    closed = sum(1 << route for route in {route for route, _ in routes["impassable"]})
    return Selected(dict(dropped), closed, frozenset(edge for edge, _ in edges["impassable"]))


def route_facts(memo: Memo, basis: Basis, orders: Orders) -> str:
    return orders.facts(*_ORDERS) + _about(memo(_route_index, basis), orders)


def _about(index: _Index, orders: Orders) -> str:
    """Only the facts on elements that some order names."""
    subjects = {**_CLOSURES, "no_destination": "ends"}
    keys = dict.fromkeys((about, order.arguments[0]) for name, about in subjects.items() for order in orders[name])
    return "".join(text for key in keys for text in index.get(key, ()))


def _route_index(basis: Basis) -> _Index:
    index: _Index = defaultdict(list)
    for way in basis.ways:
        route = way.route
        for key, text in _entries(route.number, route.path, route.points.items(), way.sections):
            index[key].append(text)
        ending = fact("ends", route.number, route.destination) + fact("route", route.number, Word(route.kind))
        index["ends", route.destination].append(ending)
    return index


def _edge_index(basis: Basis) -> _Index:
    index: _Index = defaultdict(list)
    for edge in basis.edges.values():
        for key, text in _entries(edge.number, edge.path, (edge.start, edge.end), basis.site.reach(edge.path)):
            index[key].append(text)
    return index


def _entries(
    way: int, path: Path, points: Iterable[tuple[str, str]], sections: Iterable[str]
) -> Iterator[tuple[tuple[str, str], str]]:
    yield from ((("on_track", span.track), fact("on_track", way, span.track)) for span in path.spans)
    yield from ((("uses", section), fact("uses", way, section)) for section in sections)
    yield from ((("runs_over", point), fact("runs_over", way, point, Word(leg))) for point, leg in points)
