"""Tables in CSV, as people and spreadsheets save them.

Any usual separator, titles and comments above the header, empty rows, columns in any order and letter case, and
decimal commas all give the same rows. What stays ambiguous is an error with its line.
"""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import NamedTuple, TypeVar

from ..model.errors import InputError, LimitError, Problem, Source, suggest
from ..model.wording import counted, listed
from .files import File, refuse_larger

MAX_BYTES = 50 * 2**20
MAX_LINES = 1_000_000
MAX_CELLS = 5_000_000
MAX_ROWS_ABOVE_HEADER = 50
SEPARATORS = ",;\t|"

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")
_NO_BREAK_SPACES = str.maketrans("\xa0\u2007\u202f", "   ")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_FRACTION = re.compile(r"[+-]?\d+([.,])\d+")
_FRACTION_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


@dataclass(frozen=True, slots=True)
class Row:
    """`row["speed"]` is the cell's text without blanks around it; it is empty if the file lacks the column."""

    cells: Mapping[str, str]
    source: Source
    sheet: "Sheet" = field(compare=False, repr=False)

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def error(self, column: str, cause: str, help: str = "") -> InputError:
        """An error that points at this row's cell, for the caller to raise."""
        cell = re.escape(self[column])
        found = re.search(rf"(?<![\w.]){cell}(?![\w.])", self.source.text) if cell else None
        return InputError(cause, self.source.at(found.start() + 1 if found else 0), help)

    def text(self, column: str) -> str:
        """The cell, which must not be empty."""
        if not self[column]:
            raise self.error(column, f"the column {column} is empty")
        return self[column]

    def number(self, column: str, unit: str = "") -> float:
        """The cell as a finite number. The unit may be typed after it."""
        typed = unicodedata.normalize("NFKC", self.text(column)).replace("\u2212", "-")
        digits = typed.lower().removesuffix(unit.lower()).rstrip()
        if doubtful := _FRACTION_OR_THOUSANDS.fullmatch(digits):
            if doubtful[1] not in self.sheet.decimal_marks:
                readings = f"{digits.replace(doubtful[1], '')} or {digits.replace(',', '.')}"
                advice = "Use one decimal mark throughout the file, and no mark between thousands."
                raise self.error(column, f"{typed} in the column {column} may mean {readings}", advice)
        elif grouped := _GROUPED.fullmatch(digits):
            digits = digits.replace(grouped[1], "")
        digits = digits.replace(",", ".")
        if not _PLAIN.fullmatch(digits) or not math.isfinite(float(digits)):
            raise self.error(column, f"the column {column} needs a number, not {self[column][:40]!r}")
        return float(digits)


class Sheet:
    """`columns` are the wanted columns that the file has; `ignored` are its other headings, as written."""

    def __init__(self, file: str, header: "_Header", records: Iterator["_Record"]) -> None:
        self.file = file
        self.header = header.record.source
        self.columns = tuple(header.places)
        self.ignored = tuple(
            cell for place, cell in enumerate(header.record.cells) if cell and place not in header.places.values()
        )
        self._separator = header.separator
        self.rows = tuple(_collected(lambda record: Row(header.named(record), record.source, self), list(records)))

    def parsed(self, parse: Callable[[Row], _Value]) -> list[_Value]:
        """What `parse` makes of each row. The errors of all rows are raised as one."""
        return _collected(parse, self.rows)

    @cached_property
    def decimal_marks(self) -> frozenset[str]:
        """The marks that start a fraction here, going by the numbers that can be read in one way only."""
        fractions = (_FRACTION.fullmatch(cell) for row in self.rows for cell in row.cells.values())
        shown = frozenset(found[1] for found in fractions if found and not _FRACTION_OR_THOUSANDS.fullmatch(found[0]))
        return shown or frozenset(".," if self._separator == ";" else ".")


def read(
    file: File, required: Sequence[str], optional: Sequence[str] = (), aliases: Mapping[str, str] | None = None
) -> Sheet:
    """The rows below the header that has the required columns. `aliases` maps other headings to wanted columns."""
    text = checked_text(file)
    known = {heading: column for heading, column in (aliases or {}).items() if column in (*required, *optional)}
    known |= {column: column for column in (*required, *optional)}
    header = _best_header(file.name, text, {folded(heading): column for heading, column in known.items()}, required)
    return Sheet(file.name, header, _records(file.name, text, header.separator, header.record.last_line))


