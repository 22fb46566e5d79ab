from dataclasses import replace

import pytest

from lockwright.model.layout import Point
from lockwright.model.stated import FLANK_TOPICS, StatedConflict
from lockwright.model.table import Fallback, Flank
from lockwright.verifier import batches, pair_facts
from support import generated
from support.planning import parallel
from support.scenes import CONTESTED, FACING, FORK, TURNING
from support.stated import (
    BEHIND_THE_FORK,
    CONTRADICTED,
    LOOP,
    WYE,
    checks,
    found,
    only,
    pair_checks,
    planned,
    with_overlap,
    with_route,
    without_conflict,
    without_list,
)


def with_conflict(table, *routes):
    return replace(table, conflicts=(*table.conflicts, StatedConflict(*routes)))


def test_a_dropped_claim_is_unsafe_even_though_the_list_still_has_the_conflict():
    (finding,) = found(with_overlap(planned(LOOP), "V1", {"sections": ()}))
    assert (finding.severity, finding.check, finding.elements) == ("unsafe", "missing-claim", ("V1", "W2"))
    assert finding.message.splitlines()[0] == (
        "The rows let A-V1 and B-K2 stand together. A train on A-V1 that overruns V1 meets B-K2 inside the clearance"
        " mark of point 2. Cure: claim W2 in option V1/1 (short train overlap of V1)."
    )


def test_an_unlisted_conflict_is_unsafe_even_though_the_rows_have_it():
    (finding,) = found(without_conflict(planned(LOOP), "A-V1", "B-K1"))
    assert finding.message == (
        "The conflict list lets A-V1 and B-K1 stand together. They meet in section T1. Cure: list them as a conflict."
    )


def test_an_unlisted_conflict_of_overlaps():
    (finding,) = found(without_conflict(planned(LOOP), "A-V1", "V2-East"))
    assert (finding.check, finding.routes) == ("missing-conflict", ("A-V1", "V2-East"))
    assert "A train on A-V1 that overruns V1 meets V2-East" in finding.message


def test_an_unlisted_conflict_that_is_harmless_is_only_inconsistent():
    table = with_route(planned(LOOP), "K1-West", flank={"signals": ("K2", "V1")})
    assert checks(table) == ["inconsistent conflicts-disagree", "restrictive needless-lock"]


def test_a_list_of_special_conflicts_only():
    table = without_conflict(planned(LOOP), "A-V1", "A-V2")
    assert checks(table) == ["unsafe missing-conflict"]
    assert checks(replace(table, omits=frozenset({"simple conflicts"}))) == []


def test_a_conflict_that_nothing_needs():
    assert checks(with_conflict(planned(LOOP), "K1-West", "V1-East")) == ["restrictive needless-conflict"]


def test_a_claim_that_nothing_needs():
    station = LOOP.replace("signal B at 300 main backward", "")
    table = replace(
        with_overlap(planned(station), "V2", {"sections": ("W2",)}), conflicts=(), omits=frozenset({"conflicts"})
    )
    (finding,) = found(table, station)
    assert (finding.check, finding.routes) == ("needless-claim", ("A-V2", "V1-East"))
    assert pair_checks(table, "A-V2", "V1-East", station) == ["restrictive needless-claim"]


def test_a_claim_is_not_idle_between_routes_whose_overruns_meet_anyway():
    station = """
        border West
        border East
        point 1 straight left clearance 5
        point 2 straight right clearance 30
        track a from West to 1.tip length 1000
          signal A at 300 main forward
          detector at 300
          signal V at 980 main forward
          detector at 980
        track main from 1.left to 2.right length 600
          signal K at 70 main backward
          detector at 70
          detector at 500
        track side from 1.right to 2.left length 600
          detector at 10
        track b from 2.tip to East length 900
          signal B at 300 main backward
          detector at 300
    """
    table = replace(planned(station, ("set overlap.type = distance",)), regimes=("short",))
    assert "2T" in next(overlap.options[0].sections for overlap in table.overlaps if overlap.signal == "V")
    assert pair_checks(table, "A-V", "B-K", station) == []


def test_a_conflict_that_only_one_route_lists():
    table = planned(LOOP)
    first, *others = (conflict for conflict in table.conflicts)
    mirrored = [replace(conflict, route=conflict.other, other=conflict.route) for conflict in others]
    (finding,) = found(replace(table, conflicts=(*table.conflicts, *mirrored), conflicts_per_route=True))
    assert (finding.check, finding.routes) == ("one-way-conflict", (first.route, first.other))


