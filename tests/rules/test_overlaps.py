"""Overlap lengths, types and their optimisation."""

import pytest

from support.planning import conflict, overlap, parallel, planned, reasons
from support.scenes import CONTESTED, FACING, FORK, LOOP, MERGE_AND_PART, TURNING, contested


def approach(slope="", room=600, behind="main"):
    return f"""
        border W
        border E
        track t from W to E length 3000 {slope}
          signal A at 500 main shunt forward
          detector at 500
          signal K at {2000 - room} {behind} backward
          signal V at 2000 main forward
          signal L at 2000 shunt backward
          detector at 2000
    """


@pytest.mark.parametrize(
    ("slope", "length"),
    [
        ("", 50),
        ("gradient -10", 50),
        ("gradient -10.1", 300),
        ("gradient 25", 50),
        ("\ngradient -20 from 1500 to 2000", 50),
        ("\ngradient -20 from 1490 to 2000", 300),
        ("\ngradient -40 from 0 to 1000", 50),
    ],
)
def test_a_trains_overlap_by_the_gradient_of_its_approach(slope, length):
    table = planned(approach(slope))
    assert (overlap(table, "V").length, overlap(table, "V", "long").length) == (length, 300)


@pytest.mark.parametrize(
    ("slope", "room", "length"),
    [("", 300, 0), ("gradient -2.5", 299, 50), ("gradient -2.6", 500, 50), ("gradient -2.6", 499, 100)],
)
def test_a_shunts_overlap_by_gradient_and_usable_length(slope, room, length):
    table = planned(approach(slope, room))
    assert [overlap(table, "V", regime, "shunt").length for regime in ("short", "long")] == [length, length]


@pytest.mark.parametrize(("signal_at", "length"), [(810, 0), (809, 50)])
def test_usable_length_ends_at_a_clearance_mark(signal_at, length):
    text = parallel(2, 1500, [(480, 0, 1)], A="0 300 > shunt", V=f"0 {signal_at} >")
    assert overlap(planned(text), "V", kind="shunt").length == length


def test_overlaps_are_listed_only_where_a_route_of_the_kind_ends():
    table = planned(LOOP)
    assert [(o.signal, o.kind, o.release) for o in table.overlaps if o.regime == "long"] == [
        (signal, "train", 120) for signal in ("K1", "K2", "V1", "V2")
    ]


def test_a_buffer_that_cuts_an_overlap_short_is_a_warning():
    text = approach().replace("border E", "buffer E").replace("length 3000", "length 2100")
    assert "The overlap behind V is cut short by buffer E after 100 m." in planned(text).warnings
    assert not planned(text, regime="short").warnings


@pytest.mark.parametrize(("gap", "excluded"), [(99, True), (100, False)])
def test_opposing_overlaps_need_twice_their_length(gap, excluded):
    text = parallel(1, 2500, A="0 300 >", V="0 1000 >", K=f"0 {1000 + gap} <", B="0 2000 <")
    assert bool(conflict(planned(text), "A-V", "B-K")) == excluded


def test_a_claim_is_pulled_back_where_the_metres_allow():
    table, plain = planned(LOOP), planned(LOOP, "set overlap.type = per_overrun")
    assert (overlap(table, "V2").options[0].sections, overlap(table, "V2").options[0].clear) == ((), ("W2",))
    assert not conflict(table, "A-V2", "V1-East")
    assert reasons(table, "A-V1", "V2-East") == reasons(plain, "A-V2", "V1-East") == {"overlap": ["W2"]}
    assert not conflict(table, "A-V1", "V1-East", "long")


def test_the_first_claim_can_be_kept():
    assert conflict(planned(LOOP, "set overlap.keep_first_claim = yes"), "A-V2", "V1-East")


def options(table, signal="V", regime="long"):
    return [(dict(o.points), dict(o.flank_points), list(o.sections)) for o in overlap(table, signal, regime).options]


@pytest.mark.parametrize(
    ("sort", "expected", "unless"),
    [
        ("per_overrun", [({"1": "left"}, {}, ["1T", "t0b/2"]), ({"1": "right"}, {}, ["1T", "2T"])], [("V/1", "U/1")]),
        (
            "route",
            [({"1": "left"}, {}, ["1T", "t0b/2"]), ({"1": "right", "2": "right"}, {}, ["1T", "2T"])],
            [("V/1", "U/1")],
        ),
        ("distance", [({}, {}, ["1T", "2T", "t0b/2"])], []),
    ],
)
def test_the_fixed_types(sort, expected, unless):
    table = planned(FACING, f"set overlap.type = {sort}")
    assert options(table) == expected
    assert list(conflict(table, "A-V", "C-U", "long").unless) == unless