def checked_text(file: File) -> str:
    """The text, if it is small enough to parse."""
    refuse_larger(file, MAX_BYTES, "CSV")
    text = file.text()
    if text.count("\n") > MAX_LINES:
        raise LimitError(f"the file has more than the limit of {MAX_LINES:,} lines", Source(file.name))
    if max(map(text.count, SEPARATORS)) > MAX_CELLS:
        raise LimitError(f"the table has more than the limit of {MAX_CELLS:,} cells", Source(file.name))
    return text


def trimmed(cell: str) -> str:
    """Without blanks around it, and with plain ones in place of those that do not break."""
    return (cell if cell.isascii() else cell.translate(_NO_BREAK_SPACES)).strip()


def folded(heading: str) -> str:
    """What is left to compare of a heading: `Speed (km/h)` and `speed_kmh` are the same."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", heading).casefold()))


class _Record(NamedTuple):
    cells: list[str]
    source: Source
    last_line: int


class _Header(NamedTuple):
    record: _Record
    separator: str
    places: dict[str, int]

    def named(self, record: _Record) -> dict[str, str]:
        width = len(self.record.cells)
        if any(record.cells[width:]):
            raise InputError(
                f"the row has {counted(len(record.cells), 'cell')}, but the header has {width}",
                record.source,
                f"Put quotes around a value that contains {self.separator!r}.",
            )
        return {column: record.cells[place] for column, place in self.places.items() if place < len(record.cells)}


def _records(name: str, text: str, separator: str, skipped: int = 0) -> Iterator[_Record]:
    """The rows that hold something, after the first `skipped` lines."""
    lines = io.StringIO(text).readlines()
    reader = csv.reader(lines[skipped:], delimiter=separator, skipinitialspace=True)
    done = skipped
    try:
        for cells in reader:
            first, done = done, skipped + reader.line_num
            source = Source(name, first + 1, text=lines[first].rstrip("\n"))
            if done > first + 1 and sum(line.count('"') for line in lines[first:done]) % 2:
                raise InputError("a quotation mark is opened and never closed", source)
            cells = list(map(trimmed, cells))
            is_comment = source.text.startswith("#") and not any(cells[1:])
            if any(cells) and not is_comment:
                yield _Record(cells, source, done)
    except csv.Error as error:
        raise InputError(f"the row cannot be read: {error}", Source(name, done + 1)) from error


def _candidates(name: str, text: str, known: Mapping[str, str]) -> Iterator[_Header]:
    for separator in SEPARATORS:
        try:
            for record in islice(_records(name, text, separator), MAX_ROWS_ABOVE_HEADER + 1):
                headings = enumerate(map(folded, record.cells))
                yield _Header(record, separator, {known[cell]: place for place, cell in headings if cell in known})
        except InputError:
            continue  # with the right separator, the fault is met again among the rows


def _best_header(name: str, text: str, known: Mapping[str, str], required: Sequence[str]) -> _Header:
    needs = f"The header needs the columns {listed(required)}."
    header = max(
        _candidates(name, text, known),
        key=lambda found: (sum(column in found.places for column in required), -found.record.source.line),
        default=None,
    )
    if not header or not header.places:
        raise InputError("the file has no header row" if header else "the file is empty", Source(name), needs)
    cells, source = header.record.cells, header.record.source
    problems = [
        Problem(f"the column {column} is missing", source, f"{_misspelt(column, cells, known)} {needs}".strip())
        for column in required
        if column not in header.places
    ]
    columns = [known.get(folded(cell)) for cell in cells]
    problems += [
        Problem(f"the column {column} is there twice", source) for column in header.places if columns.count(column) > 1
    ]
    if problems:
        raise InputError.of(problems)
    return header


def _misspelt(column: str, headings: Sequence[str], known: Mapping[str, str]) -> str:
    near = [heading for heading in headings if folded(heading) not in known and suggest(heading, [column])]
    return f"Is it the one headed {near[0]!r}?" if near else ""


def _collected(convert: Callable[[_Item], _Value], items: Sequence[_Item]) -> list[_Value]:
    values: list[_Value] = []
    problems: list[Problem] = []
    for item in items:
        try:
            values.append(convert(item))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems)
    return values
