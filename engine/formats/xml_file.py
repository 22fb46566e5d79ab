"""Loads XML safely: no entities, no DTD, no network, and limits on size and depth."""

import codecs
import math
import re
from collections.abc import Mapping
from typing import TypeAlias, TypeVar

from lxml import etree

from ..model.errors import InputError, LimitError, Source, suggest
from ..model.wording import listed
from .files import File
from .syntax import MAX_NUMBER

MAX_TAGS = 5_000_000  # with their attributes
MAX_ATTRIBUTES = 200  # of one tag
MAX_DEPTH = 256  # libxml2's own

Element: TypeAlias = etree._Element
_Value = TypeVar("_Value")

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_DECIMAL = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_LONGEST_EXCERPT = 2_000


class XmlFile:
    """A parsed file. Namespaces are taken off tags and attributes, as every version and dialect has its own."""

    def __init__(self, file: File) -> None:
        self.name = file.name
        text = _text(file)
        if text.count("<") + text.count("=") > MAX_TAGS:
            raise LimitError(f"the file has more than the limit of {MAX_TAGS:,} tags and attributes", Source(file.name))
        self._lines = text.split("\n")
        self.root = self._parsed(text)
        for element in self.root.iter("{*}*"):
            if element.tag[0] == "{":
                element.tag = element.tag.rpartition("}")[2]
            if len(element.attrib) > MAX_ATTRIBUTES:
                raise LimitError(f"a tag has more than the limit of {MAX_ATTRIBUTES} attributes", self.source(element))
            for key, value in element.items():
                if key[0] == "{" and (local := str(key).rpartition("}")[2]) not in element.attrib:
                    element.set(local, value)

    def source(self, element: Element) -> Source:
        return self._place(element.sourceline or 0)  # type: ignore[arg-type]

    def error(self, element: Element, cause: str, help: str = "") -> InputError:
        return InputError(cause, self.source(element), help)

    def required(self, element: Element, attribute: str) -> str:
        if not (value := word(element, attribute)):
            raise self.error(element, f"{title(element)} lacks the attribute {attribute}")
        return value

    def child(self, element: Element, path: str) -> Element:
        if (found := element.find(path)) is None:
            raise self.error(element, f"{title(element)} lacks <{path.rpartition('/')[2]}>")
        return found

    def choice(self, element: Element, attribute: str, meanings: Mapping[str, _Value]) -> _Value:
        """What the attribute's value means. The key `""` stands for an attribute that is left out."""
        value = word(element, attribute) if "" in meanings else self.required(element, attribute)
        for known, meaning in meanings.items():
            if known.casefold() == value.casefold():
                return meaning
        choices = listed(filter(None, meanings), "or")
        cause = f"{attribute} of {title(element)} must be {choices}, not {value[:40]}"
        raise self.error(element, cause, suggest(value, meanings))

    def number(self, element: Element, attribute: str) -> float:
        value = self.required(element, attribute)
        if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", value):
            help = f"Write {value.replace(',', '')} or {value.replace(',', '.')}."
            raise self.error(element, f"{attribute} of {title(element)} is ambiguous: {value}", help)
        return self.decimal(element, value, f"{attribute} of {title(element)}")

    def optional_number(self, element: Element | None, attribute: str) -> float | None:
        return self.number(element, attribute) if element is not None and word(element, attribute) else None

    def decimal(self, element: Element, text: str, what: str) -> float:
        """A number with a decimal point or comma."""
        if not _DECIMAL.fullmatch(text):
            raise self.error(element, f"{what} must be a number, not {text[:40]}")
        value = float(text.replace(",", "."))
        if not math.isfinite(value) or abs(value) > MAX_NUMBER * 100:  # chainage may be metres along a continent
            raise LimitError(f"{what} is larger than the limit of {MAX_NUMBER * 100:,}", self.source(element))
        return value

    def _place(self, line: int, column: int = 0) -> Source:
        text = self._lines[line - 1] if 0 < line <= len(self._lines) else ""
        return Source(self.name, line, column, text if len(text) <= _LONGEST_EXCERPT else "")

    def _parsed(self, text: str) -> Element:
        if (entity := text.find("<!ENTITY")) >= 0:
            place = self._place(text.count("\n", 0, entity) + 1)
            raise InputError("XML entities are not read", place, "Write their text in place.")
        if declaration := _DECLARATION.match(text):
            # The text is decoded already. Blanks keep every line and column where it was.
            text = re.sub(r"[^\n]", " ", declaration[0]) + text[declaration.end() :]
        parser = etree.XMLParser(
            resolve_entities=False,
            no_network=True,
            load_dtd=False,
            remove_blank_text=True,
            remove_comments=True,
            remove_pis=True,
        )
        try:
            return etree.fromstring(text.encode(), parser)
        except etree.XMLSyntaxError as error:
            place = self._place(error.lineno or 0, (error.offset or 0) + 1)
            if "depth" in error.msg:
                raise LimitError(f"the XML is nested deeper than the limit of {MAX_DEPTH}", place) from None
            cause = re.sub(r",? line \d+, column \d+$", "", error.msg).strip()
            raise InputError(f"the XML is not well formed: {cause}", place) from None


def word(element: Element | None, attribute: str) -> str:
    """An attribute's text, or nothing."""
    return "" if element is None else element.get(attribute, "").strip()


def refs(element: Element, path: str) -> list[str]:
    """The `ref` of each element on a path."""
    return [ref for child in element.iterfind(path) if (ref := word(child, "ref"))]


def flag(element: Element | None, attribute: str) -> bool:
    return word(element, attribute).lower() in ("true", "1")


def title(element: Element) -> str:
    return f"{element.tag} {word(element, 'id') or word(element, 'name')}".strip()[:100]


def _text(file: File) -> str:
    """A declared code page counts unless the bytes are UTF-8: editors save files anew and leave the declaration."""
    if declared := _DECLARED_ENCODING.match(file.data[:1000]):
        try:
            file.data.decode()
        except UnicodeDecodeError:
            try:
                if not codecs.lookup(encoding := declared[1].decode()).name.startswith("utf"):
                    return File(file.name, file.data.decode(encoding).encode()).text()
            except (LookupError, UnicodeError):
                pass  # a wrong declaration: the letters decide, as in any other text file
    return file.text()
