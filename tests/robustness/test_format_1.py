"""Files of format 1 must always open, whole. If one of these tests fails, mend the reader and leave the fixture."""

import json
import re

import lockwright
from lockwright.formats import files, plan_json, station_writer
from lockwright.formats.syntax import keywords
from lockwright.model.layout import BACKWARD, FORWARD, Derailer, Platform, Point, Port, Slip, ThreeWay, Zone
from lockwright.overrides import load_rules
from lockwright.report import table_json
from support import ROOT, layout_of

FOLDER = ROOT / "tests/fixtures/format-1"
STATION, RULES, PLAN = (FOLDER / name for name in ("everything.station", "everything.rules", "plan.json"))


def statements(text):
    return [line for line in text.splitlines() if line.strip() and not line.startswith("#")]


def test_the_station_opens_whole():
    layout = lockwright.load(STATION)
    nodes, tracks = ({each.name: each for each in group} for group in (layout.nodes, layout.tracks))
    assert (layout.name, layout.speed, layout.areas[0].nodes) == ("Kőhalom felső", 100, ("5", "6"))
    assert nodes["1"] == Point("1", "left", diverging=60, clearance=50, throw_time=5.5)
    assert (nodes["3"], nodes["6"]) == (Point("3"), ThreeWay("6", diverging=25))
    assert (nodes["4"], nodes["5"]) == (Slip("4", halves=("4w", "4e")), Slip("5", double=False))
    assert (nodes["West"].hint, nodes["X"].clearance) == ((0, 1), 30)
    approach = tracks["approach"]
    assert (approach.end, approach.gradient, approach.chainage) == (Port("J", "a"), -12, (10, 10.9))
    assert approach.speeds == (Zone(80, 300, 500, FORWARD), Zone(90, 600, 650))
    assert (tracks["main"].length, tracks["main"].platforms) == (700.5, (Platform("P1", 200, 400),))
    assert (tracks["loop"].speed, tracks["loop"].gradients) == (60, (Zone(3, 100, 300),))
    assert (tracks["lead"].shunt_only, tracks["lead"].derailers) == (True, (Derailer("D2", 80, BACKWARD),))
    roles = {signal.name: signal.roles for signal in layout.signals}
    assert [roles[name] for name in ("Av", "Ar", "V1", "Line")] == [
        ("distant",),
        ("repeater",),
        ("main", "shunt"),
        ("main", "virtual"),
    ]
    written = station_writer.write(layout)
    assert layout_of(written) == layout
    assert len(statements(written)) == len(statements(STATION.read_text("utf-8")))


def test_each_keyword_of_the_format_is_in_a_fixture_and_in_the_reference():
    for path in (STATION, ROOT / "docs/station-format.md"):
        assert set(keywords("station.lark")) - set(re.findall(r"[\w-]+", path.read_text("utf-8"))) == set()


def test_the_rules_open_whole_and_take_effect():
    own = load_rules(RULES).checked().chapters[-1]
    assert len(own.statements) == sum(not line[0].isspace() for line in statements(RULES.read_text("utf-8")))
    table = lockwright.plan(lockwright.load(STATION), RULES)
    assert {route.reason for route in table.dropped} >= {"a tető alacsony", "the quay is weak", "stage 2 of the works"}
    assert table.overlap_of(table.by_id["A-V1"], "short").length == 62.5
    assert table.overlap_of(table.by_id["A-V2"], "short").length == 150
    assert "approved deviation 14" in [relaxation.reason for relaxation in table.relaxations]
    assert ["this one fails" in finding.message for finding in table.findings] == [True]


def holds(new, old):
    """Whether all of the old JSON is in the new, which may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


def test_the_plan_opens_whole():
    old = json.loads(PLAN.read_text("utf-8"))
    assert all(old.values())
    assert holds(json.loads(table_json.dumps(plan_json.read_table(files.read(PLAN)))), old)
    stated = lockwright.load_table(PLAN, lockwright.load(STATION))
    assert ([route.id for route in stated.routes], stated.omits) == ([route["id"] for route in old["routes"]], set())
