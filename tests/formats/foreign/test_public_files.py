"""Other people's files: each plans or says what it lacks, and the figures of docs/public-tables.md hold."""

import json
from functools import cache

import pytest
from benchmarks.bench_public_tables import TABLES, Comparison

import lockwright
from lockwright.formats import station_writer
from support import layout_of, run, shared

DATA = shared("data")
LACKING = {
    "railml2/twotrack.railml": "twotrack.railml:49: signal sig1 lacks a place on its track",
    "railml2/weert.railml": "no main or shunt signals",
    "railjson/circle_infra.json": "no main or shunt signals",
    "railjson/switch_types.json": "lacks the track_sections",
}
PATTERNS = ("railml2/*", "railml3/*.*", "railjson/*", "planpro/*", "swtbahn/*/config.bahn")
LAYOUTS = sorted({str(path.relative_to(DATA)) for pattern in PATTERNS for path in DATA.glob(pattern)} - set(LACKING))


@cache
def compared(name):
    return Comparison(DATA, TABLES[name])


def counts(outcomes):
    return {outcome: len(entries) for outcome, entries in outcomes.items() if entries}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_survives_conversion(name):
    layout = lockwright.load(DATA / name)
    assert layout_of(station_writer.write(layout)) == layout
    assert len(set(layout.notes)) == len(layout.notes)


@pytest.mark.parametrize(("name", "cause"), LACKING.items())
def test_a_file_that_cannot_be_planned_says_what_it_lacks(name, cause):
    result = run("plan", DATA / name)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize("version", ["2-3", "2-4"])
def test_the_simple_example_plans_in_each_version(version):
    routes = lockwright.plan(lockwright.load(DATA / f"railml2/simple-example-{version}.xml")).routes
    assert sum(route.kind == "train" for route in routes) == 9


@pytest.mark.parametrize(("name", "count"), [("eidsvoll", 24), ("asker", 41)])
def test_routes_and_flanks_of_real_stations(name, count):
    layout = lockwright.load(DATA / f"railml2/{name}.railml")
    signals = {signal.name for signal in layout.signals}
    ours = [
        {
            "start": route.start,
            "destination": route.destination if route.destination in signals else None,
            "points": dict(route.points),
            "flank_points": dict(route.flank.points),
            "flank_signals": sorted(route.flank.signals),
        }
        for route in lockwright.plan(layout, regime="short").routes
    ]
    expected = json.loads(shared(f"cases/{name}.json").read_text())["routes"]
    assert len(ours) == len(expected) == count
    assert [route for route in expected if route not in ours] == []


@pytest.mark.parametrize(
    ("name", "routes"),
    [
        ("P-Hausen", {"same": 166, "chain": 18, "not derived": 1}),
        ("SWTbahn lite", {"same": 19, "chain": 56}),
        ("SWTbahn standard", {"same": 45, "chain": 218}),
        ("OSRD small_infra", {"same": 41, "chain": 21, "left out": 8}),
        ("OSRD tiny_infra", {"same": 3, "chain": 2, "left out": 3}),
        ("OSRD nested_switches", {"same": 5, "left out": 1}),
        ("OSRD overlapping_routes", {"same": 2, "chain": 4, "left out": 6}),
        ("GICSAFe 1", {"same": 14}),
        ("GICSAFe 3", {"same": 33}),
        ("railML 3 simple example", {"same": 3}),
        ("railML 2 simple example", {"same": 11}),
        ("railML 2 simplest example", {"same": 2}),
        ("railML 2 kr", {"not derived": 2}),
    ],
)
def test_the_routes_that_we_derive_too(name, routes):
    assert counts(compared(name).routes()) == routes


def test_flanks_and_overlaps_of_p_hausen():
    comparison = compared("P-Hausen")
    assert counts(comparison.flank_entries()) == {"agree": 46}
    assert comparison.route_flanks()["differ"] == ["60PM.60AA"]
    assert counts(comparison.overlaps()) == {"agree": 24, "shorter": 8, "no route of ours ends there": 2}


@pytest.mark.parametrize(("name", "routes", "pairs"), [("SWTbahn lite", 19, 171), ("SWTbahn standard", 45, 990)])
def test_sections_and_conflicts_of_swtbahn(name, routes, pairs):
    assert counts(compared(name).sections()) == {"agree": routes}
    assert counts(compared(name).conflicts()) == {"agree": pairs}


@pytest.mark.parametrize(
    "name", ["SWTbahn lite", "OSRD small_infra", "GICSAFe 1", "GICSAFe 3", "railML 3 simple example"]
)
def test_a_sound_table_raises_no_alarm(name):
    assert compared(name).findings() == {}
