"""What can be `set`. The values themselves are in the profiles."""

from dataclasses import dataclass, replace
from math import inf
from typing import Literal

from .values import (
    AT_LEAST_ONE,
    GRADIENT,
    LENGTH,
    OPTION_LIMIT,
    OVERLAP_TYPE,
    SPEED,
    SWITCH,
    TIME,
    WEIGHT,
    Choice,
    Scalar,
    ValueType,
)

Value = Scalar | tuple[Scalar, ...]


@dataclass(frozen=True)
class Setting:
    """`safer` says which way is safer, if either; choices count up in their order. `general` sets it too."""

    type: ValueType
    meaning: str
    safer: Literal["higher", "lower"] | None = None
    several: bool = False
    general: str | None = None

    def show(self, value: Value) -> str:
        return ", ".join(map(self.type.show, value if isinstance(value, tuple) else (value,)))

    def relaxes(self, value: Value, baseline: Value) -> bool:
        if not self.safer or value == baseline:
            return False
        return (self._height(value) < self._height(baseline)) == (self.safer == "higher")

    def _height(self, value: Value) -> float:
        if isinstance(self.type, Choice):
            return self.type.words.index(value)
        return value if isinstance(value, int) else inf


_BRIEF_TIME = replace(TIME, most=600_000)
_MOVING = replace(SPEED, least=1000)
_APPROACH = replace(LENGTH, most=100_000_000)
_CRITERIA = Choice(("min_speed", "running_time", "excluded_routes", "straight_first", "right_hand"))

SETTINGS: dict[str, Setting] = {
    "routes.section_tolerance": Setting(
        LENGTH, "A route leaves out a section in which its signal stands, if it runs no further in it.", "lower"
    ),
    "routes.max_variants": Setting(AT_LEAST_ONE, "A layout is refused if one relation has more variants."),
    "routes.shunt_to_border": Setting(SWITCH, "Whether a shunt route may end at a border.", "lower"),
    "area.max_track_length": Setting(LENGTH, "A longer track parts two areas."),
    "flank.search_limit": Setting(
        replace(LENGTH, may_be_none=True), "How far from a point flank protection is sought.", "higher"
    ),
    "flank.signal_tolerance": Setting(
        LENGTH, "The section in which a protecting signal stands need not be clear, if no more is crossed.", "lower"
    ),
    "ranking.method": Setting(Choice(("stepwise", "global")), "Trough by trough, or whole routes."),
    "ranking.criteria": Setting(_CRITERIA, "In order; the first that differs decides.", several=True),
    "ranking.time_tolerance": Setting(TIME, "Running times this close count as equal."),
    "ranking.weight.straight": Setting(WEIGHT, "What an excluded straight train route counts; other ones count 1."),
    "ranking.weight.shunt": Setting(WEIGHT, "What an excluded shunt route counts."),
    "ranking.weight.by_length": Setting(SWITCH, "Whether an excluded route counts by the metres in common."),
    "compounds.max_listed": Setting(AT_LEAST_ONE, "The most compound routes listed per start and end."),
    "overlap.train.short": Setting(LENGTH, "A train's overlap in the short regime.", "higher"),
    "overlap.train.steep": Setting(LENGTH, "The same, after a steep approach.", "higher"),
    "overlap.train.long": Setting(LENGTH, "A train's overlap in the long regime.", "higher"),
    "overlap.train.max_fall": Setting(GRADIENT, "An approach that falls more, on average, is steep.", "lower"),
    "braking_distance": Setting(_APPROACH, "The length of a train's approach to a signal.", "higher"),
    "overlap.shunt.max_fall": Setting(GRADIENT, "A shunt's approach that falls more, on average, is steep.", "lower"),
    "overlap.shunt.approach": Setting(_APPROACH, "The length of a shunt's approach to a signal.", "higher"),
    "overlap.shunt.level.usable": Setting(LENGTH, "The usable length from which a level track is roomy.", "higher"),
    "overlap.shunt.level.roomy": Setting(LENGTH, "A shunt's overlap on a level, roomy track.", "higher"),
    "overlap.shunt.level.tight": Setting(LENGTH, "A shunt's overlap on a shorter level track.", "higher"),
    "overlap.shunt.steep.usable": Setting(LENGTH, "The usable length from which a steep track is roomy.", "higher"),
    "overlap.shunt.steep.roomy": Setting(LENGTH, "A shunt's overlap on a steep, roomy track.", "higher"),
    "overlap.shunt.steep.tight": Setting(LENGTH, "A shunt's overlap on a shorter steep track.", "higher"),
    "overlap.type": Setting(OVERLAP_TYPE, "How the options of an overlap are formed, in both regimes."),
    "overlap.type.short": Setting(OVERLAP_TYPE, "The same, in the short regime.", general="overlap.type"),
    "overlap.type.long": Setting(OVERLAP_TYPE, "The same, in the long regime.", general="overlap.type"),
    "overlap.max_options": Setting(OPTION_LIMIT, "The most options that the equipment allows per destination."),
    "overlap.release": Setting(TIME, "How long after arrival an overlap is released.", "higher"),
    "overlap.clear": Setting(
        Choice(("none", "first", "all")), "Which sections of a train's overlap must be clear.", "higher"
    ),
    "overlap.keep_first_claim": Setting(SWITCH, "Whether a train's overlap always claims its first section.", "higher"),
    "overlap.lock_trailing": Setting(SWITCH, "Whether an overlap locks its trailing points.", "higher"),
    "overlap.swing": Setting(SWITCH, "Whether the equipment can swing a locked overlap."),
    "points.throw_time": Setting(_BRIEF_TIME, "The throw time of a point that states none.", "higher"),
    "shunting.speed": Setting(_MOVING, "The speed at which a vehicle may run up to a moving point.", "higher"),
    "approach.sighting_distance": Setting(_APPROACH, "Added to the braking distance for approach sections.", "higher"),
    "approach.release_delay": Setting(TIME, "The least delay of an emergency release.", "higher"),
    "level_crossing.warning_time": Setting(_BRIEF_TIME, "The warning that a road gets before a train.", "higher"),
    "aspects.speeds": Setting(_MOVING, "The reduced speeds that a signal can show.", several=True),
    "dispatch.formation_time": Setting(TIME, "How long before a train passes a signal its route is reserved."),
    "dispatch.release_time": Setting(TIME, "How long after a train's tail has cleared it a section is released."),
}