def test_a_facing_point_is_freed_when_all_that_it_endangers_locks_it_away():
    table = planned(FACING)
    assert options(table) == [({}, {}, ["1T", "t0b/2"])]
    assert not conflict(table, "A-V", "C-U", "long")
    assert overlap(table, "V", "long").proven


def test_the_gain_is_summed_up():
    gain = [list(row.values())[1:] for row in planned(FACING, regime="long").supplements["gain"]]
    assert gain == [["as planned", 8, 0, 0], ["route type", 8, 1, 0], ["distance type", 7, 0, 0]]


def test_types_mix_by_regime_and_by_signal():
    rules = "set overlap.type.long = route\noverlap at U type distance\noverlap at V release 3 min in long regime"
    table = planned(FACING, rules)
    assert [(o.signal, o.type, o.release) for o in table.overlaps] == [
        ("U", "distance", 120),
        ("V", "optimised", 120),
        ("U", "distance", 120),
        ("V", "route", 180),
    ]


def test_the_sections_checked_clear():
    assert overlap(planned(FACING), "V", "long").options[0].clear == ("1T",)
    assert overlap(planned(FACING, "set overlap.clear = all"), "V", "long").options[0].clear == ("1T", "2T", "t0b/2")
    late_detector = approach().replace("detector at 2000", "detector at 2010")
    assert overlap(planned(late_detector), "V").options[0].clear == planned(late_detector).by_id["V-E"].sections


def test_trailing_points_can_always_be_locked():
    table = planned(LOOP, "set overlap.lock_trailing = yes")
    assert options(table, "V2") == [({"2": "left"}, {}, ["W2"])]


def test_swing_tables():
    table = planned(FACING, "set overlap.type = route\nset overlap.swing = yes")
    assert [(swing.old, swing.new, swing.throw) for swing in overlap(table, "V", "long").swings] == [
        ("V/1", "V/2", {"1": "right", "2": "right"}),
        ("V/2", "V/1", {"1": "left"}),
    ]


@pytest.mark.parametrize(
    "statement", ["overlap at V not via point 1 right", "close track x1", "close section 2T", "clamp point 1 left"]
)
def test_an_overlap_is_steered_away(statement):
    assert options(planned(FACING, statement)) == [({"1": "left"}, {}, ["1T", "t0b/2"])]


def test_an_overlap_that_cannot_avoid_closed_track_says_so():
    assert (
        "The long train overlap behind V1 cannot be kept off closed track."
        in planned(LOOP, "close track east").warnings
    )


def test_a_point_out_of_use_is_neither_locked_nor_relied_on():
    table = planned(FACING, "close point 1\nset overlap.type = route")
    assert [points.get("1") for points, _, _ in options(table)] == [None]
    assert not conflict(table, "A-V", "C-U", "long").unless


def test_a_derailer_in_an_overlap_is_locked_off():
    text = FACING.replace("to 2.right length 80\n", "to 2.right length 80\nderailer D at 35\n")
    table = planned(text)
    assert [option.derailers for option in overlap(table, "V", "long").options] == [(), ("D",)]
    assert conflict(table, "A-V", "C-U", "long").unless == (("V/1", "U/1"),)
    assert conflict(table, "A-V", "V-E0", "long").unless == (("V/1", None),)


def test_a_route_type_overlap_frees_a_facing_point_only_by_ending_before_it():
    text = parallel(2, 2000, [(1000, 0, 1)], A="0 300 >", V="0 900 >").replace(
        "  signal V", "  detector at 950\n  signal V"
    )
    rules = "set overlap.type = route\nset overlap.max_options = 1"
    assert options(planned(text, rules)) == [({}, {}, ["t0a/2"])]
    opposed = planned(
        text + "signal B at 800 main backward\ndetector at 800\nsignal K at 100 main backward\ndetector at 100", rules
    )
    assert [points for points, _, _ in options(opposed)] == [{"1": "left"}]
    assert "The long train overlap behind V is limited to 1 option: it gives up 1 direction." in opposed.warnings


def test_a_passable_flank_point_is_no_protection():
    assert len(options(planned(FORK), "S")) == 2
    assert len(options(planned(FORK, "forbid route from B to U"), "S")) == 1


def test_overlaps_that_lock_each_other_out_of_a_track_stay_directional():
    table = planned(CONTESTED)
    assert [[points for points, _, _ in options(table, s)] for s in "VK"] == [
        [{"1": "left"}, {"1": "right"}],
        [{"2": "left"}, {"2": "right"}],
    ]
    assert conflict(table, "A-V", "B-K", "long").unless == (("V/1", "K/1"), ("V/1", "K/2"), ("V/2", "K/1"))


