"""Plain text that fits a terminal. Users' names are never read as markup."""

import io
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

WIDTH = 100


def printable(text: str) -> str:
    """The text without the control characters that would steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() or c == "\n" else "\ufffd" for c in text)


def render(*parts: RenderableType) -> str:
    buffer = io.StringIO()
    console = Console(file=buffer, width=WIDTH, markup=False, emoji=False, highlight=False, color_system=None)
    for part in parts:
        console.print(printable(part) if isinstance(part, str) else part)
    return "".join(f"{line.rstrip()}\n" for line in buffer.getvalue().splitlines())


def grid(title: str, columns: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """A titled table whose cells wrap, so that nothing is cut off."""
    table = Table(
        title=Text(printable(title)), title_justify="left", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False
    )
    table.min_width = min(len(title), WIDTH)
    for column in columns:
        table.add_column(Text(column), overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    return table
