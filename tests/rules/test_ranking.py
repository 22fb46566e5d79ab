"""Troughs, ranks, areas, compound routes and detour buttons."""

from itertools import combinations

import pytest

from support.planning import ids, parallel, planned
from support.scenes import LOOP, ZIGZAG, slowed


def trough(one="length 400", two="length 400", points=("straight left", "straight right"), on_one="", on_two=""):
    """Two branches between signals A and V. Branch one leaves point 1 by the left leg."""
    return f"""
        border W
        border E
        point 1 {points[0]} diverging 120
        point 2 {points[1]} diverging 120
        track w from W to 1.tip length 400
          signal A at 300 main shunt forward
          detector at 300
        track one from 1.left to 2.right {one}
          detector at 100
          detector at 300
          {on_one}
        track two from 1.right to 2.left {two}
          detector at 100
          detector at 300
          {on_two}
        track e from 2.tip to E length 900
          signal V at 100 main forward
          detector at 100
    """


def decision(text, rules=None):
    table = planned(text, rules)
    (found,) = (t for t in (*table.troughs, *table.shunt_troughs) if t.fork == "1")
    return found.barred, found.criterion


SYMMETRIC = ("symmetric", "symmetric")
BUSY = "signal K at 200 main backward\nsignal L at 290 main backward"  # L-K uses only the middle of the branch


@pytest.mark.parametrize(
    ("text", "barred", "criterion"),
    [
        (trough(one="length 400 speed 60"), "left", "min_speed"),
        (trough(one="length 434"), "left", "running_time"),
        (trough(one="length 433"), "right", "straight_first"),
        (trough(on_one=BUSY), "left", "excluded_routes"),
        (trough(points=("straight left", "straight left")), "left", "straight_first"),
        (trough(points=SYMMETRIC), "left", "right_hand"),
    ],
)
def test_the_first_criterion_that_differs_decides(text, barred, criterion):
    assert decision(text) == (barred, criterion)
    for method in ("stepwise", "global"):
        best = planned(text, f"set ranking.method = {method}").by_id["A-V"]
        assert (best.points["1"] != barred, best.level) == (True, 0)


def test_the_order_of_the_criteria_and_the_tolerance_are_settings():
    slow_but_straight = trough(one="length 400 speed 60")
    assert decision(slow_but_straight, "set ranking.criteria = straight_first, min_speed") == (
        "right",
        "straight_first",
    )
    assert decision(trough(), "set ranking.criteria = min_speed") == ("left", "right_hand")
    assert decision(trough(one="length 433"), "set ranking.time_tolerance = 0.5 s") == ("left", "running_time")


def test_a_train_cannot_speed_up_between_two_restrictions():
    far_apart = "speed 40 from 0 to 10\nspeed 40 from 390 to 400"
    assert decision(trough(on_one=far_apart, on_two="speed 40 from 0 to 200")) == ("left", "running_time")


def test_weights_of_excluded_routes():
    shunting = trough(on_one="signal P at 110 shunt backward\nsignal Q at 290 shunt backward")
    assert decision(shunting) == ("right", "straight_first")
    assert decision(shunting, "set ranking.weight.shunt = 0.5") == ("left", "excluded_routes")
    assert decision(trough(on_one=BUSY), "set ranking.weight.straight = 0") == ("right", "straight_first")
    assert decision(trough(one="length 420"), "set ranking.weight.by_length = yes") == ("left", "excluded_routes")


def test_running_time_keeps_those_within_the_tolerance_of_the_fastest():
    # Each variant is 0.6 s slower than the next, and the slowest is the most right-hand.
    legs = [("a", "1.left", "2.right", 400), ("b", "3.left", "4.right", 220), ("c", "3.right", "4.left", 240)]
    legs += [("d", "1.right", "3.tip", 100), ("f", "4.tip", "2.left", 100), ("e", "2.tip", "E", 100)]
    text = "border W\nborder E\n" + "".join(f"point {n} symmetric diverging 120\n" for n in "1234")
    text += "".join(f"track {name} from {a} to {b} length {length}\n" for name, a, b, length in legs)
    text += "track w from W to 1.tip length 400\nsignal A at 300 main forward\ndetector at 300"
    table = planned(text, "set ranking.method = global\nset ranking.criteria = running_time, right_hand")
    assert [route.length for route in table.routes] == [620, 600, 640]


