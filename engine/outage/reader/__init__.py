"""Reads a network from its CSV files: lines, speeds and places."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

from networkx.utils import UnionFind

from ...formats import files
from ...formats.files import File
from ...formats.recognition import syntax_of
from ...model.errors import InputError, LimitError, Source
from ...model.wording import counted, in_order, some
from ..network import DEFAULT_REVERSAL, Line, Network
from .lines import has_lines, read_lines
from .places import plausible, read_places
from .sides import notes_on_sides, with_sides

MAX_STATIONS = 25_000
MAX_REVERSAL = 1_440

Input = str | os.PathLike[str] | File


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
    found = read_lines(file, _opened(speeds) if speeds else None, default_speed, notes)
    places_file = _opened(places) if places else None
    positions, labels = read_places(places_file) if places_file else ({}, {})
    stations = _stations(found, file.name)
    if places_file and not positions.keys() & set(stations):
        raise InputError(f"none of these places is a station of {file.name}", Source(places_file.name))
    positions = plausible(positions, found, notes)
    sided = with_sides(found, positions)
    if reversal:
        notes += notes_on_sides(found, sided)
    notes += _notes_on_parts(found)
    return Network(PurePath(file.name).stem, stations, sided, reversal, positions, labels, tuple(notes))


def extend(network: Network, planned: Input, *, default_speed: float | None = None) -> Network:
    """The network with the lines of one more file. New stations and lines come after the old ones."""
    file, notes = _opened(planned), list(network.notes)
    added = read_lines(file, None, default_speed, notes)
    new = [station for station in _stations([*network.lines, *added], file.name) if station not in network.numbers]
    if new:
        notes.append(
            f"{file.name} brings {counted(len(new), 'new station')} ({some(new)}); pairs with them do not count."
        )
    lines = with_sides([*network.lines, *added], network.places)
    stations, planned_stations = (*network.stations, *new), network.planned_stations + len(new)
    return replace(network, stations=stations, lines=lines, notes=tuple(notes), planned_stations=planned_stations)


def is_network(file: File) -> bool:
    """Whether the file is a table of lines, rather than a station's layout."""
    suffix = PurePath(file.name).suffix.lower()
    if suffix == ".station" or syntax_of(file) != "text":
        return False
    return suffix in (".csv", ".tsv") or has_lines(file)


def _opened(given: Input) -> File:
    return given if isinstance(given, File) else files.read(given, ".csv")


def _stations(lines: Iterable[Line], file: str) -> tuple[str, ...]:
    stations = in_order(station for line in lines for station in line.stations)
    if len(stations) > MAX_STATIONS:
        raise LimitError(f"the network has more than the limit of {MAX_STATIONS:,} stations", Source(file))
    return stations


def _notes_on_parts(lines: Iterable[Line]) -> list[str]:
    """A missing row or a misspelt name shows as a part that is cut off before anything is lost."""
    parts: UnionFind[str] = UnionFind()
    for line in lines:
        parts.union(*line.stations)
    _, *others = sorted(map(in_order, parts.to_sets()), key=lambda part: (-len(part), part))
    apart = [station for part in others for station in part]
    return [f"No line joins the main part to {counted(len(apart), 'station')}: {some(apart)}."] if apart else []
