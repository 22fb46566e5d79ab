"""A timetable placed on a railway."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...model.errors import InputError, Problem, suggest
from ...model.wording import listed
from ...survey.network import metres, mm
from .places import Choices, Places, Start
from .timetable import Handover, Link, Service, Timetable
from .ways import Railway


class Connection(NamedTuple):
    """A train to wait for, the number of its call, and the least time from its arrival there."""

    train: str
    call: int
    time: int


class Call(NamedTuple):
    """A stop or, as the last call of a train that stays in the area, its end."""

    place: str
    choices: Choices
    departure: int = 0
    dwell: int = 0


@dataclass(frozen=True, eq=False)
class Errand:
    """What one train has to do. `border` is where it leaves, if it does."""

    service: Service
    starts: Sequence[Start]
    calls: Sequence[Call]
    border: str | None

    @property
    def length(self) -> int:
        return mm(self.service.length)

    def ends_with(self, call: int | None) -> bool:
        return self.border is None and call == len(self.calls) - 1


class Traffic:
    """`connections` has, for each train, whom it waits for at its start and then at each stop."""

    def __init__(self, railway: Railway, timetable: Timetable) -> None:
        self.railway, self.timetable, self.places = railway, timetable, Places(railway)
        self.errands: dict[str, Errand] = {}
        problems: list[Problem] = []
        for service in timetable.services:
            try:
                self.errands[service.name] = self._errand(service)
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError.of(problems)
        self.connections = {service.name: list(self._connections(service)) for service in timetable.services}

    def _errand(self, service: Service) -> Errand:
        choices, source = self.places.choices, service.source
        calls = [
            Call(stop.place, choices(stop.platforms or stop.place, stop.source), stop.departure or 0, stop.dwell)
            for stop in service.stops
        ]
        border = service.exit if self.railway.is_border(service.exit) else None
        errand = Errand(service, self._starts(service), calls, border)
        if border:
            return errand
        ends = choices(service.exit, source)
        if handover := self.timetable.ending(service.name):
            ends = self._roomy(ends, handover, service)
        return replace(errand, calls=[*calls, Call(service.exit, ends)])

    def _starts(self, service: Service) -> list[Start]:
        name, source = service.name, service.source
        handover = self.timetable.forming(name)
        for link in service.formed_from:
            if self.railway.is_border(end := self.timetable.by_name[link.train].exit):
                cause = f"{name} is formed from {link.train}, which leaves the area at {end}"
                raise InputError(cause, source, f"Give {link.train} a platform as its exit.")
        if self.railway.is_border(service.enter):
            if handover or service.waits_for:
                cause = f"{name} comes in at the border {service.enter}, where it cannot wait for another train"
                raise InputError(cause, source, "Let it start at a platform, or put waits_for in the row of a stop.")
            return self.places.entries(service.enter)
        if service.enter:
            spots = list(self.places.choices(service.enter, source))
        else:
            # Where its vehicles arrive, it may face either way.
            feeder = self.timetable.by_name[service.formed_from[0].train]
            spots = [spot._replace(direction=None) for spot in self.places.choices(feeder.exit, feeder.source)]
        if len(spots) > 1 and not handover:
            cause = f"{name} stands in the area, but {service.enter} is more than one place"
            raise InputError(cause, source, "Name its platform, its section or the signal ahead of it.")
        return [start for spot in spots for start in self.places.stands(spot, mm(service.length), bool(handover))]

    def _roomy(self, choices: Choices, handover: Handover, service: Service) -> Choices:
        needed = max(sum(mm(self.timetable.by_name[name].length) for name in side) for side in handover)
        roomy = {spot: rank for spot, rank in choices.items() if self.places.berth(spot).length >= needed}
        if not roomy:
            offered = max(self.places.berth(spot).length for spot in choices)
            raise InputError(
                f"forming {listed(handover.leaving)} from {listed(handover.arriving)} takes {metres(needed)} m, "
                f"but {service.exit} has {metres(offered)} m between its signals and clear of points",
                service.source,
            )
        return roomy

    def _connections(self, service: Service) -> Iterator[list[Connection]]:
        formed = [Connection(train, len(self.errands[train].calls) - 1, time) for train, time in service.formed_from]
        yield [*formed, *(self._connection(link, service.enter, service) for link in service.waits_for)]
        for stop in service.stops:
            yield [self._connection(link, stop.place, service) for link in stop.waits_for]

    def _connection(self, link: Link, place: str, service: Service) -> Connection:
        calls = self.errands[link.train].calls
        here = [number for number, call in enumerate(calls) if call.place.casefold() == place.casefold()]
        if not here and len(calls) != 1:
            cause = f"{service.name} waits for {link.train} at {place}, but {link.train} has no stop of that name"
            raise InputError(cause, service.source, suggest(place, (call.place for call in calls)))
        return Connection(link.train, here[0] if here else 0, link.time)
