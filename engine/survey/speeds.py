"""Speeds, running times and gradients along a path."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from ..model.layout import LEGS, Port, Slip, Zone
from .network import Network, Path, Span, mm

Step = tuple[int, float]
"""A length, and the speed or gradient that holds over it."""
_Stretch = tuple[int, int, float]


class Speeds:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._steps: dict[Span, list[Step]] = {}
        self._curves: dict[str, list[_Stretch]] = {name: [] for name in network.tracks}
        for name, point in network.points.items():
            if not isinstance(network.whole.get(name), Slip):
                for leg in (leg for leg in LEGS if leg != point.straight):
                    line = network.plain_line(network.leave(Port(name, leg)))
                    for span in next(network.paths(line.spans[0], min(mm(point.clearance), line.length))).spans:
                        self._curves[span.track].append((span.low, span.high, point.diverging))

    def profile(self, path: Path) -> list[Step]:
        """The permitted speeds in travel order."""
        steps = [step for span in path.spans for step in self._along(span)]
        position = 0
        for index, span in enumerate(path.spans):
            position += span.length
            if speed := self._passing_speed(path, index):
                steps = _restricted(steps, position, *speed)
        return steps or [(0, self.line_speed(path.spans[0].track))]

    def lowest(self, path: Path) -> float:
        return lowest_speed(self.profile(path))

    def straight(self, path: Path, index: int) -> bool:
        """Whether the path runs straight through the point of its passage `index`."""
        passage = path.passages[index]
        whole = self._network.whole.get(passage.node)
        if isinstance(whole, Slip) and whole.double:
            other = index - 1 if passage.facing else index + 1
            return 0 <= other < len(path.passages) and path.passages[other].leg == passage.leg
        return passage.leg == self._network.points[passage.node].straight

    def _passing_speed(self, path: Path, index: int) -> tuple[int, float] | None:
        """The reach and speed of a curve after span `index` that no track's own steps show."""
        if index == len(path.passages) or not path.passages[index].leg:
            return None
        name = path.passages[index].node
        whole = self._network.whole.get(name)
        if not isinstance(whole, Slip):
            on_leg = path.spans[index + path.passages[index].facing]
            return None if on_leg.length or self.straight(path, index) else (0, self._network.points[name].diverging)
        return None if self.straight(path, index) else (mm(whole.clearance), whole.diverging)

    def line_speed(self, track: str) -> float:
        return self._network.tracks[track].speed or self._network.layout.speed

    def _along(self, span: Span) -> list[Step]:
        if span not in self._steps:
            zones = _stretches(z for z in self._network.tracks[span.track].speeds if z.direction != -span.direction)
            self._steps[span] = [
                (high - low, min([*(_covering(zones, low, high) or [self.line_speed(span.track)]), *curves]))
                for low, high in _divided(span, zones + self._curves[span.track])
                for curves in [_covering(self._curves[span.track], low, high)]
            ]
        return self._steps[span]


def lowest_speed(steps: Sequence[Step]) -> float:
    return min(speed for _, speed in steps)


def running_time(steps: Sequence[Step]) -> int:
    """Milliseconds, for a train that cannot speed up between two restrictions."""
    speeds = [speed for _, speed in steps]
    so_far, from_here = accumulate(speeds, min), reversed(list(accumulate(reversed(speeds), min)))
    return round(sum(length * 3.6 / max(a, b) for (length, _), a, b in zip(steps, so_far, from_here, strict=True)))


def gradients(network: Network, span: Span) -> Iterator[Step]:
    """Per mille, rising in the direction of the span."""
    track = network.tracks[span.track]
    zones = _stretches(track.gradients)
    for low, high in _divided(span, zones):
        yield high - low, min(value * span.direction for value in _covering(zones, low, high) or [track.gradient])


def _stretches(zones: Iterable[Zone]) -> list[_Stretch]:
    return [(mm(zone.start), mm(zone.end), zone.value) for zone in zones]


def _covering(stretches: list[_Stretch], low: int, high: int) -> list[float]:
    return [value for start, end, value in stretches if start <= low and high <= end]


def _divided(span: Span, stretches: list[_Stretch]) -> list[tuple[int, int]]:
    inside = {edge for start, end, _ in stretches for edge in (start, end) if span.low < edge < span.high}
    return list(pairwise(sorted({span.low, span.high, *inside})))[:: span.direction]


def _restricted(steps: list[Step], centre: int, reach: int, speed: float) -> list[Step]:
    """The steps with a lower speed from `reach` before a position to `reach` after it."""
    before: list[Step] = []
    after: list[Step] = []
    position = 0
    for length, value in steps:
        edges = sorted({0, length, *(min(max(centre + d - position, 0), length) for d in (-reach, 0, reach))})
        for low, high in list(pairwise(edges)) or [(0, 0)]:
            inside = centre - reach <= position + low and position + high <= centre + reach
            (before if position + high <= centre else after).append(
                (high - low, min(value, speed) if inside else value)
            )
        position += length
    return [*before, (0, speed), *after]
