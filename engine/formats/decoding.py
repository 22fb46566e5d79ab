"""Turns a file's bytes into text, whatever it was saved as."""

import codecs
import logging
import re
import unicodedata

from ..model.errors import InputError, LimitError, Source

MAX_LINES = 5_000_000

_log = logging.getLogger("lockwright")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A legacy file names no code page. The first language whose letters cover the text gives it away.
_ALPHABETS = (
    ("Windows-1250", "áéíóöőúüű"),
    ("Windows-1252", "æøåäöéüß"),
    ("Windows-1252", "àâçèéêëîïôùûüœ"),
    ("Windows-1250", "áäčďéěíĺľňóôřŕšťúůýž"),
    ("Windows-1250", "ąćęłńóśźż"),
    ("Windows-1250", "čćđšž"),
    ("Windows-1250", "ăâîşţ"),
    ("Windows-1252", "áàâãçéèêíìñóòôõúùü"),
)
_SIGNS = "„“”‚‘’«»–—…•·‰°§€£©®±×²³½µ´\xa0\xad"
_ASCII = bytes(range(128))
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xc5[\x90\x91\xb0\xb1]|\xe2\x80[\x80-\xbf]")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\xad"
_END_OF_FILE = "\x1a"


def text_of(name: str, data: bytes) -> str:
    """The plain text, with line feeds for line ends."""
    text = _decoded(name, data)
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise LimitError(f"the file has more than the limit of {MAX_LINES:,} lines", Source(name))
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip(_END_OF_FILE)
    if (zero := text.find("\0")) >= 0:
        raise InputError("this is not a text file: it has a zero byte", Source(name, text.count("\n", 0, zero) + 1))
    return plain(text)


def plain(text: str) -> str:
    """Composed (NFC), and without the invisible characters that pasting leaves."""
    if text.isascii():
        return text
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return unicodedata.normalize("NFC", text)


def _decoded(name: str, data: bytes) -> str:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"the file is not valid {encoding.removesuffix('-sig').upper()}, at byte {error.start}"
            raise InputError(cause, Source(name)) from None
        place = Source(name, data.count(b"\n", 0, error.start) + 1)
    if b"\0" in data:
        raise InputError("this is not a text file", Source(name))
    if _UTF8_LETTER.search(data):
        raise InputError("the text mixes UTF-8 with another encoding", place, "Retype this line's accents.")
    if not (page := _code_page(data)):
        raise InputError("the text is not UTF-8, and its code page is unclear", place, "Save it as UTF-8.")
    _log.warning("%s is not UTF-8; read as %s. Save it as UTF-8 if a name looks wrong.", name, page)
    return data.decode(page)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:200]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 4 else None


def _code_page(data: bytes) -> str | None:
    odd = bytes(set(data.translate(None, _ASCII)))
    for page, letters in _ALPHABETS:
        if set(odd.decode(page, "replace")) <= {*letters, *letters.upper(), *_SIGNS}:
            return page
    return None
