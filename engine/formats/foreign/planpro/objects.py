"""The objects of a PlanPro file's target state. Values stand in `Wert`, and references are GUIDs."""

from collections import defaultdict

from ... import archive
from ...files import File
from ...xml_file import Element, XmlFile

_CONTENT = "content.xml"


def unpacked(file: File) -> File | None:
    """The XML in a `.planpro` archive; None if the archive is of another kind."""
    telling = (_CONTENT, "mimetype")  # OpenDocument has a content.xml too
    found = {_base(member.name): member.data for member in archive.members(file, lambda name: _base(name) in telling)}
    return File(f"{file.name}/{_CONTENT}", found[_CONTENT]) if list(found) == [_CONTENT] else None


def _base(name: str) -> str:
    return name.lower().rpartition("/")[2]


def value(element: Element | None, field: str) -> str:
    """A field at any depth, since versions of the model group them differently."""
    found = None if element is None else next(element.iter(field), None)
    return "" if found is None else found.findtext("Wert", "").strip()


def guid(element: Element) -> str:
    return element.findtext("Identitaet/Wert", "").strip().upper()


def reference(element: Element | None, field: str) -> str:
    return value(element, field).upper()


def label(element: Element | None) -> str:
    return value(element, "Bezeichnung_Tabelle") or value(element, "Bezeichnung_Lageplan_Lang")


class Objects:
    def __init__(self, xml: XmlFile) -> None:
        self.xml = xml
        self._by_guid: dict[str, Element] = {}
        self._by_type: dict[str, list[Element]] = defaultdict(list)
        for state in xml.root.iter("LST_Zustand_Ziel", "LST_Zustand"):
            for element in state.iterfind("Container/*"):
                if self._by_guid.setdefault(guid(element), element) is element:
                    self._by_type[element.tag].append(element)
        if not self.all("TOP_Kante"):
            raise xml.error(xml.root, "the file's target state lacks tracks (TOP_Kante)")

    def all(self, type: str) -> list[Element]:
        return self._by_type.get(type, [])

    def grouped(self, type: str, field: str) -> dict[str, list[Element]]:
        """The objects of a type, by what they refer to."""
        groups = defaultdict(list)
        for element in self.all(type):
            groups[reference(element, field)].append(element)
        return groups

    def get(self, id: str) -> Element | None:
        return self._by_guid.get(id) if id else None

    def place_of(self, id: str) -> Element:
        """The object if it is in the file, or else the root: a place for an error."""
        return self._by_guid.get(id, self.xml.root)

    def target(self, element: Element, field: str) -> Element:
        id = self.required(element, field).upper()
        if (found := self.get(id)) is None:
            raise self.xml.error(element, f"{field} refers to {id[:40]}, which is not in the target state")
        return found

    def required(self, element: Element, field: str) -> str:
        if not (text := value(element, field)):
            raise self.xml.error(element, f"{element.tag} {label(element)}".strip() + f" lacks {field}")
        return text

    def number(self, element: Element, field: str) -> float:
        return self.xml.decimal(element, self.required(element, field), field)

    def optional_number(self, element: Element, field: str) -> float | None:
        return self.number(element, field) if value(element, field) else None
