"""The cells of a CSV file or of each sheet of a workbook, as text."""

import csv
import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ...model.errors import InputError, LimitError, Source
from .. import archive
from ..decoding import plain
from ..delimited import MAX_CELLS, SEPARATORS, checked_text, trimmed
from ..files import File

MAX_TAGS_OUTSIDE_SHEETS = 2_000_000

_TAGS_PER_CELL = 4
_HEAD_LINES, _HEAD_LENGTH = 200, 1 << 20
_RULE = re.compile(r":?[-=_]{3,}:?")


class Line(NamedTuple):
    """A row that holds something, without its empty cells at the end. `number` counts from 1."""

    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Grid(NamedTuple):
    """`sheet` is empty for a CSV file."""

    file: str
    sheet: str
    lines: list[Line]

    def place(self, line: Line, column: int | None = None) -> Source:
        sheet = f", sheet {self.sheet}" if self.sheet else ""
        spot = f"row {line.number}" if column is None else f"cell {_letters(column)}{line.number}"
        return Source(f"{self.file}{sheet}, {spot}")


class Places(Mapping[str, Source]):
    """The cells of one line, by what their columns stand for. Made on demand, as a matrix has very many."""

    def __init__(self, grid: Grid, line: Line, columns: Mapping[str, int]) -> None:
        self._grid, self._line, self._columns = grid, line, columns

    def __getitem__(self, key: str) -> Source:
        return self._grid.place(self._line, self._columns[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


def is_workbook(file: File) -> bool:
    return file.data.startswith(b"PK") and b"xl/workbook." in file.data


def of_workbook(file: File) -> list[Grid]:
    import openpyxl

    _refuse_excess(file)
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no cells
            sheets = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True).worksheets
            for sheet in sheets:
                sheet.reset_dimensions()  # some programs state them wrongly
            counter = _CellCounter(file)
            return [
                Grid(file.name, sheet.title, _lines(map(counter.counted, sheet.iter_rows(values_only=True))))
                for sheet in sheets
            ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in whichever library meets it first
        raise InputError(
            f"the workbook is damaged: {error}", Source(file.name), "Open it and save it again."
        ) from error


def _refuse_excess(file: File) -> None:
    """Counting bytes takes a moment, where parsing them would take minutes."""
    counter, tags = _CellCounter(file), 0
    for name, data in archive.members(file):
        if b"<!ENTITY" in data.replace(b"\0", b""):
            raise InputError("XML entities are not read", Source(f"{file.name}/{name}"), "Open it and save it again.")
        if "worksheets/" in name:
            counter.add(data.count(b"<") // _TAGS_PER_CELL)
        elif name.endswith((".xml", ".rels")) and (tags := tags + data.count(b"<")) > MAX_TAGS_OUTSIDE_SHEETS:
            cause = f"the workbook's styles and texts have more than the limit of {MAX_TAGS_OUTSIDE_SHEETS:,} tags"
            raise LimitError(cause, Source(file.name))


class _CellCounter:
    """A sheet does not store its empty cells, so a small file can stand for very many."""

    def __init__(self, file: File) -> None:
        self._place, self._cells = Source(file.name), 0

    def add(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MAX_CELLS:
            raise LimitError(f"the table has more than the limit of {MAX_CELLS:,} cells", self._place)

    def counted(self, row: Sequence[object]) -> Sequence[object]:
        self.add(len(row) + 1)
        return row


def of_text(file: File, is_heading: Callable[[str], bool]) -> Grid:
    """The separator is the one that sets the most headings side by side."""
    text = checked_text(file)
    head = text[:_HEAD_LENGTH].split("\n")[:_HEAD_LINES]

    def headings(separator: str) -> int:
        return max(sum(is_heading(cell.strip(' "')) for cell in line.split(separator)) for line in head)

    reader = csv.reader(io.StringIO(text), delimiter=max(SEPARATORS, key=headings), skipinitialspace=True)
    try:
        grid = Grid(file.name, "", _lines(reader))
    except csv.Error as error:
        raise InputError(f"the row cannot be read: {error}", Source(file.name, reader.line_num)) from error
    if text.count('"') % 2 and grid.lines and "\n" in grid.lines[-1].cells[-1]:
        raise InputError("a quotation mark is opened and never closed", grid.place(grid.lines[-1]))
    return grid


def _lines(rows: Iterable[Sequence[object]]) -> list[Line]:
    lines = []
    for number, row in enumerate(rows, 1):
        cells = [_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        if not all(_RULE.fullmatch(cell) for cell in cells if cell):
            lines.append(Line(number, cells))
    return lines


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = trimmed(plain(str(value)))
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
