"""Finds the smallest move of a signal that lifts an overlap conflict. A move is tried out before it is offered."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ..model.errors import InputError
from ..model.explanation import Explanation
from ..model.layout import Layout, Track
from ..model.table import Conflict, Regime
from ..model.wording import listed, tidy
from ..solve.exclusions import Pair
from ..solve.overruns import signal_of
from ..solve.planner import Plan, Planner
from ..survey.intrusion import clear_run, run_outside
from ..survey.network import Path, metres, mm

REMEDY = "remedy"


class Intrusion(NamedTuple):
    """How far the end of an overrun is from clearing a route or another overrun."""

    overrun: str
    party: int | str
    depth: int


class _Move(NamedTuple):
    distances: dict[str, int]
    with_detector: bool


def intrusions(plan: Plan, pair: Pair, regime: Regime, threats: list[tuple[str, int | str]]) -> list[Intrusion]:
    paths = _paths(plan, pair, regime)
    return [Intrusion(run, party, _depth(plan, regime, run, paths[run], paths[party])) for run, party in threats]


def remedy(plan: Plan, pair: Pair, regime: Regime, found: list[Intrusion], conflict: Conflict) -> Explanation | None:
    moves = [*_clear_of_each_other(plan, pair, regime, found), *_clear_of_sections(plan, pair, regime, conflict)]
    for move in sorted(moves, key=lambda move: (sum(move.distances.values()), sorted(move.distances))):
        if _lifts(plan, pair, regime, move):
            parts = [f"{signal} stood {metres(distance)} m further back" for signal, distance in move.distances.items()]
            detector = "" if move.with_detector else ", with the detector left where it is"
            source = plan.basis.network.signals[next(iter(move.distances))].signal.source
            return Explanation(f"They could run together if {listed(parts)}{detector}.", REMEDY, str(source or ""))
    return Explanation("No move of a destination signal along its track lifts this.") if moves else None


def _paths(plan: Plan, pair: Pair, regime: Regime) -> dict[int | str, Path]:
    paths: dict[int | str, Path] = {route: plan.basis.routes[route].path for route in pair}
    for _, tree in filter(None, map(plan.overlaps[regime].destination_of, pair)):
        paths.update(tree.overruns.items())
    return paths


def _full_length(plan: Plan, regime: Regime, overrun: str) -> int:
    """An overrun that a buffer cuts short does not shorten at once when its signal moves back."""
    return next(d.length for d, tree in plan.overlaps[regime].destinations.values() if overrun in tree.overruns)


def _depth(plan: Plan, regime: Regime, overrun: str, path: Path, other: Path) -> int:
    return _full_length(plan, regime, overrun) - clear_run(plan.basis.site, path, other)


def _clear_of_each_other(plan: Plan, pair: Pair, regime: Regime, found: list[Intrusion]) -> Iterator[_Move]:
    """An overrun must clear the other route by its own move. Of two overruns that meet, either may give way."""
    paths = _paths(plan, pair, regime)
    for giving_way in sorted({signal_of(run) for run in paths if isinstance(run, str)}) if found else ():
        distances: dict[str, int] = {}
        for run, party, depth in found:
            if isinstance(party, str) and signal_of(party) == giving_way:
                run, depth = party, _depth(plan, regime, party, paths[party], paths[run])
            distances[signal_of(run)] = max(depth, distances.get(signal_of(run), 0))
        yield _Move(distances, with_detector=True)


def _clear_of_sections(plan: Plan, pair: Pair, regime: Regime, conflict: Conflict) -> Iterator[_Move]:
    site = plan.basis.site
    elements = {site.sections.of_node.get(name, name) for reason in conflict.reasons for name in reason.elements}
    elements.update(name for reason in conflict.reasons for name in reason.elements)
    for demand, tree in filter(None, map(plan.overlaps[regime].destination_of, pair)):
        runs = [run for path in tree.overruns.values() if (run := run_outside(site, path, elements)) < path.length]
        if runs:
            yield _Move({demand.signal: demand.length - min(runs)}, with_detector=False)


def _lifts(plan: Plan, pair: Pair, regime: Regime, move: _Move) -> bool:
    layout = _moved(plan.basis.site.layout, move)
    if any(not 0 <= signal.at <= track.length for track in layout.tracks for signal in track.signals):
        return False
    try:
        after = Planner(layout).plan(plan.orders.rulebook, [regime])
        numbers = {(route.relation, *route.points.items()): route.number for route in after.basis.routes}
        first, second = (numbers.get((r.relation, *r.points.items()), -1) for r in (plan.basis.routes[n] for n in pair))
        return first in after.live and second in after.live and after.conflict((first, second), regime) is None
    except InputError:
        return False


def _moved(layout: Layout, move: _Move) -> Layout:
    def on_track(track: Track) -> Track:
        moving = [signal for signal in track.signals if signal.name in move.distances]
        places = {mm(s.at): tidy(s.at - s.direction * move.distances[s.name] / 1000) for s in moving}
        signals = tuple(replace(s, at=places[mm(s.at)]) if s in moving else s for s in track.signals)
        detectors = tuple(replace(d, at=places.get(mm(d.at), d.at)) for d in track.detectors)
        return replace(track, signals=signals, detectors=detectors if move.with_detector else track.detectors)

    return replace(layout, tracks=tuple(map(on_track, layout.tracks)))
