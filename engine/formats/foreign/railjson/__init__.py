"""Reads RailJSON, the infrastructure format of OSRD, with its routes."""

from ....model.layout import Layout
from ....model.stated import StatedTable
from ..draft import Draft
from ..records import Record
from . import routes
from .infrastructure import Infrastructure


class RailJson:
    def __init__(self, root: Record) -> None:
        self._root, draft = root, Draft(root.source.file)
        self._infrastructure = Infrastructure(root, draft)
        self._imported = draft.finish()

    def layout(self) -> Layout:
        return self._imported.layout

    def table(self, layout: Layout) -> StatedTable:
        return routes.read(self._root, self._infrastructure, self._imported)
