"""Judges anybody's table against the layout. The decisions are in `rules/verify/`, and owe nothing to the planner."""

from ..asp.workers import uncollected
from ..model.findings import Finding
from ..model.layout import Layout
from ..model.stated import StatedTable
from ..model.table import Table
from ..overrides import Orders
from . import entries, overlap_faults, pair_facts, pair_faults, references, row_facts, row_faults
from .batches import neighbourhoods
from .case import Case
from .conflict_list import Listing
from .faults import grouped
from .ground import Ground

__all__ = ["verify"]


@uncollected()
def verify(layout: Layout, table: Table | StatedTable, orders: Orders) -> list[Finding]:
    """The findings under the rules in force, the gravest first."""
    case = Case(layout, StatedTable.of(table) if isinstance(table, Table) else table, orders)
    batches, listing, ground = neighbourhoods(case), Listing(case), Ground(case)
    rows = row_facts.judge(case, batches)
    pairs = pair_facts.judge(case, batches, ground, listing, rows)
    return grouped(
        [
            *references.faults(case),
            *entries.faults(case),
            *listing.faults,
            *row_faults.faults(case, ground, rows, pairs),
            *overlap_faults.faults(case, ground, rows, pairs),
            *pair_faults.faults(case, ground, listing, rows, pairs),
        ],
        orders.waives,
    )
