"""Recognises a table's format by its content, and reads it."""

import re

from ..model.errors import InputError, Source
from ..model.layout import Layout
from ..model.stated import StatedTable
from . import foreign_tables, plan_json, typed
from .files import File
from .recognition import syntax_of

_STATION = re.compile(r"^[ \t]*+track[ \t](?>.*?\bfrom\b).*?\bto\b", re.MULTILINE | re.IGNORECASE)
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument"


def is_plan(file: File) -> bool:
    """Whether the file is the JSON of `plan`."""
    return syntax_of(file) == "json" and plan_json.is_plan(file)


def read(file: File, layout: Layout) -> StatedTable:
    """The table in a file, with its names as in the layout."""
    if file.data.startswith(_OLD_EXCEL) or _OPEN_DOCUMENT in file.data[:200]:
        cause = "this kind of workbook cannot be read, or it has a password"
        raise InputError(cause, Source(file.name), "Save it as XLSX or CSV.")
    if is_plan(file):
        return plan_json.read_stated(file)
    if typed.is_workbook(file):
        return typed.read(file, layout)
    if table := foreign_tables.read(file, layout):
        return table
    if _STATION.search(file.text()):
        raise InputError("the file holds a layout but no table", Source(file.name), "Name a table after the layout.")
    return typed.read(file, layout)
