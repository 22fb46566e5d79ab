"""The one place where users' files are opened and written."""

import errno
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from ..model.errors import InputError, LimitError, Source, suggest
from .decoding import text_of

MAX_FILE_BYTES = 300 * 2**20
EXAMPLE_PREFIX = "example:"

_CHUNK_BYTES = 2**20
_OPEN_STREAM = re.compile(r"/dev/(stdout|stderr|fd/\d+)|/proc/self/fd/\d+")


class File(NamedTuple):
    """A file's bytes, and the name under which messages refer to it."""

    name: str
    data: bytes

    def text(self) -> str:
        return text_of(self.name, self.data)


def read(path: str | os.PathLike[str], example_suffix: str = ".station") -> File:
    """Reads a path, or `example:NAME` from the bundled files."""
    name = os.fspath(path)
    if name.startswith(EXAMPLE_PREFIX):
        return bundled("lockwright.stations", name.removeprefix(EXAMPLE_PREFIX), example_suffix, "example")
    data = bytearray()
    try:
        with Path(name).open("rb") as stream:
            while len(data) <= MAX_FILE_BYTES and (chunk := stream.read(_CHUNK_BYTES)):  # a pipe tells no size
                data += chunk
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {_cause(error)}", Source(name)) from error
    if len(data) > MAX_FILE_BYTES:
        raise LimitError(f"the file is larger than the limit of {MAX_FILE_BYTES >> 20} MiB", Source(name))
    return File(os.fsencode(name).decode(errors="replace"), bytes(data))  # a path need not be Unicode


def refuse_larger(file: File, most_bytes: int, kind: str) -> None:
    """For formats that are slow to parse, and never large."""
    if len(file.data) > most_bytes:
        raise LimitError(f"the file is larger than the limit of {most_bytes >> 20} MiB for {kind}", Source(file.name))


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


def write(path: str | os.PathLike[str], content: str | bytes | Iterator[str]) -> None:
    """Writes the file whole or not at all. A link is followed, and a file that is there keeps its permissions."""
    name, target = os.fspath(path), Path(path)
    data = encoded(content)
    try:
        if name.endswith(("/", os.sep)):
            raise IsADirectoryError("this names a folder")
        if _OPEN_STREAM.fullmatch(name) or (target.exists() and not target.is_file()):
            with target.open("ab") as stream:  # a device, a pipe or a redirection must not be replaced
                stream.writelines(data)
        else:
            _replace(Path(os.path.realpath(target)), data)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot write the file: {_cause(error)}", Source(name)) from error


def encoded(content: str | bytes | Iterator[str]) -> Iterator[bytes]:
    """A large result comes in parts, so that it is never held whole."""
    for part in [content] if isinstance(content, str | bytes) else content:
        yield part.encode(errors="replace") if isinstance(part, str) else part


def refuse_overwriting(output: str, inputs: Iterable[str]) -> None:
    for name in inputs:
        with suppress(OSError, ValueError):
            if Path(output).is_file() and Path(output).samefile(name):
                raise InputError("the output would overwrite an input", Source(output), "Give -o another name.")


def _replace(target: Path, data: Iterator[bytes]) -> None:
    if not target.parent.is_dir():
        raise FileNotFoundError("its folder does not exist")
    if target.is_symlink():
        raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".lockwright-") as folder:
        draft = Path(folder) / target.name
        with draft.open("wb") as stream:
            stream.writelines(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
