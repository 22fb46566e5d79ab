"""Turns a result into the text of one format."""

from ...report import terminal
from .data import Result, as_csv, as_json
from .summary import Ranking, summarise

DEFAULT_TOP = 10


def render(result: Result, form: str = "table", top: int = DEFAULT_TOP) -> str:
    """The result as `table`, `json`, `csv` or `html`. In a table, `top` limits each ranking, unless it is 0."""
    if form == "html":
        from .page import as_html

        return as_html(result)
    return _as_text(result, top) if form == "table" else {"json": as_json, "csv": as_csv}[form](result)


def _as_text(result: Result, top: int) -> str:
    summary = summarise(result)
    opening = terminal.render(summary.title, "", *summary.paragraphs)
    return "\n".join([opening, *(_ranking(ranking, top) for ranking in summary.rankings)])


def _ranking(ranking: Ranking, top: int) -> str:
    shown = ranking.rows[: top or None]
    table = terminal.grid(ranking.title, ranking.columns, (row.cells for row in shown))
    for column in ranking.figures:
        table.columns[column].justify, table.columns[column].no_wrap = "right", True
    more = len(ranking.rows) - len(shown)
    return terminal.render(table, *[f"... and {more:,} more; --top 0 lists all."] if more else [])
