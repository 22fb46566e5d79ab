"""Readers for other people's formats. Each is imported only when a file needs it."""

from typing import Protocol

from ...model.errors import InputError, Source
from ...model.layout import Layout
from ...model.stated import StatedTable
from ..files import File
from ..recognition import syntax_of

KNOWN = "Layouts are read from .station, railML 2 and 3, PlanPro, RailJSON and SWTbahn's config.bahn."


class Document(Protocol):
    """A parsed file that holds a layout and perhaps a table."""

    def layout(self) -> Layout: ...

    def table(self, layout: Layout) -> StatedTable:
        """The file's table, which is to be judged on `layout`. It may have no routes."""
        ...


def recognise(file: File) -> Document | None:
    """None if the file is plain text of no foreign format."""
    match syntax_of(file):
        case "xml":
            return _xml_document(file)
        case _:
            return None


def _xml_document(file: File) -> Document:
    from ..xml_file import XmlFile

    xml = XmlFile(file)
    if xml.root.tag.lower() in ("railml", "infrastructure"):
        if xml.root.get("version", "").startswith("3") or xml.root.find(".//netElements") is not None:
            from .railml3 import RailMl3

            return RailMl3(xml)
        from .railml2 import RailMl2

        return RailMl2(xml)
    raise InputError(f"this is XML with the root <{xml.root.tag[:40]}>, in no known format", Source(file.name), KNOWN)
