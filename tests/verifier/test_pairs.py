from dataclasses import replace

from lockwright.model.stated import StatedConflict
from lockwright.verifier import batches
from support import generated
from support.stated import LOOP, WYE, checks, found, planned, with_overlap, with_route, without_conflict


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
    table = replace(planned(station), overlaps=(), omits=frozenset({"overlaps"}))
    assert not any(finding.fails for finding in found(table, station))
    assert "unsafe missing-conflict" in checks(without_conflict(table, "A-C", "B-D"), station)


def test_routes_that_the_rules_keep_apart(tmp_path):
    (tmp_path / "own.rules").write_text('exclude route from K1 to West with route from V1 to East because "staff"')
    rules = (str(tmp_path / "own.rules"),)
    assert checks(planned(LOOP), rules=rules) == ["unsafe missing-conflict"]
    assert checks(planned(LOOP, rules), rules=rules) == []


def test_opposing_shunts_only_where_the_rules_allow_them(tmp_path):
    station = LOOP.replace(" main forward", " main shunt forward").replace(" main backward", " main shunt backward")
    (tmp_path / "own.rules").write_text('allow opposing shunts on section T2 because "joining"')
    rules = (str(tmp_path / "own.rules"),)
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
