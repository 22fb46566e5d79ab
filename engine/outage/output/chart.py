"""The map of a network as shapes for the page: coloured by impact, or with the detours of a scenario."""

import cmath
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..network import MEASURES, UNITS, Network
from ..results import Impact, Relief, Scenario, Study, Way
from .positions import positions
from .scales import Scale
from .summary import described

WIDTH = 1000
_MAX_HEIGHT = 900
_MIN_HEIGHT = 300
_MARGIN = 60
_GRADES = 5
_LETTER_WIDTH = 7.2
_LINE_HEIGHT = 15
_ZOOMS = (1, 2, 4, 8)
_CORNERS = (1 - 0.5j, -1 - 0.5j, 1 + 0.5j, -1 + 0.5j)
_MOST_LABELS = 600
_MOST_HIDDEN = 3
"""A name that covers more stations hides them, and is taken for theirs."""
_STATIONS_OF_A_SMALL_MAP = 60


class Shape(NamedTuple):
    """A station is a path of no length, so that its round ends make a dot of the same size at any zoom."""

    id: str
    path: str
    classes: str
    tip: str = ""


class Label(NamedTuple):
    at: complex
    text: str
    corner: complex  # on which side of its station it stands
    zoom: int  # the least at which it has room


class Chart(NamedTuple):
    height: float
    shapes: list[Shape]
    labels: list[Label]
    detours: Mapping[str, tuple[str, str]]
    legends: Mapping[str, tuple[str, Scale]]  # per view: what its colours mean
    scale_bar: tuple[float, float] | None  # km, and its width


def chart(result: Study | Scenario | Relief) -> Chart:
    network = result.network
    shown = result
    if isinstance(result, Relief):
        shown = result.planned if isinstance(result.planned, Scenario) else result.today
    assert not isinstance(shown, Relief)
    planned = network.elements[len(network.elements) - len(result.gain.lines) :] if isinstance(result, Relief) else ()
    return _of_study(shown, network, planned) if isinstance(shown, Study) else _of_scenario(shown, planned)


def _of_study(study: Study, network: Network, planned: Sequence[int]) -> Chart:
    figures = {measure: [impact.worse[measure].total for impact in study.impacts] for measure in MEASURES}
    cuts = [impact.cut.pairs for impact in study.impacts]
    keys: dict[str, tuple[str, Scale]] = {
        measure: (f"Extra {UNITS[measure]} over all pairs", Scale.up_to(figures[measure], _GRADES))
        for measure in MEASURES
    }
    keys["cut"] = "Pairs cut", Scale.up_to(cuts, 3, least=min(filter(None, cuts), default=0))
    canvas, degrees = _Canvas(network), list(map(len, network.neighbours))

    def shape(element: int, impact: Impact) -> Iterator[Shape]:
        classes = [f"{measure}{keys[measure][1].grade(figures[measure][element])}" for measure in MEASURES]
        classes.append(f"cut{keys['cut'][1].grade(impact.cut.pairs)}")
        tip = "\n".join([study.network.titles[element], *described(study.network, impact)])
        return canvas.shape(study.network.renumbered(element, network), f"e{element}", classes, tip)

    stations = len(study.network.stations)
    mildest_first = sorted(study.network.elements, key=lambda n: (n < stations, round(figures["time"][n], 3), cuts[n]))
    shapes = [found for element in mildest_first for found in shape(element, study.impacts[element])]
    shapes += [found for n in planned for found in canvas.shape(n, f"p{n}", ["planned"], network.titles[n])]
    by_weight = sorted(range(stations), key=lambda n: (degrees[n] <= 2, -round(figures["time"][n], 3), -cuts[n]))
    return Chart(canvas.height, shapes, canvas.labels(by_weight), {}, keys, canvas.scale_bar)


def _of_scenario(scenario: Scenario, planned: Sequence[int]) -> Chart:
    network = scenario.network
    detours = {f"{measure}{n}": one for measure in MEASURES for n, one in enumerate(scenario.detours[measure])}
    cut_off = {network.numbers[name] for name in scenario.impact.cut.names}
    closed = [station for element in scenario.removed for station in _stations_of(network, element)]
    on_ways = [network.numbers[name] for detour in detours.values() for way in detour for name in way.stations]
    canvas, degrees = _Canvas(network, [*closed, *cut_off, *on_ways]), list(map(len, network.neighbours))

    def state(element: int) -> str:
        if element in scenario.removed:
            return "removed"
        if element in planned:
            return "planned"
        return "lost" if cut_off.intersection(_stations_of(network, element)) else "plain"

    in_layers = sorted(network.elements, key=lambda n: (state(n) != "plain", n < len(network.stations)))
    shapes = [found for n in in_layers for found in canvas.shape(n, f"e{n}", [state(n)], network.titles[n])]
    ways = {mark: (canvas.way(detour.before), canvas.way(detour.after)) for mark, detour in detours.items()}
    named = [
        *closed,
        *sorted([*on_ways, *cut_off], key=lambda n: (-degrees[n], n)),
        *sorted(range(len(degrees)), key=lambda n: -degrees[n]),
    ]
    return Chart(canvas.height, shapes, canvas.labels(dict.fromkeys(named)), ways, {}, canvas.scale_bar)


