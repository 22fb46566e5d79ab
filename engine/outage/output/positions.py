"""Where the map draws each station: km east and north, as the real and the imaginary part."""

from collections import defaultdict

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..network import Network, Place
from ..solver.graph import Floats, Graph, Ints, build
from ..solver.paths import search

_Points = NDArray[np.complex128]
_PIVOTS = 60
_ROUNDS = 100
_MOST_STATIONS_EASED = 500


def positions(network: Network) -> tuple[dict[int, complex], bool]:
    """The stations that can be drawn, and whether they lie by their coordinates rather than by their distances."""
    located = {number: network.places[name] for name, number in network.numbers.items() if name in network.places}
    if 2 * len(located) < len(network.stations):
        return _schematic(network), False
    middle = Place(float(np.median([place.latitude for place in located.values()])), located[min(located)].longitude)
    return _filled_in(network, {number: middle.offset(place) for number, place in located.items()}), True


def _filled_in(network: Network, known: dict[int, complex]) -> dict[int, complex]:
    """A station without coordinates goes between its neighbours, nearer to the nearer ones."""
    pulls = defaultdict(list)
    for line, (one, other) in zip(network.lines, network.ends, strict=True):
        for station, neighbour in ((one, other), (other, one)):
            if station not in known:
                pulls[station].append((neighbour, 1 / max(line.length, 0.1)))
    points = dict(known)
    for _ in range(_ROUNDS):
        for station, neighbours in pulls.items():
            if placed := [(points[neighbour], pull) for neighbour, pull in neighbours if neighbour in points]:
                points[station] = sum(point * pull for point, pull in placed) / sum(pull for _, pull in placed)
    return points


def _schematic(network: Network) -> dict[int, complex]:
    """The connected parts, each drawn by itself, in rows."""
    graph = build(network, "length")[0]
    parts = sorted(map(sorted, nx.connected_components(nx.Graph(network.ends))), key=lambda part: (-len(part), part))
    drawings = [_drawing(graph, part) for part in parts]
    width = sum(abs(points).max() ** 2 for points in drawings) ** 0.5
    found: dict[int, complex] = {}
    corner, bottom, gap = 0j, 0.0, width / 20
    for part, points in zip(parts, drawings, strict=True):
        if corner.real + points.real.max() > width:
            corner = complex(0, bottom - gap)
        found |= zip(part, (points + corner).tolist(), strict=True)
        bottom = min(bottom, corner.imag + points.imag.min())
        corner += points.real.max() + gap
    return found


def _drawing(graph: Graph, part: list[int]) -> _Points:
    """Points whose distances follow those by rail, with the top left corner at 0."""
    is_small = len(part) <= _MOST_STATIONS_EASED
    pivots = np.arange(0, len(part), 1 if is_small else len(part) // _PIVOTS)
    distances = np.array([search(graph, part[pivot]).by_station()[part] for pivot in pivots])
    points = _scaled(distances, pivots)
    points = _eased(points, distances) if is_small else points
    return points - complex(points.real.min(), points.imag.max())


def _scaled(distances: Floats, pivots: Ints) -> _Points:
    """Pivot multidimensional scaling (Brandes and Pich), from each pivot's row of distances."""
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, weights, axes = np.linalg.svd(centred, full_matrices=False)
    points = np.zeros(distances.shape[1], np.complex128)
    for direction, axis, weight in zip((1, 1j), axes, weights, strict=False):
        points += direction * axis * np.sign(axis[abs(axis).argmax()]) * weight**0.5
    return points * float(distances.sum() / (abs(points[pivots, None] - points).sum() or 1))


def _eased(points: _Points, distances: Floats) -> _Points:
    """Stress majorisation, which parts the branches that scaling lays on top of each other."""
    weights = np.divide(1, distances**2, out=np.zeros_like(distances), where=distances > 1e-6) + 1e-12
    eased: _Points = points + distances.max() / 1000 * np.exp(1j * np.arange(len(points)))
    for _ in range(_ROUNDS):
        apart = eased[:, None] - eased
        wanted = eased + distances * apart / np.maximum(abs(apart), 1e-9)
        eased = (weights * wanted).sum(axis=1) / weights.sum(axis=1)
    return eased
