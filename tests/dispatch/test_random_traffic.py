"""Random trains on awkward layouts. The replay, which `resolve_on` runs on every plan, is the judge."""

from functools import cache
from random import Random

import pytest

import lockwright
from lockwright import dispatch
from lockwright.dispatch.compiler import operations
from lockwright.dispatch.compiler.courses import courses_of
from lockwright.dispatch.compiler.exclusions import Exclusions
from lockwright.dispatch.traffic.errands import Traffic
from lockwright.model.errors import Error, InputError
from support import generated, layout_of, shared

CASES = [
    ("example:junction", "short"),
    ("example:double-line", "long"),
    ("double-protection", "short"),
    ("tangle-2", "long"),
    ("tangle-7", "short"),
    ("tangle-12", "long"),
]


@cache
def railway_of(name, regime):
    layout = lockwright.load(name if ":" in name else shared(f"cases/{name}.station"))
    return dispatch.railway_of(layout, regime=regime)


def crowd(paper, railway, seed, trains=6):
    random, rows = Random(seed), []
    borders = [name for name in railway.site.network.nodes if railway.is_border(name)]
    while len(rows) < trains:
        start = random.randint(0, 200)
        row = paper.train(f"t{len(rows)}", *random.sample(borders, 2), start, start + 100)
        row |= {"speed_kmh": random.choice([40, 120]), "length_m": random.choice([40, 300, 900])}
        if random.random() < 0.4:
            row |= {"stop": random.choice(list(railway.ways_from)), "dwell_s": random.choice([0, 200])}
        try:
            courses_of(Traffic(railway, paper.timetable(row)))
        except InputError:
            continue
        rows.append(row)
    return paper.timetable(*rows)


@pytest.mark.parametrize(("name", "regime"), CASES)
def test_quick_plans_pass_the_replay(paper, name, regime):
    railway = railway_of(name, regime)
    for seed in range(4):
        outcome = dispatch.resolve_on(railway, crowd(paper, railway, seed), time_limit=0).outcome
        assert outcome.bound <= outcome.score <= outcome.first_come


@pytest.mark.parametrize(("name", "regime"), CASES)
def test_optimal_plans_pass_the_replay(paper, name, regime):
    railway = railway_of(name, regime)
    outcome = dispatch.resolve_on(railway, crowd(paper, railway, 1, trains=3), time_limit=120).outcome
    assert outcome.bound == outcome.score <= outcome.first_come


def test_a_plan_that_heeds_only_the_sections_is_withheld(paper, monkeypatch):
    class SectionsOnly(Exclusions):
        def _add_conflict(self, one, other):
            pass

    monkeypatch.setattr(operations, "Exclusions", SectionsOnly)
    railway = railway_of("tangle-12", "long")
    with pytest.raises(Error, match=r"fails its replay and is withheld.* both need point"):
        [dispatch.resolve_on(railway, crowd(paper, railway, seed), time_limit=0) for seed in range(10)]


def test_a_flank_lock_outlasts_the_conflict_of_two_routes(paper):
    """The long train has left all that the two routes dispute, but still holds point 4 against the other's overlap."""
    railway = dispatch.railway_of(layout_of(generated("tangle", 30)), regime="long")
    timetable = paper.timetable(
        paper.train("long", "BE2", "BW2", 1, 101, speed_kmh=40, length_m=700),
        paper.train("short", "BE2", "BW1", 157, 257, speed_kmh=120, length_m=30, stop="E2", dwell_s=200),
        paper.train("third", "S5", "BW2", 232, 332, speed_kmh=120, length_m=150, stop="S3"),
    )
    assert dispatch.resolve_on(railway, timetable, time_limit=120).outcome.optimal
