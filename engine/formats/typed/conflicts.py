"""Reads typed conflicts: a column in the rows of the routes, a list of pairs, or a square matrix."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...model.errors import InputError, Source
from ...model.stated import StatedConflict, StatedRoute, Topic
from ...model.table import REGIMES, Regime
from .cells import Spellings, is_nothing, items, unquoted, words
from .headings import Block
from .routes import Entries, is_ticked

_NO_CONFLICT = {"ok", "compatible"}
_CONFLICT = re.compile(r"[x×✗✕•●■*1csy]|yes|true|simple|special|conflict", re.IGNORECASE)


class Conflicts:
    """`per_route` says that each route lists its own. A matrix beside a list is only compared with it."""

    def __init__(self, blocks: list[Block], routes: list[StatedRoute], rows: list[Entries]) -> None:
        ids = Spellings(route.id for route in routes)
        lists = [block for block in blocks if block.content == "conflicts"]
        matrices = [block for block in blocks if block.content == "conflict matrix"]
        own = [
            StatedConflict(route.id, other, source=place)
            for route, row in zip(routes, rows, strict=True)
            for cell, place in row.excludes
            for other in ids.listed(cell)
        ]
        pairs: list[StatedConflict] = []
        for block in lists:
            (pairs if "other route" in block.index else own).extend(_listed_conflicts(block, ids))
        self.overruled = [block for block in matrices if lists and not _agrees(block, ids, own + pairs)]
        own += [conflict for block in matrices if not lists for conflict in _matrix_conflicts(block, ids)]
        self.per_route = not _is_triangle(routes, own)
        self.entries = (*own, *pairs, *(map(_mirrored, pairs) if self.per_route else ()))
        self.omits: set[Topic] = set()
        if not (self.entries or lists or matrices or any("conflicts" in block.index for block in blocks)):
            self.omits.add("conflicts")
        if not _has_simple_conflict(routes, self.entries):
            self.omits.add("simple conflicts")
        if not any("unless" in block.index for block in lists):
            self.omits.add("conditional conflicts")


def _is_triangle(routes: list[StatedRoute], conflicts: list[StatedConflict]) -> bool:
    """Whether routes list only later routes, or only earlier ones, so that each pair is meant to stand once."""
    order = {route.id: number for number, route in enumerate(routes)}
    known = (entry for entry in conflicts if entry.route != entry.other and {entry.route, entry.other} <= order.keys())
    return len({order[entry.route] < order[entry.other] for entry in known}) < 2


def _mirrored(entry: StatedConflict) -> StatedConflict:
    return replace(entry, route=entry.other, other=entry.route, unless=tuple((b, a) for a, b in entry.unless))


def _agrees(matrix: Block, ids: Spellings, listed: list[StatedConflict]) -> bool:
    regime = _regime_in(matrix)
    pairs = {frozenset((c.route, c.other)) for c in listed if not regime or c.regime in (None, regime)}
    return pairs == {frozenset((entry.route, entry.other)) for entry in _matrix_conflicts(matrix, ids)}


def regime_of(typed: str, place: Source | None) -> Regime | None:
    meant = [regime for regime in REGIMES if regime in typed.casefold()]
    if not meant and not is_nothing(typed) and typed.casefold() not in ("both", "all"):
        raise InputError(f"{typed[:40]!r} is no regime", place, "Write short, long or both.")
    return meant[0] if len(meant) == 1 else None


def _regime_in(block: Block) -> Regime | None:
    title = block.grid.sheet or block.title
    meant = [regime for regime in REGIMES if re.search(rf"\b{regime}\b", title, re.IGNORECASE)]
    return meant[0] if len(meant) == 1 else None


def _listed_conflicts(block: Block, ids: Spellings) -> Iterator[StatedConflict]:
    index, route = block.index, ""
    others = index.get("other route", index.get("conflicts", 0))
    for line in block.lines:
        route, place = ids.spelt(line.at(index["route"])) or route, block.grid.place(line, others)
        regime = regime_of(line.at(index["regime"]), place) if "regime" in index else _regime_in(block)
        unless = (
            tuple(_option_pair(item, place) for item in items(line.at(index["unless"]))) if "unless" in index else ()
        )
        cell = line.at(others)
        for other in [cell] if ids.find(cell) else ids.listed(cell):
            yield StatedConflict(route, ids.spelt(other), regime, unless, place)


def _option_pair(item: str, place: Source) -> tuple[str | None, str | None]:
    parts = words(item)
    if len(parts) != 3 or parts[1] != "+":
        raise InputError(
            f"{item[:40]!r} is not a pair of options", place, "Write it as `V1/1 + K2/2` or `V1/1 + none`."
        )
    first, second = (None if is_nothing(part) else unquoted(part) for part in parts[::2])
    return first, second


def _matrix_conflicts(block: Block, ids: Spellings) -> Iterator[StatedConflict]:
    regime = _regime_in(block)
    for line in block.lines:
        route = ids.spelt(line.at(block.index["route"]))
        for column in block.columns[1:]:
            cell, other = line.at(column.number), ids.spelt(column.heading)
            if other != route and is_ticked(cell) and cell.casefold() not in _NO_CONFLICT:
                place = block.grid.place(line, column.number)
                if not _CONFLICT.fullmatch(cell):
                    cause = f"it is unclear whether {cell[:40]!r} marks a conflict"
                    raise InputError(cause, place, "Write x for a conflict, and leave the other cells empty.")
                yield StatedConflict(route, other, regime, source=place)


def _has_simple_conflict(routes: list[StatedRoute], conflicts: Iterable[StatedConflict]) -> bool:
    points = {route.id: route.points for route in routes}
    return any(
        points.get(conflict.other, {}).get(point, leg) != leg
        for conflict in conflicts
        for point, leg in points.get(conflict.route, {}).items()
    )
