"""The full study of a network: every station and every section is removed in turn."""

import numpy as np

from ...model import progress
from ..network import ADJECTIVES, MEASURES, Measure, Network
from ..results import Change, Impact, Study
from .cuts import each_cut
from .graph import Floats, Graph, Ints, build
from .paths import search
from .sweep import Sweep
from .workers import in_parallel

_SOURCES_PER_TASK = 8


def remove_each(network: Network) -> Study:
    _compile(network)
    worse = {measure: _worsenings(network, measure) for measure in MEASURES}
    impacts = (
        Impact(cut, {measure: worse[measure][element] for measure in MEASURES})
        for element, cut in enumerate(each_cut(network))
    )
    return Study(network, tuple(impacts))


def _compile(network: Network) -> None:
    """One sweep that is thrown away, so that the wait for the compiler has a name."""
    stage = "compiling (on the first run only)"
    progress.advance(stage, 0, 1)
    Sweep(*build(network, "length"), 0, np.arange(0)).add_to(np.zeros((len(network.elements), 3)))
    progress.advance(stage, 1, 1)


def _worsenings(network: Network, measure: Measure) -> list[Change]:
    graph, lines = build(network, measure)
    stations = _from_the_rim(graph, network.existing)

    def sweep(first: int) -> Floats:
        totals = np.zeros((len(network.elements), 3))
        for index in range(first, min(first + _SOURCES_PER_TASK, len(stations))):
            Sweep(graph, lines, int(stations[index]), stations[index + 1 :]).add_to(totals)
        return totals

    tasks = range(0, len(stations), _SOURCES_PER_TASK)
    totals = sum(in_parallel(sweep, tasks, f"{ADJECTIVES[measure]} ways"), np.zeros(3))
    return [Change(int(pairs), increase, old) for pairs, increase, old in totals.tolist()]


def _from_the_rim(graph: Graph, count: int) -> Ints:
    """The stations by their distance from an outlying one.

    A pair is counted from its earlier station. In this order, whole branches behind a source hold nothing to count.
    """
    rim = int(np.nan_to_num(search(graph, 0).by_station(), posinf=0).argmax())
    return np.argsort(search(graph, rim).by_station()[:count], kind="stable")
