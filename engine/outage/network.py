"""A railway network as stations joined by lines. Lengths are km, speeds km/h, times minutes."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from ..model.errors import InputError, Source, suggest
from ..model.wording import listed

Side = Literal["a", "b"]
Measure = Literal["time", "length"]
MEASURES: tuple[Measure, Measure] = ("time", "length")
UNITS: Mapping[Measure, str] = {"time": "min", "length": "km"}
ADJECTIVES: Mapping[Measure, str] = {"time": "quickest", "length": "shortest"}
DEFAULT_REVERSAL = 15
_KM_PER_DEGREE = 111.2


class Place(NamedTuple):
    latitude: float
    longitude: float

    def offset(self, to: "Place") -> complex:
        """Kilometres east and north, as the real and the imaginary part."""
        east = (to.longitude - self.longitude + 180) % 360 - 180
        return _KM_PER_DEGREE * complex(east * math.cos(math.radians(self.latitude)), to.latitude - self.latitude)


@dataclass(frozen=True, slots=True)
class Line:
    """A section of line, usable both ways. `sides` says by which end of each station it leaves."""

    stations: tuple[str, str]
    length: float
    speed: float
    sides: tuple[Side | None, Side | None] = (None, None)
    speed_assumed: bool = False
    source: Source | None = field(default=None, compare=False, repr=False)

    def cost(self, measure: Measure) -> float:
        return self.length if measure == "length" else 60 * self.length / self.speed


@dataclass(frozen=True)
class Network:
    """Its *elements* are numbered: first the stations, then the lines. `notes` say what the reader assumed.

    At a station either every line has a side or none has, and then reversing there is free.
    """

    name: str
    stations: tuple[str, ...]
    lines: tuple[Line, ...]
    reversal: float = DEFAULT_REVERSAL
    places: Mapping[str, Place] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    planned_stations: int = 0

    @property
    def existing(self) -> int:
        """How many stations are not merely planned. They come first, and only their pairs count."""
        return len(self.stations) - self.planned_stations

    @property
    def elements(self) -> range:
        return range(len(self.stations) + len(self.lines))

    @cached_property
    def numbers(self) -> Mapping[str, int]:
        return {station: number for number, station in enumerate(self.stations)}

    @cached_property
    def ends(self) -> tuple[tuple[int, int], ...]:
        """For each line, the numbers of its stations."""
        return tuple((self.numbers[line.stations[0]], self.numbers[line.stations[1]]) for line in self.lines)

    @cached_property
    def neighbours(self) -> list[list[int]]:
        """For each station, the one at the other end of each of its lines."""
        found: list[list[int]] = [[] for _ in self.stations]
        for one, other in self.ends:
            found[one].append(other)
            found[other].append(one)
        return found

    def line(self, element: int) -> Line | None:
        return self.lines[element - len(self.stations)] if element >= len(self.stations) else None

    def renumbered(self, element: int, extended: "Network") -> int:
        """The number of one of these elements in a network that extends this one."""
        return element + len(extended.stations) - len(self.stations) if self.line(element) else element

    def label(self, station: str) -> str:
        return self.labels.get(station, station)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """For each element, the name that selects it: `A`, `A-B`, and `A-B#2` for the second of parallel lines."""
        lines = zip(self.lines, self._marks, strict=True)
        return (*self.stations, *("-".join(line.stations) + mark for line, mark in lines))

    @cached_property
    def titles(self) -> tuple[str, ...]:
        """For each element, the name that readers know it by."""
        lines = zip(self.lines, self._marks, strict=True)
        return (
            *map(self.label, self.stations),
            *(f"{' - '.join(map(self.label, line.stations))} {mark}".rstrip() for line, mark in lines),
        )

    def find(self, name: str) -> int:
        """The element with this name or title. A line's stations may come in either order."""
        if name in self.numbers:
            return self.numbers[name]
        found = self._spellings.get(_key(name), [])
        if not found:
            advice = f"{suggest(name, {*self.names, *self.titles})} A section is written FROM-TO."
            raise InputError(f"{self.name} has no station or section {name}", help=advice.strip())
        exact = [element for element in found if self.names[element] == name]
        if len(exact or found) > 1:
            choices = listed([self.names[element] for element in found], "or")
            raise InputError(f"{name} names more than one element", help=f"Write {choices}.")
        return (exact or found)[0]

    @cached_property
    def _marks(self) -> list[str]:
        pairs = [frozenset(ends) for ends in self.ends]
        total, seen = Counter(pairs), Counter[frozenset[int]]()
        marks = []
        for pair in pairs:
            seen[pair] += 1
            marks.append(f"#{seen[pair]}" if total[pair] > 1 else "")
        return marks

    @cached_property
    def _spellings(self) -> Mapping[str, list[int]]:
        spellings = [{station, self.label(station)} for station in self.stations]
        spellings += [
            {
                "-".join(pair[::order]) + suffix
                for pair in (line.stations, tuple(map(self.label, line.stations)))
                for order in (1, -1)
                for suffix in ("", mark)
            }
            for line, mark in zip(self.lines, self._marks, strict=True)
        ]
        elements = defaultdict(list)
        for element, names in enumerate(spellings):
            for key in set(map(_key, names)):
                elements[key].append(element)
        return elements


def _key(name: str) -> str:
    return "".join(name.casefold().replace("\u2013", "-").split())
