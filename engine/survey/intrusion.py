"""How far one path can be run before it meets another."""

from collections.abc import Container

from ..model.layout import FORWARD, Port
from .clearance import MarkZone
from .network import Path, Span
from .site import Site

_BESIDE = {"left": "right", "right": "left", "a1": "a2", "a2": "a1", "b1": "b2", "b2": "b1"}


def clear_run(site: Site, path: Path, other: Path) -> int:
    """The length of `path` up to its first metre that lies on `other` or fouls it."""
    fouling = {Port(node, _BESIDE[name]) for node, name in site.clearances.entered(other)}
    marks = [zone.span for zone in _zones(site, path) if zone.port in fouling]
    return _run_up_to(path, [*(span for span in other.spans if span.length), *marks])


def run_outside(site: Site, path: Path, sections: Container[str]) -> int:
    """The length of `path` up to where it first enters or fouls one of the sections."""
    pieces = [(span.track, piece) for span in path.spans for piece in site.sections.pieces[span.track]]
    marks = [zone.span for zone in _zones(site, path) if site.sections.of_node[zone.port.node] in sections]
    inside = [Span(track, low, high, FORWARD) for track, (section, low, high) in pieces if section in sections]
    return _run_up_to(path, inside + marks)


def _zones(site: Site, path: Path) -> list[MarkZone]:
    return [zone for span in path.spans for zone in site.clearances.zones.get(span.track, ())]


def _run_up_to(path: Path, obstacles: list[Span]) -> int:
    gone = 0
    for span in path.spans:
        reaches = [sorted((span.distance(o.start), span.distance(o.end))) for o in obstacles if o.track == span.track]
        if met := [max(near, 0) for near, far in reaches if near < span.length and far > 0]:
            return gone + min(met)
        gone += span.length
    return gone
