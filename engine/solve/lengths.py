"""How long each overlap is, and how it is to be held."""

from collections.abc import Iterable
from typing import NamedTuple

from ..asp import Word, derive, facts
from ..model.table import Kind, Regime
from ..model.wording import natural
from ..overrides import Orders
from ..survey.approaches import fall
from .basis import Basis, Cell
from .memo import Memo

PROGRAMS = ("terms", "overlap_length")
_ORDERS = ("ordered_length", "ordered_type", "ordered_release", "ordered_options")
_APPROACHES: dict[Kind, str] = {"train": "braking_distance", "shunt": "overlap.shunt.approach"}

End = tuple[str, Kind]
"""A signal, as the destination of one kind of route."""


class Demand(NamedTuple):
    """The overlap that a destination needs in one regime. `limit` is a number of options, or `none`."""

    signal: str
    kind: Kind
    regime: Regime
    length: int
    type: Word
    release: int
    limit: int | Word


def demands(memo: Memo, basis: Basis, orders: Orders) -> list[Demand]:
    """For every signal at which the layout offers a route to end, in table order."""
    jobs = [(PROGRAMS, demand_facts(memo, basis, orders, ends)) for ends in memo(_ends_by_cell, basis)]
    found = [Demand(*row) for atoms in memo.each("overlap lengths", derive, jobs) for row in atoms["overlap"]]
    return sorted(found, key=lambda demand: (demand.regime == "long", demand.kind == "shunt", natural(demand.signal)))


def demand_facts(memo: Memo, basis: Basis, orders: Orders, ends: tuple[End, ...]) -> str:
    approaches = tuple((kind, orders.rulebook.number(name)) for kind, name in _APPROACHES.items())
    ordered = orders.facts(*_ORDERS, about={signal for signal, _ in ends})
    return orders.rulebook.facts("overlap.") + ordered + memo(_measured, basis, ends, approaches)


def _ends_by_cell(basis: Basis) -> list[tuple[End, ...]]:
    homes: dict[End, Cell] = {}
    for cell in basis.cells:
        for route in (way.route for way in cell.ways if way.route.destination in basis.network.signals):
            homes.setdefault((route.destination, route.kind), cell)
    groups: dict[Cell, list[End]] = {}
    for end, cell in homes.items():
        groups.setdefault(cell, []).append(end)
    return [tuple(ends) for ends in groups.values()]


def _measured(basis: Basis, ends: Iterable[End], approaches: tuple[tuple[Kind, int], ...]) -> str:
    network, distances = basis.network, dict(approaches)
    sloped = any(track.gradient or track.gradients for track in network.tracks.values())
    falls = ((signal, Word(kind), fall(network, signal, distances[kind]) if sloped else 0) for signal, kind in ends)
    return "".join(
        [
            facts("destination", ((signal, Word(kind)) for signal, kind in ends)),
            facts("usable_length", ((signal, basis.usable_lengths[signal]) for signal, _ in ends)),
            facts("fall", falls),
        ]
    )
