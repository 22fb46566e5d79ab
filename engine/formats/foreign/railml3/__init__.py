"""Reads railML 3: the microscopic infrastructure, and the interlocking's routes, overlaps and conflicts."""

from ....model.layout import Layout
from ....model.stated import StatedTable
from ...xml_file import XmlFile, word
from ..draft import Draft
from . import equipment, interlocking
from .net import Net
from .nodes import Nodes


class RailMl3:
    def __init__(self, xml: XmlFile) -> None:
        self._xml = xml
        draft = Draft(xml.name)
        net = Net(xml, draft)
        self._nodes = Nodes(net)
        equipment.read(net)
        stations = [word(place.find("name"), "name") for place in xml.root.iter("operationalPoint")]
        title = stations[0] if len(stations) == 1 else xml.root.findtext("metadata/title", "")
        self._imported = draft.finish(title)

    def layout(self) -> Layout:
        return self._imported.layout

    def table(self, layout: Layout) -> StatedTable:
        return interlocking.read(self._xml, self._nodes, self._imported)
