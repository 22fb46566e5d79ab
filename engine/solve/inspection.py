"""Looks for faults in a layout that can be planned."""

from collections.abc import Iterator

from networkx.utils import UnionFind

from ..asp import Word, derive, fact, facts
from ..model.errors import Source
from ..model.findings import Finding
from ..model.wording import natural
from ..survey.network import Network, Span, metres, mm
from ..survey.site import Site
from .facts import element_facts
from .planner import Plan

_MESSAGES = {
    ("inconsistent", "no-detector"): "Signal {0} has no detector within {2} m.",
    ("unsafe", "detector-inside-clearance"): (
        "A detector on track {1} lies {2} m inside the clearance mark of {0}: a vehicle can foul it undetected."
    ),
    ("unsafe", "protection-inside-clearance"): (
        "{0} protects the flank at {1}, but stands {2} m inside its clearance mark."
    ),
    ("inconsistent", "unreachable"): "Track {0} is unreachable: it is joined to no track that has a signal.",
    ("note", "unreachable"): "No route runs on track {0}.",
    ("note", "no-route"): "No route starts or ends at signal {0}.",
}


def inspect(plan: Plan) -> list[Finding]:
    site = plan.basis.site
    text = [plan.basis.settings, element_facts(site.network), *_detectors(site), *_guards(plan), *_coverage(plan)]
    found = []
    for severity, check, element, other, length in derive(("check",), "".join(text))["fault"]:
        message = _MESSAGES[severity, check].format(element, other, metres(length))
        source = _source(site.network, check, element, other)
        found.append(Finding(severity, check, message, (), tuple(filter(None, (element, other))), source))
    found.sort(key=lambda finding: (finding.check, natural(finding.elements[0]), finding.message))
    return [finding for finding in found if not plan.orders.waives(finding)]


def _source(network: Network, check: str, element: str, other: str) -> Source | None:
    if check in ("unreachable", "detector-inside-clearance"):
        return network.tracks[other or element].source
    return (
        network.signals[element].signal.source if element in network.signals else network.derailers[element][0].source
    )


def _detectors(site: Site) -> Iterator[str]:
    network = site.network
    for name in network.signals:
        distances = [d for span in (network.ahead_of(name), network.behind(name)) for d in _to_detectors(site, span)]
        yield fact("nearest_detector", name, min(distances)) if distances else ""
    for name, track in network.tracks.items():
        for detector in track.detectors:
            marks = site.clearances.on(network.onward(name, mm(detector.at), 1).cut(0))
            yield facts("detector_inside_mark", ((name, port.node, depth) for port, depth in marks.items()))


def _to_detectors(site: Site, first: Span) -> Iterator[int]:
    gone = 0
    for span in site.network.plain_line(first).spans:
        yield from (gone + span.distance(at) for at in site.sections.cuts[span.track] if span.low <= at <= span.high)
        gone += span.length


def _guards(plan: Plan) -> Iterator[str]:
    network, clearances = plan.basis.network, plan.basis.site.clearances
    places = {name: (post.track, post.at) for name, post in network.signals.items()}
    places |= {name: (track, mm(derailer.at)) for name, (derailer, track) in network.derailers.items()}
    for node, side, guard in plan.interlock.searches.guards:
        yield fact("protects", guard, node, Word(side))
        marks = clearances.on(network.onward(*places[guard], 1).cut(0))
        yield facts("guard_depth", ((guard, port.node, Word(port.name), depth) for port, depth in marks.items()))


def _coverage(plan: Plan) -> Iterator[str]:
    network, routes = plan.basis.network, plan.basis.routes
    parts: UnionFind[str] = UnionFind()
    for track in network.tracks.values():
        parts.union(track.start.node, track.end.node)
    tracks = plan.basis.site.layout.tracks
    yield facts("in_part", ((track.name, parts[network.tracks[track.name].start.node]) for track in tracks))
    yield facts("stands_on", ((name, post.track) for name, post in network.signals.items()))
    yield facts("in_use", {(end,) for route in routes for end in (route.start, route.destination)})
    yield facts("run_on", {(span.track,) for route in routes for span in route.path.spans})
    approaches = [network.behind(signal) for signal in network.signals]
    approaches += [network.leave(port) for port in network.ports() if network.nodes[port.node].kind == "border"]
    yield facts("leads_in", {(span.track,) for first in approaches for span in network.plain_line(first).spans})
