"""The cells of a CSV file or of each sheet of a workbook, as text."""

import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..model.errors import InputError, LimitError, Source
from .files import File

MAX_CELLS = 5_000_000
MAX_UNPACKED_BYTES = 300 * 2**20

_SEPARATORS = ",;\t|"
_LINES_TO_TELL_THE_SEPARATOR = 200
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


def is_workbook(file: File) -> bool:
    return file.data.startswith(b"PK") and b"xl/workbook." in file.data


def of_workbook(file: File) -> list[Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                cause = f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
                raise LimitError(cause, Source(file.name))
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no cells
            sheets = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True).worksheets
            for sheet in sheets:
                sheet.reset_dimensions()  # some programs state them wrongly
            return [Grid(file.name, sheet.title, _lines(file, sheet.iter_rows(values_only=True))) for sheet in sheets]
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in whichever library meets it first
        raise InputError(
            f"the workbook is damaged: {error}", Source(file.name), "Open it and save it again."
        ) from error


def of_text(file: File, is_heading: Callable[[str], bool]) -> Grid:
    """The separator is the one that sets the most headings side by side."""
    text = file.text()
    head = text.split("\n", _LINES_TO_TELL_THE_SEPARATOR)[:_LINES_TO_TELL_THE_SEPARATOR]

    def headings(separator: str) -> int:
        return max(sum(is_heading(cell.strip(' "')) for cell in line.split(separator)) for line in head)

    reader = csv.reader(io.StringIO(text), delimiter=max(_SEPARATORS, key=headings), skipinitialspace=True)
    try:
        grid = Grid(file.name, "", _lines(file, reader))
    except csv.Error as error:
        raise InputError(f"the row cannot be read: {error}", Source(file.name, reader.line_num)) from error
    if text.count('"') % 2 and grid.lines and "\n" in grid.lines[-1].cells[-1]:
        raise InputError("a quotation mark is opened and never closed", grid.place(grid.lines[-1]))
    return grid


def _lines(file: File, rows: Iterator[tuple[object, ...]] | Iterator[list[str]]) -> list[Line]:
    lines, count = [], 0
    for number, row in enumerate(rows, 1):
        count += len(row) + 1
        if count > MAX_CELLS:
            raise LimitError(f"the table has more than the limit of {MAX_CELLS:,} cells", Source(file.name))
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
    text = unicodedata.normalize("NFC", str(value)).replace("\xa0", " ").replace("\u200b", "").strip()
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
