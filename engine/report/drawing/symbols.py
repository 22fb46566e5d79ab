"""The symbols of a schematic. Each is a list of parts; schematic.css gives every style its look."""

from collections.abc import Sequence
from typing import NamedTuple

from .geometry import Box, Place, Pose, circle, outline, stroke

SIGNAL_OFFSET = 15

_MAST = 7
_HEAD = 11
_HEADS = ("shunt", "repeater", "distant", "main")


class Part(NamedTuple):
    """SVG path data, and the box that labels must stay out of."""

    style: str
    path: str
    box: Box


def _line(style: str, places: Sequence[Place]) -> Part:
    return Part(style, stroke(places), Box.around(places, 1))


def _area(style: str, places: Sequence[Place]) -> Part:
    return Part(style, outline(places), Box.around(places, 1))


def _disc(style: str, centre: Place, radius: float) -> Part:
    return Part(style, circle(centre, radius), Box.around([centre], radius + 1))


def signal_length(roles: Sequence[str]) -> int:
    return _MAST + _HEAD * sum(role in roles for role in _HEADS)


def signal(pose: Pose, roles: Sequence[str]) -> list[Part]:
    """Lies on the right of the track, with its head in the direction of travel."""
    foot = Pose(*pose.at(0, SIGNAL_OFFSET), pose.dx, pose.dy)
    parts = [_line("line", foot.shape((0, -5), (0, 5))), _line("line", foot.shape((0, 0), (_MAST + 1, 0)))]
    for index, role in enumerate(role for role in _HEADS if role in roles):
        head = Pose(*foot.at(_MAST + _HEAD * index + 5), pose.dx, pose.dy)
        if role == "main":
            parts.append(_disc("solid", head.at(), 5))
        elif role == "shunt":
            parts.append(_area("hollow", head.shape((-4, -4), (5, -4), (5, 4), (-4, 4))))
        else:
            parts.append(_area("hollow", head.shape((-4, -5), (6, 0), (-4, 5))))
        if role == "repeater":
            parts.append(_line("line", head.shape((6, -5), (6, 5))))
    return [part._replace(style=f"{part.style} virtual") for part in parts] if "virtual" in roles else parts


def detector(pose: Pose) -> list[Part]:
    return [_line("line", pose.shape((0, -5), (0, 5)))]


def derailer(pose: Pose, both_ways: bool) -> list[Part]:
    """A wedge that points the way of the movement it stops."""
    corners = ((-8, 0), (0, -6), (8, 0), (0, 6)) if both_ways else ((-6, -6), (7, 0), (-6, 6))
    return [_area("solid", pose.shape(*corners))]


def road(top: Place, bottom: Place, verge: float = 24) -> list[Part]:
    (x, y0), (_, y1) = top, bottom
    left, middle, right = ([(x + across, y0 - verge), (x + across, y1 + verge)] for across in (-7, 0, 7))
    return [_area("ground", left + right[::-1]), _line("thin", left), _line("thin", right), _line("marking", middle)]


def platform(corners: Sequence[Place]) -> list[Part]:
    return [_area("ground edged", [(x, y - 4) for x, y in corners] + [(x, y - 9) for x, y in reversed(corners)])]


def button(pose: Pose) -> list[Part]:
    return [_disc("hollow", pose.at(), 5.5), _disc("solid", pose.at(), 1.5)]


def buffer(outward: Pose) -> list[Part]:
    return [_line("track", outward.shape((5, -7), (0, -7), (0, 7), (5, 7)))]


def border(outward: Pose) -> list[Part]:
    return [_line("line", outward.shape((ahead - 5, -5), (ahead, 0), (ahead - 5, 5))) for ahead in (1, 6)]


def blades(legs: Sequence[Pose]) -> list[Part]:
    """Fills the angle between the legs, which are given as they leave the toe."""
    across = 17 if sum(leg.dy != 0 for leg in legs) < 2 else 12
    return [_area("blades", [legs[0].at(), *(leg.at(across / abs(leg.dx)) for leg in legs)])]


def slip_curve(one: Pose, other: Pose) -> list[Part]:
    """The curve of a slip, between two tracks that leave its middle."""
    start, end = one.at(24), other.at(24)
    (x0, y0), (x1, y1) = start, end
    bulge = 4 if y0 + y1 > 2 * one.y else -4
    inner = [(x0 + (x1 - x0) * share, y0 + (y1 - y0) * share + bulge) for share in (0.2, 0.8)]
    return [_line("line", [start, *inner, end])]


def bridge(over: Pose) -> list[Part]:
    deck = _area("deck", over.shape((-12, -6), (12, -6), (12, 6), (-12, 6)))
    walls = [over.shape((-16, 10 * side), (-12, 6 * side), (12, 6 * side), (16, 10 * side)) for side in (-1, 1)]
    return [deck, _line("track", over.shape((-13, 0), (13, 0))), *(_line("line", wall) for wall in walls)]


def arrow(pose: Pose, size: float = 6) -> str:
    return outline(pose.shape((-size, -size), (size, 0), (-size, size), (-size / 3, 0)))


def overlap_end(pose: Pose) -> str:
    """A bracket that opens towards the signal."""
    return stroke(pose.shape((-4, -7), (0, -7), (0, 7), (-4, 7)))


def flank_limit(pose: Pose) -> str:
    return "".join(stroke(pose.shape((ahead, -7), (ahead, 7))) for ahead in (-2, 2))


def open_flank(pose: Pose) -> str:
    return stroke(pose.shape((-6, -6), (6, 6))) + stroke(pose.shape((-6, 6), (6, -6)))
