"""Recognises a layout's format by its content, and reads it."""

from ..model.errors import InputError, Problem
from ..model.layout import Layout
from ..survey.faults import faults
from . import station_reader
from .files import File


def read_unchecked(file: File) -> Layout:
    """The layout as written, which may have loose ends and other faults."""
    return station_reader.read(file)


def read(file: File) -> Layout:
    """The layout, refused if it does not hold together."""
    layout = read_unchecked(file)
    if found := faults(layout):
        raise InputError.of(Problem(fault.message, fault.source) for fault in found)
    return layout
