"""Judges a long line a neighbourhood at a time, side by side, so that memory does not grow with its length."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from math import ceil
from typing import Any

import networkx as nx

from ..asp import Atoms, workers
from .case import Case, Row

_ROUTES_PER_BATCH = 1000


def neighbourhoods(case: Case) -> list[list[Row]]:
    """Batches of even size. All the routes to one destination stay together."""
    if len(case.rows) <= _ROUTES_PER_BATCH:
        return [case.rows]
    size = len(case.rows) / ceil(len(case.rows) / _ROUTES_PER_BATCH)
    graph: nx.Graph[str] = nx.Graph((track.start.node, track.end.node) for track in case.network.tracks.values())
    arriving = defaultdict(list)
    for row in case.rows:
        arriving[case.network.arrival(row.path.spans[-1]).node].append(row)
    batches: list[list[Row]] = [[]]
    for node in filter(arriving.__contains__, nx.utils.cuthill_mckee_ordering(graph)):
        if len(batches[-1]) >= size:
            batches.append([])
        batches[-1] += arriving[node]
    return batches


def judged(stage: str, judge: Callable[[list[Row]], Atoms], batches: list[list[Row]]) -> Atoms:
    """The atoms of all batches, once each and in order."""
    found: dict[str, set[tuple[Any, ...]]] = defaultdict(set)
    for result in workers.run(stage, [partial(judge, batch) for batch in batches], forked=len(batches) > 1):
        for predicate, atoms in result.items():
            found[predicate].update(atoms)
    return defaultdict(list, {predicate: sorted(atoms) for predicate, atoms in found.items()})
