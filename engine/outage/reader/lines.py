"""The lines of a network and their speeds, in our own columns or those of the European register."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from statistics import median

from ...formats import delimited
from ...formats.delimited import Row, Sheet
from ...formats.files import File
from ...model.errors import InputError, LimitError, Source
from ...model.wording import in_order, some, tidy
from ..network import Line, Side

MAX_LINES = 50_000
MAX_LENGTH = 10_000
MAX_SPEED = 1_000
MIN_SPEED = 1

_REGISTER_LENGTH = "sectionlength"
_ALIASES = {"source": "from", "target": "to", _REGISTER_LENGTH: "length_km", "sectionspeed": "speed_kmh"}
_SIDES: Mapping[str, Side | None] = {"a": "a", "b": "b", "": None}
_UNKNOWN = math.nan


def has_lines(file: File) -> bool:
    try:
        delimited.read(file, ["from", "to"], aliases=_ALIASES)
    except InputError:
        return False
    return True


def read_lines(file: File, speeds: File | None, default_speed: float | None, notes: list[str]) -> list[Line]:
    if default_speed is not None and not MIN_SPEED <= default_speed <= MAX_SPEED:
        raise InputError(f"the default speed must be from {MIN_SPEED} to {MAX_SPEED:,} km/h, not {default_speed:g}")
    sheet = delimited.read(file, ["from", "to", "length_km"], ["speed_kmh", "from_side", "to_side"], _ALIASES)
    speed_needed = not speeds and not default_speed
    _check_shape(sheet, speed_needed)
    from_register = _REGISTER_LENGTH in delimited.folded(sheet.header.text)
    lines = sheet.parsed(lambda row: _line(row, speed_needed, from_register))
    notes += _notes_on_spelling(sheet, lines)
    if from_register:
        lines = _without_repeats(lines, notes)
    if empty := [line for line in lines if not line.length]:
        notes.append(f"{_rows(empty)}: the length is 0, which is taken as it is.")
    if speeds:
        lines = _with_speeds(lines, speeds, notes)
    return _with_assumed_speeds(lines, default_speed, notes)


def _check_shape(sheet: Sheet, speed_needed: bool) -> None:
    if speed_needed and "speed_kmh" not in sheet.columns:
        advice = "Add it, or give the speeds with --speeds FILE or one for all with --default-speed KMH."
        raise InputError("the column speed_kmh is missing", sheet.header, advice)
    if not sheet.rows:
        raise InputError("there are no lines below the header", sheet.header)
    if len(sheet.rows) > MAX_LINES:
        raise LimitError(f"the network has more than the limit of {MAX_LINES:,} sections", Source(sheet.file))


def _line(row: Row, speed_needed: bool, may_be_empty: bool) -> Line:
    stations, length = _pair(row), row.number("length_km", "km")
    if not (0 < length <= MAX_LENGTH or (length == 0 and may_be_empty)):
        raise row.error("length_km", f"the length must be above 0 and at most {MAX_LENGTH:,} km, not {length:g}")
    if speed_needed and not row["speed_kmh"]:
        raise row.error("speed_kmh", "the speed is missing", "Fill it in, or state one with --default-speed KMH.")
    speed = _speed(row) if row["speed_kmh"] else _UNKNOWN
    return Line(stations, length, speed, (_side(row, "from_side"), _side(row, "to_side")), source=row.source)


def _pair(row: Row) -> tuple[str, str]:
    return row.text("from"), row.text("to")


def _speed(row: Row) -> float:
    speed = row.number("speed_kmh", "km/h")
    if not MIN_SPEED <= speed <= MAX_SPEED:
        raise row.error("speed_kmh", f"the speed must be from {MIN_SPEED} to {MAX_SPEED:,} km/h, not {speed:g}")
    return speed


def _side(row: Row, column: str) -> Side | None:
    if row[column].lower() not in _SIDES:
        raise row.error(column, f"the side {row[column]!r} is unknown", "A side is a or b.")
    return _SIDES[row[column].lower()]


def _without_repeats(lines: Sequence[Line], notes: list[str]) -> list[Line]:
    """The register lists a section again and again. Kept as parallel lines, the copies would hide its loss."""
    distinct: dict[tuple[frozenset[str], float], Line] = {}
    repeats = [line for line in lines if distinct.setdefault((frozenset(line.stations), line.length), line) is not line]
    if repeats:
        notes.append(f"{_rows(repeats)}: the same section is listed above, with the same length; it counts once.")
    return list(distinct.values())


def _with_speeds(lines: Sequence[Line], file: File, notes: list[str]) -> list[Line]:
    """A line without a speed of its own takes the lowest that the file gives between its stations."""

    def entry(row: Row) -> tuple[frozenset[str], float]:
        stated = row["speed_kmh"] and row.number("speed_kmh", "km/h")
        return frozenset(_pair(row)), _speed(row) if stated else 0

    sheet = delimited.read(file, ["from", "to", "speed_kmh"], aliases=_ALIASES)
    stated, unusable = defaultdict(set), []
    for row, (pair, speed) in zip(sheet.rows, sheet.parsed(entry), strict=True):
        if speed:
            stated[pair].add(speed)
        else:
            unusable.append(row)
    if not any(frozenset(line.stations) in stated for line in lines):
        raise InputError("none of these speeds is for a section of the network", Source(file.name))
    if unusable:
        notes.append(f"{_rows(unusable)}: the speed is 0 or empty, and is not used.")
    if torn := [line for line in lines if math.isnan(line.speed) and len(stated[frozenset(line.stations)]) > 1]:
        notes.append(f"{_rows(torn)}: {PurePath(file.name).name} gives several speeds; the lowest is used.")
    return [
        replace(line, speed=min(stated[frozenset(line.stations)], default=_UNKNOWN)) if math.isnan(line.speed) else line
        for line in lines
    ]


def _with_assumed_speeds(lines: list[Line], default_speed: float | None, notes: list[str]) -> list[Line]:
    lacking = [line for line in lines if math.isnan(line.speed)]
    if not lacking:
        return lines
    speed = default_speed or median(line.speed for line in lines if not math.isnan(line.speed))
    why = "" if default_speed else ", the median of the others. Choose another with --default-speed"
    notes.append(f"{_rows(lacking)}: no speed is given; {tidy(speed)} km/h is assumed{why}.")
    return [replace(line, speed=speed, speed_assumed=True) if math.isnan(line.speed) else line for line in lines]


def _notes_on_spelling(sheet: Sheet, lines: Sequence[Line]) -> list[str]:
    notes = [
        f"{sheet.header}: the column {heading!r} is not used; sides go in from_side and to_side."
        for heading in sheet.ignored
        if "side" in heading.lower()
    ]
    spellings = defaultdict(list)
    for station in in_order(station for line in lines for station in line.stations):
        spellings[station.casefold()].append(station)
    if alike := [" / ".join(names) for names in spellings.values() if len(names) > 1]:
        notes.append(f"Names that differ only in letter case are different stations: {some(alike)}.")
    return notes


def _rows(items: Sequence[Line] | Sequence[Row]) -> str:
    sources = [item.source for item in items if item.source]
    numbers = some([str(source.line) for source in sources])
    return f"{sources[0].file}, {'line' if len(sources) == 1 else 'lines'} {numbers}"
