"""A stretch of track as a foreign file has it, which points may stand in the middle of."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

from ...model.errors import InputError, Source
from ...model.layout import (
    BACKWARD,
    FORWARD,
    Derailer,
    Detector,
    Direction,
    LevelCrossing,
    Platform,
    SectionLabel,
    Signal,
    Trackside,
    Zone,
)
from ...model.wording import tidy

ROUNDING = 0.01
"""Metres by which a position may miss its track, because the file rounds both."""

_GROUPS = {
    Signal: "signals",
    Detector: "detectors",
    SectionLabel: "sections",
    Derailer: "derailers",
    LevelCrossing: "level_crossings",
}
_Stretch = TypeVar("_Stretch", Platform, Zone)


@dataclass(eq=False)
class End:
    """Where a node can be joined on. From there the rail leads away in `direction`."""

    rail: "Rail" = field(repr=False)
    at: float
    direction: Direction


class _Cut(NamedTuple):
    before: End
    after: End
    tip: Direction | None


@dataclass
class Piece:
    """What lies between two cuts. `contents` are the fields of `Track`, measured from `start`."""

    start: End
    end: End
    contents: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))

    @property
    def shunt_only(self) -> bool:
        return any(low <= (self.start.at + self.end.at) / 2 <= high for low, high in self.start.rail.sidings)

    @property
    def ends(self) -> tuple[End, End]:
        return self.start, self.end

    @property
    def length(self) -> float:
        return tidy(self.end.at - self.start.at)


class Rail:
    """Positions are in the file's own measure, which need not start at 0. `sidings` are for shunting only."""

    def __init__(self, tag: str, start: float, end: float, source: Source | None) -> None:
        self.tag, self.source = tag, source
        self.start, self.end = End(self, start, FORWARD), End(self, end, BACKWARD)
        self.sidings: list[tuple[float, float]] = []
        self.chainage: tuple[float, float] | None = None
        self._extent = start, end
        self.things: list[Trackside] = []
        self.platforms: list[Platform] = []
        self.speeds: list[Zone] = []
        self.gradients: list[Zone] = []
        self._cuts: list[_Cut] = []

    @property
    def length(self) -> float:
        return self.end.at - self.start.at

    def position(self, at: float, what: str, source: Source | None) -> float:
        """The position, refused if it is off the rail."""
        if not self.start.at - ROUNDING <= at <= self.end.at + ROUNDING:
            extent = f"which runs from {tidy(self.start.at)} to {tidy(self.end.at)} m"
            raise InputError(f"{what} lacks a place on its track: {tidy(at)} m is off the track, {extent}", source)
        return min(max(at, self.start.at), self.end.at)

    def kilometres(self, piece: Piece) -> tuple[float, float] | None:
        """The chainage of a piece. The rail's own is in metres."""
        (low, high), chainage = self._extent, self.chainage
        if not chainage or low == high:
            return None
        start, end = (chainage[0] + (chainage[1] - chainage[0]) * (end.at - low) / (high - low) for end in piece.ends)
        return tidy(start / 1000), tidy(end / 1000)

    def has_speed_throughout(self) -> bool:
        for direction in (FORWARD, BACKWARD):
            reached = self.start.at
            for low, high in sorted(sorted((z.start, z.end)) for z in self.speeds if z.direction != -direction):
                if low <= reached + ROUNDING:
                    reached = max(reached, high)
            if reached < self.end.at - ROUNDING:
                return False
        return True

    def cut(self, at: float, tip: Direction | None = None) -> tuple[End, End]:
        """The two ends at a new node. What stands exactly at a point belongs to the side of its `tip`."""
        self._cuts.append(_Cut(End(self, at, BACKWARD), End(self, at, FORWARD), tip))
        return self._cuts[-1].before, self._cuts[-1].after

    def pieces(self) -> list[Piece]:
        """In order. What lies beyond an end, which a buffer has moved, is left out."""
        # Two points on one spot stand tip to tip.
        cuts = sorted(self._cuts, key=lambda cut: (cut.before.at, -(cut.tip or 0)))
        stops = [_Cut(self.start, self.start, None), *cuts, _Cut(self.end, self.end, None)]
        pieces = [Piece(first.after, second.before) for first, second in pairwise(stops)]
        index = 0
        for thing in sorted(self.things, key=lambda thing: thing.at):
            if self.start.at <= thing.at <= self.end.at:
                while index < len(cuts) and cuts[index].before.at < thing.at:
                    index += 1
                own = index
                while own < len(cuts) and _is_behind(thing, cuts[own]):
                    own += 1
                at = min(tidy(thing.at - pieces[own].start.at), pieces[own].length)
                pieces[own].contents[_GROUPS[type(thing)]].append(replace(thing, at=at))
        for piece in pieces:
            piece.contents["platforms"] = _clipped(self.platforms, piece)
            piece.contents["speeds"] = _clipped(self.speeds, piece)
            piece.contents["gradients"] = _clipped(self.gradients, piece)
        return pieces


def _is_behind(thing: Trackside, cut: _Cut) -> bool:
    """Whether something on the very spot of a cut belongs after it. A signal stands before a crossing."""
    side = cut.tip or (-thing.direction if isinstance(thing, Signal) else BACKWARD)
    return thing.at == cut.before.at and side == FORWARD


def _clipped(stretches: list[_Stretch], piece: Piece) -> list[_Stretch]:
    origin, clipped = piece.start.at, []
    for stretch in stretches:
        low, high = sorted((stretch.start - origin, stretch.end - origin))
        low, high = tidy(max(low, 0)), min(tidy(high), piece.length)
        if low < high:
            clipped.append(replace(stretch, start=low, end=high))
    return clipped