def test_faulty_entries_in_the_list():
    assert checks(with_conflict(planned(LOOP), "A-V1", "A-V1")) == ["inconsistent self-exclusion"]
    assert checks(with_conflict(planned(LOOP), "A-V1", "A-V9")) == ["inconsistent unknown-element"]
    assert checks(with_conflict(planned(LOOP), "A-V1", "A-V2")) == ["inconsistent duplicate"]


def test_a_passable_point_with_no_closed_fallback_must_be_a_conflict():
    station = WYE.replace("buffer End", "border End").replace("signal S at 70 main backward", "")
    assert checks(planned(station), station) == []
    (finding,) = found(without_conflict(planned(station), "N-NE", "M-SE"), station)
    assert "Each needs point 3 for its flank, and neither has a closed fallback." in finding.message


def test_the_list_alone_guards_a_section_that_both_routes_leave_out():
    station = """
        border West
        border East
        track line from West to East length 2000
          signal A at 300 main forward
          detector at 300
          detector at 990
          signal D at 1000 main backward
          signal C at 1005 main forward
          detector at 1015
          signal B at 1700 main backward
          detector at 1700
    """
    rules = ('overlap at signals length 0 m in both regimes because "test"',)
    table = planned(station, rules)
    assert checks(table, station, rules) == []
    assert checks(without_conflict(table, "A-C", "B-D"), station, rules) == ["unsafe missing-conflict"]


def test_routes_that_the_rules_keep_apart():
    rules = ('exclude route from K1 to West with route from V1 to East because "staff"',)
    assert checks(planned(LOOP), rules=rules) == ["unsafe missing-conflict"]
    assert checks(planned(LOOP, rules), rules=rules) == []


def test_opposing_shunts_only_where_the_rules_allow_them():
    station = LOOP.replace(" main forward", " main shunt forward").replace(" main backward", " main shunt backward")
    rules = ('allow opposing shunts on section T2 because "joining"',)
    assert checks(planned(station, rules), station, rules) == []
    assert checks(planned(station, rules), station) == ["unsafe missing-conflict"]


def test_small_batches_find_the_same(monkeypatch):
    station = generated("tangle", 4)
    table = planned(station)
    table = replace(table, overlaps=table.overlaps[::2], conflicts=table.conflicts[::2])
    table = replace(table, conflicts=tuple(replace(conflict, unless=()) for conflict in table.conflicts))
    whole = found(table, station)
    monkeypatch.setattr(batches, "_ROUTES_PER_BATCH", 5)
    assert len(whole) > 10
    assert found(table, station) == whole


HEAD_ON = parallel(1, 2090, A="0 300 >", V="0 1000 >", K="0 1090 <", B="0 1790 <")
TYPES = ("optimised", "per_overrun", "route", "distance")


@pytest.mark.parametrize("held_as", TYPES)
@pytest.mark.parametrize(
    "station", [FACING, CONTESTED, TURNING, HEAD_ON], ids=["facing", "contested", "turning", "head on"]
)
def test_overlaps_of_every_type_pass_with_their_routes_in_any_order(station, held_as):
    rules = (f"set overlap.type = {held_as}",)
    table = planned(station, rules)
    assert checks(table, station, rules) == []
    assert checks(replace(table, routes=table.routes[::-1]), station, rules) == []


def unclaimed(table, *signals):
    def spoilt(overlap):
        return replace(overlap, options=tuple(replace(option, sections=()) for option in overlap.options))

    return replace(table, overlaps=tuple(spoilt(o) if o.signal in signals else o for o in table.overlaps))


def test_an_overrun_that_meets_a_route():
    table = without_list(unclaimed(planned(LOOP), "V1"))
    assert pair_checks(table, "A-V1", "V2-East") == ["unsafe missing-claim"]


def test_two_overruns_that_meet_only_each_other():
    table = replace(without_list(planned(HEAD_ON)), regimes=("short",))
    assert pair_checks(table, "A-V", "B-K", HEAD_ON) == []
    assert pair_checks(unclaimed(table, "V", "K"), "A-V", "B-K", HEAD_ON) == ["unsafe missing-claim"]


