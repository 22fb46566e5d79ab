"""By which end of a station each line leaves, worked out from bearings where the file does not say."""

import cmath
from collections import defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...model.errors import InputError, Problem
from ...model.wording import counted, in_order, some
from ..network import Line, Place, Side

_MOST_STATIONS_SEARCHED = 20

_End = tuple[int, int]
"""A line's number, and 0 or 1 for its first or second station."""


def with_sides(lines: Sequence[Line], places: Mapping[str, Place]) -> tuple[Line, ...]:
    """The lines with every side that can be told. A station has sides for all of its lines or for none."""
    ends: dict[str, list[_End]] = defaultdict(list)
    neighbours: dict[str, list[str]] = defaultdict(list)
    for number, line in enumerate(lines):
        for end, station in enumerate(line.stations):
            ends[station].append((number, end))
            neighbours[station].append(line.stations[1 - end])

    sides = [list(line.sides) for line in lines]
    problems = []
    for station, here in ends.items():
        given = [lines[number].sides[end] for number, end in here]
        if all(given):
            continue
        bearings = [_bearing(station, neighbour, neighbours, places) for neighbour in neighbours[station]]
        inferred = _split(bearings, given)
        for (number, end), side, guess in zip(here, given, inferred, strict=True):
            sides[number][end] = side or guess
            if any(given) and not (side or guess):
                cause = f"the side at {station} is missing, though another line there has one"
                problems.append(Problem(cause, lines[number].source, "Give a side to all its lines, or to none."))
    if problems:
        raise InputError.of(problems)
    return tuple(replace(line, sides=(one, other)) for line, (one, other) in zip(lines, sides, strict=True))


def _bearing(station: str, towards: str, neighbours: Mapping[str, list[str]], places: Mapping[str, Place]) -> complex:
    """The direction of the first station that way which has a position of its own; 0 if there is none."""
    if station not in places:
        return 0
    seen, waiting = {station}, deque([towards])
    while waiting and len(seen) <= _MOST_STATIONS_SEARCHED:
        if (other := waiting.popleft()) not in seen:
            if other in places and (way := places[station].offset(places[other])):
                return way / abs(way)
            seen.add(other)
            waiting += sorted(neighbours[other])
    return 0


def _split(bearings: Sequence[complex], given: Sequence[Side | None]) -> list[Side | None]:
    """Parts the lines across the station's axis. Side `a` is the western one, unless given sides say otherwise."""
    pairs = list(zip(bearings, given, strict=True))
    if any(given):
        axis = sum(bearing if side == "b" else -bearing for bearing, side in pairs if side)
    elif all(bearings):
        # Squaring makes opposite bearings equal, so the root of the sum is the line that fits them all best.
        axis = cmath.sqrt(sum(bearing**2 for bearing in bearings)) or bearings[0]
    else:
        axis = 0
    return [("b" if (bearing / axis).real > 0 else "a") if axis and bearing else None for bearing in bearings]


def notes_on_sides(given: Sequence[Line], sided: Sequence[Line]) -> list[str]:
    def lacking(lines: Sequence[Line]) -> set[str]:
        ends = (end for line in lines for end in zip(line.stations, line.sides, strict=True))
        return {station for station, side in ends if not side}

    if not any(side for line in sided for side in line.sides):
        return ["No reversal time is charged: give the columns from_side and to_side, or positions with --places."]
    free, notes = lacking(sided), []
    if inferred := lacking(given) - free:
        notes.append(f"The sides of {counted(len(inferred), 'station')} are inferred from the bearings of the lines.")
    if free:
        where = f"{counted(len(free), 'station')} with unknown sides"
        notes.append(f"No reversal time is charged at {where}: {some(in_order(free))}.")
    return notes
