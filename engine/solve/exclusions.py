"""Which routes exclude each other, and which points are passable."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..asp import derive, facts
from ..model.table import Reason
from ..model.wording import in_order
from ..overrides import Orders
from . import flank
from .basis import Basis, Cell
from .flank import Fallbacks, Flanks, Protection, Surroundings
from .flank_search import search
from .memo import Memo

CONTENTION_PROGRAMS = ("terms", "pairs", "double_protection")
PROGRAMS = ("terms", "pairs", "contact", "exclusion")
_NOT_IN_THE_ROWS = ("no_fallback", "statement")

Pair = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Exclusions:
    """The excluded pairs whose lower route is in one cell.

    `firm` leaves out those that the locking rows do not show, so that overlaps are safe by the rows alone.
    """

    reasons: dict[Pair, tuple[Reason, ...]]
    firm: frozenset[Pair]
    serves: list[tuple[str, int, int]]


class Neighbours:
    """Finds routes by the elements that they use, lock or hold."""

    def __init__(self, flanks: tuple[Flanks, ...]) -> None:
        self._routes: dict[str, list[int]] = defaultdict(list)
        for cell in flanks:
            for route, footprint in cell.footprints.items():
                for element in footprint:
                    self._routes[element].append(route)
        self.of_cell = [self.touching(frozenset().union(*cell.footprints.values())) for cell in flanks]

    def touching(self, elements: Iterable[str]) -> set[int]:
        return {route for element in elements for route in self._routes.get(element, ())}


class Interlock:
    """Flank protection and exclusions of all routes. Dropping a route changes only which points are passable."""

    def __init__(self, memo: Memo, basis: Basis, orders: Orders, dropped: Mapping[int, object]) -> None:
        self.basis, self._memo, self._orders = basis, memo, orders
        cells = basis.cells
        self.searches = memo(search, basis.site, orders.rulebook.facts("flank."))
        self.surroundings: list[Surroundings] = [memo(flank.surroundings, basis, self.searches, c.ways) for c in cells]
        self._modes = [orders.facts(*flank.ORDERS, about=around.points) for around in self.surroundings]
        self.flanks = memo.each(
            "flank protection", flank.protect, zip(cells, self.surroundings, self._modes, strict=True)
        )
        self.neighbours = memo(Neighbours, tuple(self.flanks))
        self._parties = [self._parties_of(index) for index in range(len(cells))]
        self._locks = [(*map(self.lock_facts, routes), self.opposing_facts(routes)) for routes in self._parties]
        self.contention = [
            [(route, other, point) for route, other, point in found if route not in dropped and other not in dropped]
            for found in memo.each("double protection", _contention, zip(cells, self._locks, strict=True))
        ]
        self.fallbacks = self._fallbacks()
        self._exclusions: dict[int, Exclusions] = {}

    @cached_property
    def exclusions(self) -> list[Exclusions]:
        return self.exclusions_of(range(len(self.flanks)))

    def exclusions_of(self, cells: Sequence[int]) -> list[Exclusions]:
        """A question needs those of a few cells only."""
        new = [cell for cell in cells if cell not in self._exclusions]
        jobs = [(self.basis.cells[cell], self._locks[cell], self._circumstances(cell)) for cell in new]
        self._exclusions |= zip(new, self._memo.each("exclusions", _exclusions, jobs), strict=True)
        return [self._exclusions[cell] for cell in cells]

    def reasons(self, pair: Pair) -> tuple[Reason, ...]:
        """Why two routes exclude each other, whatever their overlaps. The lower one comes first."""
        return self.exclusions_of([self.basis.cell_of[pair[0]]])[0].reasons.get(pair, ())

    def protection(self, route: int) -> Protection:
        return self.flanks[self.basis.cell_of[route]].protections[route]

    def lock_facts(self, route: int) -> str:
        return self.flanks[self.basis.cell_of[route]].locks[route]

    def passable_facts(self, route: int) -> str:
        return self.fallbacks[self.basis.cell_of[route]].facts.get(route, "")

    def opposing_facts(self, routes: Iterable[int]) -> str:
        """The sections of these routes that allow opposing shunts, and each route's heading there."""
        allowed = {order.arguments[0] for order in self._orders["opposing_shunts"]}
        headings = [
            (route, section, span.track, span.direction)
            for route in routes
            if allowed and not allowed.isdisjoint(self.basis.ways[route].sections)
            for span in self.basis.routes[route].path.spans
            for section, _ in self.basis.site.sections.along(span)
            if section in allowed
        ]
        return facts("heading", headings) + self._orders.facts("opposing_shunts", about={row[1] for row in headings})

    def _parties_of(self, index: int) -> tuple[int, ...]:
        """The cell's routes, and all with which one of them may be the lower of an excluded pair."""
        cell = self.basis.cells[index]
        ordered = [other for (route, other), _ in self._orders["kept_apart"] if self.basis.cell_of[route] == index]
        return tuple(sorted(r for r in self.neighbours.of_cell[index].union(ordered) if r >= cell.numbers[0]))

    def _fallbacks(self) -> list[Fallbacks]:
        passable: list[set[tuple[int, str]]] = [set() for _ in self.flanks]
        for *routes, point in (entry for found in self.contention for entry in found):
            for route in routes:
                passable[self.basis.cell_of[route]].add((route, point))
        cells = zip(self.flanks, self.surroundings, self._modes, passable, strict=True)
        return self._memo.each(
            "fallbacks",
            flank.fall_back,
            [(self.basis, flanks, around, modes, tuple(sorted(own))) for flanks, around, modes, own in cells],
        )

    def _circumstances(self, index: int) -> tuple[str, ...]:
        routes, kept_apart = self._parties[index], self._orders.facts("kept_apart", about=self.flanks[index].locks)
        geometry = self._memo(_geometry, self.basis, routes)
        return (*map(self.passable_facts, routes), facts("contend", self.contention[index]), kept_apart, geometry)


def _own(cell: Cell) -> str:
    return facts("own", ((route,) for route in cell.numbers))


def _geometry(basis: Basis, routes: tuple[int, ...]) -> str:
    """The metres matter only where some signal stands inside a section or a clearance mark."""
    ways = [basis.ways[route] for route in routes]
    return "".join(way.geometry for way in ways) if any(way.left_out or way.arrives_in for way in ways) else ""


def _contention(cell: Cell, locks: tuple[str, ...]) -> list[tuple[int, int, str]]:
    return sorted(derive(CONTENTION_PROGRAMS, _own(cell) + "".join(locks))["contend"])


def _exclusions(cell: Cell, locks: tuple[str, ...], circumstances: tuple[str, ...]) -> Exclusions:
    atoms = derive(PROGRAMS, "".join(["brief.", _own(cell), *locks, *circumstances]))
    found = defaultdict(list)
    for route, other, rule, element in atoms["excludes"]:
        found[route, other].append((rule, element))
    reasons = {pair: as_reasons(frozenset(found[pair])) for pair in sorted(found)}
    firm = frozenset(pair for pair, why in reasons.items() if any(rule not in _NOT_IN_THE_ROWS for rule, _ in why))
    return Exclusions(reasons, firm, sorted(atoms["serves"]))


@lru_cache(maxsize=1 << 14)
def as_reasons(causes: frozenset[tuple[str, str]]) -> tuple[Reason, ...]:
    """Pairs of rule and element, grouped by rule, points first. Many conflicts share the result."""
    rules = sorted({rule for rule, _ in causes}, key=lambda rule: (rule != "point", rule != "section", rule))
    return tuple(Reason(str(rule), in_order(element for its, element in causes if its == rule)) for rule in rules)