def test_a_point_cannot_be_freed_while_one_beyond_it_stays_directional():
    before = "point 9 straight right\nborder N\ntrack n from 9.left to N length 900\ndetector at 60\n"
    before += "track m from 9.right to 1.tip length 10\ntrack a from W0 to 9.tip length 990"
    assert [points for points, _, _ in options(planned(contested(before)))] == [
        {"9": "left"},
        {"9": "right", "1": "left"},
        {"9": "right", "1": "right"},
    ]


def test_a_limit_gives_up_directions_or_concurrency_but_never_safety():
    table = planned(CONTESTED, "set overlap.max_options = 1")
    assert [len(options(table, signal)) for signal in "VK"] == [1, 1]
    assert any("limited to 1 option" in warning for warning in table.warnings)
    into_shared = [
        points.get(point) != "left" for signal, point in ("V1", "K2") for points, _, _ in options(table, signal)
    ]
    assert not all(into_shared) or not conflict(table, "A-V", "B-K", "long").unless
    assert len(options(planned(CONTESTED, "overlap at V options 1"), "V")) == 1


def test_a_flank_lock_turns_another_overrun_away():
    table = planned(TURNING, "forbid route from C")
    assert [flank for _, flank, _ in options(table, "U")] == [{"2": "right"}]
    assert len(options(table)) == 1
    assert not conflict(table, "A-V", "B-U", "long")
    assert reasons(table, "B-U", "V-E1", "long")["overlap"][0] == "2"


def test_a_flank_lock_excludes_no_movement_that_was_independent():
    # Point 1 left would exclude V-E2 by its route, and point 2 right would exclude C-E2 by its flank lock.
    table = planned(TURNING, "forbid route from U")
    assert [flank for _, flank, _ in options(table, "U")] == [{}]
    assert len(options(table)) == 3
    assert not conflict(table, "B-U", "V-E2", "long")
    assert not conflict(table, "B-U", "C-E2", "long")


def test_a_time_limit_gives_a_safe_table_that_is_not_proven():
    table = planned(FACING, time_limit=0)
    assert options(table) == options(planned(FACING, "set overlap.type = per_overrun"))
    assert not overlap(table, "V", "long").proven
    assert any("not proven optimal" in warning for warning in table.warnings)
    assert planned(FACING, time_limit=600) == planned(FACING)


@pytest.mark.parametrize("statement", ["overlap at V type distance", "close point 1"])
def test_an_overlap_with_no_choice_may_lose_concurrency_beside_optimised_ones(statement):
    assert all(found.proven for found in planned(FACING, statement).overlaps)


@pytest.mark.parametrize(("first", "second"), [("A", "Z"), ("Z", "A")])
@pytest.mark.parametrize("sort", ["optimised", "per_overrun"])
def test_the_overlaps_of_a_route_and_its_onward_route_may_meet(first, second, sort):
    text = parallel(1, 2500, **{first: "0 300 >", "M": "0 1000 >", second: "0 1100 >"})
    assert not conflict(planned(text, f"set overlap.type = {sort}"), f"{first}-M", f"M-{second}", "long")


@pytest.mark.parametrize(("signal_at", "excluded"), [(921, True), (920, False)])
def test_an_overrun_into_the_clearance_mark_excludes_a_route_that_trails_the_other_leg(signal_at, excluded):
    text = MERGE_AND_PART.replace(
        "V at 900 main forward\n  detector at 900", f"V at {signal_at} main forward\ndetector at 930"
    )
    assert bool(conflict(planned(text), "A-V", "U-E0")) == excluded


def test_a_flank_lock_turns_no_harmless_overrun_away():
    # Beyond point 2, the overrun of V reaches that of X. The overrun of U passes point 2 too, but stops short.
    text = MERGE_AND_PART.replace("to E0 length 900", "to 3.right length 160").replace("V at 900", "V at 950")
    text = text.replace("U at 900", "U at 810") + "point 3 straight left\nborder W2\n"
    text += "track f from W2 to 3.left length 1000\nsignal C at 300 main forward\nsignal X at 900 main forward\n"
    text += "detector at 300\ndetector at 900\ntrack g from 3.tip to E0 length 900\ndetector at 40\n"
    assert [flank for _, flank, _ in options(planned(text, "forbid route from B"), "X")] == [{"2": "right"}]
    assert [flank for _, flank, _ in options(planned(text), "X")] == [{}]
