"""Searches outward from every port of the layout, once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ..asp import Word, derive, fact, facts
from ..model.layout import Derailer, Junction, Port, Signal
from ..survey.network import Span, mm
from ..survey.site import Site
from .facts import element_facts, section_facts

PROGRAMS = ("terms", "flank_search")
_RESULTS = ("finds", "finds_point", "finds_nothing", "crosses")


@dataclass(frozen=True, eq=False)
class Searches:
    """What each search finds, as facts; the points that it meets at a leg; and its signals and derailers."""

    found: dict[Port, str]
    points: dict[Port, list[str]]
    guards: list[tuple[str, str, str]]

    def within_reach(self, origins: Iterable[Port]) -> tuple[list[Port], list[str]]:
        """These searches and all to which a request might be passed on, and the points that they meet."""
        ports, points = list(dict.fromkeys(origins)), dict[str, None]()
        for port in ports:
            for point in self.points.get(port, ()):
                if point not in points:
                    points[point] = None
                    ports.append(Port(point, "tip"))
        return ports, list(points)


def search(site: Site, settings: str) -> Searches:
    origins = [port for port in site.network.ports() if isinstance(site.network.nodes[port.node], Junction)]
    atoms = derive(PROGRAMS, settings + topology_facts(site, origins))
    found, points = defaultdict(list), defaultdict(list)
    for predicate in _RESULTS:
        for node, side, *rest in sorted(atoms[predicate]):
            found[Port(node, side)].append(fact(predicate, node, side, *rest))
    for node, side, point, _ in sorted(atoms["finds_point"]):
        points[Port(node, side)].append(point)
    guards = [(node, side, guard) for node, side, _, guard in atoms["finds"]]
    return Searches({port: "".join(texts) for port, texts in found.items()}, points, guards)


def topology_facts(site: Site, origins: Iterable[Port]) -> str:
    network = site.network
    return "".join(
        [
            facts("origin", ((node, Word(side)) for node, side in origins)),
            element_facts(network),
            section_facts(site, network.points),
            *(text for port in network.ports() for text in _outside(site, port)),
        ]
    )


def _outside(site: Site, port: Port) -> Iterator[str]:
    """The track outside a port."""
    network, here = site.network, (port.node, Word(port.name))
    span = network.leave(port)
    there = network.arrival(span)
    yield fact("link", *here, there.node, Word(there.name), span.length, span.track)
    gone = 0
    for section, length in site.sections.along(span):
        yield fact("lies", *here, section, gone)
        gone += length
    track = network.tracks[span.track]
    guards: list[Signal | Derailer] = [*track.signals, *track.derailers]
    for guard in guards:
        if guard.direction != span.direction:
            yield fact("towards", *here, Word(guard.kind), guard.name, span.distance(mm(guard.at)))
            yield from _around_guard(site, port, guard.name, span._replace(end=mm(guard.at)))


def _around_guard(site: Site, port: Port, guard: str, run: Span) -> Iterator[str]:
    here, beyond = (port.node, Word(port.name)), site.network.onward(run.track, run.end, run.direction)
    if behind := site.sections.first(beyond):
        yield fact("leads_up", guard, *here, behind)
        crossed = site.sections.along(run)
        if len(crossed) > 1 and crossed[-1][0] == behind:
            yield fact("stands_in", guard, *here, *crossed[-1])
    yield facts("guard_inside_mark", ((guard, node, Word(side)) for node, side in site.clearances.on(beyond.cut(0))))
