"""Collects facts for clingo."""

from collections.abc import Iterable

from ..asp import Word, term
from ..model.table import Fallback, Flank, Positions
from .case import Overlap, Row

ON, OFF = Word("on"), Word("off")


class Sheet:
    """The methods beside `add` write what `rules/verify/locking.lp` reads."""

    def __init__(self) -> None:
        self._parts: list[str] = []

    def __str__(self) -> str:
        return "".join(self._parts)

    def add(self, predicate: str, *arguments: str | int) -> None:
        self._parts.append(f"{predicate}({','.join(map(term, arguments))}).")

    def each(self, predicate: str, first: str | int, seconds: Iterable[str | int]) -> None:
        head = f"{predicate}({term(first)},"
        self._parts += [f"{head}{term(second)})." for second in seconds]

    def route(self, row: Row) -> None:
        self.add("route", row.number, Word(row.kind))
        self._locks("locks", row.number, row.route.points, row.route.derailers, OFF)
        self.each("passable", row.number, row.route.flank.passable)
        for guard, flank in guards(row):
            self._locks("flank_locks", guard, flank.points, flank.derailers, ON)

    def options(self, overlap: Overlap) -> None:
        self.each("option", overlap.number, overlap.options)
        for number, option in overlap.options.items():
            self._locks("locks", number, option.points, option.derailers, OFF)
            self._locks("flank_locks", number, option.flank_points, (), ON)
            self.each("claims", number, overlap.claims[number])
        for run in overlap.overruns:
            self.add("overrun", overlap.number, run.number)
            for place, section in enumerate(run.sections, 1):
                self.add("reaches_into", run.number, section, place)

    def _locks(self, predicate: str, holder: int, points: Positions, derailers: Iterable[str], position: Word) -> None:
        for point, leg in points.items():
            self.add(predicate, holder, point, Word("left") if leg == "left" else Word("right"))
        for derailer in derailers:
            self.add(predicate, holder, derailer, position)


def guards(row: Row) -> list[tuple[int, Flank | Fallback]]:
    """A route's own flank and its fallbacks, by number."""
    return [(row.number, row.route.flank), *((number, fallback) for number, (_, fallback) in row.fallbacks.items())]
