"""A dispatching study in words and tables, as both the terminal and the web page show them."""

from collections.abc import Sequence
from typing import NamedTuple

from ...model.wording import counted
from ...report import terminal
from ..result import Dispatch, Outcome
from ..traffic.clock import shown


class Grid(NamedTuple):
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


def headline(result: Dispatch) -> str:
    railway = result.traffic.railway
    verdict = "The plan is optimal." if result.outcome.optimal else "The plan is the best found in the time."
    return f"{railway.table.station}: {counted(len(result.plan), 'train')}, {railway.regime} overlaps. {verdict}"


def comparison(outcome: Outcome) -> Grid:
    scores = {"This plan": outcome.score, "Lower bound": outcome.bound, "First come, first served": outcome.first_come}
    rows = [(name, *((f"{s.worst} s", f"{s.total} s") if s else ("no plan", ""))) for name, s in scores.items()]
    return Grid("Secondary delay, weighted by priority", ("", "Largest", "Sum"), rows)


def grids(result: Dispatch) -> list[Grid]:
    """The trains, the stops and the relaxations of the table, where there are any."""
    delays, trains, stops = result.secondary_delays, [], []
    for journey in result.journeys:
        run, service = journey.run, journey.errand.service
        routes = " ".join(passage.way.route.id for passage in journey.passages if passage.way.signalled)
        waits = ", ".join(f"{seconds} s at {place}" for place, seconds in result.waits(run))
        times = (shown(run.moves[0].departs), shown(run.exits))
        trains.append((run.train, *times, f"{service.delay} s", f"{delays[run.train]} s", routes, waits))
        stops += [
            (run.train, place, platform, shown(arrives), shown(departs), "" if late is None else f"{late} s")
            for place, platform, arrives, departs, late in result.visits(run)
        ]
    relaxations = [(item.statement, item.reason, item.source) for item in result.traffic.railway.table.relaxations]
    found = [
        Grid("Trains", ("Train", "Enters", "Exits", "Brought", "Secondary", "Routes", "Waits"), trains),
        Grid("Stops", ("Train", "Stop", "Platform", "Arrives", "Departs", "Arrives late"), stops),
        Grid("Relaxations", ("Statement", "Reason", "Source"), relaxations),
    ]
    return [grid for grid in found if grid.rows]


def as_text(result: Dispatch) -> str:
    tables = (terminal.grid(*grid) for grid in (comparison(result.outcome), *grids(result)))
    return terminal.render(headline(result), *(part for table in tables for part in ("", table)))


def one_line(outcome: Outcome) -> str:
    """The outcome of a DISPLIB problem."""
    verdict = "optimal" if outcome.optimal else f"lower bound {outcome.bound.total}"
    first_come = outcome.first_come.total if outcome.first_come else "no plan"
    return f"Objective {outcome.score.total} ({verdict}). First come, first served: {first_come}.\n"
