"""Flank protection, double protection and fallbacks."""

import pytest

from support.planning import conflict, parallel, planned, reasons
from support.scenes import FORK, spur

CROSSOVER = parallel(2, 1500, [(400, 0, 1)], A="0 300 > main shunt", V="0 900 >", B="1 300 >", K="1 900 <")
BECAUSE = ' because "test"'


def flank(text, route="A-V", rules=None):
    return planned(text, rules).by_id[route].flank


@pytest.mark.parametrize("kind", ["main", "shunt"])
def test_the_first_signal_towards_the_route_is_held(kind):
    beyond = (
        f"signal X at 50 main forward\nsignal K at 100 {kind} backward\ndetector at 100\nsignal L at 200 main backward"
    )
    found = flank(spur(beyond))
    assert (found.signals, found.clear, found.open) == (("K",), ("spur/2",), ())


@pytest.mark.parametrize("kind", ["distant", "repeater", "main virtual"])
def test_other_signals_do_not_protect(kind):
    assert flank(spur(f"signal K at 100 {kind} backward")).signals == ()


@pytest.mark.parametrize(("direction", "derailers"), [("backward", ("D",)), ("", ("D",)), ("forward", ())])
def test_a_derailer_protects_if_it_acts_towards_the_route(direction, derailers):
    assert flank(spur(f"derailer D at 40 {direction}")).derailers == derailers


def test_a_derailer_locked_both_ways_is_an_exclusion():
    shunting = "derailer D at 100\nsignal P at 60 shunt forward\ndetector at 60"
    table = planned(spur(shunting, "buffer Z"))
    assert reasons(table, "A-V", "P-Z:shunt") == {"derailer": ["D"]}
    assert conflict(table, "A-V", "P-Z:shunt").type == "special"


def test_a_buffer_needs_nothing_and_a_border_is_a_warning():
    assert planned(spur(end="buffer Z")).warnings == (
        "Nothing protects A-Z and A-Z:shunt at point 1: the flank is open to border E.",
    )
    table = planned(spur())
    assert table.by_id["A-V"].flank.open == ("Z",)
    assert any("A-V" in warning and "open to border Z" in warning for warning in table.warnings)


@pytest.mark.parametrize(("limit", "signals", "open_at"), [(100, ("K",), ()), (99, (), ("1",))])
def test_the_search_limit(limit, signals, open_at):
    text = spur("signal K at 100 main backward\ndetector at 100")
    found = flank(text, rules=f"set flank.search_limit = {limit} m{BECAUSE}")
    assert (found.signals, found.open) == (signals, open_at)


def test_the_search_limit_counts_across_nodes():
    text = spur("track on from Z to Y length 200\nsignal K at 50 main backward", "joint Z\nborder Y")
    assert flank(text, rules=f"set flank.search_limit = 350 m{BECAUSE}").signals == ("K",)
    assert flank(text, rules=f"set flank.search_limit = 349 m{BECAUSE}").open == ("Z",)


def test_a_point_met_at_a_leg_is_locked_away_and_its_section_need_not_be_clear():
    found = flank(CROSSOVER)
    assert (found.points, found.signals, found.clear, found.passable) == ({"2": "left"}, (), (), ())


def test_a_point_met_at_its_tip_is_searched_along_both_legs():
    legs = "track l from 2.left to L length 200\nsignal K at 60 main backward\ndetector at 60\n"
    legs += "track r from 2.right to R length 200\nderailer D at 60\ndetector at 60"
    found = flank(spur(legs, "point 2 straight left\nborder L\nborder R").replace("to Z", "to 2.tip"))
    assert (found.points, found.signals, found.derailers, found.clear) == ({}, ("K",), ("D",), ("2T",))


def test_a_section_in_which_the_search_branches_must_be_clear_though_it_holds_a_protecting_point():
    beyond = "track l from 2.left to L length 200\nsignal K at 60 main backward\ndetector at 60\n"
    beyond += "track r from 2.right to 3.left length 80\n"
    beyond += "track s from 3.right to R length 90\ntrack u from 3.tip to U length 90"
    nodes = "point 2 straight left\npoint 3 straight left\nborder L\nbuffer R\nbuffer U"
    found = flank(spur(beyond, nodes).replace("to Z", "to 2.tip"))
    assert (found.points, found.clear) == ({"3": "right"}, ("2T",))


def test_clear_sections_exclude_nothing():
    beyond = "signal P at 60 shunt forward\ndetector at 60\nsignal Q at 200 shunt forward\ndetector at 200"
    table = planned(spur(beyond, "buffer Z"))
    assert set(table.by_id["P-Q:shunt"].sections) <= set(table.by_id["A-V"].flank.clear)
    assert not conflict(table, "A-V", "P-Q:shunt")


