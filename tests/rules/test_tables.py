"""The remaining tables, and the aspects."""

from support.planning import parallel, planned
from support.scenes import FORK, LOOP, spur

CROSSOVER = parallel(2, 1500, [(400, 0, 1, 60)], A="0 300 > main shunt", V="0 900 >", U="1 900 >")


def rows(table, name, *columns):
    return [tuple(row[column] for column in columns) for row in table.supplements[name]]


def test_aspects_follow_from_the_speeds_of_the_route_and_those_onward():
    assert rows(planned(LOOP), "aspects", "route", "shows", "announces")[:2] == [
        ("A-V1", "line speed", ("stop", "line speed")),
        ("A-V2", "40 km/h", ("stop", "40 km/h")),
    ]
    assert ("A-U", "40 km/h") in rows(planned(CROSSOVER), "aspects", "route", "shows")
    assert ("A-U", "60 km/h") in rows(
        planned(CROSSOVER, "set aspects.speeds = 30 km/h, 60 km/h"), "aspects", "route", "shows"
    )
    assert ("A-U", "60 km/h") in rows(planned(CROSSOVER, "set aspects.speeds = 80 km/h"), "aspects", "route", "shows")


def test_destination_exclusions():
    found = rows(planned(LOOP), "destination_exclusions", "route", "regime", "signals")
    assert ("A-V2", "short", ("K1", "K2", "V1")) in found
    assert ("V1-East", "short", ("K1", "K2")) in found
    assert ("V1-East", "long", ("K1", "K2", "V2")) in found
    assert ("S-W1", "short", ("V",)) in rows(planned(FORK), "destination_exclusions", "route", "regime", "signals")
    merging = parallel(2, 1500, [(400, 0, 1)], A="0 300 >", B="1 300 >", U="1 900 >")
    assert ("A-U", "short", ("U",)) in rows(planned(merging), "destination_exclusions", "route", "regime", "signals")


def test_double_protecting_points():
    assert rows(planned(FORK), "double_protection", "point", "type", "locked", "routes", "fallback") == [
        ("3", "genuine", "left", ("A-V",), ("S",)),
        ("3", "genuine", "right", ("B-U",), ("S",)),
    ]
    assert ("7", "own") in rows(planned("example:double-line"), "double_protection", "point", "type")


def test_run_up():
    close = spur().replace("signal A at 300", "detector at 380\nsignal A at 300")
    assert rows(planned(close), "run_up", "point", "reach", "clear") == [("1", 27.778, ("a/2",))]
    assert rows(planned(spur()), "run_up", "point") == []
    assert rows(planned(spur().replace("clearance 30", "throw-time 6")), "run_up", "reach", "clear") == [
        (41.667, ("spur/2",))
    ]


def test_intermediate_locking():
    found = rows(planned(CROSSOVER), "intermediate_locking", "refused", "while_occupied")
    assert found == [({"1": "left", "2": "left"}, ("1T", "2T"))]


def test_throw_sequence():
    found = rows(planned(spur("derailer D at 50 backward")), "throw_sequence", "element", "to", "after", "lies")
    assert found == [("1", "right", "D", "off"), ("D", "on", "1", "left")]
    assert ("halves_in_turn",) in rows(planned("example:terminus"), "throw_sequence", "reason")


def test_approach_sections_and_the_release_delay():
    found = rows(planned(LOOP), "approach_sections", "signal", "length", "sections", "release_delay")
    assert found[0] == ("A", 1400, ("LW",), 120)
    assert found[-1] == ("V2", 1400, ("T2", "W1", "LW"), 168)  # 1,400 m at a mean of 30 km/h
    shunt = rows(
        planned(CROSSOVER, 'set approach.release_delay = 0 s because "test"'),
        "approach_sections",
        "kind",
        "length",
        "release_delay",
    )
    assert shunt[-1] == ("shunt", 300, 87)


def test_automatic_working_is_for_straight_routes_that_lead_on():
    assert rows(planned(LOOP), "automatic_working", "route") == [("A-V1",), ("B-K1",), ("K1-West",), ("V1-East",)]
    assert rows(planned(CROSSOVER.replace("border E0", "buffer E0")), "automatic_working", "route") == [("U-E1",)]


def test_level_crossings():
    found = rows(planned(LOOP), "level_crossings", "route_or_option", "regime", "strike_in", "sections")
    assert ("B-K1", "", 833.334, ("LE", "W2")) in found  # 30 s at 100 km/h
    assert ("V1-East", "", 833.334, ("T1", "W2")) in found
    assert [row[:2] for row in found if row[1]] == [("V1/1", "long"), ("V2/1", "long")]
    shunting = planned(spur("level-crossing Lane at 200", "buffer Z"))
    assert ("A-Z:shunt", 208.334) in rows(shunting, "level_crossings", "route_or_option", "strike_in")