def default_path(table):
    return "".join(leg[0].upper() for point, leg in table.by_id["A-V"].points.items() if int(point) % 2)


def test_three_overlapping_troughs_give_five_outcomes():
    pieces = ("t0b", "t1c", "t0d")  # the straight branch of each trough
    outcomes = {
        slow: default_path(planned(slowed(ZIGZAG, 30, *slow), regime="short"))
        for count in range(4)
        for slow in combinations(pieces, count)
    }
    assert outcomes == {
        (): "LL",
        ("t1c",): "LL",
        ("t0b",): "RLL",
        ("t0b", "t1c"): "RLL",
        ("t0d",): "RRL",
        ("t1c", "t0d"): "LRL",
        ("t0b", "t0d"): "RRL",
        ("t0b", "t1c", "t0d"): "RLRL",
    }


def test_levels_count_return_points_and_ids_follow_ranks():
    variants = [route for route in planned(ZIGZAG).routes if route.id.startswith("A-V")]
    assert [(route.id, route.level) for route in variants] == [
        ("A-V", 0),
        ("A-V.2", 1),
        ("A-V.3", 1),
        ("A-V.4", 2),
        ("A-V.5", 3),
    ]
    table = planned(ZIGZAG, "set ranking.method = global")
    assert [route.level for route in table.routes if route.id.startswith("A-V")] == [0, 1, 1, 1, 1]
    assert table.troughs == ()


def test_where_the_default_passes_a_signal_the_direct_route_is_a_detour():
    table = planned(trough(two="length 400 speed 60", on_one="signal M at 300 main forward"))
    assert (table.by_id["A-V"].rank, table.by_id["A-V"].level, table.by_id["A-V"].via) == (0, 1, ("1/2",))
    assert [c.routes for c in table.compounds if (c.start, c.destination) == ("A", "V")] == [("A-M", "M-V")]


def test_shunts_follow_the_train_default():
    table = planned(trough(one="length 400 speed 60"))
    assert table.by_id["A-V:shunt"].points == table.by_id["A-V"].points == {"1": "right", "2": "left"}
    assert table.by_id["A-V.2:shunt"].level == 1


@pytest.mark.parametrize("method", ["stepwise", "global"])
def test_a_branch_open_to_trains_wins_for_shunts(method):
    table = planned(trough(one="length 400 shunt-only", two="length 900 speed 20"), f"set ranking.method = {method}")
    assert table.by_id["A-V:shunt"].points["1"] == "right"
    assert table.troughs == ()


def test_between_shunt_only_branches_speed_does_not_count():
    text = trough(one="length 900 speed 10 shunt-only", two="length 400 shunt-only")
    assert decision(text) == ("right", "straight_first")
    assert planned(text).by_id["A-V.2:shunt"].level == 1


def test_a_long_track_parts_areas_and_a_statement_joins_them():
    text = trough(one="length 1501", two="length 1600")
    assert planned(text).troughs == ()
    assert [(route.level, route.via) for route in planned(text).routes[:2]] == [(0, ()), (1, ("1/2",))]
    assert len(planned(text, "set area.max_track_length = 1501 m").troughs) == 2
    assert len(planned(text + "area Long holds 1 2").troughs) == 2


def test_compound_routes():
    table = planned(LOOP)
    assert [(c.routes, c.level, c.rank, c.type) for c in table.compounds if c.start == "A"] == [
        (("A-V1", "V1-East"), 0, 0, "default"),
        (("A-V2", "V2-East"), 1, 1, "detour compound"),
    ]
    chains = [
        c for c in planned(ZIGZAG, "set ranking.method = global").compounds if (c.start, c.destination) == ("A", "E0")
    ]
    assert [(c.level, c.type) for c in chains] == [(0, "default")] + [(1, "compound detour")] * 4


