"""Parses SWTbahn's `config.bahn` into groups of words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ....model.errors import InputError, LimitError, Source
from ...files import File, refuse_larger

MAX_BYTES = 5 * 2**20
MAX_DEPTH = 20

_WORD = re.compile(r"--|[^\s#-]+(?:-(?!-)[^\s#-]*)*|-")
_OPENERS = {
    *("module", "boards", "features", "segments", "signals", "points", "peripherals", "reversers"),
    *("blocks", "platforms", "crossings", "layout", "trains", "calibration"),
}


class Word(NamedTuple):
    text: str
    source: Source

    def error(self, cause: str, help: str = "") -> InputError:
        return InputError(cause, self.source, help)


@dataclass
class Group:
    """A keyword with what stands between it and its `end`."""

    keyword: Word
    words: list[Word] = field(default_factory=list)
    groups: list["Group"] = field(default_factory=list)

    def each(self, *keywords: str) -> Iterator["Group"]:
        return (group for group in self.groups if group.keyword.text in keywords)

    def around(self, keyword: str, before: int) -> Iterator[tuple[Word, Word]]:
        """For each use of a keyword, the word that stands some places before it, and the one after it."""
        for index, word in enumerate(self.words):
            if word.text == keyword:
                if not before <= index < len(self.words) - 1:
                    raise word.error(f"{keyword} lacks what goes before or after it")
                yield self.words[index - before], self.words[index + 1]


def parse(file: File) -> Group:
    """The module."""
    refuse_larger(file, MAX_BYTES, "config.bahn")
    stack = [Group(Word("", Source(file.name)))]
    for number, line in enumerate(file.text().split("\n"), 1):
        for found in _WORD.finditer(re.split("#|//", line)[0]):
            word = Word(found[0], Source(file.name, number, found.start() + 1, line))
            if word.text in _OPENERS:
                stack[-1].groups.append(Group(word))
                stack.append(stack[-1].groups[-1])
                if len(stack) > MAX_DEPTH:
                    raise LimitError(f"groups are nested deeper than the limit of {MAX_DEPTH}", word.source)
            elif len(stack) == 1:
                raise word.error(f"unexpected {word.text[:40]} outside the module")
            elif word.text == "end":
                stack.pop()
            else:
                stack[-1].words.append(word)
    if len(stack) > 1:
        raise stack[-1].keyword.error(f"{stack[-1].keyword.text} lacks its end")
    if len(stack[0].groups) != 1:
        raise InputError("the file must hold exactly one module", Source(file.name))
    return stack[0].groups[0]
