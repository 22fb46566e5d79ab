"""Turns of phrase that several findings use."""

from typing import NamedTuple

from ..model.table import Regime
from ..model.wording import listed
from ..survey.network import Path
from .case import Case, Overlap, Row
from .ground import Ground

_POSITIONS = {"stop": "at stop", "on": "on the rail", "off": "off the rail"}


class Collision(NamedTuple):
    """`row` is the route whose train overruns."""

    row: Row
    other: Row
    overlap: Overlap
    section: str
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


def overlap_name(case: Case, overlap: Overlap) -> str:
    regime = f"{overlap.regime} " if len(case.regimes) > 1 else ""
    own = f" for {listed(row.name for row in overlap.rows)}" if any(entry.routes for entry in overlap.entries) else ""
    return f"{regime}{overlap.kind} overlap of {overlap.signal}{own}"


def collision(case: Case, ground: Ground, pair: tuple[int, int], regime: Regime, overrun: int, way: int) -> Collision:
    """An overrun of one route of the pair touches `way`: the other route, or an overrun of that."""
    row, other = (case.row_of[number] for number in (pair[::-1] if way == pair[0] else pair))
    spot = ground.contacts(overrun, way)[0]
    vehicle = "train" if row.kind == "train" else "shunt"
    victim = other.name
    if way != other.number:
        victim = f"one on {other.name} that overruns {other.route.destination}{over(ground.paths[way])}"
    sentence = f"A {vehicle} on {row.name} that overruns {row.route.destination}{over(ground.paths[overrun])}"
    return Collision(row, other, row.overlaps[regime], spot.section, f"{sentence} meets {victim} {ground.where(spot)}.")


def over(path: Path) -> str:
    facing = [f"{passage.node} {passage.exit}" for passage in path.passages if passage.facing]
    return f" (over {', '.join(facing)})" if facing else ""
