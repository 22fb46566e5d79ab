"""What selectors choose from: the routes and elements of one layout, with their attributes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..asp import Word, facts
from ..model.layout import Border, Buffer
from ..model.table import KINDS
from ..survey.approaches import fall
from ..survey.candidates import Candidate
from ..survey.network import Network, mm
from ..survey.site import Site
from .values import COUNT, GRADIENT, LENGTH, SPEED, Choice, ValueType

Member = str | int
"""An element's name, or a route's number."""

Ranks = Mapping[int, tuple[int, int]]
"""Rank and level by route number."""


@dataclass(frozen=True)
class Attribute:
    """`type` is a type of value, the domain whose names it holds, or None for a flag. `read` gives all its values."""

    type: ValueType | str | None
    read: Callable[["Catalogue", Any], Iterable[str | int]]
    ranked: bool = False


def _name(domain: str) -> Attribute:
    return Attribute(domain, lambda _, member: [member])


def _of_route(value_type: ValueType | str, read: Callable[["Catalogue", Candidate], Iterable[str | int]]) -> Attribute:
    return Attribute(value_type, lambda catalogue, number: read(catalogue, catalogue.routes[number]))


def _by_rank(value_type: ValueType | None, read: Callable[[int, int], int]) -> Attribute:
    """Such an attribute is read from a route's rank and level, not from its number."""
    return Attribute(value_type, lambda _, place: [read(*place)], ranked=True)


ATTRIBUTES: dict[str, dict[str, Attribute]] = {
    "route": {
        "name": _name("route"),
        "start": _of_route("signal", lambda _, route: [route.start]),
        "destination": _of_route("destination", lambda _, route: [route.destination]),
        "kind": _of_route(Choice(KINDS), lambda _, route: [Word(route.kind)]),
        "length": _of_route(LENGTH, lambda _, route: [route.path.length]),
        "speed": _of_route(SPEED, lambda c, route: [c.speed(route)]),
        "point": _of_route("point", lambda _, route: route.points),
        "left": _of_route("point", lambda _, route: [p for p, leg in route.points.items() if leg == "left"]),
        "right": _of_route("point", lambda _, route: [p for p, leg in route.points.items() if leg == "right"]),
        "section": _of_route("section", lambda c, route: c.site.sections.visits(route.path)),
        "track": _of_route("track", lambda _, route: [span.track for span in route.path.spans]),
        "default": _by_rank(None, lambda rank, level: rank == level == 0),
        "detour": _by_rank(None, lambda rank, level: rank > 0 or level > 0),
        "level": _by_rank(COUNT, lambda _, level: level),
    },
    "signal": {
        "name": _name("signal"),
        "main": Attribute(None, lambda c, name: [c.network.signals[name].signal.main]),
        "shunt": Attribute(None, lambda c, name: [c.network.signals[name].signal.shunt]),
        "track": Attribute("track", lambda c, name: [c.network.signals[name].track]),
        "approach speed": Attribute(SPEED, lambda c, name: [c.approach_speeds[name]]),
        "approach gradient": Attribute(GRADIENT, lambda c, name: [-fall(c.network, name, c.braking_distance)]),
        "usable length": Attribute(LENGTH, lambda c, name: [c.usable_lengths[name]]),
    },
    "point": {
        "name": _name("point"),
        "diverging": Attribute(SPEED, lambda c, name: [mm(c.network.points[name].diverging)]),
        "clearance": Attribute(LENGTH, lambda c, name: [mm(c.network.points[name].clearance)]),
        "symmetric": Attribute(None, lambda c, name: [c.network.points[name].straight is None]),
        "section": Attribute("section", lambda c, name: [c.site.sections.of_node[name]]),
    },
    "section": {
        "name": _name("section"),
        "length": Attribute(LENGTH, lambda c, name: [c.section_lengths[name]]),
    },
    "track": {
        "name": _name("track"),
        "length": Attribute(LENGTH, lambda c, name: [mm(c.network.tracks[name].length)]),
        "speed": Attribute(SPEED, lambda c, name: [mm(c.site.speeds.line_speed(name))]),
        "shunt-only": Attribute(None, lambda c, name: [c.network.tracks[name].shunt_only]),
    },
    "element": {"name": _name("element")},
}


class Catalogue:
    """`selections` keeps the answers to compiled selectors."""

    def __init__(
        self, site: Site, routes: Sequence[Candidate], usable_lengths: Mapping[str, int], braking_distance: int
    ) -> None:
        self.site: Site = site
        self.network: Network = site.network
        self.routes = routes
        self.usable_lengths: Mapping[str, int] = usable_lengths
        self.braking_distance: int = braking_distance
        self.selections: dict[tuple[str, ...], tuple[Member, ...]] = {}
        self._facts: dict[tuple[str, str], str] = {}

    @cached_property
    def members(self) -> dict[str, dict[Any, None]]:
        network = self.network
        ends = [name for name, node in network.nodes.items() if isinstance(node, Border | Buffer)]
        domains: dict[str, Iterable[Member]] = {
            "route": range(len(self.routes)),
            "signal": network.signals,
            "destination": [*network.signals, *ends],
            "point": network.points,
            "section": self.site.sections.names,
            "track": [name for name in network.tracks if name not in network.inner_tracks],
            "element": [*network.nodes, *network.derailers],
        }
        return {domain: dict.fromkeys(members) for domain, members in domains.items()}

    def facts(self, domain: str, name: str, ranks: Ranks) -> str:
        """`has(Member, Attribute, Value)` for one attribute of all members."""
        read = ATTRIBUTES[domain][name].read
        if ATTRIBUTES[domain][name].ranked:
            return facts("has", ((route, name, value) for route, place in ranks.items() for value in read(self, place)))
        if (domain, name) not in self._facts:
            rows = ((member, name, value) for member in self.members[domain] for value in read(self, member))
            self._facts[domain, name] = facts("has", rows)
        return self._facts[domain, name]

    def speed(self, route: Candidate) -> int:
        return mm(self.site.speeds.lowest(route.path))

    @cached_property
    def approach_speeds(self) -> dict[str, int]:
        """The speed of the fastest train route that ends at a signal; where none does, that of its track."""
        fastest: dict[str, int] = {}
        for route in (route for route in self.routes if route.kind == "train"):
            fastest[route.destination] = max(self.speed(route), fastest.get(route.destination, 0))
        return {
            name: fastest.get(name) or mm(self.site.speeds.line_speed(post.track))
            for name, post in self.network.signals.items()
        }

    @cached_property
    def section_lengths(self) -> dict[str, int]:
        lengths = dict.fromkeys(self.site.sections.names, 0)
        for pieces in self.site.sections.pieces.values():
            for section, low, high in pieces:
                lengths[section] += high - low
        return lengths
