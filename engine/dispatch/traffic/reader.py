"""Reads a timetable from CSV: a row for each train, and a further row for each further stop."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ...formats import delimited
from ...formats.delimited import Row, Sheet
from ...formats.files import File
from ...model.errors import InputError, LimitError, Problem, Source, suggest
from . import clock
from .clock import DAY
from .timetable import Link, Service, Stop, Timetable, names_in

MAX_TRAINS = 1000

_REQUIRED = ("train", "enter", "exit", "enter_time", "exit_time", "speed_kmh", "length_m")
_DURATIONS = ("delay", "dwell", "form_time", "change_time")
_UNITS = {"": "", "_s": " s", "_min": " min"}
_OF_STOP = ("stop", "platforms", "arrival", "departure", "dwell")
_OF_TRAIN = (*_REQUIRED[1:], "delay", "priority", "formed_from", "form_time")
_OPTIONAL = (
    *("priority", "stop", "platforms", "arrival", "departure", "formed_from", "waits_for"),
    *(column + suffix for column in _DURATIONS for suffix in _UNITS),
)
_ALIASES = {"speed": "speed_kmh", "length": "length_m", "place": "stop", "platform": "platforms", "min_dwell": "dwell"}
_NIGHT = 16 * 3600
"""Entries this far apart by the clock lie on both sides of midnight."""


def read(file: File) -> Timetable:
    sheet = delimited.read(file, _REQUIRED, _OPTIONAL, _ALIASES)
    groups = _by_train(sheet)
    if not groups:
        raise InputError("the timetable has no trains", Source(file.name))
    if len(groups) > MAX_TRAINS:
        raise LimitError(f"the timetable has more than the limit of {MAX_TRAINS:,} trains", Source(file.name))
    services, problems = [], list[Problem]()
    for name, rows in groups.items():
        try:
            services.append(_service(name, rows, groups))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError.of(problems)
    return Timetable(_across_midnight(services), file.name, tuple(_warnings(sheet)))


def _by_train(sheet: Sheet) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    name = ""
    for row in sheet.rows:
        continues = name and not any(_typed(row, column) for column in _OF_TRAIN)
        name = (row["train"] or name) if continues else row.text("train")
        groups.setdefault(name, []).append(row)
    return groups


def _service(name: str, rows: Sequence[Row], trains: Collection[str]) -> Service:
    first = next((row for row in rows if row["exit"]), rows[0])
    for row, column in ((row, column) for row in rows if row is not first for column in _OF_TRAIN):
        if _typed(row, column) not in ("", _typed(first, column)):
            advice = "A further row of a train adds a stop. Give each train a name of its own."
            raise row.error(column, f"{name} has another {column} in line {first.source.line}", advice)
    times = _Times(first)
    stops, waits_for = [], list[Link]()
    for row in rows:
        links = _links(row, "waits_for", "change_time", name, trains)
        if any(_typed(row, column) for column in _OF_STOP):
            place = row["stop"] or row["platforms"] or row.text("stop")
            arrival, departure = (times.next(row, column) if row[column] else None for column in _OF_STOP[2:4])
            stops.append(Stop(place, row["platforms"], arrival, departure, _duration(row, "dwell"), links, row.source))
        elif row is not first and not links:
            raise row.error("train", f"{name} is already listed in line {first.source.line}, and this row adds no stop")
        else:
            waits_for += links
    formed_from = _links(first, "formed_from", "form_time", name, trains)
    priority = _amount(first, "priority", "", 1, 1000) if first["priority"] else 1
    if priority != int(priority):
        raise first.error("priority", "the priority must be a whole number")
    return Service(
        name,
        first["enter"] if formed_from else first.text("enter"),
        first.text("exit"),
        times.start,
        times.next(first, "exit_time"),
        max(0, _duration(first, "delay")),  # an early train waits for its time
        _amount(first, "speed_kmh", "km/h", 1, 1000),
        _amount(first, "length_m", "m", 1, 10_000),
        int(priority),
        tuple(stops),
        formed_from,
        tuple(waits_for),
        first.source,
    )


class _Times:
    """A train's times in travel order. One that jumps back by more than half a day is past midnight."""

    def __init__(self, row: Row) -> None:
        self.start = self._last = self._read(row, "enter_time")

    def next(self, row: Row, column: str) -> int:
        time = self._read(row, column)
        while time < self._last - DAY // 2:
            time += DAY
        if time < self._last:
            raise row.error(column, f"the {column} is earlier than the time before it, {clock.shown(self._last)}")
        self._last = time
        return time

    @staticmethod
    def _read(row: Row, column: str) -> int:
        time = clock.time_of_day(row.text(column))
        if time is None:
            advice = "Write it as 8:05 or 08:05:30."
            raise row.error(column, f"the column {column} needs a time of day, not {row[column][:40]!r}", advice)
        return time


