"""The tables as a workbook to print and sign. Every cell is written as text or a number, never as a formula."""

import io
import re
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from typing import Any

import xlsxwriter

from ..formats.files import File
from ..model.errors import LimitError
from ..model.table import Table
from . import cover
from .matrices import Matrix
from .tabular import Sheet

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_CELL, _LONGEST_TAB = 1_048_576, 16_384, 32_767, 31
_A4, _A3 = 9, 8
_WIDEST_COLUMN = 44
_MARKS_ACROSS_A_PAGE = 70
_HEADER_ROW = 2
_MARK_WIDTH = 4
_NUMERIC_COLUMN = re.compile(r"^(Rank|Level|No\.)$|\((m|s|km/h)\)$")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_NOT_IN_A_TAB = re.compile(r"[\[\]:*?/\\']")
_HEADING = {"bold": True, "bg_color": "#E3E6EA", "border": 1, "border_color": "#8B95A1"}
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14},
    "key": {"italic": True, "font_size": 9},
    "heading": _HEADING,
    "upright": {**_HEADING, "rotation": 90, "align": "center"},
    "group": {**_HEADING, "shrink": True},
    "cell": {"text_wrap": True, "valign": "top"},
    "number": {"valign": "top", "align": "right", "indent": 1},
    "name": {"bold": True, "valign": "top"},
    "mark": {"align": "center"},
    "diagonal": {"bg_color": "#C5CBD3"},
    "blank": {"bottom": 1},
}

_Blocks = dict[tuple[str, str], Sequence[tuple[str, object]]]
"""The lines of the cover, under their headings."""


def as_workbook(
    table: Table, inputs: Sequence[File], parts: Sequence[Matrix | Sheet], empty: Sequence[str] = ()
) -> bytes:
    """`empty` are the titles of the tables that have no rows, and so no sheet."""
    stream = io.BytesIO()
    book = _Book(stream, table.station)
    book.cover(_cover(table, inputs, parts, empty))
    for part in parts:
        if len(part.rows) > _MOST_ROWS - 10 or len(part.columns) > _MOST_COLUMNS - 10:
            raise LimitError(f"the table {part.title} is too large for a worksheet", help="Write CSV or JSON instead.")
        if isinstance(part, Matrix):
            book.matrix(part)
        else:
            book.listing(part)
    book.close()
    return stream.getvalue()


def _cover(table: Table, inputs: Sequence[File], parts: Sequence[Matrix | Sheet], empty: Sequence[str]) -> _Blocks:
    relaxations = [(entry.source, f"{entry.statement}\n{entry.reason}") for entry in table.relaxations]
    counts = {"Failed checks": table.findings, "Warnings": table.warnings, "Dropped routes": table.dropped}
    contents = [(part.title, len(part.rows)) for part in parts]
    return {
        ("Made by", cover.maker()): [],
        ("Input", "SHA-256"): cover.fingerprints(inputs),
        ("Relaxations", "What was given up, and why" if relaxations else "None"): relaxations,
        ("To review", "Count"): [(label, len(things)) for label, things in counts.items()],
        ("Contents", "Rows"): [*contents, *([("Empty, and so left out", ", ".join(empty))] if empty else [])],
        ("Signed", "Name, date and signature"): [("Prepared", ""), ("Checked", ""), ("Approved", "")],
    }


