"""The positions of a network's stations, and the names that readers know them by."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ...formats import delimited
from ...formats.delimited import Row
from ...formats.files import File
from ...model.errors import InputError
from ...model.wording import in_order, some
from ..network import Line, Place

_ALIASES = {"lat": "latitude", "lon": "longitude", "lng": "longitude", "station": "id"}
_STRAY_KM = 50


def read_places(file: File) -> tuple[dict[str, Place], dict[str, str]]:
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


def plausible(places: Mapping[str, Place], lines: Sequence[Line], notes: list[str]) -> dict[str, Place]:
    """Leaves out a position that is much further from every neighbour than the line to it is long."""
    fits = defaultdict(list)
    for line in lines:
        if all(station in places for station in line.stations):
            apart = abs(Place.offset(*(places[station] for station in line.stations)))
            for station in line.stations:
                fits[station].append(apart <= 2 * line.length + _STRAY_KM)
    stray = {station for station, verdicts in fits.items() if not any(verdicts)}
    if len(stray) > len(fits) / 2:
        return dict(places)  # a sketch, not drawn to scale
    if stray:
        notes.append(f"The position of {some(in_order(stray))} is too far from its neighbours, and is not used.")
    return {station: place for station, place in places.items() if station not in stray}
