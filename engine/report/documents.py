"""The one way in to the documents of a design review."""

from collections.abc import Sequence
from typing import Literal

from ..formats.files import File
from ..model.errors import InputError
from ..model.layout import Layout
from ..model.table import Table
from .exchange_sheets import all_sheets, one_sheet, other_sheets

Form = Literal["csv", "xlsx", "html", "railml"]


def render(form: Form, layout: Layout, table: Table, inputs: Sequence[File], only: str | None = None) -> str | bytes:
    """`inputs` are the layout's file and the rules' files. `only` picks one table by its name."""
    if form in ("html", "railml") and only:
        raise InputError(f"{form} always holds the whole plan", help="Leave out --table, or write csv or xlsx.")
    if form == "html":
        from .html import plan_page

        return plan_page(layout, table, inputs)
    if form == "railml":
        from ..formats import railml3_writer

        return railml3_writer.write(layout, table)
    sheets = [one_sheet(table, only)] if only else all_sheets(table)
    if form == "csv":
        from .csv_file import as_csv

        return as_csv(sheets)
    from .matrices import conflict_matrix, locking_matrix
    from .workbook import as_workbook

    if only:
        return as_workbook(table, inputs, sheets)
    matrices = [locking_matrix(table), *(conflict_matrix(table, regime) for regime in table.conflicts)]
    empty = [sheet.title for sheet in other_sheets(table) if not sheet.rows]
    return as_workbook(table, inputs, [*matrices, *sheets], empty)
