"""Measures paths for the ranking criteria."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import groupby, takewhile
from operator import or_
from typing import NamedTuple

from ..asp import Word, fact
from ..survey.network import Passage, Path, mm
from ..survey.speeds import Step, lowest_speed, running_time
from .basis import Basis

_CLASSES = tuple(map(Word, ("straight", "curved", "shunt")))


class Gauge(NamedTuple):
    """What is measured of one path. Those of consecutive paths add up, so a chain is never walked again."""

    profile: list[Step]
    points: list[Passage]
    straight_run: int
    users: int
    lengths: list[tuple[str, int]]
    for_shunts_only: bool

    @property
    def straight(self) -> bool:
        return self.straight_run == len(self.points)

    @property
    def speed(self) -> float:
        return lowest_speed(self.profile)

    def then(self, other: "Gauge") -> "Gauge":
        return Gauge(
            self.profile + other.profile,
            self.points + other.points,
            other.straight_run + (self.straight_run if other.straight else 0),
            self.users | other.users,
            self.lengths + other.lengths,
            self.for_shunts_only or other.for_shunts_only,
        )

    def measures(self) -> dict[str, int | str]:
        return {
            "lowest_speed": mm(self.speed),
            "running_time": running_time(self.profile),
            "straight_run": self.straight_run,
            "turns": "".join("0" if way.exit == "right" else "1" for way in self.points if way.facing),
        }


class Measures:
    """Sets of routes are held as one bit per route number. `closed` is the set of the impassable ones."""

    def __init__(self, basis: Basis, by_length: bool) -> None:
        self._site, self._avoided, self._by_length = basis.site, basis.terms["train"].avoided, by_length
        self._users: dict[str, int] = defaultdict(int)
        for way in basis.ways:
            for section in way.sections:
                self._users[section] |= 1 << way.route.number
        self.routes = [self.gauge(way.route.path, way.sections) for way in basis.ways]
        self._classes = dict.fromkeys(_CLASSES, 0)
        for route, gauge in zip(basis.routes, self.routes, strict=True):
            name = "shunt" if route.kind == "shunt" else "straight" if gauge.straight else "curved"
            self._classes[Word(name)] |= 1 << route.number

    def users(self, sections: Iterable[str]) -> int:
        return reduce(or_, (self._users.get(section, 0) for section in sections), 0)

    def gauge(self, path: Path, sections: Iterable[str]) -> Gauge:
        speeds, points = self._site.speeds, [index for index, way in enumerate(path.passages) if way.leg]
        steps = groupby(speeds.profile(path), lambda step: step[1])
        return Gauge(
            [(sum(length for length, _ in run), speed) for speed, run in steps],
            [path.passages[index] for index in points],
            sum(1 for _ in takewhile(lambda index: speeds.straight(path, index), reversed(points))),
            self.users(sections),
            list(self._site.sections.visits(path).items()) if self._by_length else [],
            self.for_shunts_only(path),
        )

    def for_shunts_only(self, path: Path) -> bool:
        return any(span.track in self._avoided for span in path.spans)

    def in_common(self, gauge: Gauge, closed: int) -> list[tuple[Word, int, int]]:
        """Per class, the routes that use one of a path's sections, and their metres in common with it."""
        rows, users = [], gauge.users & ~closed
        for name, members in self._classes.items():
            members &= users
            shared = sum(length * (self._users.get(part, 0) & members).bit_count() for part, length in gauge.lengths)
            rows += [(name, members.bit_count(), shared // 1000)] if members else []
        return rows

    def facts(self, number: int, gauge: Gauge, closed: int) -> str:
        text = [fact("measured", number, Word(name), value) for name, value in gauge.measures().items()]
        text += [fact("in_common", number, *row) for row in self.in_common(gauge, closed)]
        return "".join(text) + fact("for_shunts_only", number) * gauge.for_shunts_only
