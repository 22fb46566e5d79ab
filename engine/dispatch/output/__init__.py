"""Turns a result into the text of one format."""

from ..result import Dispatch
from .data import as_json
from .page import as_html
from .summary import as_text


def render(result: Dispatch, form: str = "table") -> str:
    """The result as `table`, `json` or `html`."""
    return {"table": as_text, "json": as_json, "html": as_html}[form](result)
