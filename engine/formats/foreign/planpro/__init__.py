"""Reads PlanPro, the German format for signalling plans: the target state, with its routes, overlaps and flanks."""

from ....model.layout import Layout
from ....model.stated import StatedTable
from ...xml_file import XmlFile
from ..draft import Draft
from .equipment import Equipment
from .objects import Objects
from .routes import Routes
from .topology import Topology


class PlanPro:
    def __init__(self, xml: XmlFile, file: str) -> None:
        self.objects, draft = Objects(xml), Draft(file)
        self._topology = Topology(self.objects, draft)
        self._equipment = Equipment(self.objects, self._topology, draft)
        self._imported = draft.finish()

    def layout(self) -> Layout:
        return self._imported.layout

    def routes(self) -> Routes:
        return Routes(self.objects, self._topology, self._imported, self._equipment.shoes)

    def table(self, layout: Layout) -> StatedTable:
        return self.routes().table()