def test_a_signal_inside_the_clearance_mark_needs_its_approach_clear():
    assert flank(spur("signal K at 20 main backward").replace("detector at 40", "detector at 20")).clear == ("spur/2",)
    assert flank(spur("signal K at 40 main backward")).clear == ()


def test_a_railway_may_tolerate_a_few_metres_before_the_protecting_signal():
    text = spur("signal K at 43 main backward")
    assert flank(text).clear == ("spur/2",)
    assert flank(text, rules=f"set flank.signal_tolerance = 3 m{BECAUSE}").clear == ()


def test_a_held_signal_starts_no_route():
    table = planned(spur("signal K at 250 shunt backward\ndetector at 250", "buffer Z").replace("border W", "buffer W"))
    assert table.by_id["A-V"].flank.signals == ("K",)
    text = FORK.replace("signal S at 60 main", "signal S at 60 main shunt")
    held = planned(text, f"point 3 right always passes flank{BECAUSE}")
    assert reasons(held, "A-V", "S-W2") == {"held_signal": ["S"]}


@pytest.mark.parametrize(
    ("statement", "points", "signals"),
    [
        (f"point 2 always passes flank{BECAUSE}", {}, ("K",)),
        (f"point 2 always passes flank for shunt{BECAUSE}", {"2": "left"}, ()),
        (f"point 2 left always passes flank{BECAUSE}", {"2": "left"}, ()),
        ("point 2 gives and passes flank", {"2": "left"}, ("K",)),
        (f"point 1 right seeks no flank{BECAUSE}", {}, ()),
        (f"point 1 left seeks no flank{BECAUSE}", {"2": "left"}, ()),
        ("clamp point 2 right", {}, ("K",)),
        ("clamp point 2 left", {"2": "left"}, ()),
        ("close point 2", {}, ("K",)),
    ],
)
def test_what_a_point_may_be_set_to_do(statement, points, signals):
    found = flank(CROSSOVER, rules=statement)
    assert (found.points, found.signals, found.clear) == (points, signals, ("2T",) * len(signals))


# One route passes two points whose branches both lead to point 3.
OWN = """
border W
border E
border Far
point 1 straight left clearance 30
point 2 straight left clearance 30
point 3 straight left clearance 30
track a from W to 1.tip length 400
  signal A at 300 main forward
  detector at 300
track b from 1.left to 2.tip length 100
  detector at 50
track c from 2.left to E length 900
  signal V at 500 main forward
  detector at 500
track d from 1.right to 3.left length 200
  detector at 100
track e from 2.right to 3.right length 100
  detector at 50
track f from 3.tip to Far length 500
  signal S at 60 main backward
  detector at 60
"""


@pytest.mark.parametrize(
    ("point", "rules", "position"),
    [
        ("straight left", None, "left"),
        ("straight right", None, "right"),
        ("symmetric", None, "right"),
        ("straight left", "point 3 left always gives flank", "right"),
    ],
)
def test_own_double_protection_is_locked_straight_and_passed_on(point, rules, position):
    found = flank(OWN.replace("point 3 straight left", f"point 3 {point}"), rules=rules)
    assert (found.points, found.passable, found.signals, found.clear) == ({"3": position}, (), ("S",), ("3T",))


def test_a_point_that_the_route_runs_over_is_no_flank_point():
    route = planned(OWN).by_id["A-Far.2"]
    assert route.flank.points.keys().isdisjoint(route.points)


def test_genuine_double_protection_is_passable_with_a_fallback():
    table = planned(FORK)
    for route, position in (("A-V", "left"), ("B-U", "right")):
        found = table.by_id[route].flank
        assert (found.points, found.passable, found.signals) == ({"3": position}, ("3",), ())
        assert (found.fallback["3"].signals, found.fallback["3"].clear) == (("S",), ("3T",))
    assert not conflict(table, "A-V", "B-U")
    assert reasons(table, "A-V", "S-W1") == {"point": ["1", "3"]}


def test_a_point_is_passable_only_while_both_routes_are_in_the_table():
    assert flank(FORK, rules="forbid route from B to U").passable == ()


def test_a_point_that_always_gives_is_never_passable():
    table = planned(FORK, "point 3 right always gives flank")
    assert table.by_id["A-V"].flank.passable == ()
    assert reasons(table, "A-V", "B-U") == {"point": ["3"]}


