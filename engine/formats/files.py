"""The one place where users' files are opened, decoded and written."""

import codecs
import logging
import os
import tempfile
import unicodedata
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from ..model.errors import InputError, LimitError, Source, suggest

MAX_FILE_BYTES = 100 * 2**20
EXAMPLE_PREFIX = "example:"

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


class File(NamedTuple):
    """A file's bytes, and the name under which messages refer to it."""

    name: str
    data: bytes

    def text(self) -> str:
        """The text, composed (NFC) and with plain line feeds, whatever it was saved as."""
        text = unicodedata.normalize("NFC", _decode(self))
        return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def read(path: str | os.PathLike[str], example_suffix: str = ".station") -> File:
    """Reads a path, or `example:NAME` from the bundled files."""
    name = os.fspath(path)
    if name.startswith(EXAMPLE_PREFIX):
        return bundled("lockwright.stations", name.removeprefix(EXAMPLE_PREFIX), example_suffix, "example")
    try:
        with Path(name).open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {_cause(error)}", Source(name)) from error
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB", Source(name))
    return File(name, data)


def bundled_names(package: str, suffix: str) -> list[str]:
    entries = resources.files(package).iterdir()
    return sorted(entry.name.removesuffix(suffix) for entry in entries if entry.name.endswith(suffix))


def bundled(package: str, name: str, suffix: str, noun: str) -> File:
    name, known = name.removesuffix(suffix), bundled_names(package, suffix)
    if name not in known:
        raise InputError(
            f"there is no {noun} {name}", help=f"{suggest(name, known)} There are: {', '.join(known)}.".strip()
        )
    return File(name + suffix, (resources.files(package) / (name + suffix)).read_bytes())


def write(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Writes the file whole or not at all."""
    data = content.encode() if isinstance(content, str) else content
    try:
        target = Path(path)
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a device or a pipe must not be replaced
        else:
            _replace(target.resolve(), data)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write the file: {_cause(error)}", Source(os.fspath(path))) from error


def _replace(target: Path, data: bytes) -> None:
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".lockwright-") as folder:
        draft = Path(folder) / target.name
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _decode(file: File) -> str:
    marked = next((encoding for mark, encoding in _MARKS if file.data.startswith(mark)), None)
    encoding = marked or _unmarked_utf16(file.data)
    try:
        text = file.data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"the file is not valid {encoding}, at byte {error.start}", Source(file.name)) from error
        text = _decode_legacy(file, error.start)
    if "\0" in text:
        raise InputError("this is not a text file", Source(file.name))
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:200]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 4 else None


def _decode_legacy(file: File, first_odd_byte: int) -> str:
    readings = {page: file.data.decode(page, "replace") for page in ("Windows-1250", "Windows-1252")}
    for page, alphabet in _ALPHABETS:
        letters = {letter.lower() for letter in set(readings[page]) if letter.isalpha() and not letter.isascii()}
        if letters <= set(alphabet) and "\ufffd" not in readings[page]:
            if len(set(readings.values())) > 1:
                _log.warning("%s is not UTF-8; read as %s. Save it as UTF-8 if a name looks wrong.", file.name, page)
            return readings[page]
    line = file.data.count(b"\n", 0, first_odd_byte) + 1
    raise InputError(
        "the text is not UTF-8, and its code page is unclear", Source(file.name, line), "Save it as UTF-8."
    )
