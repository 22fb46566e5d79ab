"""Lists the conflicts of a regime: the exclusions of routes, and those of their overlaps."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from ..model.table import Conflict, Reason
from .exclusions import Exclusions, Interlock, Pair, as_reasons
from .memo import Memo
from .overlap_group import Choice, Obstacle
from .overlaps import Overlaps
from .ranking import Standing

_SIMPLE = ("point", "no_fallback")

_Ids = tuple[tuple[int, str], ...]


@dataclass(frozen=True, eq=False)
class CellConflicts:
    """Those whose lower route is in one cell. `never` have no `unless`; `by_route` counts those of no overlap."""

    listed: list[Conflict]
    never: list[Pair]
    by_route: int


def conflicts(
    memo: Memo, interlock: Interlock, overlaps: Overlaps, standings: Mapping[int, Standing]
) -> list[CellConflicts]:
    choices = defaultdict(list)
    for choice in overlaps.choices:
        for cell in choice.obstacles:
            choices[cell].append(choice)
    found = []
    for cell, exclusions in enumerate(interlock.exclusions):
        ids = tuple((route, standings[route].id) for route in memo(_routes_in, exclusions) if route in standings)
        hindered = memo(_hindered, cell, tuple(choices[cell]))
        parties = tuple((route, standings[route].id, overlaps.usable.get(route, ())) for route in hindered)
        found.append(memo(_merged, memo(_Named, exclusions, ids), cell, tuple(choices[cell]), parties))
    return found


def conflict_of(interlock: Interlock, overlaps: Overlaps, pair: Pair) -> Conflict | None:
    """The entry of one pair, given lower route first. It names the routes by their numbers."""
    cell, ids = interlock.basis.cell_of[pair[0]], (str(pair[0]), str(pair[1]))
    if reasons := interlock.reasons(pair):
        return _by_route(ids, reasons)
    destinations = filter(None, map(overlaps.destination_of, pair))
    choices = dict.fromkeys(overlaps.choice_of(demand)[1] for demand, _ in destinations)
    first, second = (tuple(option for choice in choices for option in choice.usable.get(r, ())) for r in pair)
    obstacles = [found for choice in choices for found in choice.obstacles.get(cell, {}).get(pair, ())]
    return _by_overlap(ids, first, second, obstacles)


def _by_route(routes: tuple[str, str], reasons: tuple[Reason, ...]) -> Conflict:
    return Conflict(routes, "simple" if any(reason.rule in _SIMPLE for reason in reasons) else "special", reasons)


def _routes_in(exclusions: Exclusions) -> list[int]:
    return sorted({route for pair in exclusions.reasons for route in pair})


def _hindered(cell: int, choices: tuple[Choice, ...]) -> list[int]:
    return sorted({route for choice in choices for pair in choice.obstacles[cell] for route in pair})


class _Named:
    """The exclusions between routes that are not dropped. Both regimes share them."""

    def __init__(self, exclusions: Exclusions, ids: _Ids) -> None:
        name = dict(ids)
        self.conflicts = {
            pair: _by_route((name[pair[0]], name[pair[1]]), reasons)
            for pair, reasons in exclusions.reasons.items()
            if pair[0] in name and pair[1] in name
        }


def _merged(
    named: _Named, cell: int, choices: tuple[Choice, ...], parties: tuple[tuple[int, str, tuple[str, ...]], ...]
) -> CellConflicts:
    ids, usable = {route: name for route, name, _ in parties}, {route: options for route, _, options in parties}
    obstacles: dict[Pair, list[Obstacle]] = defaultdict(list)
    for choice in choices:
        for pair, found in choice.obstacles[cell].items():
            obstacles[pair] += found
    merged = dict(named.conflicts)
    for (route, other), found in obstacles.items():
        if conflict := _by_overlap((ids[route], ids[other]), usable[route], usable[other], found):
            merged.setdefault((route, other), conflict)
    pairs = sorted(merged)
    never = [pair for pair in pairs if not merged[pair].unless]
    return CellConflicts([merged[pair] for pair in pairs], never, len(named.conflicts))


def _by_overlap(
    routes: tuple[str, str], first: tuple[str, ...], second: tuple[str, ...], obstacles: list[Obstacle]
) -> Conflict | None:
    """A route with no usable option is held to every obstacle of every option."""
    unless, elements = [], set()
    for option, other in product(first or [None], second or [None]):
        met = [o.element for o in obstacles if _applies(o.first, option) and _applies(o.second, other)]
        elements.update(met)
        unless += [] if met else [(option, other)]
    reasons = as_reasons(frozenset(("overlap", element) for element in elements))
    return Conflict(routes, "special", reasons, tuple(unless)) if elements else None


def _applies(condition: str | None, option: str | None) -> bool:
    return condition is None or option is None or condition == option