def _typed(row: Row, column: str) -> str:
    return next((row[column + suffix] for suffix in _UNITS if row[column + suffix]), "")


def _duration(row: Row, name: str) -> int:
    given = [(name + suffix, unit) for suffix, unit in _UNITS.items() if row[name + suffix]]
    if not given:
        return 0
    column, unit = given[-1]
    if len(given) > 1:
        raise row.error(column, f"the {name} is given twice")
    readings = (clock.duration(text) for text in (row[column], row[column] + (unit or " s")))
    seconds = next((reading for reading in readings if reading is not None), None)
    if seconds is None:
        advice = "Write it as 90 s, 1.5 min or 0:01:30."
        raise row.error(column, f"the column {column} needs a duration, not {row[column][:40]!r}", advice)
    if seconds > DAY or (seconds < 0 and name != "delay"):
        raise row.error(column, f"the {name} must lie between 0 and 24 hours")
    return seconds


def _amount(row: Row, column: str, unit: str, least: int, most: int) -> float:
    amount = row.number(column, unit)
    if not least <= amount <= most:
        raise row.error(column, f"the column {column} needs a number from {least} to {most:,}, not {row[column]}")
    return amount


def _links(row: Row, column: str, time_column: str, own: str, trains: Collection[str]) -> tuple[Link, ...]:
    names = dict.fromkeys(names_in(row[column], trains))
    if _typed(row, time_column) and not names:
        raise row.error(time_column, f"there is a {time_column}, but the column {column} names no train")
    if not names.keys() <= set(trains):
        unknown = row[column] if names.keys().isdisjoint(trains) else next(n for n in names if n not in trains)
        raise row.error(column, f"there is no train {unknown}", suggest(unknown, set(trains) - {own}))
    if own in names:
        raise row.error(column, f"{own} names itself in the column {column}")
    return tuple(Link(name, _duration(row, time_column)) for name in names)


def _across_midnight(services: list[Service]) -> list[Service]:
    entries = sorted(service.enter_time for service in services)
    evening = next((late for early, late in pairwise(entries) if late - early > _NIGHT and late < DAY), 0)

    def later(time: int | None) -> int | None:
        return None if time is None else time + DAY

    def next_day(service: Service) -> Service:
        stops = tuple(replace(s, arrival=later(s.arrival), departure=later(s.departure)) for s in service.stops)
        return replace(service, enter_time=service.enter_time + DAY, exit_time=service.exit_time + DAY, stops=stops)

    return [next_day(service) if service.enter_time < evening else service for service in services]


def _warnings(sheet: Sheet) -> Iterator[str]:
    for heading in sheet.ignored:
        yield f"{sheet.header}: the column {heading} is ignored. {suggest(heading, _OPTIONAL)}".strip()
    for column in _DURATIONS:
        if any(row[column] and clock.duration(row[column]) is None and _duration(row, column) for row in sheet.rows):
            yield (
                f"{sheet.header}: numbers with no unit in the column {column} are read as seconds. "
                f"Head it {column}_s or {column}_min to say which is meant."
            )
