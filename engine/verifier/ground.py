"""Cuts the ground into spots, so that two paths touch exactly if they have touching spots."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ..survey.network import Path
from .case import Case

_BESIDE = {"left": "right", "right": "left", "a1": "a2", "a2": "a1", "b1": "b2", "b2": "b1"}


class Spot(NamedTuple):
    """A node, the inside of the clearance mark at one of its ports, or a track from an offset to the next cut."""

    section: str
    node: str = ""
    port: str = ""
    track: str = ""
    offset: int = 0

    @property
    def counterpart(self) -> "Spot":
        return self._replace(port=_BESIDE[self.port]) if self.port else self


class Ground:
    """`numbered` has the spots that tell which ways touch, and `of_way` those of each route or overrun."""

    def __init__(self, case: Case) -> None:
        self._site = site = case.site
        self.paths = {row.number: row.path for row in case.rows} | {n: run.path for n, run in case.overrun_of.items()}
        cuts = {track: {piece.low for piece in pieces} for track, pieces in site.sections.pieces.items()}
        for path in self.paths.values():
            cuts[path.spans[0].track].add(path.spans[0].start)
            cuts[path.spans[-1].track].add(path.spans[-1].end)
        self._cuts = {track: sorted(offsets) for track, offsets in cuts.items()}
        self._on_span: dict[object, list[Spot]] = {}
        users: dict[Spot, set[int]] = defaultdict(set)
        for way in self.paths:
            for spot in self.spots(way):
                users[spot].add(way)
        self.numbered = {spot: number for number, spot in enumerate(_telling(users))}
        self.of_way: dict[int, list[Spot]] = defaultdict(list)
        for spot in self.numbered:
            for way in users[spot]:
                self.of_way[way].append(spot)

    def spots(self, way: int) -> Iterator[Spot]:
        """In travel order, more or less."""
        path: Path = self.paths[way]
        of_node, nodes = self._site.sections.of_node, self._site.network.nodes
        for index, span in enumerate(path.spans):
            if index and nodes[node := path.passages[index - 1].node].kind != "joint":
                yield Spot(of_node[node], node)
            if span not in self._on_span:
                cuts, pieces = self._cuts[span.track], self._site.sections.pieces[span.track]
                self._on_span[span] = [
                    Spot(next(p.section for p in pieces if p.high > offset), track=span.track, offset=offset)
                    for offset in cuts[bisect_left(cuts, span.low) : bisect_left(cuts, span.high)][:: span.direction]
                ] + [Spot(of_node[port.node], *port) for port in self._site.clearances.on(span)]
            yield from self._on_span[span]

    def contacts(self, way: int, other: int) -> list[Spot]:
        """Where the first way touches the second. Running into each other comes before fouling."""
        theirs = set(self.spots(other))
        return sorted(
            (spot for spot in self.spots(way) if spot.counterpart in theirs), key=lambda spot: bool(spot.port)
        )

    def where(self, spot: Spot) -> str:
        if not spot.node:
            return f"in section {spot.section}"
        node = f"{self._site.network.nodes[spot.node].kind} {spot.node}"
        return f"inside the clearance mark of {node}" if spot.port else f"at {node}"


def _telling(users: dict[Spot, set[int]]) -> Iterator[Spot]:
    """Leaves out a spot if all who meet there also meet at another one of its section."""
    kept: dict[str, list[set[int]]] = defaultdict(list)
    for spot in sorted(users, key=lambda spot: (bool(spot.port), -len(users[spot]))):
        ways = users[spot] | users.get(spot.counterpart, set())
        if spot.counterpart in users and len(ways) > 1 and not any(ways <= others for others in kept[spot.section]):
            kept[spot.section] += [] if spot.port else [ways]
            yield spot
