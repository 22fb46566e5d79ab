"""Walks out the tree of overruns behind a destination."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from ..asp import Word, fact, facts
from ..model.errors import LimitError
from ..model.table import Kind
from ..survey.network import Network, Path, metres
from .basis import Basis
from .facts import passing_facts, section_facts, span_facts

MAX_OVERRUNS = 256


@dataclass(frozen=True, eq=False)
class Tree:
    """A branch is named by its kind, its turns and its signal: `train:LR:V2`. `order` ranks elements by distance."""

    root: str
    overruns: dict[str, Path]
    branches: list[str]
    order: dict[str, int]
    facing: frozenset[str]
    facts: str


def signal_of(branch: str) -> str:
    return branch.split(":", 2)[2]


def turns_of(network: Network, branch: str) -> Iterator[tuple[str, str]]:
    """The facing points that lead to a branch, each with its leg."""
    _, turns, signal = branch.split(":", 2)
    span = network.ahead_of(signal)
    for turn in turns:
        while not (ways := network.passages(network.arrival(span)))[0].facing:
            span = network.after(ways[0])
        way = ways[turn == "R"]
        yield way.node, way.exit
        span = network.after(way)


def tree(basis: Basis, signal: str, kind: Kind, length: int) -> Tree:
    site, network = basis.site, basis.network
    paths = list(islice(network.paths(network.ahead_of(signal), length), MAX_OVERRUNS + 1))
    if len(paths) > MAX_OVERRUNS:
        cause = f"an overlap of {metres(length)} m behind {signal} has more than the limit of {MAX_OVERRUNS} overruns"
        raise LimitError(cause, network.signals[signal].signal.source)
    root, around = f"{kind}::{signal}", basis.section_around(signal)
    text = [fact("destination", root, signal, Word(kind)), fact("post", root, basis.post_of[signal])]
    overruns, branches, order, nodes = {}, {root: None}, dict[str, int](), dict[str, None]()
    for path in filter(_possible, paths):
        forks = list(_forks(path, kind, signal))
        name = forks[-1][-1] if forks else root
        overruns[name] = path
        branches |= dict.fromkeys(fork[-1] for fork in forks)
        passing, junctions = passing_facts(site, name, path)
        sections, derailers = site.reach(path), site.derailers_on(path)
        nodes |= dict.fromkeys(junctions)
        for group in (sections, junctions, derailers):
            order |= {element: min(index, order.get(element, index)) for index, element in enumerate(group)}
        text += [
            fact("overrun", root, name),
            facts("fork", forks),
            facts("under", ((name, branch) for branch in (root, *(fork[-1] for fork in forks)))),
            facts("reaches", ((name, index, section) for index, section in enumerate(sections))),
            facts("meets_derailer", ((name, derailer) for derailer in derailers)),
            passing + span_facts(name, path),
        ]
        if around:
            text.append(fact("begins_in", name, around, site.sections.visits(path)[around]))
        if path.length < length and not network.passages(end := network.arrival(path.spans[-1])):
            text.append(fact("ends_early", name, end.node, path.length))
    facing = frozenset(way.node for path in overruns.values() for way in path.passages if way.facing)
    return Tree(root, overruns, list(branches), order, facing, "".join(text) + section_facts(site, nodes))


def _possible(path: Path) -> bool:
    """A path that comes round to a point again finds it lying as before."""
    facing = [passage for passage in path.passages if passage.facing]
    return len({passage.node for passage in facing}) == len(set(facing))


def _forks(path: Path, kind: Kind, signal: str) -> Iterator[tuple[str, str, Word, str]]:
    turns = ""
    for point, _, leg in (passage for passage in path.passages if passage.facing):
        yield f"{kind}:{turns}:{signal}", point, Word(leg), f"{kind}:{turns}{leg[0].upper()}:{signal}"
        turns += leg[0].upper()
