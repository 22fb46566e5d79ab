"""A timetable with its disturbances. Times are seconds after the first midnight."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from networkx.utils import UnionFind

from ...model.errors import Source


class Link(NamedTuple):
    """Another train, and the least time between its arrival and this one's departure."""

    train: str
    time: int


@dataclass(frozen=True)
class Stop:
    """`platforms` is the list as typed, the planned one first. If it is empty, `place` must name them."""

    place: str
    platforms: str = ""
    arrival: int | None = None
    departure: int | None = None
    dwell: int = 0
    waits_for: tuple[Link, ...] = ()
    source: Source | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Service:
    """One train. `enter` and `exit` are as typed: a border, or where it stands in the area."""

    name: str
    enter: str
    exit: str
    enter_time: int
    exit_time: int
    delay: int
    speed: float
    length: float
    priority: int = 1
    stops: tuple[Stop, ...] = ()
    formed_from: tuple[Link, ...] = ()
    waits_for: tuple[Link, ...] = ()
    source: Source | None = field(default=None, compare=False)

    @property
    def ready(self) -> int:
        return self.enter_time + self.delay

    @property
    def due(self) -> int:
        """Any later exit is secondary delay."""
        return self.exit_time + self.delay


class Handover(NamedTuple):
    """Trains that end on one track, and those made of their vehicles: a turnaround, a join or a split."""

    arriving: tuple[str, ...]
    leaving: tuple[str, ...]


@dataclass(frozen=True)
class Timetable:
    services: Sequence[Service]
    file: str = field(default="", compare=False)
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @cached_property
    def by_name(self) -> dict[str, Service]:
        return {service.name: service for service in self.services}

    @cached_property
    def handovers(self) -> list[Handover]:
        groups: UnionFind[tuple[str, str]] = UnionFind()
        for service in self.services:
            for link in service.formed_from:
                groups.union(("arriving", link.train), ("leaving", service.name))
        return sorted(
            Handover(*(tuple(name for name in self.by_name if (role, name) in group) for role in Handover._fields))
            for group in groups.to_sets()
        )

    def ending(self, train: str) -> Handover | None:
        return next((handover for handover in self.handovers if train in handover.arriving), None)

    def forming(self, train: str) -> Handover | None:
        return next((handover for handover in self.handovers if train in handover.leaving), None)


def names_in(text: str, known: Collection[str]) -> list[str]:
    """The names in a list with any usual separator. A known name may itself contain one."""
    for separator in (r"(?!)", r"[+|,;]", r"\s+", r"/"):
        parts = [part.strip() for part in re.split(separator, text) if part.strip()]
        if len(parts) > 1:
            return [name for part in parts for name in names_in(part, known)]
        if not parts or parts[0] in known:
            return parts
    return parts
