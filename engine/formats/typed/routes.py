"""Reads the rows of a typed table of routes, in list form or as a matrix with a column per element."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from ...model.errors import InputError, Source
from ...model.table import Kind
from .cells import ElementKind, Lock, Names, is_nothing, items, meaning_of, words
from .grids import Line, Places
from .headings import Block, Column

_TICKS = {"x", "×", "✓", "✔", "•", "●", "*", "y", "yes", "true", "1"}
_NO_TICKS = {"0", "no", "false"}
_KINDS: dict[str, Kind] = {"train": "train", "main": "train", "t": "train", "m": "train", "zug": "train"}
_KINDS |= {"shunt": "shunt", "shunting": "shunt", "s": "shunt", "rangier": "shunt"}
_NAMES_IN: dict[str, ElementKind] = {
    "sections": "section",
    "clear": "section",
    "overlap sections": "section",
    "fallback clear": "section",
    "derailers": "derailer",
    "flank derailers": "derailer",
    "fallback derailers": "derailer",
    "flank signals": "signal",
    "fallback signals": "signal",
    "passable": "point",
    "passable point": "point",
}
_LOCKS_IN = {"points", "flank points", "overlap points", "fallback points"}
_FLANK_FIELD: dict[ElementKind, str] = {"signal": "flank signals", "derailer": "flank derailers", "section": "clear"}
_KIND_OF_GROUP = {"points": "point", "flank points": "point", "sections": "section", "flank signals": "signal"}
_FLANK_MARK = re.compile(r"[(\[](.+)[)\]]|f\s*(.+)|(.+?)\s*[*f]", re.IGNORECASE)
_LENGTH = re.compile(r"(\d{1,5}(?:[.,]\d{1,2})?|\d[.,]\d+e\+?0?[0-4]|\d{1,5}\.\d+)\s*m?", re.IGNORECASE)


@dataclass
class Entries:
    """What one row says, with the lines that carry it on. The keys are the fields of columns.

    `cells` places what is there; `first_line` also the cells that are empty.
    """

    source: Source
    first_line: Mapping[str, Source]
    text: dict[str, str] = field(default_factory=dict)
    names: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    locks: dict[str, list[Lock]] = field(default_factory=lambda: defaultdict(list))
    cells: dict[str, Source] = field(default_factory=dict)
    excludes: list[tuple[str, Source]] = field(default_factory=list)

    def extend(self, more: "Entries") -> None:
        self.text, self.cells = more.text | self.text, more.cells | self.cells
        for key, names in more.names.items():
            self.names[key] += names
        for key, locks in more.locks.items():
            self.locks[key] += locks

    def kind(self) -> Kind | None:
        typed = self.text.get("kind", "").casefold().removesuffix(" route")
        if typed and typed not in _KINDS:
            raise InputError(f"{typed[:40]!r} is no kind of route", self.cells["kind"], "Write train or shunt.")
        return _KINDS.get(typed)

    def length(self, key: str) -> float | None:
        if key not in self.text:
            return None
        if not (number := _LENGTH.fullmatch(self.text[key])):
            raise InputError(f"{self.text[key][:40]!r} is not a length", self.cells[key], "Write metres: 50 or 62.5.")
        return float(number[1].replace(",", "."))


def is_ticked(cell: str) -> bool:
    return not is_nothing(cell) and cell.casefold() not in _NO_TICKS


class RowReader:
    """`fields` are those that the table's columns can state."""

    def __init__(self, block: Block, names: Names) -> None:
        self._block, self._names = block, names
        self._elements = {
            column: found for column in block.columns if not column.field and (found := self._element(column))
        }
        self.ignored = [c.heading for c in block.columns if not c.field and c not in self._elements]
        self.fields = set(block.index)
        positions = {
            line.at(c.number) for c, (kind, _) in self._elements.items() if kind == "point" for line in block.lines
        }
        # A dash is an empty cell, unless positions are written with plus and minus.
        self._dash_is_minus = any("+" in cell for cell in positions) or all(map(is_nothing, positions))

    def rows(self) -> list[Entries]:
        rows: list[Entries] = []
        keys = [
            self._block.index[key]
            for key in ("route", "start", "destination", "signal", "option")
            if key in self.fields
        ]
        columns = {name: column.number for column, (_, name) in self._elements.items()} | self._block.index
        if "clear" in columns:
            columns["flank sections"] = columns["clear"]
        for line in self._block.lines:
            if not rows or any(line.at(number) for number in keys):
                rows.append(Entries(self._block.grid.place(line), Places(self._block.grid, line, columns)))
            for column in self._block.columns:
                if line.at(column.number):
                    self._take(rows[-1], column, line)
        return rows

    def _element(self, column: Column) -> tuple[ElementKind | None, str] | None:
        """What a column of a matrix stands for; the kind None is another route."""
        if column.group == "conflicts":
            return None, column.heading
        if self._block.content != "matrix":
            return None
        cells = [cell for line in self._block.lines if not is_nothing(cell := line.at(column.number))]
        holds_positions = bool(cells) and all(meaning_of(_unmarked(cell)) for cell in cells)
        kinds = self._names.kinds_of(column.heading)
        if not kinds and cells and self._names.ends_of(column.heading):
            return None, column.heading
        if not kinds and cells and (holds_positions or all(cell.casefold() in _TICKS - {"1"} for cell in cells)):
            return "point" if holds_positions else "section", column.heading  # for the verifier to report
        if len(kinds) > 1:
            meant = _KIND_OF_GROUP.get(column.group) or ("point" if holds_positions else None)
            kinds = {k: name for k, name in kinds.items() if (k == meant if meant else k != "point")}
        if len(kinds) > 1 and cells:
            cause = f"the column {column.heading} may stand for a {' or a '.join(kinds)}"
            place = self._block.grid.place(self._block.lines[0], column.number)
            raise InputError(cause, place, f"Head it `{next(iter(kinds))} {column.heading}`, for example.")
        return next(iter(kinds.items()), None)

    def _take(self, row: Entries, column: Column, line: Line) -> None:
        cell, key, place = line.at(column.number), column.field, self._block.grid.place(line, column.number)
        if column in self._elements:
            self._take_mark(row, column, cell, place)
        elif not key or is_nothing(cell):
            return
        elif key in _NAMES_IN:
            row.names[key] += self._names.of[_NAMES_IN[key]].listed(cell)
        elif key in _LOCKS_IN:
            row.locks[key] += self._names.locks(cell, place)
        elif key.startswith("points "):
            row.locks["points"] += [Lock(name, key.split()[1], place) for name in self._names.of["point"].listed(cell)]
        elif key in ("flank", "overlap"):
            for item in items(cell):
                self._take_mixed(row, key, item, place)
        elif key == "conflicts":
            row.excludes.append((cell, place))
        else:
            row.text[key] = cell
        row.cells.setdefault(key, place)

    def _take_mixed(self, row: Entries, key: str, item: str, place: Source) -> None:
        """One column holds all of a flank, or all of an overlap."""
        kinds = self._names.kinds_of(item)
        fields = _FLANK_FIELD if key == "flank" else {"section": "overlap sections"}
        lock = self._names.lock(item, place)
        if named := [(fields[kind], name) for kind, name in kinds.items() if kind in fields]:
            row.names[named[0][0]].append(named[0][1])
        elif key == "overlap" and _LENGTH.fullmatch(item):
            row.text["overlap length"], row.cells["overlap length"] = item, place
        elif lock or "point" in kinds:
            row.locks[f"{key} points"] += self._names.locks(item, place)
        elif len(words(item)) > 1:
            for word in words(item):
                self._take_mixed(row, key, word, place)
        else:
            row.names["flank signals" if key == "flank" else "overlap sections"].append(item)

    def _take_mark(self, row: Entries, column: Column, cell: str, place: Source) -> None:
        kind, name = self._elements[column]
        mark = _unmarked(cell).casefold()
        in_flank = column.group.startswith("flank") or mark != cell.casefold() or mark in ("f", "flank")
        in_overlap = column.group == "overlap" or (kind == "section" and mark in ("o", "ov", "overlap"))
        if not is_ticked(cell) and not (kind == "point" and self._dash_is_minus and meaning_of(cell)):
            return
        row.cells.setdefault(name, place)
        if kind is None:
            row.excludes.append((name, place))
        elif kind == "point":
            if not (meaning := meaning_of(mark)):
                cause = f"{cell[:40]!r} is not a position of point {name}"
                raise InputError(cause, place, "Write L or R, N or R, or + or -; in brackets for a flank lock.")
            key = "overlap points" if in_overlap else "flank points" if in_flank else "points"
            row.locks[key].append(Lock(name, meaning, place))
            if cell.startswith("["):
                row.names["passable"].append(name)
        elif kind == "section":
            in_flank |= mark in ("c", "clear")
            row.names["overlap sections" if in_overlap else "clear" if in_flank else "sections"].append(name)
        elif kind == "derailer":
            row.names["flank derailers" if in_flank or mark == "on" else "derailers"].append(name)
        elif mark not in ("start", "destination"):
            row.names["flank signals"].append(name)


def _unmarked(cell: str) -> str:
    """The cell without what marks it as flank protection: `(L)`, `L*`, `fL`."""
    found = None if cell.casefold() in ("off", "flank", "false") else _FLANK_MARK.fullmatch(cell)
    return next(part for part in found.groups() if part) if found else cell
