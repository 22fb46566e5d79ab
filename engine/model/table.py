"""The interlocking table. Field names are the keys of its JSON. Lengths are metres, speeds km/h, times seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from .findings import Finding

Kind = Literal["train", "shunt"]
Regime = Literal["short", "long"]
KINDS: tuple[Kind, ...] = ("train", "shunt")
REGIMES: tuple[Regime, ...] = ("short", "long")

Positions = Mapping[str, str]
"""Point name to `left` or `right`."""


@dataclass(frozen=True, slots=True)
class Fallback:
    """What protects a route while a passable point serves another."""

    points: Positions = field(default_factory=dict)
    signals: tuple[str, ...] = ()
    derailers: tuple[str, ...] = ()
    clear: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Flank:
    """`passed_on` are the points that the search went on through; `open` the nodes at which it found no protection."""

    points: Positions = field(default_factory=dict)
    passable: tuple[str, ...] = ()
    fallback: Mapping[str, Fallback] = field(default_factory=dict)
    signals: tuple[str, ...] = ()
    derailers: tuple[str, ...] = ()
    clear: tuple[str, ...] = ()
    passed_on: tuple[str, ...] = ()
    open: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Route:
    """Points and sections are in travel order."""

    id: str
    kind: Kind
    start: str
    destination: str
    rank: int
    level: int
    via: tuple[str, ...]
    points: Positions
    sections: tuple[str, ...]
    derailers: tuple[str, ...]
    speed: float
    length: float
    flank: Flank

    @property
    def default(self) -> bool:
        return self.rank == 0 and self.level == 0


@dataclass(frozen=True, slots=True)
class Option:
    """One way to hold an overlap. It claims `sections`; `clear` is only a condition on occupancy."""

    id: str
    points: Positions = field(default_factory=dict)
    flank_points: Positions = field(default_factory=dict)
    derailers: tuple[str, ...] = ()
    sections: tuple[str, ...] = ()
    clear: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Swing:
    """The points to throw to change a locked overlap from one option to another."""

    old: str
    new: str
    throw: Positions


@dataclass(frozen=True, slots=True)
class Overlap:
    """An overlap of length 0 has no options. `proven` is false if a time limit cut the optimisation short."""

    signal: str
    kind: Kind
    regime: Regime
    length: float
    options: tuple[Option, ...]
    type: str = "per_overrun"
    release: float = 0
    proven: bool = True
    swings: tuple[Swing, ...] = ()


class Reason(NamedTuple):
    rule: str
    elements: tuple[str, ...]


class Conflict(NamedTuple):
    """`unless` holds the pairs of option ids (None: no overlap) under which the routes may stand together after all."""

    routes: tuple[str, str]
    type: Literal["simple", "special"]
    reasons: tuple[Reason, ...]
    unless: tuple[tuple[str | None, str | None], ...] = ()


@dataclass(frozen=True, slots=True)
class Compound:
    start: str
    destination: str
    kind: Kind
    level: int
    rank: int
    routes: tuple[str, ...]
    type: str = "default"


@dataclass(frozen=True, slots=True)
class Trough:
    """A default path does not leave `fork` by `barred` and then pass `return_point` (`return` in JSON)."""

    return_point: str
    fork: str
    barred: str
    criterion: str


@dataclass(frozen=True, slots=True)
class Dropped:
    """A route that the layout offers and a statement took away."""

    id: str
    kind: Kind
    start: str
    destination: str
    points: Positions
    statement: str
    source: str
    reason: str


@dataclass(frozen=True, slots=True)
class Relaxation:
    """A statement that makes the table less safe than its profile."""

    statement: str
    source: str
    reason: str


Row = Mapping[str, object]
"""A row of a supplementary table: column name to text, a number, a tuple of names or positions."""


@dataclass(frozen=True)
class Table:
    """`buttons` maps each detour button to its tracks. `findings` are the failed checks and requirements."""

    station: str
    sections: tuple[str, ...]
    routes: tuple[Route, ...]
    overlaps: tuple[Overlap, ...]
    conflicts: Mapping[Regime, tuple[Conflict, ...]]
    compounds: tuple[Compound, ...] = ()
    troughs: tuple[Trough, ...] = ()
    shunt_troughs: tuple[Trough, ...] = ()
    buttons: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    supplements: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)
    dropped: tuple[Dropped, ...] = ()
    relaxations: tuple[Relaxation, ...] = ()
    warnings: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()

    @cached_property
    def by_id(self) -> Mapping[str, Route]:
        return {route.id: route for route in self.routes}

    @cached_property
    def _overlap_index(self) -> Mapping[tuple[str, Kind, Regime], Overlap]:
        return {(overlap.signal, overlap.kind, overlap.regime): overlap for overlap in self.overlaps}

    def overlap_of(self, route: Route, regime: Regime) -> Overlap | None:
        return self._overlap_index.get((route.destination, route.kind, regime))
