"""Tells a file's format from its first bytes."""

import re
from typing import Literal

from .files import File

Syntax = Literal["zip", "xml", "json", "bahn", "bahn table", "text"]

_HEAD_BYTES = 1 << 16
_BYTE_ORDER_MARKS = b"\xef\xbb\xbf\xfe\xff"
_PREAMBLE = (b"#", b"//", b"---", b"%", b"```")  # where a format allows none, its own parser points at the line


def syntax_of(file: File) -> Syntax:
    if file.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    # Without its zero bytes, the ASCII in UTF-16 reads like any other.
    head = file.data[:_HEAD_BYTES].replace(b"\0", b"").lstrip(_BYTE_ORDER_MARKS + b" \t\r\n")
    lines = (line.strip() for line in head.splitlines())
    first = next((line for line in lines if line and not line.startswith(_PREAMBLE)), b"")
    if first.startswith(b"<"):
        return "xml"
    if first.startswith((b"{", b"[")):
        return "json"
    if re.match(rb"module\b", first):
        return "bahn"
    return "bahn table" if re.match(rb"""["']?interlocking-table\b""", first) else "text"
