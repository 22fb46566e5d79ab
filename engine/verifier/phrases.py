"""Turns of phrase that several findings use."""

from typing import NamedTuple

from ..model.table import Regime
from ..model.wording import listed
from ..survey.network import Path
from .case import Case, Overlap, Row
from .ground import Ground, Spot

_POSITIONS = {"stop": "at stop", "on": "on the rail", "off": "off the rail"}


class Collision(NamedTuple):
    """`row` is the route whose train overruns."""

    row: Row
    other: Row
    overlap: Overlap
    spots: list[Spot]
    sentence: str


def element(case: Case, name: str) -> str:
    if name in case.network.nodes:
        return f"{case.network.nodes[name].kind} {name}"
    return f"{'derailer' if name in case.network.derailers else 'signal'} {name}"


def locking(case: Case, name: str, position: str) -> str:
    """`lock point 3 left`, `hold signal K2 at stop`."""
    return (
        f"hold signal {name} at stop"
        if position == "stop"
        else f"lock {element(case, name)} {_POSITIONS.get(position, position)}"
    )


def held(case: Case, name: str, position: str) -> str:
    return locking(case, name, position).replace(" ", "s ", 1)


def in_regime(case: Case, regimes: list[Regime]) -> str:
    """Nothing, where all regimes of the table are meant."""
    return f" in the {listed(regimes)} regime" if set(regimes) != set(case.regimes) else ""


def overlap_name(case: Case, overlap: Overlap) -> str:
    regime = f"{overlap.regime} " if len(case.regimes) > 1 else ""
    own = f" for {listed(row.id for row in overlap.rows)}" if any(entry.routes for entry in overlap.entries) else ""
    return f"{regime}{overlap.kind} overlap of {overlap.signal}{own}"


def collision(case: Case, ground: Ground, pair: tuple[int, int], regime: Regime, overrun: int, way: int) -> Collision:
    """An overrun of one route of the pair touches `way`: the other route, or an overrun of that."""
    row, other = (case.row_of[number] for number in (pair[::-1] if way == pair[0] else pair))
    spots = ground.contacts(overrun, way)
    vehicle = "train" if row.kind == "train" else "shunt"
    victim = other.id
    if way != other.number:
        victim = f"one on {other.id} that overruns {other.route.destination}{over(ground.paths[way])}"
    sentence = f"A {vehicle} on {row.id} that overruns {row.route.destination}{over(ground.paths[overrun])}"
    return Collision(row, other, row.overlaps[regime], spots, f"{sentence} meets {victim} {ground.where(spots[0])}.")


def over(path: Path) -> str:
    facing = [f"{passage.node} {passage.exit}" for passage in path.passages if passage.facing]
    return f" (over {', '.join(facing)})" if facing else ""
