"""The replay accepts what the solver makes, and rejects it as soon as it is changed for the worse."""

from dataclasses import replace

import pytest

from lockwright.dispatch.checks import replay
from lockwright.dispatch.traffic.errands import Traffic
from lockwright.model.table import Conflict, Reason


def changed(result, train, change):
    plan = [change(run) if run.train == train else run for run in result.plan]
    return "\n".join(replay.faults(result.traffic, plan))


def earlier(first, seconds=1):
    def change(run):
        later = (m._replace(departs=m.departs - seconds, arrives=m.arrives - seconds) for m in run.moves[first:])
        return run._replace(moves=[*run.moves[:first], *later])

    return change


def with_move(number, **fields):
    return lambda run: run._replace(moves=[m._replace(**fields) if m is run.moves[number] else m for m in run.moves])


@pytest.fixture(scope="module")
def crossing(paper):
    up = paper.train("up", "W", "E", 0, 300, stop="Paper", platforms="P2", dwell_s=30)
    return paper.solve(up, paper.train("down", "E", "W", 0, 160))


def test_a_section_taken_a_second_early(crossing):
    assert replay.faults(crossing.traffic, crossing.plan) == []
    assert changed(crossing, "down", earlier(2)).splitlines() == [
        f"up and down both need {element} at 08:01:24" for element in ("section W1", "signal K1", "point 1")
    ]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (earlier(0), "up starts at 07:59:59, before it is ready"),
        (earlier(1), "up leaves on A-V2 at 08:00:49, before it is there"),
        (earlier(2), "up leaves Paper too early"),
        (with_move(-1, arrives=0), "up does not keep to its speed on V2-E"),
        (with_move(1, spot=None), "up does not make the stops of the timetable"),
        (with_move(1, option=None), "up takes A-V2 without one of its overlaps"),
        (lambda run: run._replace(moves=run.moves[:-1]), "up does not reach E"),
        (lambda run: run._replace(moves=run.moves[1:]), "up does not start where the timetable has it"),
        (lambda run: run._replace(moves=run.moves[:2] + run.moves[3:]), "up cannot go from A-V2 on to V2-E"),
        (lambda run: run._replace(train="down"), "does not run each train of the timetable once"),
    ],
)
def test_a_train_that_breaks_its_own_rules(crossing, change, fault):
    assert fault in changed(crossing, "up", change)


def judged_under(result, railway):
    return "\n".join(replay.faults(_on(result.traffic, railway), result.plan))


def _on(traffic, railway):
    other = Traffic(traffic.railway, traffic.timetable)
    other.railway, other.errands = railway, traffic.errands
    return other


def test_a_route_that_the_table_does_not_have(crossing):
    railway = crossing.traffic.railway
    table = replace(railway.table, routes=tuple(route for route in railway.table.routes if route.id != "A-V2"))
    assert "A-V2, which is no train route of the table" in judged_under(crossing, replace(railway, table=table))


@pytest.mark.parametrize("rule", ["statement", "anything"])
def test_routes_that_the_table_excludes(crossing, rule):
    railway = crossing.traffic.railway
    table = replace(railway.table, conflicts={"short": (Conflict(("A-V2", "B-K1"), "special", (Reason(rule, ()),)),)})
    assert "which the table excludes" in judged_under(crossing, replace(railway, table=table))


def test_an_entry_before_the_overlap_has_lapsed(paper):
    trains = paper.train("up", "A", "E", 0, 110, priority=2), paper.train("down", "B", "W", 0, 110)
    assert "up and down both need section W2" in changed(paper.solve(*trains, regime="long"), "down", earlier(1))


def test_a_turnaround_cut_short(paper):
    out = paper.train("out", "", "W", 100, 175, formed_from="in", form_time_s=120)
    result = paper.solve(paper.train("in", "W", "P1", 0, 85), out)
    assert changed(result, "out", earlier(0)) == "out leaves at 08:03:24, too soon after the arrival of in"
    assert "out is formed before in has arrived" in changed(result, "out", lambda run: run._replace(appears=0))


def test_two_parts_that_enter_their_berth_at_once(paper):
    result = paper.solve(
        paper.train("a", "W", "P1", 0, 85, priority=2),
        paper.train("b", "E", "P1", 0, 85),
        paper.train("ab", "", "E", 300, 375, length_m=200, formed_from="a b"),
    )
    assert "a and b both need section T1" in changed(result, "b", earlier(1, 10))
