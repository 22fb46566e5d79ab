"""A table's conflict list, and what is wrong with it as it is written."""

from collections import Counter, defaultdict
from collections.abc import Hashable

from ..model.stated import StatedConflict
from ..model.table import Regime
from .case import Case, Row, named
from .faults import Fault, of_routes

Pair = tuple[int, int]


class Listing:
    """The conflict list by pairs of route numbers, the lower first. A pair that is listed one way counts as listed."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self.faults: list[Fault] = []
        self.entries: dict[Regime, dict[Pair, StatedConflict]] = {regime: {} for regime in case.regimes}
        self.unless: dict[Regime, dict[Pair, set[Pair]]] = {regime: defaultdict(set) for regime in case.regimes}
        self._answered: set[tuple[Regime, Pair]] = set()
        for conflict in case.table.conflicts:
            row, other = case.by_id.get(conflict.route), case.by_id.get(conflict.other)
            if row and row is other:
                self._report("self-exclusion", conflict, f"{row.name} is listed as conflicting with itself.", None)
            elif row and other:
                for regime in (conflict.regime,) if conflict.regime else case.regimes:
                    self._take(conflict, row, other, regime)
        if case.table.conflicts_per_route:
            self._one_way()

    def _one_way(self) -> None:
        """Each is told with the route that has the most of them."""
        lists = self.entries.items()
        lone = [
            entry
            for regime, entries in lists
            for pair, entry in entries.items()
            if (regime, pair) not in self._answered
        ]
        counts = Counter(name for entry in lone for name in (entry.route, entry.other))
        for entry in lone:
            one, other = named(entry.route), named(entry.other)
            message = f"{one} lists {other} as a conflict, but {other} does not list {one}."
            self._report("one-way-conflict", entry, message, max(entry.route, entry.other, key=counts.__getitem__))

    def _take(self, conflict: StatedConflict, row: Row, other: Row, regime: Regime) -> None:
        if regime not in self.entries:
            return
        in_order = row.number < other.number
        pair = (row.number, other.number) if in_order else (other.number, row.number)
        earlier = self.entries[regime].setdefault(pair, conflict)
        if earlier.route != conflict.route:
            self._answered.add((regime, pair))
        elif earlier is not conflict:
            message = f"The conflict of {row.name} with {other.name} is listed twice."
            self._report("duplicate", conflict, message, "conflict")
        for names in conflict.unless:
            mine, theirs = (
                self._option(conflict, of, regime, name) for of, name in zip((row, other), names, strict=True)
            )
            if mine is not None and theirs is not None:
                self.unless[regime][pair].add((mine, theirs) if in_order else (theirs, mine))

    def _option(self, conflict: StatedConflict, row: Row, regime: Regime, name: str | None) -> int | None:
        options = row.overlaps[regime].options if regime in row.overlaps else {}
        found = next((n for n, option in options.items() if option.id == name), None) if options or name else 0
        if found is None and "overlaps" not in row.omits:
            message = f"A conflict gives {row.name} the option {name or 'of no overlap'}, which it does not have."
            self._report("unknown-element", conflict, message, ("option", name))
        return 0 if found is None and "overlaps" in row.omits else found

    def _report(self, check: str, conflict: StatedConflict, message: str, cause: Hashable) -> None:
        routes = tuple(dict.fromkeys((conflict.route, conflict.other)))
        self.faults.append(of_routes("inconsistent", check, cause, message, routes, source=conflict.source))
