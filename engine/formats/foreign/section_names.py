"""Finds the sections that a foreign file names, among those that its detectors make."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...model.errors import Source
from ...model.layout import BACKWARD, FORWARD, Layout, Port, SectionLabel
from ...survey.network import Network, metres, mm
from ...survey.sections import Sections
from .naming import Names
from .notes import Notes
from .rails import Piece, Rail


class SectionWish(NamedTuple):
    """A section, known by a spot inside it or by the tags of the detectors, buffers and borders around it."""

    tag: str
    source: Source | None
    limits: Sequence[str] = ()
    spot: tuple[Rail, float] | None = None


def with_section_names(
    layout: Layout, wishes: Sequence[SectionWish], places: Mapping[str, Piece], names: Names, notes: Notes
) -> Layout:
    """`places` has the piece that each track was made from. A wish that fits no single section stays unnamed."""
    finder = _Finder(layout, places, names)
    owners = finder.owners(wishes)
    names.settle((wish.tag for wish in owners.values()), ["section"])
    labels: dict[str, list[SectionLabel]] = defaultdict(list)
    for section, wish in owners.items():
        track, at = finder.middles[section]
        labels[track].append(SectionLabel(names.given[wish.tag], at, source=wish.source))
    if lost := [names.short(wish.tag) for wish in wishes if wish.tag not in names.given]:
        notes.add("The file's detectors do not bound these of its sections, so their names are not used: {}.", *lost)
    tracks = (replace(track, sections=tuple(sorted(labels[track.name], key=lambda s: s.at))) for track in layout.tracks)
    return replace(layout, tracks=tuple(tracks))


class _Finder:
    def __init__(self, layout: Layout, places: Mapping[str, Piece], names: Names) -> None:
        self._network = Network(layout)
        self._sections = Sections(self._network)
        self._given = names.given
        self._pieces: dict[Rail, list[tuple[str, Piece]]] = defaultdict(list)
        for track, piece in places.items():
            self._pieces[piece.start.rail].append((track, piece))
        self._beside_detector = {
            detector.name: self._around(track.name, mm(detector.at))
            for track in layout.tracks
            for detector in track.detectors
        }
        self._detectors: dict[str, set[str]] = defaultdict(set)
        for detector, sections in self._beside_detector.items():
            for section in sections:
                self._detectors[section].add(detector)
        self._detector_tags = {thing.name for rail in self._pieces for thing in rail.things if thing.kind == "detector"}
        by_length = sorted((p.high - p.low, track, p) for track, own in self._sections.pieces.items() for p in own)
        self.middles = {
            p.section: (track, metres((p.low + p.high) // 2)) for length, track, p in by_length if length > 1
        }

    def owners(self, wishes: Sequence[SectionWish]) -> dict[str, SectionWish]:
        """A wish that fits several sections waits until the others have taken theirs."""
        owners: dict[str, SectionWish] = {}
        waiting = [(wish, self._candidates(wish) & self.middles.keys()) for wish in wishes]
        while True:
            undecided = []
            for wish, candidates in waiting:
                free = [section for section in candidates if section not in owners]
                if len(free) == 1:
                    owners[free[0]] = wish
                elif free:
                    undecided.append((wish, candidates))
            if len(undecided) == len(waiting):
                return owners
            waiting = undecided

    def _candidates(self, wish: SectionWish) -> set[str]:
        if wish.spot:
            rail, at = wish.spot
            holders = [(track, piece) for track, piece in self._pieces[rail] if piece.start.at <= at <= piece.end.at]
            return {section for track, piece in holders for section in self._around(track, mm(at - piece.start.at))}
        limits = [tag for tag in wish.limits if tag in self._given]
        detectors = {self._given[tag] for tag in limits if tag in self._detector_tags}
        beside = [self._beside_detector[name] for name in detectors]
        beside += [self._at_end(self._given[tag]) for tag in limits if tag not in self._detector_tags]
        touching = set.intersection(*beside) if beside else set()
        return {section for section in touching if self._detectors[section] == detectors} or touching

    def _around(self, track: str, at: int) -> set[str]:
        found = (self._sections.first(self._network.onward(track, at, way)) for way in (FORWARD, BACKWARD))
        return {section for section in found if section}

    def _at_end(self, node: str) -> set[str]:
        if node not in self._network.nodes or self._network.nodes[node].ports != ("end",):
            return set()
        return set(filter(None, [self._sections.first(self._network.leave(Port(node)))]))