def test_routes_that_share_a_section_do_not_make_a_point_passable():
    text = FORK.replace("to E1 length", "to X.a1 length").replace("to E2 length", "to X.a2 length")
    text = text.replace("  signal V at 500 main forward\n", "").replace("  signal U at 500 main forward\n", "")
    table = planned(text + "crossing X\ntrack h from X.b1 to E1 length 99\ntrack i from X.b2 to E2 length 99")
    assert table.by_id["A-E1"].flank.passable == ()
    assert conflict(table, "A-E1", "B-E2").type == "simple"


def without_signals_beyond_3(text):
    return text.replace("  signal S at 60 main backward\n", "").replace("  signal T at 800 main backward\n", "")


def test_with_no_closed_fallback_the_pair_is_a_conflict():
    table = planned(without_signals_beyond_3(FORK))
    assert reasons(table, "A-V", "B-U") == {"no_fallback": ["3"]}
    assert conflict(table, "A-V", "B-U").type == "simple"


# Beyond point 3 lies point 4, which either route can fall back on by locking it right.
BEYOND = without_signals_beyond_3(FORK).replace("to Far length", "to 4.left length")
BEYOND += "point 4 straight left\ntrack h from 4.tip to Far length 300\ndetector at 100\n"


def test_a_fallback_may_be_a_point():
    table = planned(BEYOND + "buffer Stop\ntrack i from 4.right to Stop length 90")
    assert table.by_id["A-V"].flank.fallback["3"].points == {"4": "right"}
    assert not conflict(table, "A-V", "B-U")


def test_where_only_one_route_has_a_fallback_the_point_serves_the_other():
    # B-U also runs over point 5, and for that flank locks point 4 left: A-V cannot fall back on it.
    text = BEYOND.replace(
        "track d from 2.right to E2 length 900",
        "track d0 from 2.right to 5.tip length 99\ntrack d from 5.right to E2 length 900",
    )
    text += "point 5 straight right\ntrack i from 5.left to 4.right length 200\ndetector at 100\n"
    closed = planned(text.replace("border Far", "buffer Far"))
    rows = {row["routes"]: row["reason"] for row in closed.supplements["double_protection"] if row["point"] == "3"}
    assert rows == {("A-V",): "serves_unprotected", ("B-Far", "B-U"): "genuine_double"}
    assert not conflict(closed, "A-V", "B-U")
    assert reasons(planned(text), "A-V", "B-U") == {"no_fallback": ["3"]}


def test_a_fallback_signal_at_which_the_other_route_starts_is_no_fallback():
    # The track beyond point 3 comes round, at a facing point, from behind signal B.
    text = without_signals_beyond_3(FORK).replace("border Far\n", "point 4 straight left\n")
    text = text.replace("to Far length", "to 4.right length").replace(
        "track c from W2 to 2.tip", "track c from W2 to 4.tip"
    )
    text += "track h from 4.left to 2.tip length 100\ndetector at 50\n"
    table = planned(text, f"point 4 right always passes flank{BECAUSE}")
    assert table.by_id["A-V"].flank.fallback["3"].signals == ("B",)
    assert ("3", ("A-V",), "serves_unprotected") in [
        (row["point"], row["routes"], row["reason"]) for row in table.supplements["double_protection"]
    ]


def test_a_point_that_passes_on_needs_its_section_clear_though_the_protecting_point_lies_in_it():
    text = (
        BEYOND.replace("  detector at 60\n  detector at 800\n", "")
        + "buffer Stop\ntrack i from 4.right to Stop length 90"
    )
    fallback = flank(text).fallback["3"]
    assert (fallback.points, fallback.clear) == ({"4": "right"}, ("3T",))


def test_routes_in_one_section_do_not_contend():
    table = planned(FORK.replace("length 80\n  detector at 40", "length 80"))
    assert (table.by_id["A-V"].flank.passable, reasons(table, "A-V", "B-U")) == ((), {"point": ["3"]})


def test_routes_that_a_point_on_the_way_keeps_apart_do_not_contend():
    # B-U comes over point 5, which lies in the flank of A-V.
    text = FORK.replace("track c from W2 to 2.tip", "track c from 9.right to 5.right").replace("to E1", "to 9.tip")
    text = text.replace("  signal V at 500 main forward\n", "") + "point 5 straight left\npoint 9 straight left\n"
    text += "track h from 5.tip to 2.tip length 99\ntrack i from W2 to 5.left length 99\n"
    table = planned(text + "track j from 9.left to E1 length 900\nsignal V at 500 main forward\ndetector at 500")
    assert (table.by_id["A-V"].flank.passable, reasons(table, "A-V", "B-U")) == ((), {"point": ["5"]})
