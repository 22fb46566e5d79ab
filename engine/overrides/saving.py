"""Writes typed statements as a rules file that means the same from where it is saved."""

import os
from pathlib import Path

from ..formats.files import EXAMPLE_PREFIX
from ..formats.syntax import quote, unquote
from ..model.errors import InputError, Source
from .rulebook import DEFAULT_PROFILE, Chapter, Rulebook
from .statements import parse, words


def saved(beneath: Rulebook, typed: str, target: Path) -> str:
    """Saving over a file that the statements build on would lose that file's own."""
    if any(
        not chapter.bundled and Path(chapter.file.name).resolve() == target.resolve() for chapter in beneath.chapters
    ):
        raise InputError("the session builds on this file", Source(str(target)), "Save under another name.")
    direct = [chapter for chapter in beneath.chapters if not any(chapter in other.used for other in beneath.chapters)]
    lines = [f"use {name}" for chapter in direct if (name := _name(chapter, target.parent)) != DEFAULT_PROFILE]
    return "".join(f"{line}\n" for line in [*lines, *_relocated(typed, target.parent)])


def _name(chapter: Chapter, folder: Path) -> str:
    return chapter.file.name.removesuffix(".rules") if chapter.bundled else _seen_from(chapter.file.name, folder)


def _seen_from(path: str, folder: Path) -> str:
    if path.startswith(EXAMPLE_PREFIX) or Path(path).is_absolute():
        return quote(path)
    return quote(Path(os.path.relpath(path, folder)).as_posix())


def _relocated(typed: str, folder: Path) -> list[str]:
    lines = typed.split("\n") if typed else []
    for statement in parse(typed, "")[0]:
        if statement.verb in ("use", "include"):
            token = words(statement.body)[0]
            if token.type == "QUOTED" or "." in token:
                row = statement.place(token).line - 1
                lines[row] = lines[row].replace(token, _seen_from(unquote(token), folder), 1)
    return lines
