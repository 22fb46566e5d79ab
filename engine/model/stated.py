"""An interlocking table as anybody states it: perhaps partial, perhaps wrong. Names are those of the layout.

A reader passes on what the file says and mends nothing. An unknown name, a duplicate or a path that is not
connected is for the verifier to report.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from .errors import Source
from .table import REGIMES, Flank, Kind, Positions, Regime, Table

Topic = Literal[
    "trailing points",
    "sections",
    "derailers",
    "flank points",
    "flank signals",
    "flank derailers",
    "flank sections",
    "fallbacks",
    "overlaps",
    "conflicts",
    "simple conflicts",
    "conditional conflicts",
    "shunt routes",
]
"""What a format may be unable to state.

Simple conflicts are those between routes that lock a point differently. Conditional ones hold for some options only.
"""

FLANK_TOPICS: frozenset[Topic] = frozenset(
    ("flank points", "flank signals", "flank derailers", "flank sections", "fallbacks")
)


@dataclass(frozen=True, slots=True)
class StatedRoute:
    """A route from a signal to a signal, a buffer or a border. It may run past other signals on its way.

    Without a `kind`, it is a train route if it starts at a main signal. `default` is None where variants are not
    ranked. `omits` adds to the table's own. `cells` places single entries more closely than `source` does: its keys
    are the names of elements, or topics such as `points`, `sections` and `flank signals`.
    """

    id: str
    start: str
    destination: str
    kind: Kind | None = None
    points: Positions = field(default_factory=dict)
    sections: tuple[str, ...] = ()
    derailers: tuple[str, ...] = ()
    flank: Flank = field(default_factory=Flank)
    default: bool | None = None
    omits: frozenset[Topic] = frozenset()
    source: Source | None = field(default=None, compare=False)
    cells: Mapping[str, Source] = field(default_factory=dict, compare=False)


@dataclass(frozen=True, slots=True)
class StatedOption:
    """One way to hold an overlap. `sections` is None where the claims are not stated: it claims all that it reaches."""

    id: str
    points: Positions = field(default_factory=dict)
    flank_points: Positions = field(default_factory=dict)
    derailers: tuple[str, ...] = ()
    sections: tuple[str, ...] | None = None
    clear: tuple[str, ...] = ()
    source: Source | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class StatedOverlap:
    """The overlap behind a signal. None stands for every kind, every regime, and a length that is not stated.

    With `routes`, it serves only these. A route that several overlaps serve may take an option of any of them. With
    `speed`, the routes that take it approach the signal no faster, so the rules may ask for a shorter one.
    """

    signal: str
    options: tuple[StatedOption, ...]
    length: float | None = None
    kind: Kind | None = None
    regime: Regime | None = None
    routes: tuple[str, ...] = ()
    source: Source | None = field(default=None, compare=False)
    speed: float | None = None


@dataclass(frozen=True, slots=True)
class StatedConflict:
    """`route` excludes `other`, unless they take one of these pairs of options (None: no overlap)."""

    route: str
    other: str
    regime: Regime | None = None
    unless: tuple[tuple[str | None, str | None], ...] = ()
    source: Source | None = field(default=None, compare=False)


@dataclass(frozen=True)
class StatedTable:
    """`omits` is what the format cannot state, or the file nowhere does: the verifier does not miss it.

    Where `conflicts_per_route`, each route lists its own conflicts, so a pair must appear both ways. Otherwise one
    entry holds for both. `regimes` are those that the table is meant for; none means the ordinary one, `short`.
    `notes` say what the reader assumed or left out, and `left_out` has the ids of routes that it could not pass on.
    """

    routes: tuple[StatedRoute, ...]
    overlaps: tuple[StatedOverlap, ...] = ()
    conflicts: tuple[StatedConflict, ...] = ()
    conflicts_per_route: bool = False
    regimes: tuple[Regime, ...] = ()
    omits: frozenset[Topic] = frozenset()
    notes: tuple[str, ...] = field(default=(), compare=False)
    file: str = field(default="", compare=False)
    left_out: tuple[str, ...] = ()

    @classmethod
    def of(cls, table: Table) -> "StatedTable":
        """A plan, which states everything."""
        routes = (
            StatedRoute(r.id, r.start, r.destination, r.kind, r.points, r.sections, r.derailers, r.flank, r.default)
            for r in table.routes
        )
        overlaps = (
            StatedOverlap(
                overlap.signal,
                tuple(
                    StatedOption(o.id, o.points, o.flank_points, o.derailers, o.sections, o.clear)
                    for o in overlap.options
                ),
                overlap.length,
                overlap.kind,
                overlap.regime,
            )
            for overlap in table.overlaps
        )
        conflicts = (
            StatedConflict(*conflict.routes, regime, conflict.unless)
            for regime, entries in table.conflicts.items()
            for conflict in entries
        )
        planned = table.conflicts.keys() | {overlap.regime for overlap in table.overlaps}
        regimes = tuple(regime for regime in REGIMES if regime in planned)
        return cls(tuple(routes), tuple(overlaps), tuple(conflicts), regimes=regimes)
