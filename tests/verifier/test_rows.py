from dataclasses import replace

import pytest

import lockwright
from support import layout_of
from support.scenes import spur
from support.stated import LOOP, checks, found, planned, typed, with_route, without_list


def test_a_facing_point_that_is_not_locked():
    (finding,) = found(with_route(planned(LOOP), "A-V2", points={}))
    assert (finding.severity, finding.check, finding.routes, finding.elements) == (
        "unsafe",
        "missing-lock",
        ("A-V2",),
        ("1",),
    )
    assert finding.message.endswith("Cure: lock point 1 right.")


def test_a_trailing_point_that_is_locked_the_wrong_way():
    (finding,) = found(with_route(planned(LOOP), "V1-East", points={"2": "left"}))
    assert finding.message == "V1-East locks point 2 the wrong way for its path to East. Cure: lock point 2 right."


def test_trailing_points_are_assumed_where_the_format_has_none():
    table = with_route(planned(LOOP), "V1-East", points={})
    assert checks(table) == ["unsafe missing-lock"]
    assert checks(replace(table, omits=frozenset({"trailing points"}))) == []


def test_a_missing_section_has_the_other_movement_as_its_witness():
    table = with_route(planned(LOOP), "A-V1", sections=("W1",))
    (finding,) = found(replace(table, overlaps=(), conflicts=(), omits=frozenset({"overlaps", "conflicts"})))
    assert finding.message == (
        "A-V1 does not list section T1, which it runs in or fouls, so B-K1 can be set with it and meet it in"
        " section T1. Cure: add T1 to its sections."
    )


@pytest.mark.parametrize(("detector", "expected"), [(620, []), (621, ["unsafe missing-section"])])
def test_a_stub_of_up_to_twenty_metres_may_be_left_out(detector, expected):
    station = LOOP.replace("detector at 600", f"detector at {detector}")
    assert checks(with_route(planned(station), "A-V1", sections=("W1", "T1")), station) == expected


def test_faults_of_one_cause_are_one_finding():
    table = planned(LOOP)
    for route in ("A-V1", "K1-West"):
        table = with_route(table, route, flank={"signals": ()})
    (finding,) = found(table)
    assert finding.routes == ("A-V1", "K1-West")
    assert finding.message == (
        "A-V1 does not hold signal K2, so a vehicle from there can run into its flank by way of point 1."
        " Cure: hold signal K2 at stop.\nThe same goes for K1-West."
    )


def test_a_waiver_hides_only_the_fault_at_its_element():
    table = replace(planned(LOOP), overlaps=(), conflicts=(), omits=frozenset({"conflicts"}))
    waiver = ('waive finding missing-overlap at signal K2 because "approved"',)
    assert {e for f in found(table, rules=waiver) for e in f.elements if f.check == "missing-overlap"} == {
        "K1",
        "V1",
        "V2",
    }


def test_a_route_that_the_rules_take_away():
    closed = ('close track loop because "works"',)
    assert "unsafe forbidden-route" in checks(planned(LOOP), rules=closed)
    assert checks(planned(LOOP, closed), rules=closed) == []


def test_a_forbidden_route_is_not_that_of_another_signal_on_the_same_metre():
    station = LOOP.replace("signal A at 600 main forward", "signal A at 600 main forward\nsignal Z at 600 main forward")
    rules = ("forbid route from A to V2",)
    assert checks(planned(station, rules), station, rules) == []
    assert [finding.routes for finding in found(planned(station), station, rules)] == [("A-V2",)]


def test_a_train_route_over_shunt_only_track():
    assert "unsafe forbidden-route" in checks(
        planned(LOOP), LOOP.replace("2.left length 700", "2.left length 700 shunt-only")
    )


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"sections": ("W1", "T1", "T9")}, "inconsistent unknown-element"),
        ({"destination": "K1"}, "inconsistent no-path"),
        ({"kind": "shunt"}, "inconsistent wrong-end"),
        ({"id": "A-V2"}, "inconsistent duplicate"),
        ({"flank": {"signals": ("K2", "A")}}, "inconsistent self-exclusion"),
        ({"flank": {"points": {"1": "right"}}}, "inconsistent self-exclusion"),
        ({"sections": ("W1", "T1", "LE")}, "restrictive needless-section"),
        ({"flank": {"signals": ("K2", "V2")}}, "restrictive needless-lock"),
    ],
)
def test_a_faulty_row(changes, expected):
    assert expected in checks(with_route(planned(LOOP), "A-V1", **changes))


