"""What lies behind a signal: the gradient of its approach, and the track on which a train can stand."""

from collections.abc import Iterator
from heapq import heappop, heappush

from ..model.layout import Junction
from .network import Network, Span, mm
from .site import Site
from .speeds import gradients


def fall(network: Network, signal: str, distance: int) -> int:
    """The mean fall towards a signal over the worst approach of that length, in thousandths of a per mille.

    An approach that ends sooner counts for the length that it has.
    """
    start = network.behind(signal)
    heights, queue, worst = {(0, start): 0.0}, [(0, start)], list[float]()
    while queue:
        gone, span = heappop(queue)
        run = span.cut(distance - gone)
        height = heights[gone, span] + sum(length * slope for length, slope in gradients(network, run))
        gone += run.length
        ways = network.passages(network.arrival(span))
        if gone >= distance or not ways:
            worst.append(height / gone if gone else 0)
            continue
        for state in ((gone, network.after(way)) for way in ways):
            if state not in heights or heights[state] < height:
                heights[state] = height
                heappush(queue, state)
    return round(1000 * max(worst, default=0))


def bounds_behind(network: Network, signal: str) -> Iterator[tuple[str, str, int]]:
    """What is met going back from a signal, as kind, name and distance: opposing signals, then the next node."""
    line, gone = network.plain_line(network.behind(signal)), 0
    for span in line.spans:
        for post in network.signals_on(span):
            if post.signal.direction == span.direction and (post.signal.main or post.signal.shunt):
                yield "opposing_signal", post.signal.name, gone + span.distance(post.at)
        gone += span.length
    port = network.arrival(line.spans[-1])
    node = network.whole.get(port.node) or network.nodes[port.node]
    if isinstance(node, Junction) and port.name != "tip":
        yield "clearance_mark", port.node, max(0, gone - mm(node.clearance))
    else:
        yield "toe" if port.name == "tip" else "end", port.node, gone


def sections_within(site: Site, first: Span, horizon: int) -> dict[str, int]:
    """The sections that begin within a distance from the start of a span, by any path, each with its least distance."""
    found: dict[str, int] = {}
    queue, seen = [(0, first)], set()
    while queue:
        gone, span = heappop(queue)
        if span not in seen and gone < horizon:
            seen.add(span)
            for section, length in site.sections.along(span):
                if gone < horizon:
                    found[section] = min(gone, found.get(section, gone))
                gone += length
            for way in site.network.passages(site.network.arrival(span)):
                heappush(queue, (gone, site.network.after(way)))
    return found
