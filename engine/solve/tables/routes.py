"""Tables with a row per route: aspects, destination exclusions and automatic working."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from ...asp import Word, derive, fact, facts
from ...model.table import Regime, Row
from ...model.wording import natural
from ...survey.network import metres, mm
from ..basis import Basis, Cell
from ..conflicts import CellConflicts
from ..facts import grouped
from ..lengths import End
from ..measures import Measures
from ..planner import Plan
from ..ranking import Ranks


def aspects(plan: Plan) -> Iterator[Row]:
    settings = plan.orders.rulebook.facts("aspects.")
    jobs = [
        (
            plan.basis,
            plan.ranking.measures,
            ranks,
            tuple(route for route in onward if route in plan.standings),
            settings,
        )
        for ranks, onward in zip(plan.ranking.cells, plan.memo(_onward_trains, plan.basis), strict=True)
    ]
    return (row for rows in plan.memo.each("aspects", _aspects, jobs) for row in rows)


def _onward_trains(basis: Basis) -> list[list[int]]:
    starting = grouped((basis.post_of[route.start], route.number) for route in basis.routes if route.kind == "train")

    def onward(cell: Cell) -> list[int]:
        posts = dict.fromkeys(basis.post_of.get(way.route.destination) for way in cell.ways)
        return [route for post in posts for route in starting.get(post, ())]

    return [onward(cell) for cell in basis.cells]


def _aspects(basis: Basis, measures: Measures, ranks: Ranks, onward: tuple[int, ...], settings: str) -> list[Row]:
    own = [route for variants in ranks.relations for route in variants if basis.routes[route].kind == "train"]
    text, speeds = [settings, facts("own", ((route,) for route in own))], basis.site.speeds
    for route in (basis.routes[number] for number in dict.fromkeys([*own, *onward])):
        text.append(fact("speed", route.number, mm(measures.routes[route.number].speed)) + _posts(basis, route.number))
        text.append(fact("line_speed", route.number, mm(speeds.line_speed(route.path.spans[0].track))))
    atoms = derive(("tables/aspects",), "".join(text))
    shown: dict[int, int | str] = dict(atoms["shows"])
    announced = grouped(atoms["announces"])
    return [
        {
            "route": ranks.standings[route].id,
            "signal": basis.routes[route].start,
            "shows": _aspect(shown[route]),
            "announces": tuple(map(_aspect, sorted(announced[route], key=_restrictiveness))),
            "reason": "line_speed_aspect" if shown[route] == "line" else "reduced_aspect",
        }
        for route in own
    ]


def _aspect(aspect: int | str) -> str:
    return f"{metres(aspect)} km/h" if isinstance(aspect, int) else "line speed" if aspect == "line" else str(aspect)


def _restrictiveness(aspect: int | str) -> float:
    return aspect if isinstance(aspect, int) else 0 if aspect == "stop" else float("inf")


def _posts(basis: Basis, number: int) -> str:
    route = basis.routes[number]
    end = basis.post_of.get(route.destination)
    return fact("starts_at", number, basis.post_of[route.start]) + (fact("ends_at", number, end) if end else "")


def automatic_working(plan: Plan) -> Iterator[Row]:
    straight = plan.memo(_straight_trains, plan.basis, plan.ranking.measures)
    defaults = [route for route in straight if route in plan.standings and not plan.standings[route].level]
    text = "".join(straight[route] + fact("default", route) for route in defaults)
    for (number,) in sorted(plan.memo(derive, ("tables/automatic",), text)["automatic"]):
        route = plan.basis.routes[number]
        yield {"signal": route.start, "route": plan.standings[number].id, "reason": "automatic_working"}


def _straight_trains(basis: Basis, measures: Measures) -> dict[int, str]:
    borders = {name for name, node in basis.network.nodes.items() if node.kind == "border"}
    return {
        route.number: fact("straight", route.number)
        + _posts(basis, route.number)
        + fact("to_border", route.number) * (route.destination in borders)
        for route in basis.routes
        if route.kind == "train" and measures.routes[route.number].straight
    }


@dataclass(frozen=True, eq=False)
class _Tally:
    """How many routes to each destination a route can never stand with."""

    counts: Counter[tuple[int, End]]
    ends: list[End]


def destination_exclusions(plan: Plan) -> Iterator[Row]:
    tallies: list[list[tuple[Regime, _Tally]]] = [[] for _ in plan.basis.cells]
    for regime, cells in plan.conflicts.items():
        for conflicts in cells:
            for cell, tally in plan.memo(_tallies, plan.basis, conflicts).items():
                tallies[cell].append((regime, tally))
    arriving, jobs = plan.overlaps[plan.regimes[0]].arriving, []
    for ranks, own in zip(plan.ranking.cells, tallies, strict=True):
        ends = dict.fromkeys(end for _, tally in own for end in tally.ends)
        jobs.append((plan.basis, ranks, tuple(own), tuple((end, len(arriving[end])) for end in ends)))
    return (row for rows in plan.memo.each("destination exclusions", _barred, jobs) for row in rows)


def _tallies(basis: Basis, conflicts: CellConflicts) -> dict[int, _Tally]:
    """By the cell of the route that is counted for."""
    ends, counts = basis.ends, defaultdict[int, Counter[tuple[int, End]]](Counter)
    both_ways = Counter((route, ends[other]) for route, other in conflicts.never if other in ends)
    both_ways.update((other, ends[route]) for route, other in conflicts.never if route in ends)
    for key, count in both_ways.items():
        counts[basis.cell_of[key[0]]][key] = count
    return {cell: _Tally(found, list(dict.fromkeys(end for _, end in found))) for cell, found in counts.items()}


def _barred(
    basis: Basis, ranks: Ranks, tallies: tuple[tuple[Regime, _Tally], ...], arriving: tuple[tuple[End, int], ...]
) -> list[Row]:
    totals: dict[Regime, Counter[tuple[int, End]]] = defaultdict(Counter)
    for regime, tally in tallies:
        totals[regime].update(tally.counts)
    most = dict(arriving)
    text = [facts("arriving", ((signal, Word(kind), count) for (signal, kind), count in arriving))]
    text += [fact("ends", route, end[0], Word(end[1])) for route in ranks.standings if (end := basis.ends.get(route))]
    text += [
        fact("excluded", route, Word(regime), end[0], Word(end[1]), count)
        for regime, counts in totals.items()
        for (route, end), count in counts.items()
        if count >= most[end] - 1  # no rule can fire on fewer
    ]
    barred = defaultdict(list)
    for route, regime, signal, kind in derive(("tables/destinations",), "".join(text))["barred"]:
        barred[route, regime].append(signal + ":shunt" * (kind == "shunt"))
    return [
        {
            "route": ranks.standings[route].id,
            "regime": regime,
            "signals": tuple(sorted(barred[route, regime], key=natural)),
            "reason": "destination_excluded",
        }
        for variants in ranks.relations
        for route in variants
        for regime in totals
        if barred[route, regime]
    ]
