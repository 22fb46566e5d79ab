"""Readers for other people's formats. Each is imported only when a file needs it."""

from typing import Protocol

from ...model.errors import Source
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
    """None if the file is in no foreign format."""
    match syntax_of(file):
        case "xml":
            return _xml_document(file, file.name)
        case "zip":
            from .planpro.objects import unpacked

            content = unpacked(file)
            return content and _xml_document(content, file.name)
        case "json":
            return _json_document(file)
        case "bahn":
            from .bahn import Config

            return Config(file)
        case "bahn table":
            from .bahn import InterlockingTable

            return InterlockingTable(file)
        case "text":
            return None


def _xml_document(file: File, name: str) -> Document | None:
    from ..xml_file import XmlFile
    from .planpro import PlanPro
    from .railml2 import RailMl2
    from .railml3 import RailMl3

    xml = XmlFile(file)
    if xml.root.tag == "PlanPro_Schnittstelle":
        return PlanPro(xml, name)
    if xml.root.tag.lower() not in ("railml", "infrastructure"):
        return None
    third = xml.root.get("version", "").startswith("3") or xml.root.find(".//netElements") is not None
    return RailMl3(xml) if third else RailMl2(xml)


def _json_document(file: File) -> Document | None:
    from . import json_text
    from .railjson import RailJson
    from .records import Record

    root = json_text.parse(file)
    if isinstance(root, dict) and "track_sections" in root:
        return RailJson(Record(root, "the file", Source(file.name)))
    return None
