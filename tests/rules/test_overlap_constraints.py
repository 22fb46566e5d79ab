"""What the optimiser must never choose, even where the objective alone would keep it from that."""

import pytest

import lockwright
from lockwright.asp import Program
from lockwright.solve.overlap_group import PROGRAMS, SOLVER_OPTIONS
from support.planning import loaded
from support.scenes import CONTESTED, FACING, MERGE_AND_PART, TURNING

ONE_ROUTE_TYPE_OPTION = "set overlap.type = route\nset overlap.max_options = 1\nset overlap.keep_first_claim = yes"


def solved(text, more, rules=None):
    """The optimum of a layout's long overlaps with `more` ASP, or None if there is no answer."""
    (group,) = lockwright.Session(loaded(text), rules)._state.plan.overlaps["long"].groups
    return Program(PROGRAMS, group.facts() + more, options=SOLVER_OPTIONS).optimise().atoms


def test_nothing_that_the_per_overrun_table_permits_may_be_lost():
    assert solved(CONTESTED, ':- split("train::V").') is None
    assert solved(CONTESTED, ':- split("train::V"). probe.')["lost"]


def test_no_flank_lock_on_a_point_that_an_overrun_of_the_option_passes():
    offer = 'may_turn("train:L:V", "2", left). :- not turns(_, "2", left).'
    assert solved(FACING, f"{offer} probe.")
    assert solved(FACING, f'{offer} probe. :- split("train::V").') is None


def test_no_option_locks_a_point_both_ways():
    offer = 'may_turn("train::U", "1", (left; right)). :- not turns(_, "1", left). probe.'
    assert solved(FACING, offer)
    assert solved(FACING, f'{offer} :- not turns(_, "1", right).') is None


def test_overruns_that_part_at_one_point_never_meet_and_turn_nothing_on_their_own_way():
    atoms = solved(MERGE_AND_PART, "#show may_turn/3. #show threatens_overrun/2.")
    assert sorted(atoms["threatens_overrun"]) == [
        (f"train:{leg}:{one}", f"train:{leg}:{other}") for leg in "LR" for one, other in ("UV", "VU")
    ]
    assert atoms["may_turn"] == []


@pytest.mark.parametrize("leg", ["left", "right"])
def test_a_limit_leaves_a_route_the_option_that_agrees_with_its_own_locks(leg):
    locked = f'flank_lock(Route, "1", {leg}) :- starts(Route, "A").'
    assert solved(FACING, locked, ONE_ROUTE_TYPE_OPTION)["lock"].count((f"train:{leg[0].upper()}:V", "1", leg)) == 1


@pytest.mark.parametrize(("first", "second"), [("5", "6"), ("6", "5")])
@pytest.mark.parametrize("leg", ["left", "right"])
def test_of_two_equal_flank_locks_the_later_name_is_taken(first, second, leg):
    offer = f'may_turn("train::U", ("{first}"; "{second}"), {leg}). number("5", 50; "6", 51).'
    needed = f':- not turns(_, "{first}", _), not turns(_, "{second}", _).'
    assert solved(FACING, offer + needed)["turns"] == [("train::U", "6", leg)]


def test_the_flank_lock_that_turns_the_fewest_overruns_away_is_taken():
    renamed = TURNING.replace("point 1 ", "point 9 ").replace(" 1.", " 9.")
    atoms = solved(renamed, "", "forbid routes from (C, U)\nforbid route from V to E2")
    assert atoms["turns"] == [("train::U", "2", "right")]


def test_a_route_type_overlap_loses_the_routes_that_lock_its_trailing_point_away():
    # Were that counted as a loss, there would be no answer.
    locking = 'route(99, train). flank_lock(99, "1", right). independent(Route, 99) :- starts(Route, "A").'
    assert solved(MERGE_AND_PART, locking, "overlap at V type route")["lost"] == []
