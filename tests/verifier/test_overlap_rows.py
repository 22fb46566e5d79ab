from dataclasses import replace

import pytest

from support.scenes import FACING
from support.stated import LOOP, checks, found, planned, with_overlap, without_list

ROUTE_TYPE = ("set overlap.type = route",)


def test_an_overlap_is_judged_by_the_rules_in_force():
    table = with_overlap(planned(LOOP), "V2", length=30)
    assert found(table)[0].message.startswith(
        "The short train overlap of V2 is 30 m long, where the rules ask for 50 m."
    )
    assert checks(table, rules=('overlap at V2 length 30 m because "trial"',)) == []


def test_a_steep_approach_needs_the_long_overlap():
    station = LOOP.replace("2.right length 700", "2.right length 700 gradient -25")
    assert "unsafe overlap-too-short" in checks(planned(LOOP), station)


def test_the_first_section_of_an_overlap_must_be_clear():
    assert "unsafe missing-clear" in checks(with_overlap(planned(LOOP), "V2", {"clear": (), "sections": ()}))


def test_trailing_points_of_an_overlap_where_the_railway_locks_them():
    assert "unsafe missing-lock" in checks(planned(LOOP), rules=("set overlap.lock_trailing = yes",))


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


def siding(usable, gradient=0, behind="signal R at {} shunt backward"):
    """A shunt route to V, which has so many metres of usable length behind it."""
    return (
        f"buffer W\nbuffer E\ntrack t from W to E length 2000 gradient {gradient}\n"
        f"signal A at 10 shunt forward\nsignal V at 1000 shunt forward\n{behind.format(1000 - usable)}"
    )


@pytest.mark.parametrize(
    ("station", "due"),
    [
        (siding(300), 0),
        (siding(299), 50),
        (siding(500, -3), 50),
        (siding(499, -3), 100),
        (siding(0, behind="").replace("V at 1000", "V at 299"), 50),
    ],
    ids=["roomy", "tight", "steep", "steep and tight", "near the buffer"],
)
def test_the_overlap_of_a_shunt(station, due):
    table = planned(station)
    assert checks(table, station) == []
    if due:
        (finding,) = found(with_overlap(table, "V", length=due - 1), station)
        assert f"where the rules ask for {due} m" in finding.message
    else:
        claiming = replace(table, overlaps=planned(siding(299)).overlaps)
        assert "restrictive overlap-too-long" in checks(claiming, station)


def test_an_entry_for_no_kind_is_not_too_long_for_a_shunt():
    station, table = siding(300), without_list(planned(siding(300)))
    longer = planned(siding(299)).overlaps
    for_any_kind = tuple(replace(overlap, kind=None) for overlap in longer)
    assert "restrictive overlap-too-long" in checks(replace(table, overlaps=longer), station)
    assert "restrictive overlap-too-long" not in checks(replace(table, overlaps=for_any_kind), station)


def test_an_entry_for_no_kind_can_be_too_long_for_a_train():
    table = with_overlap(planned(LOOP), "V1", {"sections": ("W2", "LE")}, length=80, kind=None)
    assert checks(without_list(table)) == ["restrictive overlap-too-long"]


def test_the_long_regime_never_has_the_shorter_overlap():
    rules = ("set overlap.train.short = 400 m",)
    short = [overlap for overlap in planned(LOOP, rules).overlaps if overlap.regime == "short"]
    long = [replace(overlap, regime="long", length=300) for overlap in short]
    assert checks(replace(without_list(planned(LOOP, rules)), overlaps=(*short, *long)), rules=rules) == [
        "unsafe overlap-too-short"
    ]


def test_an_overlap_is_too_long_only_if_it_takes_more_for_that():
    table = with_overlap(planned(LOOP), "V1", length=80)
    assert checks(table) == []
    assert checks(without_list(with_overlap(table, "V1", {"sections": ("W2", "LE")}))) == [
        "restrictive overlap-too-long"
    ]


def test_claims_and_locks_that_no_overrun_reaches():
    table = without_list(planned(LOOP))
    assert checks(with_overlap(table, "V1", {"sections": ("W2", "LE")})) == ["restrictive needless-claim"]
    assert checks(with_overlap(table, "V1", {"points": {"2": "right"}})) == ["restrictive needless-lock"]


def test_an_overlap_locks_the_derailers_on_its_way_unless_it_is_of_distance_type():
    station = LOOP.replace("  section T2 at 300", "  section T2 at 300\n  derailer D at 620")
    table = without_list(with_overlap(planned(station, ROUTE_TYPE), "V2", {"derailers": ()}))
    assert checks(planned(station, ROUTE_TYPE), station, ROUTE_TYPE) == []
    assert checks(table, station, ROUTE_TYPE) == ["unsafe missing-lock"]
    assert checks(table, station, (*ROUTE_TYPE, "overlap at V2 type distance")) == []


def test_an_option_answers_only_for_the_overruns_that_its_locks_leave():
    rules = (*ROUTE_TYPE, "set overlap.clear = all", "set overlap.lock_trailing = yes")
    assert checks(planned(FACING, rules), FACING, rules) == []
    first_only = planned(FACING, rules[::2])
    spoilt = (replace(o, options=tuple(replace(x, sections=()) for x in o.options)) for o in first_only.overlaps)
    assert "unsafe missing-clear" in checks(replace(first_only, overlaps=tuple(spoilt)), FACING, rules)


def test_the_first_claim_where_the_railway_keeps_it():
    station, rules = LOOP.replace("signal B at 300 main backward", ""), ("set overlap.keep_first_claim = yes",)
    assert checks(planned(station, rules), station, rules) == []
    assert checks(planned(station), station, rules) == ["unsafe missing-claim"]


def test_an_overlap_that_its_own_route_locks_out():
    table = with_overlap(without_list(planned(LOOP)), "V1", {"flank_points": {"1": "right"}})
    assert checks(table) == ["inconsistent self-exclusion"]
