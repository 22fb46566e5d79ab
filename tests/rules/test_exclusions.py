"""Which routes exclude each other."""

import pytest

from lockwright.asp import derive
from lockwright.solve.exclusions import PROGRAMS
from support.planning import conflict, parallel, planned, reasons
from support.scenes import LOOP

NO_OVERLAPS = 'overlap at signals length 0 m in both regimes because "test"'


def test_a_point_makes_it_simple_and_a_section_special():
    table = planned(LOOP)
    assert conflict(table, "A-V1", "A-V2").type == "simple"
    assert reasons(table, "A-V1", "A-V2") == {"point": ["1"]}
    assert conflict(table, "A-V1", "B-K1").type == "special"
    assert reasons(table, "A-V1", "B-K1") == {"section": ["T1"]}


def test_each_pair_is_listed_once_and_no_route_excludes_itself():
    for conflicts in planned("example:double-line").conflicts.values():
        pairs = [frozenset(found.routes) for found in conflicts]
        assert len(set(pairs)) == len(pairs)
        assert {len(pair) for pair in pairs} == {2}


def line(*things):
    return "\n".join(["buffer W", "buffer E", "track t from W to E length 2000", *things])


def test_an_onward_route_is_not_excluded_through_the_section_of_the_common_signal():
    signals = "signal A at 100 main forward", "signal B at 800 main shunt forward", "signal C at 50 main forward"
    table = planned(line(*signals, "detector at 100", "detector at 500", "detector at 1200"))
    assert set(table.by_id["A-B"].sections) & set(table.by_id["B-E"].sections)
    assert not conflict(table, "A-B", "B-E")
    assert not conflict(table, "A-B", "B-E:shunt")


def test_a_route_and_its_onward_route_that_meet_on_the_ground_are_excluded():
    ring = "joint J\ntrack t from J to J length 900\nsignal A at 100 main forward\nsignal S at 500 shunt forward\n"
    table = planned(ring + "signal R at 300 shunt forward\ndetector at 50\ndetector at 60", NO_OVERLAPS)
    assert reasons(table, "A-A", "S-A:shunt")["ground"] == ["t"]


def test_paths_that_meet_in_a_left_out_section_are_excluded():
    # A-B ends 15 m past the last detector, where the opposing route C-D ends too.
    signals = ["signal A at 100 main forward", "signal B at 1015 main forward", "signal C at 1900 main backward"]
    detectors = ["detector at 100", "detector at 1000", "detector at 1900"]
    meeting = planned(line(*signals, "signal D at 1010 main backward", *detectors), NO_OVERLAPS)
    assert reasons(meeting, "A-B", "C-D") == {"ground": ["t"]}
    both_left_out = planned(
        line(*signals, "signal D at 1010 main backward", *detectors, "detector at 1025"), NO_OVERLAPS
    )
    assert reasons(both_left_out, "A-B", "C-D") == {"ground": ["t"]}
    apart = planned(line(*signals, "signal D at 1015 main backward", *detectors), NO_OVERLAPS)
    assert not conflict(apart, "A-B", "C-D")


def test_an_overrun_that_meets_a_route_in_its_left_out_section_excludes_it():
    signals = ["signal A at 100 main forward", "signal B at 1015 main forward", "signal C at 1900 main backward"]
    text = line(*signals, "signal D at 1060 main backward", "detector at 100", "detector at 1000", "detector at 1060")
    table = planned(text, 'overlap at B length 0 m in both regimes because "test"')
    assert reasons(table, "A-B", "C-D") == {"overlap": ["t/2"]}
    assert all(overlap.proven for overlap in table.overlaps)


def test_opposing_shunts_may_be_allowed_on_a_section():
    text = parallel(1, 2000, S="0 300 > main shunt", V="0 900 >", T="0 900 < main shunt", K="0 300 <")
    text += "section T3 at 600"
    allowed = planned(text, 'allow opposing shunts on section T3 because "joining"')
    assert reasons(planned(text), "S-V:shunt", "T-K:shunt") == {"section": ["T3"]}
    assert not conflict(allowed, "S-V:shunt", "T-K:shunt")
    assert reasons(allowed, "S-V", "T-K:shunt") == {"section": ["T3"]}
    assert reasons(allowed, "S-V", "S-V:shunt") == {"section": ["T3"]}


def test_the_onward_route_may_come_first_in_the_table():
    signals = "signal Z at 100 main forward", "signal B at 800 main forward"
    assert not conflict(planned(line(*signals, "detector at 100", "detector at 500", "detector at 1200")), "Z-B", "B-E")


def excluded(facts):
    return {row[2:] for row in derive(PROGRAMS, "own(1; 2)." + facts)["excludes"]}


@pytest.mark.parametrize("passable", [1, 2])
def test_flank_requests_take_turns_at_a_point_that_is_passable_for_either(passable):
    requests = 'flank_lock(1, "P", left). flank_lock(2, "P", right).'
    assert excluded(requests) == {("point", "P")}
    assert excluded(f'{requests} passable({passable}, "P").') == set()


def test_a_fallback_must_agree_with_the_other_routes_fallback_at_a_second_point():
    contention = """
        contend(1, 2, ("P"; "Q")).
        fallback("1P", 1, "P"). fallback("1Q", 1, "Q"). fallback("2P", 2, "P"). fallback("2Q", 2, "Q").
        fallback_open("2P"). fallback_lock("1P", "R", left).
    """
    assert excluded(contention + 'fallback_lock("2Q", "R", left).') == set()
    assert excluded(contention + 'fallback_lock("2Q", "R", right).') == {("no_fallback", "P")}
