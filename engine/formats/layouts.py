"""Recognises a layout's format by its content, and reads it."""

import re

from ..model.errors import InputError, LimitError, Problem, Source
from ..model.layout import Layout
from ..survey.faults import faults
from . import foreign, station_reader
from .files import File
from .recognition import syntax_of
from .syntax import keywords

_LACKS = {
    "xml": "XML, but its root is neither railML nor PlanPro",
    "json": "JSON, but no layout: it lacks the track_sections of RailJSON",
    "zip": "a zip archive or a workbook, but no layout: it lacks the content.xml of PlanPro",
}


def read_unchecked(file: File) -> Layout:
    """The layout as written, which may have loose ends and other faults."""
    if document := foreign.recognise(file):
        return document.layout()
    if (syntax := syntax_of(file)) != "text":
        raise InputError(f"this is {_LACKS[syntax]}", Source(file.name), foreign.KNOWN)
    try:
        return station_reader.read(file)
    except InputError as error:
        if isinstance(error, LimitError) or _resembles_station(file):
            raise
        raise InputError("this is not a layout in a known format", Source(file.name), foreign.KNOWN) from None


def read(file: File) -> Layout:
    """The layout, refused if it does not hold together."""
    layout = read_unchecked(file)
    if found := faults(layout):
        raise InputError.of(Problem(fault.message, fault.source) for fault in found)
    return layout


def _resembles_station(file: File) -> bool:
    """Whether the errors of the `.station` reader will help: the file is named so, or a line starts as a statement."""
    if file.name.lower().endswith(".station"):
        return True
    statement = rf"^[ \t]*+({'|'.join(keywords('station.lark'))})[ \t]"
    text = file.data.replace(b"\0", b"").decode("ascii", "ignore")
    return bool(re.search(statement, text, re.IGNORECASE | re.MULTILINE))
