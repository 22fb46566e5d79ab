"""What a document was made from, so that a signature on it means something."""

from collections.abc import Sequence
from hashlib import sha256
from importlib.metadata import version
from pathlib import PurePath

from ..formats.files import File


def maker() -> str:
    return f"Lockwright {version('lockwright')}"


def fingerprints(inputs: Sequence[File]) -> list[tuple[str, str]]:
    """Each file's name, without the folder that it happened to lie in, and its SHA-256."""
    return [(PurePath(file.name).name, sha256(file.data).hexdigest()) for file in inputs]