def test_an_overlap_that_is_not_stated_condemns_nothing_but_does_not_excuse_the_other():
    table = replace(without_list(unclaimed(planned(LOOP), "V1")), regimes=("short",))
    table = replace(table, overlaps=tuple(overlap for overlap in table.overlaps if overlap.signal == "V1"))
    table = with_route(table, "B-K2", omits=frozenset({"overlaps"}))
    assert pair_checks(table, "A-V1", "B-K2") == ["unsafe missing-claim"]
    assert pair_checks(without_list(table, "overlaps"), "A-V1", "B-K2") == []


def test_a_clamped_point_turns_an_overrun_away():
    table = without_list(unclaimed(planned(FACING, ("set overlap.type = distance",)), "V"))
    table = with_route(table, "C-U", flank={"points": {}}, omits=FLANK_TOPICS)
    assert pair_checks(table, "A-V", "C-U", FACING) == ["unsafe missing-claim"]
    assert pair_checks(table, "A-V", "C-U", FACING, ("clamp point 1 left",)) == []


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"flank": {"signals": ("K2", "V1")}}, "one starts at a signal that the other holds"),
        ({"flank": {"points": {"2": "left"}}}, "they lock 2 differently"),
        ({"flank": {"points": {"2": "left"}, "passable": ("2",)}}, "they lock 2 differently"),
        ({"sections": ("W1", "LW", "LE")}, "both need section LE"),
    ],
)
def test_rows_that_part_two_routes_which_the_list_does_not(changes, reason):
    table = replace(with_route(planned(LOOP), "K1-West", **changes), omits=frozenset({"fallbacks"}))
    assert "inconsistent conflicts-disagree" in pair_checks(table, "K1-West", "V1-East")
    assert f"keep K1-West and V1-East apart, as {reason}." in found(only(table, "K1-West", "V1-East"))[0].message


def test_an_option_that_parts_two_routes_which_the_list_does_not():
    table = with_overlap(planned(LOOP), "V2", {"sections": ("W2",)})
    assert "as both need section W2." in found(only(table, "A-V2", "V1-East"))[0].message
    table = with_overlap(planned(LOOP), "V2", {"flank_points": {"2": "left"}})
    assert pair_checks(table, "A-V2", "V1-East") == ["inconsistent conflicts-disagree"]
    assert pair_checks(replace(table, omits=frozenset({"simple conflicts"})), "A-V2", "V1-East") == []


def idle_points(*names):
    """Points that lie apart from all else."""
    arms = (
        f"buffer {p}{arm}\ntrack t{p}{arm} from {p}.{arm} to {p}{arm} length 99\n" for p in names for arm in Point.ports
    )
    return "".join([*(f"point {p} straight left\n" for p in names), *arms])


def test_options_that_lock_a_point_differently():
    station = CONTESTED + idle_points("9")
    table = with_overlap(planned(station), "V", {"flank_points": {"9": "left"}})
    table = replace(with_overlap(table, "K", {"flank_points": {"9": "right"}}), regimes=("short",))
    assert pair_checks(table, "A-V", "B-K", station) == ["inconsistent conflicts-disagree"]


def test_a_list_that_cannot_state_conditions_leaves_them_to_the_rows():
    rules = ("set overlap.type = route",)
    table = planned(FACING, rules)
    table = replace(table, conflicts=tuple(conflict for conflict in table.conflicts if not conflict.unless))
    assert checks(table, FACING, rules) == ["inconsistent conflicts-disagree"]
    assert checks(replace(table, omits=frozenset({"conditional conflicts"})), FACING, rules) == []


def test_a_conflict_that_nothing_needs_in_one_regime():
    table = planned(LOOP)
    table = replace(table, conflicts=(*table.conflicts, StatedConflict("K1-West", "V1-East", "long")))
    (finding,) = found(table)
    assert finding.message.startswith("In the long regime, the conflict list keeps K1-West and V1-East apart")


def test_an_onward_route_may_share_the_section_of_the_common_signal():
    station = LOOP.replace("detector at 635", "detector at 500\n  detector at 660")
    assert pair_checks(planned(station), "A-V1", "V1-East", station) == []


