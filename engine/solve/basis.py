"""What no statement changes, short of a few settings: the routes that a layout offers, and what each uses."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ..asp import Word, derive, fact, facts
from ..model.errors import InputError, Source
from ..model.layout import Port
from ..model.table import KINDS
from ..model.wording import natural
from ..survey.areas import Area, Edge, areas, edges
from ..survey.candidates import Candidate, Terms, candidates
from ..survey.network import Path
from ..survey.site import Site
from .facts import approach_facts, element_facts, grouped, passing_facts, section_facts, span_facts

ROUTE_PROGRAMS = ("terms", "routes", "usable_length")
SECTION_PROGRAMS = ("route_sections",)


@dataclass(frozen=True, eq=False, slots=True)
class Way:
    """A candidate with what it uses. `facts` describe it to the rules; `passing` adds the junctions on its path."""

    route: Candidate
    sections: tuple[str, ...]
    left_out: tuple[str, ...]
    arrives_in: tuple[str, ...]
    derailers: tuple[str, ...]
    facts: str
    passing: str

    @property
    def geometry(self) -> str:
        return self.passing + span_facts(self.route.number, self.route.path)


@dataclass(frozen=True, eq=False)
class Cell:
    """The routes that start in one area. Stages work cell by cell, so that an edit stays local."""

    ways: tuple[Way, ...]

    @cached_property
    def numbers(self) -> tuple[int, ...]:
        return tuple(way.route.number for way in self.ways)


class Basis:
    def __init__(self, site: Site, settings: str, max_variants: int, longest_track: int) -> None:
        network = site.network
        self.site, self.network, self.settings = site, network, settings
        atoms = derive(ROUTE_PROGRAMS, settings + element_facts(network) + approach_facts(network, network.signals))
        if not atoms["may_start"]:
            cause = "the layout has no main or shunt signals, so it has no routes"
            raise InputError(cause, Source(site.layout.file or site.layout.name), "Add the signals, then plan again.")
        self.usable_lengths: dict[str, int] = dict(atoms["usable_length"])
        self.terms = {
            kind: Terms(
                kind,
                [signal for signal, its_kind in atoms["may_start"] if its_kind == kind],
                {place: choice for place, its_kind, choice in atoms["may_end"] if its_kind == kind},
                {track for its_kind, track in atoms["avoids"] if its_kind == kind},
                {signal for signal, its_kind in atoms["may_also_end"] if its_kind == kind},
            )
            for kind in KINDS
        }
        self.routes = candidates(network, list(self.terms.values()), max_variants)
        self.areas = areas(network, longest_track)
        self.area_of = {node: area for area in self.areas for node in area.nodes}
        self.edges = edges(network)
        self.post_of = self._posts()
        self.ends = {r.number: (r.destination, r.kind) for r in self.routes if r.destination in network.signals}
        self.cells = [Cell(self._ways(routes)) for routes in self._by_area().values()]
        self.cell_of = {number: index for index, cell in enumerate(self.cells) for number in cell.numbers}
        self.ways = sorted((way for cell in self.cells for way in cell.ways), key=lambda way: way.route.number)

    def edges_of(self, path: Path) -> list[Edge]:
        """The edges that a path runs along from end to end."""
        exits = [Port(passage.node, passage.exit) for passage in path.passages if passage.leg]
        return [self.edges[port] for port in exits[:-1]]

    def section_around(self, signal: str) -> str | None:
        """The section in which a signal stands, unless it stands at a detector."""
        ahead = self.site.sections.first(self.network.ahead_of(signal))
        return ahead if ahead == self.site.sections.first(self.network.behind(signal)) else None

    def measurements(self, routes: Iterable[Candidate]) -> tuple[str, dict[int, str]]:
        """The input of `route_sections.lp`, and the part of it that tells how each route passes junctions."""
        parts, passing, nodes = [self.settings], {}, dict[str, None]()
        for route in routes:
            passing[route.number], junctions = passing_facts(self.site, route.number, route.path)
            nodes |= dict.fromkeys(junctions)
            visits = self.site.sections.visits(route.path)
            around = [self._around.get(signal) for signal in (route.start, route.destination)]
            parts.append(facts("runs_in", ((route.number, section) for section in visits)))
            parts += [fact("signal_inside", route.number, s, visits[s]) for s in around if s in visits]
        return "".join([*parts, *passing.values(), section_facts(self.site, nodes)]), passing

    @cached_property
    def _around(self) -> dict[str, str | None]:
        return {signal: self.section_around(signal) for signal in self.network.signals}

    def _posts(self) -> dict[str, str]:
        first: dict[tuple[str, int, int], str] = {}
        posts = self.network.signals.items()
        return {name: first.setdefault((post.track, post.at, post.signal.direction), name) for name, post in posts}

    def _by_area(self) -> dict[Area, list[Candidate]]:
        homes = {
            signal: self.area_of[self.network.arrival(self.network.plain_line(span).spans[-1]).node]
            for signal in self.network.signals
            for span in [self.network.ahead_of(signal)]
        }
        routes = defaultdict(list)
        for route in self.routes:
            routes[homes[route.start]].append(route)
        return routes

    def _ways(self, routes: list[Candidate]) -> tuple[Way, ...]:
        measured, passing = self.measurements(routes)
        atoms = derive(SECTION_PROGRAMS, measured)
        used, left_out = grouped(atoms["uses"]), grouped(atoms["left_out"])
        return tuple(self._way(route, used[route.number], left_out[route.number], passing) for route in routes)

    def _way(self, route: Candidate, used: list[str], left_out: list[str], passing: dict[int, str]) -> Way:
        number, left_out = route.number, sorted(left_out, key=natural)
        sections = tuple(section for section in self.site.reach(route.path) if section in used)
        derailers = tuple(self.site.derailers_on(route.path))
        at_signal = route.destination in self.post_of
        arrives_in = tuple(s for s in self._sections_at(route.destination) if s in sections) if at_signal else ()
        text = [
            fact("route", number, Word(route.kind)),
            fact("starts", number, route.start),
            fact("starts_at", number, self.post_of[route.start]),
            facts("runs_over", ((number, point, Word(leg)) for point, leg in route.points.items())),
            facts("meets_derailer", ((number, derailer) for derailer in derailers)),
            facts("uses", ((number, section) for section in sections)),
            facts("left_out", ((number, section) for section in left_out)),
            facts("arrives_in", ((number, section) for section in arrives_in)),
            fact("ends_at", number, self.post_of[route.destination]) if at_signal else "",
        ]
        return Way(route, sections, tuple(left_out), arrives_in, derailers, "".join(text), passing[number])

    def _sections_at(self, signal: str) -> list[str]:
        """The sections that a route to a signal and a route from it both have, just because it stands there."""
        fouled = self.site.clearances.on(self.network.ahead_of(signal).cut(0))
        sections = [self._around[signal], *(self.site.sections.of_node[port.node] for port in sorted(fouled))]
        return [section for section in sections if section]
