"""A table may call the sections otherwise than the layout does. That is one fault, not one for every entry."""

from collections.abc import Iterable
from dataclasses import replace

from ..model.stated import StatedOverlap, StatedRoute, StatedTable
from ..model.wording import in_order

_MOST_SLIPS = 4
"""So many unknown names are taken one by one, however small the table."""


def foreign_sections(table: StatedTable, known: Iterable[str]) -> tuple[str, ...]:
    """The unknown names, if they are most of those that the routes list."""
    names = {name for route in table.routes for name in route.sections}
    unknown = names.difference(known)
    return in_order(unknown) if len(unknown) > max(_MOST_SLIPS, len(names) / 2) else ()


def without_sections(table: StatedTable) -> StatedTable:
    """The table as if its format could not state them."""
    routes, overlaps = tuple(map(_route, table.routes)), tuple(map(_overlap, table.overlaps))
    return replace(table, routes=routes, overlaps=overlaps, omits=table.omits | {"sections", "flank sections"})


def _route(route: StatedRoute) -> StatedRoute:
    fallback = {point: replace(measures, clear=()) for point, measures in route.flank.fallback.items()}
    return replace(route, sections=(), flank=replace(route.flank, clear=(), fallback=fallback))


def _overlap(overlap: StatedOverlap) -> StatedOverlap:
    return replace(overlap, options=tuple(replace(option, sections=None, clear=()) for option in overlap.options))
