"""Reads a network from CSV: our own columns, or those of the European register of infrastructure."""

import math
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from statistics import median

from ..formats import delimited, files
from ..formats.delimited import Row, Sheet
from ..formats.files import File
from ..formats.recognition import syntax_of
from ..model.errors import InputError, LimitError, Source
from ..model.wording import counted, in_order, listed, tidy
from .network import DEFAULT_REVERSAL, Line, Network, Place, Side
from .sides import offset, with_sides

MAX_STATIONS = 25_000
MAX_LINES = 50_000
MAX_LENGTH = 10_000
MAX_SPEED = 1_000
MIN_SPEED = 1
MAX_REVERSAL = 1_440

Input = str | os.PathLike[str] | File

_REGISTER_LENGTH = "sectionlength"
_ALIASES = {
    "source": "from",
    "target": "to",
    _REGISTER_LENGTH: "length_km",
    "sectionspeed": "speed_kmh",
    "lat": "latitude",
    "lon": "longitude",
    "lng": "longitude",
    "station": "id",
}
_SIDES: Mapping[str, Side | None] = {"a": "a", "b": "b", "": None}
_UNKNOWN = math.nan
_MOST_NAMED = 5
_STRAY_KM = 50


def load(
    lines: Input,
    *,
    speeds: Input | None = None,
    places: Input | None = None,
    reversal: float = DEFAULT_REVERSAL,
    default_speed: float | None = None,
) -> Network:
    """Reads a network. Each input is a path or `example:NAME`. What had to be assumed is in its `notes`."""
    if not 0 <= reversal <= MAX_REVERSAL:
        raise InputError(f"the reversal time must be from 0 to {MAX_REVERSAL:,} minutes, not {reversal:g}")
    file, notes = _opened(lines), list[str]()
    found = _read_lines(file, _opened(speeds) if speeds else None, default_speed, notes)
    positions, labels = _read_places(_opened(places)) if places else ({}, {})
    stations = _stations(found, file.name)
    if places and not positions.keys() & set(stations):
        raise InputError(f"none of these places is a station of {file.name}", Source(_opened(places).name))
    positions = _plausible(positions, found, notes)
    sided = with_sides(found, positions)
    if reversal:
        notes += _notes_on_sides(found, sided)
    return Network(PurePath(file.name).stem, stations, sided, reversal, positions, labels, tuple(notes))


def extend(network: Network, planned: Input, *, default_speed: float | None = None) -> Network:
    """The network with the lines of one more file. New stations and lines come after the old ones."""
    file, notes = _opened(planned), list(network.notes)
    added = _read_lines(file, None, default_speed, notes)
    new = [station for station in _stations([*network.lines, *added], file.name) if station not in network.numbers]
    if new:
        notes.append(
            f"{file.name} brings {counted(len(new), 'new station')} ({_some(new)}); pairs with them do not count."
        )
    lines = with_sides([*network.lines, *added], network.places)
    stations, planned_stations = (*network.stations, *new), network.planned_stations + len(new)
    return replace(network, stations=stations, lines=lines, notes=tuple(notes), planned_stations=planned_stations)


def is_network(file: File) -> bool:
    """Whether the file is a table of lines, rather than a station's layout."""
    suffix = PurePath(file.name).suffix.lower()
    if suffix == ".station" or syntax_of(file) != "text":
        return False
    if suffix in (".csv", ".tsv"):
        return True
    try:
        delimited.read(file, ["from", "to"], aliases=_ALIASES)
    except InputError:
        return False
    return True


def _opened(given: Input) -> File:
    return given if isinstance(given, File) else files.read(given, ".csv")


def _stations(lines: Iterable[Line], file: str) -> tuple[str, ...]:
    stations = in_order(station for line in lines for station in line.stations)
    if len(stations) > MAX_STATIONS:
        raise LimitError(f"the network has more than the limit of {MAX_STATIONS:,} stations", Source(file))
    return stations


def _read_lines(file: File, speeds: File | None, default_speed: float | None, notes: list[str]) -> list[Line]:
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


def _read_places(file: File) -> tuple[dict[str, Place], dict[str, str]]:
    sheet = delimited.read(file, ["latitude", "longitude"], ["id", "name"], _ALIASES)
    key = next((column for column in ("id", "name") if column in sheet.columns), None)
    if not key:
        raise InputError("the column id or name is missing", sheet.header)
    places: dict[str, Place] = {}
    labels: dict[str, str] = {}

    def enter(row: Row) -> None:
        station = row.text(key)
        if row["name"]:
            labels.setdefault(station, " ".join(row["name"].split()))
        if row["latitude"] or row["longitude"]:
            place = Place(_degrees(row, "latitude", 90), _degrees(row, "longitude", 180))
            if places.setdefault(station, place) != place:
                raise row.error(key, f"{station} is listed above with another position")

    sheet.parsed(enter)
    return places, labels


def _degrees(row: Row, column: str, limit: int) -> float:
    value = row.number(column, "°")
    if abs(value) > limit:
        raise row.error(column, f"the {column} must be from -{limit} to {limit} degrees, not {value:g}")
    return value


def _plausible(places: Mapping[str, Place], lines: Sequence[Line], notes: list[str]) -> dict[str, Place]:
    """Leaves out a position that is much further from every neighbour than the line to it is long."""
    fits = defaultdict(list)
    for line in lines:
        if all(station in places for station in line.stations):
            apart = abs(offset(*(places[station] for station in line.stations)))
            for station in line.stations:
                fits[station].append(apart <= 2 * line.length + _STRAY_KM)
    stray = {station for station, verdicts in fits.items() if not any(verdicts)}
    if len(stray) > len(fits) / 2:
        return dict(places)  # a sketch, not drawn to scale
    if stray:
        notes.append(f"The position of {_some(in_order(stray))} is too far from its neighbours, and is not used.")
    return {station: place for station, place in places.items() if station not in stray}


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
        notes.append(f"Names that differ only in letter case are different stations: {_some(alike)}.")
    return notes


def _notes_on_sides(given: Sequence[Line], sided: Sequence[Line]) -> list[str]:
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
        notes.append(f"No reversal time is charged at {where}: {_some(in_order(free))}.")
    return notes


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return listed([*names[:_MOST_NAMED], f"{more:,} more"] if more > 0 else names)


def _rows(items: Sequence[Line] | Sequence[Row]) -> str:
    sources = [item.source for item in items if item.source]
    numbers = _some([str(source.line) for source in sources])
    return f"{sources[0].file}, {'line' if len(sources) == 1 else 'lines'} {numbers}"
