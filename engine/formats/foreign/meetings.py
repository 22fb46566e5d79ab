"""Works out what kind of node stands where some rails meet, from the runs that are possible between them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from ...model.errors import InputError, Source
from ...model.layout import LEGS, Crossing, Joint, Leg, Node, Point, Slip, ThreeWay
from .rails import End

Pair = frozenset[End]
_SAME_BEARING = 1e-6


@dataclass
class Meeting:
    """`runs` join the ends. The other fields are what else the file tells; a bearing is an anticlockwise angle."""

    ends: list[End] = field(default_factory=list)
    runs: set[Pair] = field(default_factory=set)
    straight: set[Pair] = field(default_factory=set)
    beside: set[Pair] = field(default_factory=set)
    left: set[End] = field(default_factory=set)
    right: set[End] = field(default_factory=set)
    bearings: dict[End, float] = field(default_factory=dict)

    def reached_from(self, end: End) -> list[End]:
        return [other for other in self.ends if pair(end, other) in self.runs]


@dataclass(frozen=True)
class Shape:
    """`fields` are those of `kind` that follow from the shape. `guessed` is set where left and right do not."""

    kind: type[Node]
    ports: dict[str, End]
    fields: dict[str, Any] = field(default_factory=dict)
    guessed: bool = False


def pair(first: End, second: End) -> Pair:
    return frozenset((first, second))


def bearing(points: Iterable[Sequence[float]]) -> float | None:
    """Of the first stretch of a line."""
    origin, *others = list(points) or [(0, 0)]
    steps = ((point[0] - origin[0], point[1] - origin[1]) for point in others)
    return next((math.atan2(dy, dx) for dx, dy in steps if dx or dy), None)


def shape_of(meeting: Meeting, what: str, source: Source | None) -> Shape:
    ends = sorted(meeting.ends, key=lambda end: -len(meeting.reached_from(end)))
    match [len(meeting.reached_from(end)) for end in ends]:
        case [1, 1]:
            return Shape(Joint, {"a": ends[0], "b": ends[1]})
        case [2, 1, 1]:
            (left, right), guessed = _from_the_left(meeting, ends[1:])
            straight = _straight_leg(meeting, ends[0], left, right)
            return Shape(Point, {"tip": ends[0], "left": left, "right": right}, {"straight": straight}, guessed)
        case [3, 1, 1, 1]:
            legs, guessed = _from_the_left(meeting, ends[1:])
            return Shape(ThreeWay, dict(zip(ThreeWay.ports, [ends[0], *legs], strict=True)), guessed=guessed)
        case [1, 1, 1, 1]:
            return _diamond(meeting)
        case [2, 2, 1, 1]:
            return _single_slip(meeting, *ends[:2])
        case [2, 2, 2, 2]:
            return _double_slip(meeting)
    cause = f"{what} joins {len(ends)} track ends by {len(meeting.runs)} runs, which makes no point, crossing or slip"
    raise InputError(cause, source)


def _from_the_left(meeting: Meeting, ends: Sequence[End]) -> tuple[list[End], bool]:
    """The ends as seen from the node, and whether that order is a guess."""
    stated = {end: (end in meeting.right) - (end in meeting.left) for end in ends}
    if len(set(stated.values())) == len(ends):
        return sorted(ends, key=stated.__getitem__), False
    if all(end in meeting.bearings for end in ends):
        turns = {end: _turn(meeting.bearings[end], meeting.bearings[ends[0]]) for end in ends}
        if all(abs(a - b) > _SAME_BEARING for a, b in combinations(turns.values(), 2)):
            return sorted(ends, key=turns.__getitem__), False
    return sorted(ends, key=stated.__getitem__), True


def _turn(old: float, new: float) -> float:
    return math.remainder(new - old, math.tau)


def _bend(meeting: Meeting, first: End, second: End) -> float:
    """The angle by which the run between two ends departs from the straight, or 0 if that is unknown."""
    if first not in meeting.bearings or second not in meeting.bearings:
        return 0
    return math.pi - abs(_turn(meeting.bearings[first], meeting.bearings[second]))


def _straight_leg(meeting: Meeting, tip: End, *legs: End) -> Leg | None:
    stated = [name for name, leg in zip(LEGS, legs, strict=True) if pair(tip, leg) in meeting.straight]
    if meeting.straight:
        return stated[0] if len(stated) == 1 else None
    left, right = (_bend(meeting, tip, leg) for leg in legs)
    return "left" if left < right / 2 else "right" if right < left / 2 else None


def _diamond(meeting: Meeting) -> Shape:
    a1 = meeting.ends[0]
    (b1,) = meeting.reached_from(a1)
    others = [end for end in meeting.ends if end not in (a1, b1)]
    for lies_beside in (
        lambda end: pair(a1, end) in meeting.beside,
        lambda end: _bend(meeting, a1, end) > math.pi / 2,
    ):
        if len(found := list(filter(lies_beside, others))) == 1:
            (a2,), guessed = found, False
            break
    else:
        a2, guessed = min(others, key=lambda end: end.direction != a1.direction), True
    return Shape(Crossing, {"a1": a1, "a2": a2, "b1": b1, "b2": meeting.reached_from(a2)[0]}, guessed=guessed)


def _single_slip(meeting: Meeting, *curve: End) -> Shape:
    """The curve runs from a1, which lies left of its neighbour, to b2, which lies right of its own."""
    far = {end: next(other for other in meeting.reached_from(end) if other not in curve) for end in curve}
    a1, b2 = curve
    (leftmost, _), guessed = _from_the_left(meeting, [a1, far[b2]])
    if leftmost is not a1:
        a1, b2 = b2, a1
    return Shape(Slip, {"a1": a1, "a2": far[b2], "b1": far[a1], "b2": b2}, {"double": False}, guessed)


def _double_slip(meeting: Meeting) -> Shape:
    far = meeting.reached_from(meeting.ends[0])
    (a1, a2), near_guessed = _from_the_left(meeting, meeting.reached_from(far[0]))
    (b1, b2), far_guessed = _from_the_left(meeting, far)
    if pair(a1, b2) in meeting.straight or pair(a2, b1) in meeting.straight:
        b1, b2 = b2, b1
    guessed = near_guessed or (far_guessed and not meeting.straight)
    return Shape(Slip, {"a1": a1, "a2": a2, "b1": b1, "b2": b2}, {"double": True}, guessed)
