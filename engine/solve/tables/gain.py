"""Sets the chosen overlaps against those of pure route type and pure distance type."""

from collections.abc import Iterator
from math import comb

from ...model.table import Row
from ..overlap_group import PURE_TYPES
from ..planner import Plan


def gain(plan: Plan) -> Iterator[Row]:
    pairs, exclusions, cell_of = comb(len(plan.standings), 2), plan.interlock.exclusions, plan.basis.cell_of
    for regime, overlaps in plan.overlaps.items():
        cells, chosen = plan.conflicts[regime], [overlap.options for overlap in overlaps.listed() if overlap.options]
        flank_locks = sum(len(option.flank_points) for options in chosen for option in options)
        directional = sum(len(options) - 1 for options in chosen)
        yield _row(regime, "as planned", pairs - sum(len(cell.never) for cell in cells), directional, flank_locks)
        overruns = sum(len(choice.atoms["live_overrun"]) - len(choice.overlaps) for choice in overlaps.choices)
        for pure in PURE_TYPES:
            never = set().union(*(choice.never[pure] for choice in overlaps.choices))
            more = sum(pair not in exclusions[cell_of[pair[0]]].reasons for pair in never)
            permitted = pairs - sum(cell.by_route for cell in cells) - more
            yield _row(regime, f"{pure} type", permitted, overruns if pure == "route" else 0, 0)


def _row(regime: str, overlaps: str, permitted: int, directional: int, flank_locks: int) -> Row:
    return {
        "regime": regime,
        "overlaps": overlaps,
        "pairs_permitted": permitted,
        "directional_options": directional,
        "flank_locks": flank_locks,
    }
