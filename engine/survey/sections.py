"""Cuts the network into sections at its detectors, and names them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from networkx.utils import UnionFind

from ..model.errors import InputError, Problem
from ..model.layout import FORWARD, Junction, SectionLabel, Track
from ..model.wording import in_order, natural
from .network import Network, Path, Span, mm


class Piece(NamedTuple):
    """The part of a section that lies on one track."""

    section: str
    low: int
    high: int


class Sections:
    """A layout with no detectors at all has them `assumed` at every signal and half way between junctions."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.assumed = not any(track.detectors for track in network.tracks.values())
        self.cuts: dict[str, list[int]] = self._assumed_cuts() if self.assumed else self._given_cuts()
        self._bounds = {
            name: list(pairwise([0, *self.cuts[name], mm(track.length)])) for name, track in network.tracks.items()
        }
        # Members are pieces, as (track, index), and nodes, by name.
        self._groups: UnionFind[Hashable] = UnionFind()
        for name, track in network.tracks.items():
            self._groups.union((name, 0), track.start.node)
            self._groups.union((name, len(self.cuts[name])), track.end.node)
        names = self._names()
        self.names = in_order(names.values())
        self.of_node = {name: names[self._groups[name]] for name in network.nodes if self._groups[name] in names}
        self.pieces = {
            track: [
                Piece(names[self._groups[track, index]], low, high)
                for index, (low, high) in enumerate(bounds)
                if high > low
            ]
            for track, bounds in self._bounds.items()
        }

    def along(self, span: Span) -> list[tuple[str, int]]:
        """The sections that a span runs in, each with the length in it, in travel order."""
        low, high, pieces = span.low, span.high, self.pieces[span.track]
        first, last = (
            bisect_right(pieces, low, key=attrgetter("high")),
            bisect_left(pieces, high, key=attrgetter("low")),
        )
        pieces = pieces[first:last][:: span.direction]
        return [(section, min(high, b) - max(low, a)) for section, a, b in pieces if min(high, b) > max(low, a)]

    def visits(self, path: Path) -> dict[str, int]:
        """The sections of a path in travel order, each with the length run in it."""
        lengths: dict[str, int] = {}
        for index, span in enumerate(path.spans):
            if index and isinstance(self._network.nodes[node := path.passages[index - 1].node], Junction):
                lengths.setdefault(self.of_node[node], 0)
            for section, length in self.along(span):
                lengths[section] = lengths.get(section, 0) + length
        return lengths

    def first(self, span: Span) -> str | None:
        """The section that a movement is in just after the start of a span that runs to the end of its track."""
        return next(iter(self.visits(next(self._network.paths(span, 1)))), None)

    def _given_cuts(self) -> dict[str, list[int]]:
        return {name: sorted({mm(d.at) for d in track.detectors}) for name, track in self._network.tracks.items()}

    def _assumed_cuts(self) -> dict[str, list[int]]:
        network = self._network
        cuts = {name: {mm(s.at) for s in track.signals if s.main or s.shunt} for name, track in network.tracks.items()}
        for port in network.ports():
            if isinstance(network.nodes[port.node], Junction):
                line = network.plain_line(network.leave(port))
                between_junctions = isinstance(network.nodes[network.arrival(line.spans[-1]).node], Junction)
                if between_junctions and line.length and not any(cuts[span.track] for span in line.spans):
                    middle = next(network.paths(line.spans[0], line.length // 2)).spans[-1]
                    cuts[middle.track].add(middle.end)
        return {name: sorted(offsets) for name, offsets in cuts.items()}

    def _names(self) -> dict[Hashable, str]:
        names = self._given_names()
        taken = set(names.values())
        for group, name in self._proposed_names():
            if group not in names:
                while name in taken:
                    name += "'"
                names[group] = name
                taken.add(name)
        return names

    def _proposed_names(self) -> Iterator[tuple[Hashable, str]]:
        """A section is called after its first junction, or else after its first track."""
        network = self._network
        for name, node in network.nodes.items():
            if isinstance(node, Junction):
                yield self._groups[name], f"{network.whole.get(name, node).name}T"
        for name, track in network.tracks.items():
            indexes = [index for index, (low, high) in enumerate(self._bounds[name]) if high > low]
            for number, index in enumerate(indexes[:: _counting_direction(track)], 1):
                yield self._groups[name, index], f"{name}/{number}" if len(indexes) > 1 else name

    def _given_names(self) -> dict[Hashable, str]:
        labels: dict[Hashable, list[SectionLabel]] = defaultdict(list)
        problems = []
        for name, track in self._network.tracks.items():
            for label in track.sections:
                at, bounds = mm(label.at), self._bounds[name]
                holders = [index for index, (low, high) in enumerate(bounds) if low <= at <= high and low < high]
                if len(holders) > 1:
                    cause = f"section {label.name} is placed on a detector, so either side could be meant"
                    problems.append(Problem(cause, label.source, "Move it into the section."))
                labels[self._groups[name, holders[0] if holders else 0]].append(label)
        owners: dict[str, Hashable] = {}
        for group, (first, *others) in labels.items():
            for other in (other for other in others if other.name != first.name):
                cause = f"{first.name} and {other.name} name the same section: no detector lies between them"
                problems.append(Problem(cause, other.source))
            if owners.setdefault(first.name, group) != group:
                problems.append(Problem(f"the name {first.name} is already used by another section", first.source))
        if problems:
            raise InputError.of(problems)
        return {group: name for name, group in owners.items()}


def _counting_direction(track: Track) -> int:
    """Pieces are counted from the end whose name comes first, so that turning a track round renames nothing."""
    return FORWARD if natural(str(track.start)) <= natural(str(track.end)) else -FORWARD
