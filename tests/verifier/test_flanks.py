from dataclasses import replace

import pytest

import lockwright
from lockwright.model.stated import FLANK_TOPICS
from support import layout_of
from support.planning import parallel
from support.scenes import FORK, ZIGZAG, spur
from support.stated import (
    BEHIND_THE_FORK,
    CONTRADICTED,
    LOOP,
    WYE,
    checks,
    found,
    only,
    planned,
    with_route,
    without_list,
)

BECAUSE = ' because "test"'
CROSSOVER = parallel(2, 1500, [(400, 0, 1)], A="0 300 >", V="0 900 >", B="1 300 >", K="1 900 <")
GUARDED = spur("signal K at 100 main backward\ndetector at 100")
PAST_A_JOINT = spur("track on from Z to Y length 200\nsignal K at 50 main backward", "joint Z\nborder Y")
FAN = spur(
    "signal K at 40 main backward\n"
    "track l from 2.left to L length 200\nderailer D at 60\ndetector at 60\ntrack r from 2.right to R length 200",
    "point 2 straight left\nborder L\nbuffer R",
).replace("to Z", "to 2.tip")
INSIDE_THE_MARK = spur("signal K at 20 main backward").replace("detector at 40", "detector at 20")
# Both branches of A-V lead to point 3.
OWN_DOUBLE = (
    spur(end="point 2 straight left\npoint 3 straight left\nborder Far")
    .replace("to Z", "to 3.left")
    .replace("track b from 1.left", "track ab from 1.left to 2.tip length 99\ndetector at 50\ntrack b from 2.left")
    + "track c from 2.right to 3.right length 99\ndetector at 50\n"
    + "track d from 3.tip to Far length 500\nsignal S at 60 main backward\ndetector at 60"
)
# Behind the passable point 3, the track parts at point 4 and meets again at point 5.
FALLBACK_BOTH_WAYS = BEHIND_THE_FORK.replace("to 4.left", "to 4.tip").replace("h from 4.tip", "h from 5.tip")
FALLBACK_BOTH_WAYS += "point 5 straight left\n" + "".join(
    f"track {leg} from 4.{leg} to 5.{leg} length 200\ndetector at 100\n" for leg in ("left", "right")
)
# V stops nobody, so the search from one leg of point 1 comes round to the other.
BALLOON = """
border W
point 1 straight left
track a from W to 1.tip length 400
  signal A at 300 main forward
  detector at 300
track round from 1.left to 1.right length 900
  detector at 100
  signal V at 500 main virtual forward
  detector at 500
"""
# The search from the ring comes back along the route, to its start.
RING = """
border W
point 1 straight left
track a from W to 1.left length 400
  signal A at 300 main forward
  detector at 300
track round from 1.tip to 1.right length 900
  detector at 100
  signal V at 500 main virtual forward
  detector at 500
"""

SCENES = {
    "signal": (GUARDED, ""),
    "derailer": (spur("derailer D at 100"), ""),
    "joint": (PAST_A_JOINT, ""),
    "within the limit": (PAST_A_JOINT, f"set flank.search_limit = 350 m{BECAUSE}"),
    "past the limit": (PAST_A_JOINT, f"set flank.search_limit = 349 m{BECAUSE}"),
    "tip": (FAN.replace("signal K at 40 main backward", ""), ""),
    "inside the mark": (INSIDE_THE_MARK, ""),
    "tolerated": (spur("signal K at 43 main backward"), f"set flank.signal_tolerance = 3 m{BECAUSE}"),
    "point": (CROSSOVER, ""),
    "always passes": (CROSSOVER, f"point 2 always passes flank{BECAUSE}"),
    "gives and passes": (CROSSOVER, "point 2 gives and passes flank"),
    "clamped towards": (CROSSOVER, "clamp point 2 right"),
    "closed": (CROSSOVER, "close point 2"),
    "own double": (OWN_DOUBLE, ""),
    "own double, open": (OWN_DOUBLE.replace("signal S at 60 main backward", ""), ""),
    "always passes, open": (
        CROSSOVER.replace("signal K at 420 main backward", ""),
        f"point 2 always passes flank{BECAUSE}",
    ),
    "always gives": (CROSSOVER, "point 2 always gives flank"),
    "fallback signal": (FORK, ""),
    "fallback point": (BEHIND_THE_FORK + "buffer Stop\ntrack i from 4.right to Stop length 90", ""),
    "contradicted fallback": (CONTRADICTED.replace("border Far", "buffer Far"), ""),
    "own double in a fallback": (FALLBACK_BOTH_WAYS, ""),
    "balloon": (BALLOON, ""),
    "own derailer": (RING.replace("  detector at 100", "  detector at 100\n  derailer D at 200"), ""),
    "own start": (RING, ""),
}


