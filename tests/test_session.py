import random
from contextlib import suppress
from functools import cache

import pytest

import lockwright
from lockwright.report.table_json import dumps
from lockwright.solve import overlaps
from support import generated
from support.edits import random_edit
from support.planning import ids, loaded, parallel
from support.scenes import LOOP

# Two stations on a double line, far enough apart to be two areas.
TWO_AREAS = parallel(
    2,
    5000,
    [(400, 0, 1), (600, 1, 0), (3400, 1, 0), (3600, 0, 1)],
    A="0 300 > main shunt",
    B="1 300 >",
    V="0 900 >",
    K="1 900 <",
    C="0 3300 >",
    U="1 3900 >",
    L="0 3900 <",
)


@pytest.mark.parametrize("seed", range(4))
def test_after_each_of_fifty_random_edits_and_undos_the_table_equals_a_cold_run(seed, monkeypatch):
    chance, layout = random.Random(seed), loaded(TWO_AREAS)
    session, depth = lockwright.Session(layout), 0
    whole, cold = session.table(), cache(lambda rules: dumps(lockwright.plan(layout, rules)))
    for _ in range(50):
        with monkeypatch.context() as patch:
            patch.setattr(overlaps, "_FEW_ROUTES", 0)  # the session solves throat by throat, as on a large layout
            if depth and chance.random() < depth / 8:
                session.undo()
                depth -= 1
            else:
                with suppress(lockwright.Error):
                    session.add(random_edit(chance, whole))
                    depth += 1
        assert dumps(session.table()) == cold(session.text)


def test_an_edit_solves_again_only_the_jobs_that_it_reaches(caplog):
    def jobs():
        found = {stage: steps for stage, _, steps in (record.args for record in caplog.records)}
        caplog.clear()
        return found

    caplog.set_level("INFO", "lockwright.progress")
    session = lockwright.Session(loaded(generated("line", 3, 4)), regime="short")
    session.table()
    cold = jobs()
    session.add("overlap at V2_0 length 100 m")
    warm = jobs()
    assert 0 < warm["overlaps"] <= cold["overlaps"] / 2
    assert not warm.keys() & {"troughs", "flank protection", "exclusions"}


def test_changes_are_summed_up():
    session = lockwright.Session(loaded(LOOP))
    assert (
        str(session.add("forbid routes from A to V2"))
        == "1 route dropped, 5 conflicts fewer (short), 6 conflicts fewer (long)"
    )
    assert str(session.undo()) == "1 route added, 5 conflicts more (short), 6 conflicts more (long)"
    assert str(session.add("overlap at V2 length 100 m")) == "1 overlap changed, 1 conflict more (short)"
    assert str(session.add("let all_routes = routes")) == "no change to routes, overlaps or conflicts"


def test_a_bad_statement_changes_nothing():
    session = lockwright.Session(loaded(LOOP))
    session.add("forbid routes from A to V2")
    before = session.table()
    with pytest.raises(lockwright.Error):
        session.add("forbid routes from B\nforbid routes from Nowhere")
    assert session.table() is before
    session.undo()
    with pytest.raises(lockwright.Error, match="nothing to undo"):
        session.undo()


def test_a_saved_session_gives_the_same_table_from_anywhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out").mkdir()
    (tmp_path / "base.rules").write_text("use gb\nforbid route from B to K2")
    (tmp_path / "more.rules").write_text("forbid route from B to K1")
    session = lockwright.Session(loaded(LOOP), ["base.rules", "elektra2"])
    session.add('use "more.rules"')
    session.add("set overlap.train.short = 200 m")
    session.save("out/saved.rules")
    again = lockwright.plan(loaded(LOOP), "out/saved.rules")
    assert (ids(again), again.overlaps) == (ids(session.table()), session.table().overlaps)
    with pytest.raises(lockwright.Error, match="builds on this file"):
        session.save("base.rules")
