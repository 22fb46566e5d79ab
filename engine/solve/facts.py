"""Measurements of the layout and of paths, as facts."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ..asp import Word, fact, facts
from ..model.layout import Border, Buffer
from ..survey.approaches import bounds_behind
from ..survey.network import Network, Path
from ..survey.site import Site


def grouped(rows: Iterable[tuple[Any, ...]]) -> dict[Any, list[Any]]:
    """Atoms by their first argument. What is left of each is one value, or a tuple of several."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[0]].append(row[1] if len(row) == 2 else row[1:])
    return groups


def element_facts(network: Network) -> str:
    signals = network.signals.items()
    return "".join(
        [
            facts("role", ((name, Word(role)) for name, post in signals for role in post.signal.roles)),
            *(fact(node.kind, name) for name, node in network.nodes.items() if isinstance(node, Border | Buffer)),
            *(fact("shunt_only", name) for name, track in network.tracks.items() if track.shunt_only),
        ]
    )


def approach_facts(network: Network, signals: Iterable[str]) -> str:
    bounds = ((signal, *bound) for signal in signals for bound in bounds_behind(network, signal))
    return facts("behind", ((signal, Word(what), name, distance) for signal, what, name, distance in bounds))


def section_facts(site: Site, nodes: Iterable[str]) -> str:
    return facts("section_of", ((node, site.sections.of_node[node]) for node in nodes))


def passing_facts(site: Site, mover: int | str, path: Path) -> tuple[str, list[str]]:
    """How a path passes junctions and lies inside their marks, and the names of those junctions."""
    passages = [passage for passage in path.passages if site.network.nodes[passage.node].kind != "joint"]
    used = {(node, port) for node, *ports in passages for port in ports}
    marks = sorted((port, depth) for port, depth in site.clearances.entered(path).items() if port not in used)
    text = facts("passes", ((mover, node, Word(entry), Word(exit)) for node, entry, exit in passages))
    text += facts("inside_mark", ((mover, node, Word(port), depth) for (node, port), depth in marks))
    return text, [passage.node for passage in passages] + [port.node for port, _ in marks]


def span_facts(mover: int | str, path: Path) -> str:
    return facts("span", ((mover, span.track, span.low, span.high) for span in path.spans if span.length))
