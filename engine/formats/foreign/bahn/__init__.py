"""Reads SWTbahn, whose model railways have their layout in `config.bahn` and their table in a file beside it."""

from pathlib import Path

from ....model.errors import InputError, Source
from ....model.layout import Layout
from ....model.stated import StatedTable
from ... import files
from ..draft import Draft
from . import syntax
from .track import Track

_TABLE = "interlocking_table.yml"


class Config:
    def __init__(self, file: files.File) -> None:
        self._file = file

    def layout(self) -> Layout:
        module, draft = syntax.parse(self._file), Draft(self._file.name)
        Track(module, draft)
        return draft.finish(module.words[0].text if module.words else "").layout

    def table(self, layout: Layout) -> StatedTable:
        beside = Path(self._file.name).with_name(_TABLE)
        if not beside.exists():
            cause = f"the file has a layout but no routes to verify, and no {_TABLE} lies beside it"
            raise InputError(cause, Source(self._file.name), "Name a table after the layout.")
        return InterlockingTable(files.read(beside)).table(layout)


class InterlockingTable:
    def __init__(self, file: files.File) -> None:
        self._file = file

    def layout(self) -> Layout:
        help = "Its layout is the config.bahn beside it."
        raise InputError("this is an interlocking table, not a layout", Source(self._file.name), help)

    def table(self, layout: Layout) -> StatedTable:
        from . import table

        return table.read(self._file, layout)