def _stations_of(network: Network, element: int) -> Sequence[int]:
    return network.ends[element - len(network.stations)] if network.line(element) else [element]


class _Canvas:
    """Fits the stations in `focus`, or all, to the page. Points are complex numbers, with y downwards."""

    def __init__(self, network: Network, focus: Iterable[int] = ()) -> None:
        self._network, self._neighbours = network, network.neighbours
        self._is_small = len(network.stations) <= _STATIONS_OF_A_SMALL_MAP
        self._drawn = Counter[frozenset[int]]()
        points, geographic = positions(network)
        framed = [points[station] for station in focus if station in points]
        framed = list(points.values()) if self._is_small or len(set(framed)) < 2 else framed
        low, high = (complex(pick(p.real for p in framed), pick(p.imag for p in framed)) for pick in (min, max))
        size = high - low
        per_km = 1 / max(size.real / (WIDTH - 2 * _MARGIN), size.imag / (_MAX_HEIGHT - 2 * _MARGIN), 1e-6)
        self.height = round(max(size.imag * per_km + 2 * _MARGIN, _MIN_HEIGHT))
        middle = complex(WIDTH, self.height) / 2
        self._points = {n: middle + (point - (low + high) / 2).conjugate() * per_km for n, point in points.items()}
        km = Scale.up_to([WIDTH / 6 / per_km], 2, (1, 2, 5)).limits
        self.scale_bar = (km[-1], km[-1] * per_km) if geographic and km else None

    def shape(self, element: int, mark: str, classes: Sequence[str], tip: str) -> Iterator[Shape]:
        """The element's shape, if it has a position. Parallel lines bow out to alternate sides."""
        stations = _stations_of(self._network, element)
        if not all(station in self._points for station in stations):
            return
        one, other = self._points[min(stations)], self._points[max(stations)]
        if len(stations) == 1:
            size = "major" if self._is_small else "halt" if len(self._neighbours[element]) <= 2 else "junction"
            yield Shape(mark, f"M{_xy(one)}h0", " ".join(["station", size, *classes]), tip)
            return
        earlier = self._drawn[frozenset(stations)]
        self._drawn[frozenset(stations)] += 1
        bow = (one + other) / 2 + (other - one) * 0.2j * ((earlier + 1) // 2) * (-1) ** earlier
        path = f"M{_xy(one)}Q{_xy(bow)} {_xy(other)}" if earlier else f"M{_xy(one)}L{_xy(other)}"
        yield Shape(mark, path, " ".join(["section", *classes]), tip)

    def way(self, way: Way) -> str:
        numbers = (self._network.numbers[name] for name in way.stations)
        return "M" + "L".join(_xy(self._points[number]) for number in numbers if number in self._points)

    def labels(self, stations: Iterable[int]) -> list[Label]:
        """Names for as many stations as have room, the first ones first. More appear as the reader zooms in."""
        waiting = [station for station in stations if station in self._points][:_MOST_LABELS]
        placed: dict[int, Label] = {}
        every = np.array(list(self._points.values()))
        for zoom in _ZOOMS:
            taken = [_box(label, zoom) for label in placed.values()]
            for station in (station for station in waiting if station not in placed):
                text = self._network.titles[station]
                labels = (Label(self._points[station], text, corner, zoom) for corner in self._corners(station))
                free = (label for label in labels if self._has_room(label, taken))
                best = min(free, key=lambda label: _hidden(label, every), default=None)
                if best and (self._is_small or zoom == _ZOOMS[-1] or _hidden(best, every) <= _MOST_HIDDEN):
                    placed[station] = best
                    taken.append(_box(best, zoom))
        return list(placed.values())

    def _corners(self, station: int) -> list[complex]:
        """Where a name can stand, first the corner that is furthest from the station's lines."""
        ways = [
            self._points[other] - self._points[station] for other in self._neighbours[station] if other in self._points
        ]
        return sorted(_CORNERS, key=lambda corner: -min((abs(cmath.phase(way / corner)) for way in ways), default=0))

    def _has_room(self, label: Label, taken: Iterable[tuple[complex, float]]) -> bool:
        middle, half = _box(label, label.zoom)
        air = 4 + 4j if self._is_small else 45 + 45j  # a large map is lost under as many names as would fit
        return (label.zoom > 1 or half <= middle.real <= WIDTH - half) and all(
            abs((middle - other).real) > half + width + air.real or abs((middle - other).imag) > _LINE_HEIGHT + air.imag
            for other, width in taken
        )


def _box(label: Label, zoom: int) -> tuple[complex, float]:
    """The middle of a label at this zoom, and half its width."""
    half = len(label.text) * _LETTER_WIDTH / 2 + 4
    return label.at * zoom + complex(half * label.corner.real, _LINE_HEIGHT * label.corner.imag), half


def _hidden(label: Label, stations: NDArray[np.complex128]) -> int:
    middle, half = _box(label, label.zoom)
    apart = stations * label.zoom - middle
    return int(np.count_nonzero((abs(apart.real) < half - 1) & (abs(apart.imag) < _LINE_HEIGHT * 0.7)))


def _xy(point: complex) -> str:
    return f"{point.real:.2f} {point.imag:.2f}"
