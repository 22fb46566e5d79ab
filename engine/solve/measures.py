"""Measures paths for the ranking criteria."""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from itertools import takewhile
from operator import or_

from ..asp import Word, fact, facts
from ..survey.network import Path, mm
from ..survey.speeds import lowest_speed, running_time
from .basis import Basis


class Measures:
    """Sets of routes are held as one bit per route number. `closed` is the set of the impassable ones."""

    def __init__(self, basis: Basis) -> None:
        self._site, self._avoided = basis.site, basis.terms["train"].avoided
        self._users: dict[str, int] = defaultdict(int)
        self._classes = dict.fromkeys(map(Word, ("straight", "curved", "shunt")), 0)
        for way in basis.ways:
            route, bit = way.route, 1 << way.route.number
            for section in way.sections:
                self._users[section] |= bit
            straight = self.straight_run(route.path) == len(route.points)
            self._classes[Word("shunt" if route.kind == "shunt" else "straight" if straight else "curved")] |= bit

    def users(self, sections: Iterable[str]) -> int:
        return reduce(or_, (self._users.get(section, 0) for section in sections), 0)

    def straight_run(self, path: Path) -> int:
        """The points that a path runs straight through in a row, counted back from its end."""
        points = (index for index in reversed(range(len(path.passages))) if path.passages[index].leg)
        return sum(1 for _ in takewhile(lambda index: self._site.speeds.straight(path, index), points))

    def of_path(self, path: Path) -> dict[Word, int | str]:
        profile = self._site.speeds.profile(path)
        return {
            Word("lowest_speed"): mm(lowest_speed(profile)),
            Word("running_time"): running_time(profile),
            Word("straight_run"): self.straight_run(path),
            Word("turns"): "".join("0" if way.exit == "right" else "1" for way in path.passages if way.facing),
        }

    def in_common(self, path: Path, sections: Iterable[str], closed: int) -> list[tuple[Word, int, int]]:
        """Per class, the routes that use one of the sections, and their metres in common with the path."""
        users, rows = self.users(sections), []
        lengths = [
            (self._users.get(section, 0), length) for section, length in self._site.sections.visits(path).items()
        ]
        for name, members in self._classes.items():
            members &= users & ~closed
            shared = sum(length * (section_users & members).bit_count() for section_users, length in lengths)
            rows.append((name, members.bit_count(), shared // 1000))
        return rows

    def for_shunts_only(self, path: Path) -> bool:
        return any(span.track in self._avoided for span in path.spans)

    def facts(self, number: int, path: Path, sections: Iterable[str], closed: int) -> str:
        return "".join(
            [
                facts("measured", ((number, *entry) for entry in self.of_path(path).items())),
                facts("in_common", ((number, *row) for row in self.in_common(path, sections, closed))),
                fact("for_shunts_only", number) if self.for_shunts_only(path) else "",
            ]
        )
