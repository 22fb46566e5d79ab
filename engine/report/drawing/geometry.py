"""Places, boxes and lines on the page, in pixels. `y` grows downward."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

Place = tuple[float, float]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, places: Iterable[Place], margin: float = 0) -> "Box":
        xs, ys = zip(*places, strict=True)
        return cls(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    @property
    def corners(self) -> tuple[Place, Place]:
        return (self.left, self.top), (self.right, self.bottom)

    @property
    def middle(self) -> Place:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def nearest(self, place: Place) -> Place:
        return min(max(place[0], self.left), self.right), min(max(place[1], self.top), self.bottom)

    def meets(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


class Pose(NamedTuple):
    """A place, and a unit vector that points ahead."""

    x: float
    y: float
    dx: float = 1
    dy: float = 0

    def at(self, ahead: float = 0, right: float = 0) -> Place:
        return self.x + ahead * self.dx - right * self.dy, self.y + ahead * self.dy + right * self.dx

    def facing(self, direction: int) -> "Pose":
        return Pose(self.x, self.y, self.dx * direction, self.dy * direction)

    def shape(self, *offsets: Place) -> list[Place]:
        return [self.at(*offset) for offset in offsets]


class Line:
    """A polyline, measured from its first corner."""

    def __init__(self, corners: Sequence[Place]) -> None:
        self.corners = [corners[0], *(b for a, b in pairwise(corners) if a != b)]
        self._distances = [0.0, *accumulate(math.dist(a, b) for a, b in pairwise(self.corners))]
        self.length = self._distances[-1]

    def pose(self, distance: float) -> Pose:
        index = max(1, min(bisect_right(self._distances, distance), len(self.corners) - 1))
        (x0, y0), (x1, y1) = self.corners[index - 1 : index + 1]
        length = self._distances[index] - self._distances[index - 1]
        start = Pose(x0, y0, (x1 - x0) / length, (y1 - y0) / length)
        return Pose(*start.at(distance - self._distances[index - 1]), start.dx, start.dy)

    def between(self, start: float, end: float) -> list[Place]:
        low, high = sorted((start, end))
        inner = [corner for corner, at in zip(self.corners, self._distances, strict=True) if low < at < high]
        return [self.pose(start).at(), *(inner if start < end else inner[::-1]), self.pose(end).at()]


def interpolate(known: Sequence[tuple[float, float]], at: float) -> float:
    """The value between the nearest known pairs, which are in order; beyond them, the first or the last value."""
    index = bisect_right(known, (at, math.inf))
    if index in (0, len(known)):
        return known[min(index, len(known) - 1)][1]
    (before, low), (after, high) = known[index - 1 : index + 1]
    return low + (high - low) * (at - before) / (after - before)


def number(value: float) -> str:
    return f"{round(value, 1) + 0:.1f}".removesuffix(".0")


def stroke(places: Sequence[Place]) -> str:
    """SVG path data for an open line, without the corners that it runs straight through."""
    kept = [places[0]]
    for here, after in pairwise(places[1:]):
        (x0, y0), (x1, y1), (x2, y2) = kept[-1], here, after
        if abs((x1 - x0) * (y2 - y1) - (y1 - y0) * (x2 - x1)) > 0.01:
            kept.append(here)
    return "M" + " ".join(f"{number(x)},{number(y)}" for x, y in (*kept, places[-1]))


def outline(places: Sequence[Place]) -> str:
    return stroke(places) + "Z"


def circle(centre: Place, radius: float) -> str:
    arc = f"a{radius},{radius} 0 1 0 "
    return f"M{number(centre[0] - radius)},{number(centre[1])}{arc}{2 * radius},0{arc}{-2 * radius},0Z"


def frame(box: Box, radius: float = 6) -> str:
    """The box with round corners."""
    across, down = box.right - box.left - 2 * radius, box.bottom - box.top - 2 * radius
    arc, r = f"a{radius},{radius} 0 0 1 ", radius
    upper = f"h{number(across)}{arc}{r},{r}v{number(down)}{arc}{-r},{r}"
    lower = f"h{number(-across)}{arc}{-r},{-r}v{number(-down)}{arc}{r},{-r}"
    return f"M{number(box.left + radius)},{number(box.top)}{upper}{lower}Z"
