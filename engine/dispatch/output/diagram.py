"""The geometry of the time-distance diagram and of the chart of sections, in pixels. Time runs down in both."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ...survey.network import mm
from ..checks.blocking import Blocking, Journey
from ..problem import NEVER
from ..result import Dispatch
from ..traffic.clock import shown
from .axis import Axis

WIDTH, LEFT, RIGHT = 1100, 56, 1080
_MARGIN = 60
_LEAST_HEIGHT, _MOST_HEIGHT, _PIXELS_PER_SECOND = 520, 30_000, 0.45
_LETTER = 6.6
_TICK_SECONDS = (10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 86400)
_LABEL_ROWS = 3


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    overlap: bool
    title: str


class Label(NamedTuple):
    x: float
    y: float
    text: str
    kind: str = ""


class Trace(NamedTuple):
    """One train: its blocking times in both charts, its head's line, and the line of its timetable."""

    name: str
    stairs: list[Box]
    slots: list[Box]
    line: str
    planned: str
    label: Label


class Diagram:
    def __init__(self, result: Dispatch) -> None:
        self._result, self._site = result, result.traffic.railway.site
        self._axis = Axis(self._site.network)
        held = [[b for b in j.blockings() if b.kind == "section" and b.begin < b.end] for j in result.journeys]
        every = [blocking for blockings in held for blocking in blockings]
        starts = [min(j.errand.service.enter_time, j.passages[0].set_at) for j in result.journeys]
        ends = [*(blocking.end for blocking in every if blocking.end < NEVER), *(run.exits for run in result.plan)]
        self._first, self._last = min(starts) - _MARGIN, max(ends) + _MARGIN
        self.height = round(min(max((self._last - self._first) * _PIXELS_PER_SECOND, _LEAST_HEIGHT), _MOST_HEIGHT))
        edges = [edge for blocking in every for edge in self._stretch(blocking)]
        self._near, self._far = min(edges), max(max(edges), min(edges) + 1)
        self._columns = self._section_columns(every)
        self.traces = [self._trace(*pair) for pair in zip(result.journeys, held, strict=True)]

    @property
    def hours(self) -> list[Label]:
        least = 44 * (self._last - self._first) / self.height
        step = next((seconds for seconds in _TICK_SECONDS if seconds >= least), _TICK_SECONDS[-1])
        times = range(self._first // step * step + step, self._last, step)
        return [Label(LEFT - 6, self._y(time), shown(time)[: 8 if step < 60 else -3]) for time in times]

    @property
    def places(self) -> list[Label]:
        """Borders, stations and the signals that trains pass, each in the first row (`y`) where its name fits."""
        network, ways = self._site.network, [p.way for journey in self._result.journeys for p in journey.passages]
        names = dict.fromkeys(name for way in ways for name in (way.route.start, way.route.destination))
        found: list[tuple[float, str, str]] = [
            (self._axis.of_node[name], name, "end") for name in names if self._result.traffic.railway.is_border(name)
        ]
        for signal, track, at in (network.signals[name] for name in names if name in network.signals):
            forward = self._axis.at(track, at + signal.direction) > self._axis.at(track, at)
            found.append((self._axis.at(track, at), f"{signal.name}▸" if forward else f"◂{signal.name}", "signal"))
        labels: list[Label] = []
        for distance, text, kind in found:
            x = self._x(distance)
            taken = {label.y for label in labels if abs(label.x - x) < (len(label.text) + len(text)) * _LETTER / 2 + 3}
            row = next((row for row in range(_LABEL_ROWS) if row not in taken), None)
            labels.append(Label(x, row or 0, "" if row is None else text, kind))
        return labels

    @property
    def stations(self) -> list[Label]:
        labels = []
        for area in self._site.layout.areas:
            distances = [self._axis.of_node[node] for node in area.nodes if node in self._axis.of_node]
            if distances and self._near <= (middle := (min(distances) + max(distances)) / 2) <= self._far:
                labels.append(Label(self._x(middle), 0, area.name))
        return labels

    @property
    def platforms(self) -> list[Box]:
        return [
            self._box(edges, self._first, self._last, False, f"Platform {platform.name}")
            for track in self._site.layout.tracks
            for platform in track.platforms
            for edges in [[self._axis.at(track.name, mm(at)) for at in (platform.start, platform.end)]]
            if self._near <= min(edges) and max(edges) <= self._far
        ]

    @property
    def length(self) -> str:
        return f"{(self._far - self._near) / 1e6:.1f} km"

    @property
    def sections(self) -> list[Label]:
        return [Label(round(x + width / 2, 1), 0, name) for name, (x, width) in self._columns.items()]

    def _x(self, distance: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (distance - self._near) / (self._far - self._near), 1)

    def _y(self, time: int) -> float:
        return round(self.height * min(max((time - self._first) / (self._last - self._first), 0), 1), 1)

    def _box(self, edges: Sequence[float], begin: int, end: int, overlap: bool, title: str) -> Box:
        x, y = self._x(min(edges)), self._y(begin)
        return Box(x, y, max(round(self._x(max(edges)) - x, 1), 1), round(self._y(end) - y, 1), overlap, title)

    def _stretch(self, blocking: Blocking) -> list[float]:
        """The part of the section that lies on the train's way; of an overlap, the whole section."""
        if not blocking.overlap:
            way = blocking.passage.way
            return [self._axis.along(way.path, position) for position in way.extents[blocking.name]]
        return self._whole[blocking.name]

    @cached_property
    def _whole(self) -> dict[str, list[float]]:
        edges: dict[str, list[float]] = defaultdict(list)
        for track, pieces in self._site.sections.pieces.items():
            for section, low, high in pieces:
                edges[section] += [self._axis.at(track, low), self._axis.at(track, high)]
        return edges

    def _section_columns(self, blockings: Sequence[Blocking]) -> dict[str, tuple[float, float]]:
        names = sorted(
            {b.name for b in blockings}, key=lambda name: (min(self._whole[name]) + max(self._whole[name]), name)
        )
        width = (RIGHT - LEFT) / len(names)
        return {name: (LEFT + number * width, width) for number, name in enumerate(names)}

    def _trace(self, journey: Journey, blockings: Sequence[Blocking]) -> Trace:
        service, stairs, slots = journey.errand.service, [], []
        for blocking in blockings:
            begin = shown(blocking.begin) if blocking.begin > self._first else "the outset"
            until = shown(blocking.end) if blocking.end < NEVER else "the end"
            route = f"{'overlap of ' if blocking.overlap else ''}{blocking.passage.way.route.id}"
            title = f"{service.name}: {blocking.name} from {begin} to {until} ({route})"
            stairs.append(self._box(self._stretch(blocking), blocking.begin, blocking.end, blocking.overlap, title))
            x, width = self._columns[blocking.name]
            slots.append(stairs[-1]._replace(x=round(x + width * 0.12, 1), width=round(width * 0.76, 1)))
        line = list(self._line(journey))
        (x, y), onward = line[0], line[-1][0] >= line[0][0]
        delay = self._result.secondary_delays[service.name]
        text = f"{service.name} +{delay} s" if delay else service.name
        rightwards = x < WIDTH / 2 if abs(x - WIDTH / 2) > WIDTH / 3 else onward
        label = Label(x + (5 if rightwards else -5), y - 11, text, "start" if rightwards else "end")
        return Trace(service.name, stairs, slots, _points(line), _points(self._planned(journey)), label)

    def _line(self, journey: Journey) -> Iterator[tuple[float, float]]:
        for way, _, start, end, departs, *_ in journey.run.moves:
            bends = (position for position in accumulate(length for length, _ in way.steps) if start < position < end)
            for position in (start, *bends, end):
                time = departs + way.seconds(start, position, journey.errand.service.speed)
                yield self._x(self._axis.along(way.path, position)), self._y(time)

    def _planned(self, journey: Journey) -> list[tuple[float, float]]:
        service, moves = journey.errand.service, journey.run.moves
        marks = [(moves[0].way, moves[0].start, service.enter_time)]
        for stop, move in zip(service.stops, (move for move in moves if move.spot), strict=False):
            marks += [(move.way, move.end, time) for time in (stop.arrival, stop.departure) if time is not None]
        marks.append((moves[-1].way, moves[-1].end, service.exit_time))
        return [(self._x(self._axis.along(way.path, position)), self._y(time)) for way, position, time in marks]


def _points(points: Sequence[tuple[float, float]]) -> str:
    return " ".join(f"{x},{y}" for x, y in points)
