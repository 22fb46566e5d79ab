from dataclasses import replace

import pytest

import lockwright
from support import layout_of
from support.stated import LOOP, WYE, checks, found, planned, with_overlap, with_route


@pytest.fixture
def rules(tmp_path):
    def write(text):
        (tmp_path / "own.rules").write_text(text)
        return (str(tmp_path / "own.rules"),)

    return write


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


def test_a_waiver_hides_only_the_fault_at_its_element(rules):
    table = replace(planned(LOOP), overlaps=(), conflicts=(), omits=frozenset({"conflicts"}))
    waiver = rules('waive finding missing-overlap at signal K2 because "approved"')
    assert {e for f in found(table, rules=waiver) for e in f.elements if f.check == "missing-overlap"} == {
        "K1",
        "V1",
        "V2",
    }


def test_protection_further_out_will_do_if_the_track_between_is_clear():
    table = with_route(planned(WYE), "N-NE", flank={"points": {}, "passable": (), "fallback": {}, "signals": ("S",)})
    assert "unsafe missing-flank" not in checks(table, WYE)
    assert "unsafe missing-flank" in checks(with_route(table, "N-NE", flank={"signals": ()}), WYE)


def test_the_section_up_to_a_flank_signal_must_be_clear():
    station = LOOP.replace("detector at 110", "detector at 60\n  detector at 110")
    table = planned(station)
    assert next(route for route in table.routes if route.id == "A-V1").flank.clear
    assert checks(with_route(table, "A-V1", flank={"clear": ()}), station) == ["unsafe missing-clear"]


def test_a_fallback_must_hold_what_the_layout_offers():
    findings = found(with_route(planned(WYE), "N-NE", flank={"fallback": {}}), WYE)
    assert findings[-1].message.startswith("The fallback of N-NE at point 3 does not hold signal S")


def test_flank_modes_are_obeyed(rules):
    relaxed = rules('point 1 right seeks no flank because "locked siding"')
    assert checks(planned(LOOP, relaxed), rules=relaxed) == []
    assert checks(planned(LOOP, relaxed)) == ["unsafe missing-flank"]


def test_a_point_that_always_gives_may_not_be_passable(rules):
    assert checks(planned(WYE), WYE, rules("point 3 always gives flank")) == ["unsafe missing-flank"]


def test_a_flank_that_is_open_to_a_border_is_a_note():
    station = LOOP.replace("  signal K2 at 110 main backward\n", "").replace(
        "track loop from 1.right to 2.left",
        "border X\nborder Y\ntrack y from Y to 2.left length 99\ntrack loop from 1.right to X",
    )
    notes = [f for f in lockwright.verify(layout_of(station), planned(station)) if f.check == "open-flank"]
    assert {(note.severity, note.elements) for note in notes} == {("note", ("1",)), ("note", ("2",))}


def test_an_overlap_is_judged_by_the_rules_in_force(rules):
    table = with_overlap(planned(LOOP), "V2", length=30)
    assert found(table)[0].message.startswith(
        "The short train overlap of V2 is 30 m long, where the rules ask for 50 m."
    )
    assert checks(table, rules=rules('overlap at V2 length 30 m because "trial"')) == []


def test_a_steep_approach_needs_the_long_overlap():
    station = LOOP.replace("2.right length 700", "2.right length 700 gradient -25")
    assert "unsafe overlap-too-short" in checks(planned(LOOP), station)


def test_the_first_section_of_an_overlap_must_be_clear():
    assert "unsafe missing-clear" in checks(with_overlap(planned(LOOP), "V2", {"clear": (), "sections": ()}))


def test_trailing_points_of_an_overlap_where_the_railway_locks_them(rules):
    assert "unsafe missing-lock" in checks(planned(LOOP), rules=rules("set overlap.lock_trailing = yes"))


def test_a_route_that_the_rules_take_away(rules):
    closed = rules('close track loop because "works"')
    assert "unsafe forbidden-route" in checks(planned(LOOP), rules=closed)
    assert checks(planned(LOOP, closed), rules=closed) == []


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


def test_an_overlap_that_lowers_the_approach_speed_may_be_shorter():
    table = planned(LOOP, ("de",))
    assert checks(with_overlap(table, "V1", length=100), rules=("de",)) == ["unsafe overlap-too-short"]
    assert checks(with_overlap(table, "V1", length=100, speed=60), rules=("de",)) == []


def test_an_overlap_need_not_go_on_past_a_buffer():
    station = (
        "border W\nbuffer E\ntrack t from W to E length 900\nsignal A at 9 main forward\nsignal V at 880 main forward"
    )
    assert checks(with_overlap(planned(station), "V", length=20), station) == []
    assert checks(with_overlap(planned(station), "V", length=19), station) == ["unsafe overlap-too-short"]
