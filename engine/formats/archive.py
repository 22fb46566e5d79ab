"""Unpacks zip archives within limits."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator

from ..model.errors import InputError, LimitError, Source
from .files import File

MAX_UNPACKED_BYTES = 300 * 2**20
MAX_MEMBERS = 10_000

_DIRECTORY_ENTRY = b"PK\x01\x02"
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # the library unpacks the others in one go


def members(file: File, wanted: Callable[[str], bool] = bool) -> Iterator[File]:
    """The wanted files of an archive, one at a time, under their names in it."""
    place = Source(file.name)
    if file.data.count(_DIRECTORY_ENTRY) > MAX_MEMBERS:
        raise LimitError(f"the zip archive has more than the limit of {MAX_MEMBERS:,} files", place)
    try:
        with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
            entries = [entry for entry in archive.infolist() if wanted(entry.filename)]
            if sum(entry.file_size for entry in entries) > MAX_UNPACKED_BYTES:
                raise LimitError(f"the file unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB", place)
            for entry in entries:
                if entry.compress_type not in _BOUNDED_METHODS:
                    raise InputError("the zip archive is packed by an unusual method", place, "Use deflate.")
                with archive.open(entry) as stream:
                    data = stream.read(entry.file_size + 1)  # never more than it claims to hold
                yield File(entry.filename, data)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError) as error:
        raise InputError(f"the zip archive cannot be unpacked: {error}", place) from error