def test_the_listing_of_compounds_is_bounded_and_says_so():
    table = planned(ZIGZAG, "set compounds.max_listed = 2")
    assert [c.routes for c in table.compounds if (c.start, c.destination) == ("A", "E0")] == [
        ("A-V", "V-E0"),
        ("A-V.2", "V-E0"),
    ]
    assert any("Only the best 2 compound routes" in warning and "A to E0" in warning for warning in table.warnings)
    assert not any("compound" in warning for warning in planned(ZIGZAG).warnings)


def test_a_compound_shunt_never_passes_a_main_signal():
    text = parallel(1, 1400, P="0 100 > shunt", Q="0 300 > shunt", M="0 500 > main shunt", R="0 900 > shunt")
    assert [c.routes for c in planned(text).compounds] == [("P-Q:shunt", "Q-M:shunt")]


def test_a_button_goes_on_a_crossover_only_if_it_must():
    table = planned(parallel(2, 1500, [(400, 0, 1), (600, 1, 0)], A="0 300 >", V="0 900 >"))
    assert dict(table.buttons) == {"2/3": ("t1b",)}
    assert (table.by_id["A-V"].via, table.by_id["A-V.2"].via) == ((), ("2/3",))
    only_a_crossover = (
        trough(two="length 400 speed 60")
        .replace("2.right", "2.X")
        .replace("2.left", "2.right")
        .replace("2.X", "2.left")
    )
    assert list(planned(only_a_crossover).buttons) == ["1/2"]


def test_a_main_signal_on_the_losing_branch_saves_the_button():
    assert not planned(LOOP).buttons
    shunt_signals = "signal P at 300 shunt forward\nsignal Q at 100 shunt backward"
    assert planned(trough(two="length 400 speed 60", on_two=shunt_signals)).buttons
    assert not planned(trough(two="length 400 shunt-only", on_two=shunt_signals)).buttons


def test_of_equally_few_buttons_those_on_fewer_default_routes_are_taken():
    # The detour runs along 2/5 and 5/3; a default route leaves it at point 5.
    crossovers = [(400, 0, 1), (800, 1, 0), (600, 1, 2)]
    assert list(planned(parallel(3, 1500, crossovers, A="0 300 >")).buttons) == ["3/5"]
    assert list(planned(parallel(3, 1500, crossovers, A="0 300 >"), "forbid route from A to E2").buttons) == ["2/5"]


def test_no_button_lies_within_a_slip():
    table = planned("example:terminus")
    assert not [track for tracks in table.buttons.values() for track in tracks if "~" in track]
    assert len(set(ids(table))) == len(table.routes)


def test_curved_routes_count_too():
    text = trough(points=SYMMETRIC, on_two="signal K at 300 main backward")
    assert decision(text, "set ranking.weight.by_length = yes") == ("right", "excluded_routes")


def test_a_button_goes_within_a_slip_if_the_detour_has_no_other_edge():
    text = """
        border W
        border E
        slip X single
        track w from W to X.a1 length 400
          signal A at 300 main forward
        track round from X.b1 to X.a2 length 900
        track e from X.b2 to E length 400
    """
    assert planned(text, "prefer route from A via point Xa left").by_id["A-E.2"].via == ("Xa/Xb'",)


@pytest.mark.parametrize(("rename", "button"), [({}, "2/5"), ({"2": "9"}, "3/5")])
def test_of_equal_buttons_the_first_name_is_taken(rename, button):
    text = parallel(3, 1500, [(400, 0, 1), (800, 1, 0), (600, 1, 2)], A="0 300 >")
    for old, new in rename.items():
        text = text.replace(f"point {old} ", f"point {new} ").replace(f" {old}.", f" {new}.")
    assert list(planned(text, "forbid route from A to E2").buttons) == [button]
