"""Reads an interlocking table from CSV or XLSX, as engineers type it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..model.errors import InputError, Source
from ..model.layout import Layout
from ..model.stated import StatedConflict, StatedOption, StatedOverlap, StatedRoute, StatedTable, Topic
from ..model.table import REGIMES, Fallback, Flank, Kind, Regime
from ..model.wording import listed
from . import grids
from .files import File
from .typed_cells import Names, Notation, Spellings, is_nothing, items, words
from .typed_headings import Block, blocks, field_of
from .typed_routes import Entries, RowReader, is_ticked

_STATED_BY: dict[Topic, set[str]] = {
    "sections": {"sections"},
    "derailers": {"derailers"},
    "flank points": {"flank", "flank points"},
    "flank signals": {"flank", "flank signals"},
    "flank derailers": {"flank", "flank derailers"},
    "flank sections": {"clear"},
    "fallbacks": {"passable point"},
    "overlaps": {"option", "overlap", "overlap length", "overlap points", "overlap sections"},
    "conflicts": {"conflicts"},
}
_NO_CONFLICT = {"ok", "compatible"}
_CONFLICT = re.compile(r"[x×✗✕•●■*1csy]|yes|true|simple|special|conflict", re.IGNORECASE)


def read(file: File, layout: Layout) -> StatedTable:
    names = Names(layout)
    sheets = grids.of_workbook(file) if grids.is_workbook(file) else [grids.of_text(file, lambda c: bool(field_of(c)))]
    found = [block for grid in sheets for block in list(blocks(grid, names))]
    if not any(block.lines for block in found if block.content in ("routes", "matrix")):
        raise InputError(
            "the file holds no table of routes",
            Source(file.name),
            "A header needs Route, or Start and Destination; and Points, Sections or a column per element.",
        )
    return _Reader(found, names).table(file.name)


class _Reader:
    def __init__(self, found: list[Block], names: Names) -> None:
        self._names, self._blocks = names, found
        self._notes: list[str] = []
        self._fields: set[str] = set()
        self._routes = self._rows("routes")
        listed_ids = {row.text.get("route") for row in self._routes} - {None}
        for block in (block for block in found if block.content == "matrix"):
            if listed_ids and {line.at(block.index.get("route", 0)) for line in block.lines} <= listed_ids:
                self._skip(block, "matrix of routes")
            else:
                self._routes += self._read(block)
        self._fallbacks, self._overlaps = self._rows("fallbacks"), self._rows("overlaps")
        rows = self._routes + self._fallbacks + self._overlaps
        self._notation = Notation(
            names.network, (lock for row in rows for group in row.locks.values() for lock in group)
        )

    def table(self, file: str) -> StatedTable:
        routes = list(self._stated_routes())
        ids = Spellings(route.id for route in routes)
        routes = self._with_fallbacks(routes, ids)
        overlaps = (*self._overlaps_by_signal(), *self._overlaps_by_route(routes))
        conflicts, per_route = self._conflicts(routes, ids)
        omits = {topic for topic, fields in _STATED_BY.items() if not fields & self._fields}
        if conflicts and not _has_simple_conflict(routes, conflicts):
            omits.add("simple conflicts")
        if not any("unless" in block.index for block in self._blocks):
            omits.add("conditional conflicts")
        if self._notation.assumes_normal_is_straight:
            self._notes.append("The normal (+) position of each point is taken to be its straight leg.")
        named = {overlap.regime for overlap in overlaps} | {conflict.regime for conflict in conflicts}
        both = any(row.text.get("regime", "").casefold() == "both" for row in self._overlaps)
        regimes = tuple(regime for regime in REGIMES if both or regime in named)
        notes = tuple(dict.fromkeys(self._notes))
        return StatedTable(tuple(routes), overlaps, conflicts, per_route, regimes, frozenset(omits), notes, file)

    def _rows(self, content: str) -> list[Entries]:
        return [row for block in self._blocks if block.content == content for row in self._read(block)]

    def _read(self, block: Block) -> list[Entries]:
        reader = RowReader(block, self._names)
        rows = reader.rows()
        if block.content == "overlaps":
            self._fields.add("overlap")
        else:
            self._fields |= reader.fields.union(*([*row.names, *row.locks] for row in rows))
            self._fields |= {"conflicts" for row in rows if row.excludes}
        if reader.ignored:
            self._notes.append(f"Columns that were not read: {listed(reader.ignored)}.")
        return rows

    def _skip(self, block: Block, what: str) -> None:
        where = f" on sheet {block.grid.sheet}" if block.grid.sheet else ""
        self._notes.append(f"The {what}{where} was not read, as a list states the same.")

    def _positions(self, row: Entries, key: str) -> dict[str, str]:
        positions: dict[str, str] = {}
        for lock in row.locks.get(key, ()):
            if positions.setdefault(lock.point, self._notation.leg(lock)) != self._notation.leg(lock):
                raise InputError(f"point {lock.point} is given both positions", lock.source)
            row.cells.setdefault(lock.point, lock.source)
        return positions

    def _stated_routes(self) -> Iterator[StatedRoute]:
        start, repeats = "", Counter[str]()
        for row in self._routes:
            name, names = row.text.get("route", ""), row.names
            ends = self._names.ends_of(name) or (start, "")  # a merged cell gives the start only once
            start = self._names.of["signal"].spelt(row.text.get("start", ends[0]))
            destination = self._names.of["end"].spelt(row.text.get("destination", ends[1]))
            if not start or not destination:
                cause = f"the start and destination of the route {name[:40]} are not given".replace("  ", " ")
                raise InputError(cause, row.source, "Fill in Start and Destination, or name the route as A-B.")
            if not name:
                repeats[name := f"{start}-{destination}"] += 1
                name += f".{repeats[name]}" if repeats[name] > 1 else ""
            flank = Flank(
                self._positions(row, "flank points"),
                tuple(names["passable"]),
                signals=tuple(names["flank signals"]),
                derailers=tuple(names["flank derailers"]),
                clear=tuple(names["clear"]),
            )
            kind = row.kind() or ("shunt" if name.casefold().endswith(":shunt") else None)
            locks = self._positions(row, "points"), tuple(names["sections"]), tuple(names["derailers"])
            cells = row.cells | ({"flank sections": row.cells["clear"]} if "clear" in row.cells else {})
            yield StatedRoute(
                name, start, destination, kind, *locks, flank, _is_default(row), source=row.source, cells=cells
            )

    def _with_fallbacks(self, routes: list[StatedRoute], ids: Spellings) -> list[StatedRoute]:
        fallbacks: dict[str, dict[str, Fallback]] = defaultdict(dict)
        for row in self._fallbacks:
            if not (route := ids.find(row.text.get("route", ""))):
                raise InputError("the fallback belongs to no route of the table", row.source)
            lists = (tuple(row.names[f"fallback {key}"]) for key in ("signals", "derailers", "clear"))
            fallback = Fallback(self._positions(row, "fallback points"), *lists)
            fallbacks[route] |= dict.fromkeys(row.names["passable point"], fallback)
        return [replace(route, flank=replace(route.flank, fallback=fallbacks[route.id])) for route in routes]

    def _overlaps_by_signal(self) -> Iterator[StatedOverlap]:
        groups: dict[tuple[str, Kind | None, Regime | None, float | None], list[Entries]] = defaultdict(list)
        key = None
        for row in self._overlaps:
            if "signal" in row.text:
                length = row.length("length" if "length" in row.text else "overlap length")
                signal = self._names.of["signal"].spelt(row.text["signal"])
                key = signal, row.kind(), _regime(row.text.get("regime", ""), row.cells.get("regime")), length
            if key is None:
                raise InputError("the overlap names no signal", row.source)
            groups[key].append(row)
        has_claims = any(
            {"sections", "overlap sections"} & set(b.index) for b in self._blocks if b.content == "overlaps"
        )
        for (signal, kind, regime, length), rows in groups.items():
            options = (
                StatedOption(
                    row.text.get("option", f"{signal}/{number}"),
                    self._positions(row, "points") | self._positions(row, "overlap points"),
                    self._positions(row, "flank points"),
                    tuple(row.names["derailers"]),
                    (*row.names["sections"], *row.names["overlap sections"]) if has_claims else None,
                    tuple(row.names["clear"]),
                    row.source,
                )
                for number, row in enumerate(rows, 1)
            )
            yield StatedOverlap(signal, tuple(options) if length != 0 else (), length, kind, regime, (), rows[0].source)

    def _overlaps_by_route(self, routes: list[StatedRoute]) -> Iterator[StatedOverlap]:
        for route, row in zip(routes, self._routes, strict=True):
            points, sections = self._positions(row, "overlap points"), tuple(row.names["overlap sections"])
            length = row.length("overlap length")
            if points or sections or length:
                place = row.cells.get("overlap sections") or row.cells.get("overlap") or row.source
                option = StatedOption(f"{route.id}/overlap", points, sections=sections or None, source=place)
                yield StatedOverlap(route.destination, (option,), length, routes=(route.id,), source=place)

    def _conflicts(self, routes: list[StatedRoute], ids: Spellings) -> tuple[tuple[StatedConflict, ...], bool]:
        """The entries, and whether each route lists its own."""
        own = [
            StatedConflict(route.id, other, source=place)
            for route, row in zip(routes, self._routes, strict=True)
            for cell, place in row.excludes
            for other in ids.listed(cell)
        ]
        pairs: list[StatedConflict] = []
        lists = [block for block in self._blocks if block.content == "conflicts"]
        for block in lists:
            (pairs if "other route" in block.index else own).extend(_listed_conflicts(block, ids))
        for block in (block for block in self._blocks if block.content == "conflict matrix"):
            if lists:
                self._skip(block, "matrix of conflicts")
            else:
                own += _matrix_conflicts(block, ids)
            self._fields.add("conflicts")
        self._fields |= {"conflicts" for _ in lists}
        order = {route.id: number for number, route in enumerate(routes)}
        ways = {
            order[c.route] < order[c.other] for c in own if c.route != c.other and {c.route, c.other} <= order.keys()
        }
        if len(ways) < 2:  # a triangle states each pair once
            return (*own, *pairs), False
        mirrored = [replace(c, route=c.other, other=c.route, unless=tuple((b, a) for a, b in c.unless)) for c in pairs]
        return (*own, *pairs, *mirrored), True


def _is_default(row: Entries) -> bool | None:
    if "default" in row.text:
        return is_ticked(row.text["default"])
    return row.text["rank"] == row.text.get("level", "0") == "0" if "rank" in row.text else None


def _regime(typed: str, place: Source | None) -> Regime | None:
    meant = [regime for regime in REGIMES if regime in typed.casefold()]
    if not meant and not is_nothing(typed) and typed.casefold() not in ("both", "all"):
        raise InputError(f"{typed[:40]!r} is no regime", place, "Write short, long or both.")
    return meant[0] if len(meant) == 1 else None


def _regime_in(title: str) -> Regime | None:
    meant = [regime for regime in REGIMES if re.search(rf"\b{regime}\b", title, re.IGNORECASE)]
    return meant[0] if len(meant) == 1 else None


def _listed_conflicts(block: Block, ids: Spellings) -> Iterator[StatedConflict]:
    index, route = block.index, ""
    others = index.get("other route", index.get("conflicts", 0))
    for line in block.lines:
        route, place = ids.spelt(line.at(index["route"])) or route, block.grid.place(line, others)
        regime = _regime(line.at(index["regime"]), place) if "regime" in index else _regime_in(block.title)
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
    first, second = (None if is_nothing(part) else Spellings(()).spelt(part) for part in parts[::2])
    return first, second


def _matrix_conflicts(block: Block, ids: Spellings) -> Iterator[StatedConflict]:
    regime = _regime_in(block.title)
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
