"""What a study of a network finds. Pairs are unordered, and never include a station that is itself removed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .network import Line, Measure, Network

MOST_CUT_OFF_NAMED = 1_000


class Change(NamedTuple):
    """The pairs whose best way changes in one direction, the sum of the differences, and of their old values."""

    pairs: int = 0
    total: float = 0
    old: float = 0

    @property
    def mean(self) -> float:
        return self.total / self.pairs if self.pairs else 0

    @property
    def percent(self) -> float | None:
        """None if these pairs were no distance apart."""
        if not self.pairs:
            return 0
        return 100 * self.total / self.old if self.old else None


class Cut(NamedTuple):
    """The pairs that lose their connection, and the stations outside the largest part that is left."""

    pairs: int = 0
    stations: int = 0
    names: tuple[str, ...] = ()


class Impact(NamedTuple):
    cut: Cut
    worse: Mapping[Measure, Change]


@dataclass(frozen=True)
class Study:
    """The impact of each element's loss, by the element's number."""

    network: Network
    impacts: tuple[Impact, ...]


class Way(NamedTuple):
    cost: float
    stations: tuple[str, ...]
    lines: tuple[Line, ...]
    reversals: tuple[str, ...]


class Detour(NamedTuple):
    before: Way
    after: Way

    @property
    def increase(self) -> float:
        return self.after.cost - self.before.cost


@dataclass(frozen=True)
class Scenario:
    """The loss of several elements at once, with the detours that add most."""

    network: Network
    removed: tuple[int, ...]
    impact: Impact
    detours: Mapping[Measure, tuple[Detour, ...]]

    @property
    def impacts(self) -> tuple[Impact]:
        return (self.impact,)


class Gain(NamedTuple):
    """What planned lines do for the pairs of today's stations while nothing is closed."""

    lines: tuple[Line, ...]
    joined_pairs: int
    better: Mapping[Measure, Change]


@dataclass(frozen=True)
class Relief:
    """The same study or scenario on today's network and on the one with planned lines."""

    today: Study | Scenario
    planned: Study | Scenario
    gain: Gain

    @property
    def network(self) -> Network:
        return self.planned.network

    def pairs(self) -> Iterator[tuple[Impact, Impact]]:
        """Each of today's impacts, beside the one that takes its place."""
        if isinstance(self.today, Scenario):
            yield self.today.impact, self.planned.impacts[0]
        else:
            for element, impact in enumerate(self.today.impacts):
                yield impact, self.planned.impacts[self.today.network.renumbered(element, self.network)]
