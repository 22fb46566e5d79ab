"""A track layout as its author wrote it. Lengths are metres, speeds km/h, gradients per mille, times seconds."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple

from .errors import Source

Leg = Literal["left", "right"]
Direction = Literal[1, -1]
FORWARD: Direction = 1
BACKWARD: Direction = -1
LEGS: tuple[Leg, Leg] = ("left", "right")

DEFAULT_SPEED = 120
DEFAULT_DIVERGING_SPEED = 40
DEFAULT_CLEARANCE = 45


class Port(NamedTuple):
    """Where a track meets a node."""

    node: str
    name: str = "end"

    def __str__(self) -> str:
        return self.node if self.name == "end" else f"{self.node}.{self.name}"


@dataclass(frozen=True)
class Element:
    name: str
    source: Source | None = field(default=None, compare=False, repr=False, kw_only=True)

    kind: ClassVar[str]


@dataclass(frozen=True)
class Node(Element):
    """What tracks end at. `hint` asks the drawing for a place: metres along the station, and a lane from the top."""

    hint: tuple[float, float] | None = field(default=None, kw_only=True)

    ports: ClassVar[tuple[str, ...]] = ("end",)


@dataclass(frozen=True)
class Border(Node):
    """The railway goes on beyond here, unseen."""

    kind = "border"


@dataclass(frozen=True)
class Buffer(Node):
    kind = "buffer"


@dataclass(frozen=True)
class Joint(Node):
    """Two tracks meet end to end."""

    kind = "joint"
    ports = ("a", "b")


@dataclass(frozen=True)
class Junction(Node):
    """A node at which vehicles on neighbouring tracks can touch, up to `clearance` metres from it."""

    clearance: float = field(default=DEFAULT_CLEARANCE, kw_only=True)


@dataclass(frozen=True)
class Crossing(Junction):
    """A diamond: a1 runs to b1, a2 to b2, and a1 lies beside a2."""

    kind = "crossing"
    ports = ("a1", "a2", "b1", "b2")


@dataclass(frozen=True)
class Turnout(Junction):
    """A junction with blades."""

    diverging: float = field(default=DEFAULT_DIVERGING_SPEED, kw_only=True)
    throw_time: float | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Point(Turnout):
    """Legs are named as seen from the tip. A symmetric point has no straight leg."""

    straight: Leg | None = None

    kind = "point"
    ports = ("tip", "left", "right")


@dataclass(frozen=True)
class TwinTurnout(Turnout):
    """A turnout with two drives, which the tables list as two points."""

    halves: tuple[str, str] | None = field(default=None, kw_only=True)

    @property
    def half_names(self) -> tuple[str, str]:
        return self.halves or (f"{self.name}a", f"{self.name}b")


@dataclass(frozen=True)
class Slip(TwinTurnout):
    """A diamond with a curve from a1 to b2 and, if double, from a2 to b1. Seen from its middle, a1 and b1 lie left."""

    double: bool = True

    kind = "slip"
    ports = Crossing.ports


@dataclass(frozen=True)
class ThreeWay(TwinTurnout):
    """The first half parts the left leg from the other two. The middle leg is straight."""

    kind = "three-way"
    ports = ("tip", "left", "middle", "right")


@dataclass(frozen=True)
class Trackside(Element):
    """Something `at` metres from the start of its track."""

    at: float


@dataclass(frozen=True)
class Signal(Trackside):
    """A virtual signal starts and ends routes, but nothing stands at the track, so it protects no flank."""

    direction: Direction
    main: bool = False
    shunt: bool = False
    distant: bool = False
    repeater: bool = False
    virtual: bool = False

    kind = "signal"

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(role for role in ("main", "shunt", "distant", "repeater", "virtual") if getattr(self, role))


@dataclass(frozen=True)
class Detector(Trackside):
    """A section boundary. Its name may be empty."""

    kind = "detector"


@dataclass(frozen=True)
class SectionLabel(Trackside):
    """Names the section that holds this metre."""

    kind = "section"


@dataclass(frozen=True)
class Derailer(Trackside):
    """Acts on movement in `direction`, or on both if that is None."""

    direction: Direction | None = None

    kind = "derailer"


@dataclass(frozen=True)
class LevelCrossing(Trackside):
    """A road over several tracks has the same name on each."""

    kind = "level-crossing"


@dataclass(frozen=True)
class Platform(Element):
    start: float
    end: float

    kind = "platform"


@dataclass(frozen=True)
class Zone:
    """A stretch of a track with a speed or a gradient of its own. Only a speed can hold for one direction."""

    value: float
    start: float
    end: float
    direction: Direction | None = None
    source: Source | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Track(Element):
    """Forward is from `start` to `end`; a positive gradient rises forward. `chainage` is the km at both ends."""

    start: Port
    end: Port
    length: float
    speed: float | None = None
    gradient: float = 0
    shunt_only: bool = False
    chainage: tuple[float, float] | None = None
    signals: tuple[Signal, ...] = ()
    detectors: tuple[Detector, ...] = ()
    sections: tuple[SectionLabel, ...] = ()
    derailers: tuple[Derailer, ...] = ()
    level_crossings: tuple[LevelCrossing, ...] = ()
    platforms: tuple[Platform, ...] = ()
    speeds: tuple[Zone, ...] = ()
    gradients: tuple[Zone, ...] = ()

    kind = "track"

    @property
    def trackside(self) -> Iterator[Trackside]:
        for group in (self.signals, self.detectors, self.sections, self.derailers, self.level_crossings):
            yield from group


@dataclass(frozen=True)
class Area(Element):
    """Nodes that form one station, whatever the lengths of the tracks around them."""

    nodes: tuple[str, ...]

    kind = "area"


@dataclass(frozen=True)
class Layout:
    """`notes` say what the reader assumed or left out."""

    name: str
    nodes: tuple[Node, ...]
    tracks: tuple[Track, ...]
    speed: float = DEFAULT_SPEED
    areas: tuple[Area, ...] = ()
    notes: tuple[str, ...] = field(default=(), compare=False)
    file: str = field(default="", compare=False)

    @property
    def signals(self) -> Iterator[Signal]:
        return (signal for track in self.tracks for signal in track.signals)