class _Book:
    def __init__(self, stream: io.BytesIO, station: str) -> None:
        self._station = station
        self._book = xlsxwriter.Workbook(stream, {"in_memory": True})
        # A fixed date, so that the same input gives the same bytes.
        self._book.set_properties({"title": station[:250], "author": cover.maker(), "created": datetime(2000, 1, 1)})
        self._styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}

    def close(self) -> None:
        self._book.close()

    def cover(self, blocks: _Blocks) -> None:
        page = self._page("Cover", _A4, pages_across=1, heading="interlocking tables")
        page.set_portrait()
        page.hide_gridlines(2)
        page.set_column(0, 0, 34)
        page.set_column(1, 1, 76)
        row = _HEADER_ROW
        for heading, lines in blocks.items():
            for index, (label, value) in enumerate([heading, *lines]):
                self._text(page, row, 0, label, "cell" if index else "heading")
                self._text(page, row, 1, str(value), "heading" if not index else "blank" if value == "" else "cell")
                if value == "":
                    page.set_row(row, 30)
                row += 1
            row += 1

    def listing(self, sheet: Sheet) -> None:
        widths = [
            min(_WIDEST_COLUMN, max([len(heading) + 4, *(len(row[column]) + 2 for row in sheet.rows)]))
            for column, heading in enumerate(sheet.columns)
        ]
        if len(widths) < 3:
            widths[-1] = 2 * _WIDEST_COLUMN
        page = self._page(sheet.title, _A3 if sum(widths) > 170 else _A4, pages_across=1)
        for column, (heading, width) in enumerate(zip(sheet.columns, widths, strict=True)):
            page.set_column(column, column, width)
            self._text(page, _HEADER_ROW, column, heading, "heading")
        numeric = [bool(_NUMERIC_COLUMN.search(heading)) for heading in sheet.columns]
        for row, cells in enumerate(sheet.rows, _HEADER_ROW + 1):
            for column, cell in enumerate(cells):
                if numeric[column] and _NUMBER.fullmatch(cell):
                    page.write_number(row, column, float(cell), self._styles["number"])
                elif cell:
                    self._text(page, row, column, cell, "cell")
        page.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(sheet.rows), len(sheet.columns) - 1)
        self._freeze(page, _HEADER_ROW + 1, 1)

    def matrix(self, matrix: Matrix) -> None:
        first, header = len(matrix.leading), _HEADER_ROW + any(group for group, _ in matrix.columns)
        paper = _A3 if len(matrix.columns) > _MARKS_ACROSS_A_PAGE / 2 else _A4
        page = self._page(matrix.title, paper, len(matrix.columns) // _MARKS_ACROSS_A_PAGE + 1)
        self._text(page, 1, 0, matrix.key, "key")
        for column, heading in enumerate(matrix.leading):
            page.set_column(column, column, 2 + max([len(heading), *(len(row[column]) for row, _ in matrix.rows)]))
            self._text(page, header, column, heading, "heading")
        page.set_column(first, first + len(matrix.columns), _MARK_WIDTH)
        page.set_row(header, min(200, 12 + 6.5 * max((len(name) for _, name in matrix.columns), default=1)))
        for column, (_, name) in enumerate(matrix.columns, first):
            self._text(page, header, column, name, "upright")
        column = first
        for group, members in groupby(group for group, _ in matrix.columns if group):
            last = column + len(list(members)) - 1
            if last > column:
                page.merge_range(header - 1, column, header - 1, last, "", self._styles["group"])
            self._text(page, header - 1, column, group, "group")
            column = last + 1
        for index, (leading, marks) in enumerate(matrix.rows):
            row = header + 1 + index
            for column, cell in enumerate(leading):
                self._text(page, row, column, cell, "cell" if column else "name")
            for column, mark in marks.items():
                self._text(page, row, first + column, mark, "mark")
            if header == _HEADER_ROW and index < len(matrix.columns):
                page.write_blank(row, first + index, None, self._styles["diagonal"])
        self._freeze(page, header + 1, 1)

    def _page(self, title: str, paper: int, pages_across: int, heading: str = "") -> Any:
        page = self._book.add_worksheet(_NOT_IN_A_TAB.sub(" ", title)[:_LONGEST_TAB])
        page.set_landscape()
        page.set_paper(paper)
        page.fit_to_pages(pages_across, 0)
        page.hide_gridlines(0)
        page.set_margins(0.4, 0.4, 0.5, 0.7)
        page.set_footer(f"&L{cover.maker()}&C&A&RPage &P of &N")
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._text(page, 0, 0, f"{self._station}: {heading or title}", "title")
        return page

    def _freeze(self, page: Any, rows: int, columns: int) -> None:
        page.freeze_panes(rows, columns)
        page.repeat_rows(0, rows - 1)
        page.repeat_columns(0, columns - 1)

    def _text(self, page: Any, row: int, column: int, text: str, style: str) -> None:
        if len(text) > _LONGEST_CELL:
            cause = f"a cell of the sheet {page.name} would hold more than {_LONGEST_CELL:,} characters"
            raise LimitError(cause, help="Write CSV or JSON instead.")
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for markup of its own
            page.write_rich_string(row, column, text[0], text[1], text[2:], self._styles[style])
        else:
            page.write_string(row, column, text, self._styles[style])
