"""Reads the interlocking table in a railML, PlanPro, RailJSON or SWTbahn file."""

from ..model.errors import InputError, Source
from ..model.layout import Layout
from ..model.stated import StatedTable
from . import foreign
from .files import File


def read(file: File, layout: Layout) -> StatedTable | None:
    """None if the file is in none of these formats."""
    document = foreign.recognise(file)
    if document is None:
        return None
    table = document.table(layout)
    if not table.routes:
        help = " ".join([*table.notes, "Name a table after the layout, or derive one with `lockwright plan`."])
        raise InputError("the file has a layout but no routes to verify", Source(file.name), help)
    return table
