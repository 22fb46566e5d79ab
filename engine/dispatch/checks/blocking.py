"""The blocking times of a plan: from when to when each train holds each element.

They are worked out afresh from the trains' movements, with nothing from the operations that the solver saw.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...model.table import Option
from ..plan import Move, Plan, Run
from ..problem import NEVER
from ..traffic.errands import Traffic
from ..traffic.ways import Way, option_settings


class Passage(NamedTuple):
    """One train's use of one way. `offset` is the distance that the train has run before the way begins."""

    train: str
    way: Way
    option: Option | None
    offset: int
    set_at: int
    departs: int
    arrives: int
    overlap_ends: int


class Blocking(NamedTuple):
    """A section is held with no `state`; a point, derailer or signal in one. `end` may be NEVER."""

    kind: str
    name: str
    state: str | None
    begin: int
    end: int
    passage: Passage
    overlap: bool = False


class Journey:
    """One run, measured along its whole length."""

    def __init__(self, traffic: Traffic, run: Run, plan: Plan) -> None:
        self.run, self.errand = run, traffic.errands[run.train]
        self._railway = traffic.railway
        handover = traffic.timetable.ending(run.train)
        self.handed_over = max((r.appears for r in plan if handover and r.train in handover.leaving), default=NEVER)
        self.moves: list[tuple[int, Move]] = []
        groups: list[list[Move]] = []
        for move in run.moves:
            if not groups or move.way is not groups[-1][0].way or not move.start:
                groups.append([])
            groups[-1].append(move)
        self.passages, offset = list[Passage](), 0
        for moves, onward in zip(groups, [*groups[1:], None], strict=True):
            self.passages.append(self._passage(moves, onward[0] if onward else None, offset))
            self.moves += [(offset, move) for move in moves]
            offset += moves[0].way.length

    def reaches(self, distance: int) -> int:
        """When the head has run a distance. A train that stays in the area gets no further until it is handed over."""
        for offset, move in self.moves:
            if distance <= offset + move.end:
                return move.departs + move.way.seconds(move.start, distance - offset, self.errand.service.speed)
        if not self.errand.border:
            return self.handed_over
        return move.arrives + move.way.seconds(move.end, distance - offset, self.errand.service.speed)

    def blockings(self) -> Iterator[Blocking]:
        for number, passage in enumerate(self.passages):
            way, begin = passage.way, passage.set_at
            for section in way.route.sections:
                standing = number == 0 and section in self.run.start.standing
                end = self._released(self._left_behind(section, self.passages[number:]))
                yield Blocking("section", section, None, self.run.appears if standing else begin, end, passage)
            for setting, position in way.settings.items():
                yield Blocking(*setting, begin, self._released(passage.offset + position), passage)
            if passage.option:
                claims = (("section", section, None) for section in passage.option.sections)
                for kind, name, state in (*claims, *option_settings(passage.option)):
                    yield Blocking(kind, name, state, begin, passage.overlap_ends, passage, overlap=True)

    def _passage(self, moves: Sequence[Move], onward: Move | None, offset: int) -> Passage:
        way, formation = moves[0].way, self._railway.formation_time
        arrives = next((move.arrives for move in moves if way.counts_as_arrival(move.end)), moves[-1].arrives)
        overlap_ends = min(arrives + way.timer, onward.departs - formation if onward else NEVER)
        departs = moves[0].departs
        return Passage(
            self.run.train, way, moves[0].option, offset, departs - formation, departs, arrives, overlap_ends
        )

    def _released(self, distance: int) -> int:
        return min(self.reaches(distance + self.errand.length) + self._railway.release_time, NEVER)

    @staticmethod
    def _left_behind(section: str, passages: Sequence[Passage]) -> int:
        """Where the section ends. It may go on past the signal, although the next route does not list it."""
        end = passages[0].offset + passages[0].way.extents[section].end
        for passage in passages[1:]:
            extent = passage.way.extents.get(section)
            if end < passage.offset or not extent or extent.begin > 0 or section in passage.way.route.sections:
                break
            end = passage.offset + extent.end
        return end
