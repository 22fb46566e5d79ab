"""Tables as CSV."""

import csv
import io
import re
from collections.abc import Sequence

from .tabular import Sheet

_LOOKS_LIKE_A_FORMULA = re.compile(r"(?!-?[0-9.]*$)\s*[=+\-@]")


def as_csv(sheets: Sequence[Sheet]) -> str:
    """One table alone is a header and its rows. Several stand one below another, each under its title."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for index, sheet in enumerate(sheets):
        if index:
            writer.writerow([])
        if len(sheets) > 1:
            writer.writerow([sheet.title])
        writer.writerows(map(_as_text, row) for row in (sheet.columns, *sheet.rows))
    return text.getvalue()


def _as_text(cell: str) -> str:
    return f"'{cell}" if _LOOKS_LIKE_A_FORMULA.match(cell) else cell