def one_less(measures):
    """A flank or a fallback without each of its entries in turn."""
    for point in measures.points:
        yield replace(measures, points={other: leg for other, leg in measures.points.items() if other != point})
    for field in ("signals", "derailers", "clear"):
        for name in (names := getattr(measures, field)):
            yield replace(measures, **{field: tuple(other for other in names if other != name)})


@pytest.mark.parametrize(("station", "statement"), SCENES.values(), ids=SCENES)
def test_the_planned_flank_is_enough_and_none_of_it_can_go(station, statement):
    rules = (statement,) if statement else ()
    table = planned(station, rules)
    assert checks(table, station, rules) == []
    route = next(route for route in table.routes if route.id == "A-V")
    weaker = list(one_less(route.flank))
    for point, fallback in route.flank.fallback.items():
        weaker += [replace(route.flank, fallback={point: less}) for less in one_less(fallback)]
    for flank in weaker:
        spoilt = replace(table, routes=tuple(replace(r, flank=flank) if r is route else r for r in table.routes))
        assert {"unsafe missing-flank", "unsafe missing-clear"} & set(checks(spoilt, station, rules)), flank


def test_the_routes_own_points_further_out_do_not_stand_in_for_a_flank_point():
    table = planned(ZIGZAG)
    for route in (route for route in table.routes if route.id.startswith("A-V")):
        for point in route.flank.points:
            rest = {other: leg for other, leg in route.flank.points.items() if other != point}
            assert "unsafe missing-flank" in checks(
                only(with_route(table, route.id, {"points": rest}), route.id), ZIGZAG
            )


def test_a_point_that_is_clamped_away_need_not_be_locked():
    rules = ("clamp point 2 left",)
    assert checks(with_route(planned(CROSSOVER, rules), "A-V", flank={"points": {}}), CROSSOVER, rules) == []


def test_the_search_limit_leaves_a_note():
    rules = (f"set flank.search_limit = 99 m{BECAUSE}",)
    notes = lockwright.verify(layout_of(GUARDED), planned(GUARDED, rules), rules)
    assert any("A-V open from point 1 to the search limit" in note.message for note in notes)


def test_a_row_may_pass_over_a_signal_if_all_ways_behind_it_are_closed():
    further = {"signals": (), "derailers": ("D",), "clear": ("2T",)}
    table = without_list(with_route(planned(FAN), "A-V", flank=further))
    assert checks(table, FAN) == []
    assert checks(with_route(table, "A-V", flank={"clear": ()}), FAN) == ["unsafe missing-clear"]
    assert "unsafe missing-flank" in checks(table, FAN.replace("buffer R", "border R"))


@pytest.mark.parametrize(("station", "section"), [(GUARDED, "spur/2"), (INSIDE_THE_MARK, "spur/2")])
def test_a_table_may_list_a_flank_section_with_those_of_the_route(station, section):
    table = without_list(planned(station))
    sections = next(route.sections for route in table.routes if route.id == "A-V")
    assert checks(with_route(table, "A-V", flank={"clear": ()}, sections=(*sections, section)), station) == []


def test_what_a_format_cannot_state_is_not_missed():
    table = with_route(planned(LOOP), "A-V1", flank={"signals": ()})
    assert checks(replace(table, omits=FLANK_TOPICS)) == []
    table = with_route(planned(FORK), "A-V", flank={"fallback": {}})
    assert checks(replace(table, omits=frozenset({"fallbacks"})), FORK) == []


def test_a_fallback_need_not_repeat_what_its_route_has():
    table = with_route(planned(FORK), "A-V", flank={"fallback": {}, "signals": ("S",), "clear": ("3T",)})
    assert checks(without_list(table), FORK) == []
    station = SCENES["fallback point"][0]
    table = planned(station)
    clear = next(route.flank.fallback["3"].clear for route in table.routes if route.id == "A-V")
    table = with_route(table, "A-V", flank={"fallback": {}, "points": {"3": "left", "4": "right"}, "clear": clear})
    assert checks(without_list(table), station) == []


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


def test_flank_modes_are_obeyed():
    relaxed = ('point 1 right seeks no flank because "locked siding"',)
    assert checks(planned(LOOP, relaxed), rules=relaxed) == []
    assert checks(planned(LOOP, relaxed)) == ["unsafe missing-flank"]


def test_a_point_that_always_gives_may_not_be_passable():
    assert checks(planned(WYE), WYE, ("point 3 always gives flank",)) == ["unsafe missing-flank"]


def test_a_flank_that_is_open_to_a_border_is_a_note():
    station = LOOP.replace("  signal K2 at 110 main backward\n", "").replace(
        "track loop from 1.right to 2.left",
        "border X\nborder Y\ntrack y from Y to 2.left length 99\ntrack loop from 1.right to X",
    )
    notes = [f for f in lockwright.verify(layout_of(station), planned(station)) if f.check == "open-flank"]
    assert {(note.severity, note.elements) for note in notes} == {("note", ("1",)), ("note", ("2",))}