def test_the_list_alone_guards_an_overrun_into_a_stub():
    station = """
        border West
        border East
        track line from West to East length 2000
          signal A at 300 main forward
          detector at 300
          signal V at 1000 main forward
          detector at 1000
          signal K at 1045 main backward
          detector at 1055
          signal B at 1700 main backward
          detector at 1700
    """
    rules = (
        'overlap at K length 0 m in both regimes because "test"',
        'overlap at V length 50 m in both regimes because "test"',
    )
    table = planned(station, rules)
    assert pair_checks(table, "A-V", "B-K", station, rules) == []
    assert pair_checks(without_conflict(table, "A-V", "B-K"), "A-V", "B-K", station, rules) == [
        "unsafe missing-conflict"
    ]
    bare = without_list(replace(table, routes=tuple(replace(r, sections=()) for r in table.routes)), "sections")
    assert pair_checks(bare, "A-V", "B-K", station, rules) == ["unsafe missing-conflict"]
    assert pair_checks(without_list(table, "overlaps"), "A-V", "B-K", station, rules) == []


def test_a_fallback_that_the_other_route_contradicts_is_none():
    table = with_route(planned(CONTRADICTED), "B-U", flank={"fallback": {}})
    assert "unsafe missing-conflict" in pair_checks(without_conflict(table, "A-V", "B-U"), "A-V", "B-U", CONTRADICTED)
    assert pair_checks(planned(CONTRADICTED), "A-V", "B-U", CONTRADICTED) == []


@pytest.mark.parametrize(
    ("mine", "theirs"),
    [
        ({"3": Fallback(signals=("S", "B"))}, {"3": Fallback(signals=("S", "A"))}),
        (
            {"3": Fallback({"9": "left"}, ("S",)), "8": Fallback({"9": "left"})},
            {"3": Fallback({"9": "right"}, ("S",)), "8": Fallback({"9": "right"})},
        ),
    ],
    ids=["held start", "second point"],
)
def test_fallbacks_that_cannot_be_had_together(mine, theirs):
    station = FORK + idle_points("8", "9")
    table = planned(station)
    for route, leg, fallback in (("A-V", "left", mine), ("B-U", "right", theirs)):
        flank = {"points": dict.fromkeys(fallback, leg), "passable": tuple(fallback), "fallback": fallback}
        table = with_route(table, route, flank=flank)
    findings = found(only(table, "A-V", "B-U"), station)
    assert any("Each needs point 3 for its flank" in finding.message for finding in findings)


def test_a_point_may_be_passable_for_one_route_only():
    table = with_route(planned(FORK), "B-U", flank={"passable": (), "fallback": {}})
    assert pair_checks(table, "A-V", "B-U", FORK) == []
    assert pair_checks(with_conflict(table, "A-V", "B-U"), "A-V", "B-U", FORK) == []
    station = BEHIND_THE_FORK.replace("to 4.left", "to 4.tip").replace("h from 4.tip", "h from 4.left")
    station += "border Open\ntrack i from 4.right to Open length 90"
    table = with_route(without_conflict(planned(station), "A-V", "B-U"), "B-U", flank={"passable": (), "fallback": {}})
    assert pair_checks(table, "A-V", "B-U", station) == ["unsafe missing-conflict"]


@pytest.mark.parametrize(
    ("station", "rules", "routes"),
    [
        (FORK, ('point 3 right always passes flank because "test"',), ("A-V", "S-W2")),
        (FORK.replace("3.right length 80", "3.right length 80\nsignal P at 40 main forward"), (), ("A-V", "P-Far")),
        (FORK, ("point 3 always gives flank",), ("A-V", "B-U")),
    ],
    ids=["held signal", "point on the way", "flank point"],
)
def test_a_listed_conflict_may_rest_on_a_flank_that_the_format_cannot_state(station, rules, routes):
    table = planned(station, rules)
    bare = tuple(replace(route, flank=Flank()) for route in table.routes)
    table = replace(table, routes=bare, overlaps=(), omits=FLANK_TOPICS | {"overlaps"}, conflicts=())
    assert pair_checks(with_conflict(table, *routes), *routes, station, rules) == []


@pytest.mark.parametrize("omits", [(), ("conflicts",), ("simple conflicts",)])
def test_a_pair_that_is_forbidden_outright_is_not_looked_into(monkeypatch, omits):
    """That is most pairs, and what keeps a large table quick."""
    table, near, derive = only(planned(LOOP), "A-V1", "A-V2"), [], pair_facts.derive

    def watched(programs, facts):
        near.extend((atoms := derive(programs, facts + "#show near/3."))["near"])
        return atoms

    monkeypatch.setattr(pair_facts, "derive", watched)
    found(replace(table, conflicts=() if omits else table.conflicts, omits=frozenset(omits)))
    assert near == []
    found(only(planned(LOOP), "A-V2", "V1-East"))
    assert near
