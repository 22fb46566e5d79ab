"""The XML tree of a railML file while it is built, and the ids in it."""

from collections import Counter
from collections.abc import Hashable, Iterable

from lxml import etree

from ...model.wording import tidy
from ..xml_text import xml_safe

RAILML = "https://www.railml.org/schemas/3.1"
REGISTER = "_Lockwright"
UNKNOWN_TIME = "PT0S"
"""The schema demands times that a layout does not hold."""

Element = etree._Element
Value = str | float | bool | None


class Document:
    def __init__(self) -> None:
        self.root = etree.Element(f"{{{RAILML}}}railML", version="3.1", nsmap={None: RAILML})  # type: ignore[dict-item]
        self._ids: dict[tuple[str, Hashable], str] = {}
        self._counts = Counter[str]()

    def id(self, kind: str, key: Hashable = None) -> str:
        """The same id for the same kind and key; without a key, a new one. Users' names never get into an id."""
        if key is None or (kind, key) not in self._ids:
            self._counts[kind] += 1
            self._ids[kind, key] = f"{kind}_{self._counts[kind]}"
        return self._ids[kind, key]

    def text(self) -> str:
        """Lists that stayed empty are left out, as the schema has none."""
        for element in reversed(list(self.root.iter())):
            if not len(element) and not element.attrib and (parent := element.getparent()) is not None:
                parent.remove(element)
        body = etree.tostring(self.root, encoding="unicode", pretty_print=True)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}'


def add(parent: Element, tag: str, /, **attributes: Value) -> Element:
    values = {key: _written(value) for key, value in attributes.items() if value is not None}
    return etree.SubElement(parent, f"{{{RAILML}}}{tag}", values)


def add_named(parent: Element, tag: str, name: str, /, **attributes: Value) -> Element:
    """An element of the infrastructure."""
    element = add(parent, tag, **attributes)
    if name:
        add(element, "name", name=name, language="und")
    return element


def add_designated(parent: Element, tag: str, name: str, scope: str = "", /, **attributes: Value) -> Element:
    """An element of the interlocking. Its one designator names it, in a register for its scope, such as a regime."""
    element = add(parent, tag, **attributes)
    add(element, "designator", register=f"{REGISTER}:{scope}" if scope else REGISTER, entry=name)
    return element


def add_extras(element: Element, **extras: Value) -> None:
    """What railML has no word for goes into designators: an extension would not be valid against the schema alone."""
    for key, value in extras.items():
        if value is not None:
            add(element, "designator", register=f"{REGISTER}:{key}", entry=value)


def add_refs(parent: Element, tag: str, ids: Iterable[str]) -> None:
    for id in ids:
        add(parent, tag, ref=id)


def duration(seconds: float) -> str:
    return f"PT{tidy(seconds)}S"


def _written(value: Value) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return str(tidy(value)) if isinstance(value, int | float) else xml_safe(str(value))
