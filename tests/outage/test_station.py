import json
from itertools import product

import pytest
from lxml import html

import lockwright
from lockwright import outage
from support import layout_of, run

# Two ways from A to the border, with no signal on either: the straight one is the default.
TROUGH = """
station "Trough"
border W
border E
point "1*" straight left
point 2 straight right
track w from W to "1*".tip length 900
  signal A at 500 main forward
  detector at 500
track main from "1*".left to 2.right length 600
  detector at 100
  section M at 300
  detector at 500
track side from "1*".right to 2.left length 600
  detector at 100
  section S at 300
  detector at 500
track e from 2.tip to E length 900
"""

# A train that overruns V is turned into a stub, away from the other line.
TRAP = """
station "Trap"
border W1
border W2
border E
buffer Stub
point 1 straight left
point 2 straight left
track one from W1 to 1.tip length 1000
  signal A at 100 main forward
  detector at 100
  signal V at 940 main forward
  detector at 940
track stub from 1.left to Stub length 400
track link from 1.right to 2.right length 120
  detector at 60
track two from W2 to 2.left length 1000
  signal C at 500 main forward
  detector at 500
track out from 2.tip to E length 800
"""


def failures(study):
    return {(entry["name"], entry["state"]): entry for entry in json.loads(outage.render(study, "json"))["failures"]}


@pytest.fixture(scope="module")
def loop():
    return failures(outage.station_study(lockwright.load("example:loop")))


def test_every_point_fails_in_three_ways_and_every_section_in_one(loop):
    points = product("12", ["stuck left", "stuck right", "out of use"])
    assert list(loop) == [*points, *product(["LE", "LW", "T1", "T2", "W1", "W2"], ["out of use"])]


def test_a_failure_loses_the_relations_that_need_the_element(loop):
    assert loop["1", "stuck left"]["lost"] == ["A-V2", "K2-West"]
    assert loop["1", "stuck right"]["lost"] == ["A-V1", "K1-West"]
    assert loop["1", "out of use"]["lost"] == ["A-V1", "A-V2", "K1-West", "K2-West"]
    assert loop["T2", "out of use"]["lost"] == ["A-V2", "B-K2"]


def test_only_the_loss_of_the_best_variant_leaves_a_detour():
    found = failures(outage.station_study(layout_of(TROUGH)))
    assert [key for key, entry in found.items() if entry["detour_only"] == ["A-E"]] == [
        ("1*", "stuck right"),
        ("2", "stuck left"),
        ("M", "out of use"),
    ]
    assert found["S", "out of use"]["lost"] == found["M", "out of use"]["lost"] == []


def test_the_rules_in_force_are_the_starting_point(tmp_path):
    (tmp_path / "works.rules").write_text("close track side")
    found = failures(outage.station_study(layout_of(TROUGH), tmp_path / "works.rules"))
    assert (found["M", "out of use"]["lost"], found["M", "out of use"]["detour_only"]) == (["A-E"], [])


def test_a_stuck_point_takes_away_the_overlap_that_let_two_trains_run_together():
    found = failures(outage.station_study(layout_of(TRAP)))
    assert found["1", "stuck right"]["no_longer_together"] == {"short": [], "long": [["A-V", "C-E"]]}
    assert found["1", "stuck left"]["no_longer_together"] == {"short": [], "long": []}


def test_the_command_prints_the_worst_failure_first():
    assert "point 1 out of use 4: A-V1" in " ".join(run("outage", "example:loop", "--top", 1).stdout.split())
    assert len(html.fromstring(run("outage", "example:loop", "--format", "html").stdout).xpath("//tbody/tr")) >= 10
    assert run("outage", "example:loop", "--format", "csv").stdout.startswith("kind,name,state,rule,lost,detour_only,")
