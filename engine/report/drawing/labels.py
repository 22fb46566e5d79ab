"""Finds a free place for each label."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, pairwise
from typing import NamedTuple

from .geometry import Box, Place, stroke

HEIGHT = 13

_FONT_SIZE = 11
_LONGEST_NAME = 28
_CELL = 64
_TRACK_ROOM = 4
_NEAR = 4
# Widths in ems that hold for Arial, Helvetica and their substitutes, bold or not.
_WIDTHS = {
    **dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZ&w", 0.78),
    **dict.fromkeys("abcdeghknopqsuvxyz0123456789J_=+<>#", 0.61),
    **dict.fromkeys("fijlrtI.,:;/'()[]-! ", 0.39),
}


class Label(NamedTuple):
    """`leader` is what a label that found no room beside its element points back to."""

    text: str
    box: Box
    leader: Place | None = None

    @property
    def leader_line(self) -> str:
        """Path data. It ends at the edge of the label."""
        return stroke([self.leader, self.box.nearest(self.leader)]) if self.leader else ""


def shown(name: str) -> str:
    """The name on one line, cut in the middle if it is very long."""
    text = "".join(letter if letter.isprintable() else "\ufffd" for letter in name)
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[: half - 1]}…{text[-half:]}"


def width(name: str) -> int:
    letters = (letter for letter in unicodedata.normalize("NFD", shown(name)) if not unicodedata.combining(letter))
    return math.ceil(_FONT_SIZE * sum(_WIDTHS.get(letter, 1.05) for letter in letters)) + 2


class Sheet:
    """What is on the page so far."""

    def __init__(self) -> None:
        self.boxes: list[Box] = []
        self._cells: dict[tuple[int, int], list[Box]] = defaultdict(list)

    def cover(self, box: Box) -> None:
        self.boxes.append(box)
        for cell in _cells(box):
            self._cells[cell].append(box)

    def cover_line(self, corners: Sequence[Place]) -> None:
        for (x0, y0), (x1, y1) in pairwise(corners):
            parts = math.ceil(abs(y1 - y0) / 4) if x0 != x1 and y0 != y1 else 1
            places = [(x0 + (x1 - x0) * part / parts, y0 + (y1 - y0) * part / parts) for part in range(parts + 1)]
            for pair in pairwise(places):
                self.cover(Box.around(pair, _TRACK_ROOM if parts == 1 else _TRACK_ROOM - 2))

    def label(self, name: str, anchor: Place, wanted: Iterable[Place]) -> Label:
        """Centres the name on the first free place of those wanted, or else as near to the anchor as there is room."""
        half = width(name) / 2
        for (x, y), far in chain(((place, False) for place in wanted), _rings(anchor, half)):
            box = Box(x - half, y - HEIGHT / 2, x + half, y + HEIGHT / 2)
            if not any(box.meets(other) for cell in _cells(box) for other in self._cells.get(cell, ())):
                self.cover(box)
                return Label(shown(name), box, anchor if far else None)
        raise AssertionError("the rings have no end")


def _rings(anchor: Place, half: float) -> Iterator[tuple[Place, bool]]:
    for ring in count(1):
        across, down = half + 4 * ring, HEIGHT / 2 + 4 * ring
        for dx, dy in ((0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1), (1, 0), (-1, 0)):
            yield (anchor[0] + dx * across, anchor[1] + dy * down), ring > _NEAR


def _cells(box: Box) -> Iterator[tuple[int, int]]:
    for column in range(int(box.left // _CELL), int(box.right // _CELL) + 1):
        for row in range(int(box.top // _CELL), int(box.bottom // _CELL) + 1):
            yield column, row