def test_two_defaults_and_a_route_listed_twice():
    table = planned(LOOP)
    table = replace(table, routes=(*table.routes, replace(table.routes[0], id="again")))
    assert {"inconsistent two-defaults", "inconsistent duplicate"} <= set(checks(table))


def test_a_possible_route_that_is_missing():
    table = planned(LOOP)
    conflicts = tuple(conflict for conflict in table.conflicts if "A-V2" not in (conflict.route, conflict.other))
    (finding,) = found(replace(table, routes=tuple(r for r in table.routes if r.id != "A-V2"), conflicts=conflicts))
    assert finding.message == "The layout offers a train route that the table lacks: A-V2 (over 1 right)."


def test_a_route_uses_the_section_of_a_point_whose_mark_it_enters():
    station = LOOP.replace("at 635", "at 670")
    table = without_list(planned(station), "overlaps")
    assert checks(table, station) == []
    assert checks(with_route(table, "A-V1", sections=("W1", "T1")), station) == ["unsafe missing-section"]


def test_sections_are_assumed_where_the_format_has_none():
    table = typed("Route,Points\nA-V1,1 left\nB-K1,2 right")
    assert checks(table) == ["restrictive missing-route"]


def test_a_stub_that_is_a_little_too_long_gets_a_hint():
    station = LOOP.replace("detector at 600", "detector at 625")
    (finding,) = found(with_route(planned(station), "A-V1", sections=("W1", "T1")), station)
    assert finding.message.endswith("It runs 25 m there beside a signal, which routes.section_tolerance could allow.")


def test_a_derailer_on_the_way():
    station = spur("derailer D at 100", "buffer Z")
    table = planned(station)
    assert checks(table, station) == []
    assert "unsafe missing-lock" in checks(with_route(table, "A-Z", derailers=()), station)
    assert "inconsistent self-exclusion" in checks(with_route(table, "A-Z", flank={"derailers": ("D",)}), station)


SHUNTING = spur("signal P at 100 shunt forward\nsignal F at 200 main virtual forward\ndetector at 100")


@pytest.mark.parametrize(
    "rules", [(), ('set routes.shunt_to_border = yes because "test"',), ("signal P is a destination for train",)]
)
def test_routes_end_where_the_rules_let_them(rules):
    assert checks(planned(SHUNTING, rules), SHUNTING, rules) == []
    assert checks(planned(SHUNTING, rules), SHUNTING) == ["inconsistent wrong-end"] * bool(rules)


def test_a_train_route_to_a_shunt_signal_is_told_how_to_allow_it():
    (finding,) = found(planned(SHUNTING, ("signal P is a destination for train",)), SHUNTING)
    assert finding.message.endswith("say so in a rules file: signal P is a destination for train")


@pytest.mark.parametrize("destination", ["B", "Est"])
def test_a_wrong_destination_is_told_where_the_points_lead(destination):
    finding, _ = found(typed(f"From,To,Points\nV1,{destination},2 right"))
    assert finding.severity == "inconsistent"
    assert finding.message.endswith("Its points lead to East.")


def test_a_route_that_has_only_a_number_is_called_a_route():
    finding, _ = found(typed("No,From,To,Points\n4,B,K2,2 right"))
    assert (finding.routes, finding.message[:21]) == (("4",), "Route 4 locks point 2")


def test_other_names_for_all_sections_are_one_finding():
    rows = "A-V1,1 left,a b\nA-V2,1 right,a c\nB-K1,2 right,d b\nV1-East,2 right,d e"
    finding, _ = found(typed(f"Route,Points,Sections\n{rows}"))
    assert (finding.check, finding.elements) == ("unknown-element", ("a", "b", "c", "d", "e"))
    assert "unsafe missing-section" in checks(typed(f"Route,Points,Sections\n{rows.replace('d e', 'W2')}"))


def test_routes_that_a_reader_left_out_are_a_note():
    (note,) = lockwright.verify(layout_of(LOOP), replace(planned(LOOP), left_out=("r7",)))
    assert (note.severity, note.check, note.routes) == ("note", "unchecked", ("r7",))
