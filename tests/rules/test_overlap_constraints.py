"""What the optimiser must never choose, even where the objective alone would keep it from that."""

import pytest

import lockwright
from lockwright.asp import Program
from lockwright.solve.overlap_group import PROGRAMS, SOLVER_OPTIONS
from support.planning import loaded
from support.scenes import CONTESTED, FACING, MERGE_AND_PART

ONE_FIXED_OPTION = "set overlap.type = per_overrun\nset overlap.max_options = 1"
ONE_ROUTE_TYPE_OPTION = "set overlap.type = route\nset overlap.max_options = 1\nset overlap.keep_first_claim = yes"


def solved(text, more, rules=None):
    """The optimum of a layout's long overlaps with `more` ASP, or None if there is no answer."""
    return Program(PROGRAMS, facts_of(text, rules) + more, options=SOLVER_OPTIONS).optimise().atoms


def facts_of(text, rules):
    (group,) = lockwright.Session(loaded(text), rules)._state.plan.overlaps["long"].groups
    return group.facts()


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
    offer = 'may_turn("train::U", ("5"; "6"), left). number("5", 50; "6", 51). faces(another, "6", right).'
    assert solved(FACING, offer + ":- not turns(_, _, _).")["turns"] == [("train::U", "5", "left")]


def test_a_requirement_is_not_met_by_overlaps_that_claim_one_section():
    rules = "require simultaneous route from A and route from B\n"
    steered = "overlap at V not via point 1 left\noverlap at K not via point 2 left"
    assert solved(CONTESTED, "#show together/2.", rules)["together"]
    assert not solved(CONTESTED, "#show together/2.", rules + steered)["together"]


@pytest.mark.parametrize(
    ("either", "rules"),
    [
        (':- not 1 { split("train::V"); split("train::K") } 1. probe.', None),
        (':- not 1 { given_up("train:L:V"); given_up("train:L:K") } 1. :- option(Root, Root).', ONE_FIXED_OPTION),
        (':- not 1 { dropped("train:L:V", _); dropped("train:L:K", _) } 1.', None),
    ],
)
def test_a_symmetric_choice_has_one_optimum(either, rules):
    program = Program(PROGRAMS, facts_of(CONTESTED, rules) + either, options=["--opt-mode=optN", "--models=0"])
    with program.control.solve(yield_=True) as models:
        optima = {frozenset(model.symbols(shown=True)) for model in models if model.optimality_proven}
    assert len(optima) == 1
