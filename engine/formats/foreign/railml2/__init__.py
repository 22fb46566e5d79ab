"""Reads railML 2.x: the infrastructure, and routes in the Norwegian and similar dialects."""

from functools import cached_property

from ....model.layout import Layout
from ....model.stated import StatedTable
from ...xml_file import XmlFile, word
from ..draft import Draft, Imported
from . import equipment, profiles, routes
from .topology import Topology


class RailMl2:
    def __init__(self, xml: XmlFile) -> None:
        self._xml = xml
        self._draft = Draft(xml.name)
        self._topology = Topology(xml, self._draft)

    def layout(self) -> Layout:
        return self._imported.layout

    def table(self, layout: Layout) -> StatedTable:
        return routes.read(self._xml, self._topology, self._imported)

    @cached_property
    def _imported(self) -> Imported:
        equipment.read(self._xml, self._draft, self._topology.rails)
        profiles.read(self._xml, self._draft, self._topology)
        stations = [word(ocp, "name") for ocp in self._xml.root.iter("ocp")]
        return self._draft.finish(stations[0] if len(stations) == 1 else "")
