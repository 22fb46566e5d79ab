"""A dispatching plan: what each train does, and when."""

from collections.abc import Sequence
from typing import NamedTuple

from ..model.table import Option
from .traffic.places import Spot, Start
from .traffic.ways import Way


class Move(NamedTuple):
    """A run without a wait between two positions of a way. It ends at a signal, a border or, with a `spot`, a call."""

    way: Way
    option: Option | None
    start: int
    end: int
    departs: int
    arrives: int
    spot: Spot | None = None


class Run(NamedTuple):
    """`appears` is when the train first holds track: 0 if it stands in the area from the outset."""

    train: str
    start: Start
    appears: int
    moves: Sequence[Move]

    @property
    def exits(self) -> int:
        return self.moves[-1].arrives


Plan = Sequence[Run]
