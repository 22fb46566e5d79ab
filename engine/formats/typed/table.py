"""Reads an interlocking table from CSV or XLSX, as engineers type it."""

from collections import ChainMap, Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...model.errors import InputError, Source
from ...model.layout import Layout
from ...model.stated import StatedOption, StatedOverlap, StatedRoute, StatedTable, Topic
from ...model.table import REGIMES, Fallback, Flank, Kind, Regime
from ...model.wording import listed
from ..files import File
from . import grids
from .cells import Names, Notation, Spellings
from .conflicts import Conflicts, regime_of
from .headings import Block, blocks, field_of
from .routes import Entries, RowReader, is_ticked

_STATED_BY: dict[Topic, set[str]] = {
    "sections": {"sections"},
    "derailers": {"derailers"},
    "flank points": {"flank", "flank points"},
    "flank signals": {"flank", "flank signals"},
    "flank derailers": {"flank", "flank derailers"},
    "flank sections": {"clear"},
    "fallbacks": {"passable point"},
    "overlaps": {"option", "overlap", "overlap length", "overlap points", "overlap sections"},
}
_OWN_TITLES = {"Routes", "Fallbacks", "Overlaps", "Conflicts"}


def read(file: File, layout: Layout) -> StatedTable:
    names = Names(layout)
    sheets = grids.of_workbook(file) if grids.is_workbook(file) else [grids.of_text(file, lambda c: bool(field_of(c)))]
    found = [block for grid in sheets for block in list(blocks(grid, names))]
    if {block.grid.sheet or block.title for block in found} >= _OWN_TITLES:
        found = [block for block in found if not _is_supplement(block)]
    if not any(block.lines for block in found if block.content in ("routes", "matrix")):
        raise InputError(
            "the file holds no table of routes",
            Source(file.name),
            "A header needs Route, or Start and Destination; and Points, Sections or a column per element.",
        )
    return _Reader(found, names).table(file.name)


def _is_supplement(block: Block) -> bool:
    """One of the further tables of `plan`, which look like routes or overlaps but only follow from them."""
    is_core = (block.grid.sheet or block.title) in _OWN_TITLES or "matrix" in block.content
    return not is_core and not {"start", "destination", "sections"} <= block.index.keys()


class _Reader:
    def __init__(self, found: list[Block], names: Names) -> None:
        self._names, self._blocks = names, found
        self._notes: list[str] = []
        self._fields: set[str] = set()
        self._routes = self._rows("routes")
        listed_ids = {row.text.get("route") for row in self._routes} - {None}
        self._copies: list[tuple[Block, list[Entries]]] = []
        for block in (block for block in found if block.content == "matrix"):
            if listed_ids and {line.at(block.index.get("route", 0)) for line in block.lines} <= listed_ids:
                self._copies.append((block, RowReader(block, names).rows()))
            else:
                self._routes += self._read(block)
        self._add_further_columns()
        self._fallbacks, self._overlaps = self._rows("fallbacks"), self._rows("overlaps")
        rows = self._routes + self._fallbacks + self._overlaps + [row for _, copy in self._copies for row in copy]
        self._notation = Notation(
            names.network, (lock for row in rows for group in row.locks.values() for lock in group)
        )

    def table(self, file: str) -> StatedTable:
        routes = list(self._stated_routes(self._routes))
        ids = Spellings(route.id for route in routes)
        routes = self._with_fallbacks(routes, ids)
        overlaps = (*self._overlaps_by_signal(), *self._overlaps_by_route(routes))
        conflicts = Conflicts(self._blocks, routes, self._routes)
        omits = {topic for topic, fields in _STATED_BY.items() if not fields & self._fields} | conflicts.omits
        locking = set(map(_locking, routes))
        differing = [
            block for block, rows in self._copies if not locking >= set(map(_locking, self._stated_routes(rows)))
        ]
        for block in differing + conflicts.overruled:
            where = f" on sheet {block.grid.sheet}" if block.grid.sheet else ""
            self._notes.append(f"The matrix{where} differs from the list. Only the list is judged.")
        if self._notation.assumes_normal_is_straight:
            self._notes.append("The normal (+) position of each point is taken to be its straight leg.")
        named = {overlap.regime for overlap in overlaps} | {conflict.regime for conflict in conflicts.entries}
        with_regimes = [block for block in self._blocks if "regime" in block.index]
        both = any(line.at(b.index["regime"]).casefold() == "both" for b in with_regimes for line in b.lines)
        regimes = tuple(regime for regime in REGIMES if both or regime in named)
        notes = tuple(dict.fromkeys(self._notes))
        return StatedTable(
            tuple(routes), overlaps, conflicts.entries, conflicts.per_route, regimes, frozenset(omits), notes, file
        )

    def _rows(self, content: str) -> list[Entries]:
        return [row for block in self._blocks if block.content == content for row in self._read(block)]

    def _read(self, block: Block) -> list[Entries]:
        reader = RowReader(block, self._names)
        rows = reader.rows()
        if block.content == "overlaps":
            self._fields.add("overlap")
        else:
            self._fields |= reader.fields.union(*([*row.names, *row.locks] for row in rows))
        if reader.ignored:
            self._notes.append(f"Columns that were not read: {listed(reader.ignored)}.")
        return rows

    def _add_further_columns(self) -> None:
        """Flanks or overlaps may stand in a table of their own, with a row per route."""
        by_id = {row.text["route"]: row for row in self._routes if "route" in row.text}
        ids = Spellings(by_id)
        for more in self._rows("more"):
            if not (route := ids.find(more.text.get("route", ""))):
                raise InputError("the row belongs to no route of the table", more.source)
            by_id[route].extend(more)

    def _positions(self, row: Entries, key: str) -> dict[str, str]:
        positions: dict[str, str] = {}
        for lock in row.locks.get(key, ()):
            if positions.setdefault(lock.point, self._notation.leg(lock)) != self._notation.leg(lock):
                raise InputError(f"point {lock.point} is given both positions", lock.source)
            row.cells.setdefault(lock.point, lock.source)
        return positions

    def _stated_routes(self, rows: list[Entries]) -> Iterator[StatedRoute]:
        start, repeats = "", Counter[str]()
        for row in rows:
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
            cells = ChainMap(row.cells, row.first_line)  # type: ignore[arg-type]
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
                key = signal, row.kind(), regime_of(row.text.get("regime", ""), row.cells.get("regime")), length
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


def _locking(route: StatedRoute) -> tuple[object, ...]:
    """What a list and a matrix both state of a route."""
    parts = route.points.items(), route.sections, route.flank.points.items(), route.flank.signals
    return route.id, *map(frozenset, parts)


def _is_default(row: Entries) -> bool | None:
    if "default" in row.text:
        return is_ticked(row.text["default"])
    return row.text["rank"] == row.text.get("level", "0") == "0" if "rank" in row.text else None
