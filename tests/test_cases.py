"""The reference cases, and the independent judge."""

import json

import pytest

import lockwright
from support import generated, shared
from support.planning import judged, planned

CASES = sorted(path.stem for path in shared("cases").glob("*.station"))
COUNTS = ("permitted", "directional", "flank_locks")


def case(name):
    return shared(f"cases/{name}.station").read_text(), json.loads(shared(f"cases/{name}.json").read_text())


def trains(table):
    return {(r.start, r.destination, *r.points.items()): r for r in table.routes if r.kind == "train"}


@pytest.mark.parametrize("name", CASES)
def test_routes_flanks_ranks_and_troughs_and_the_optimised_overlaps(name, tmp_path):
    text, expected = case(name)
    table = planned(text)
    assert {
        key: (r.rank, r.level, r.speed, r.flank.points, set(r.flank.signals)) for key, r in trains(table).items()
    } == {
        (r["start"], r["destination"], *r["points"].items()): (
            *(r[key] for key in ("rank", "level", "speed", "flank_points")),
            set(r["flank_signals"]),
        )
        for r in expected["routes"]
    }
    troughs = {(t.return_point, t.fork, t.barred, t.criterion) for t in table.troughs}
    assert troughs == {(t["return"], t["fork"], t["barred"], t["criterion"]) for t in expected["troughs"]}
    faults, counts = judged(text, table, tmp_path)
    assert not faults
    assert all(overlap.proven for overlap in table.overlaps)
    for regime, known in expected["overlaps"].items():
        (permitted, *ours), (best, *theirs) = (
            [found[key] for key in COUNTS] for found in (counts[regime], known["optimised"])
        )
        assert permitted > best or (permitted >= 0.995 * best and ours <= theirs)


@pytest.mark.parametrize("name", CASES)
def test_global_ranks_and_the_per_overrun_table(name, tmp_path):
    text, expected = case(name)
    table = planned(text, "set ranking.method = global\nset overlap.type = per_overrun")
    assert {key: route.rank for key, route in trains(table).items()} == {
        (r["start"], r["destination"], *r["points"].items()): r["global_rank"] for r in expected["routes"]
    }
    faults, counts = judged(text, table, tmp_path)
    assert not faults
    for regime, known in expected["overlaps"].items():
        assert {key: counts[regime][key] for key in COUNTS} == known["per_overrun"]


@pytest.mark.parametrize("arguments", [(101,), (102,), (103, 4, 12)])
def test_the_judge_finds_no_fault_in_a_tangle(arguments, tmp_path):
    text = generated("tangle", *arguments)
    assert not judged(text, planned(text), tmp_path)[0]


@pytest.mark.parametrize(
    "rules",
    ["set overlap.type = route", "set overlap.type = distance", "use elektra2", "set overlap.max_options = 1"],
)
def test_other_types_and_limits_may_lose_concurrency_but_are_safe(rules, tmp_path):
    text = generated("tangle", 2)
    table = planned(text, rules)
    assert [
        finding
        for finding in lockwright.verify(lockwright.load(shared("cases/tangle-2.station")), table)
        if finding.severity == "unsafe"
    ] == []
    assert all(" LOST: " in fault for fault in judged(text, table, tmp_path)[0])
