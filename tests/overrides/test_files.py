"""Profiles, `use`, `include`, and rules files as people save them."""

import pytest

import lockwright
from lockwright.asp import sandbox
from lockwright.formats import files
from lockwright.overrides import load_rules
from lockwright.overrides.rulebook import PROFILES
from support.planning import ids, loaded, overlap, planned, reasons, refusal
from support.scenes import LOOP


@pytest.fixture
def write(tmp_path):
    def written(name, text, encoding="utf-8"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return written


@pytest.mark.parametrize(
    ("profile", "short", "long", "types"),
    [
        ("mav", [50, 50], [300, 300], ("optimised", "optimised")),
        ("simis-is", [50, 50], [300, 300], ("distance", "route")),
        ("elektra2", [50, 50], [300, 300], ("route", "route")),
        ("de", [200, 50], [200, 50], ("optimised", "optimised")),
        ("gb", [180, 180], [180, 180], ("optimised", "optimised")),
        ("no", [250, 250], [250, 250], ("optimised", "optimised")),
    ],
)
def test_profiles(profile, short, long, types):
    table = planned(LOOP, profile)
    assert [[overlap(table, signal, regime).length for signal in ("V1", "V2")] for regime in ("short", "long")] == [
        short,
        long,
    ]
    assert (overlap(table, "V1").type, overlap(table, "V1", "long").type) == types
    assert table.relaxations == ()


@pytest.mark.parametrize("profile", files.bundled_names(PROFILES, ".rules"))
def test_each_profile_says_what_it_covers(profile):
    text = files.bundled(PROFILES, profile, ".rules", "profile").text()
    assert "# Covers: " in text
    assert "# Does not cover: " in text


@pytest.mark.parametrize("name", files.bundled_names("lockwright.stations", ".station"))
def test_each_example_has_rules_that_hold_and_change_something(name):
    table = planned(f"example:{name}", f"example:{name}")
    assert table.findings == ()
    assert table != planned(f"example:{name}")


def test_a_file_beats_what_it_uses_but_not_a_more_precise_statement(write):
    write(
        "company/base.rules",
        "use gb\nset overlap.train.short = 190 m\noverlap at V2 length 220 m\nset overlap.type.long = route",
    )
    own = write("own.rules", 'use "company/base.rules"\nset overlap.train.short = 200 m\nset overlap.type = distance')
    table = planned(LOOP, own)
    assert [overlap(table, signal).length for signal in ("V1", "V2")] == [200, 220]
    assert overlap(table, "V1", "long").type == "distance"


def test_files_side_by_side_have_equal_standing(write):
    first, second = write("a.rules", "set overlap.type = route"), write("b.rules", "set overlap.type = distance")
    assert "contradicts" in refusal(LOOP, [first, second])
    assert overlap(planned(LOOP, ["simis-is", first]), "V1").type == "route"


def test_a_cycle_of_use_is_an_error(write):
    write("b.rules", 'use "a.rules"')
    assert "b.rules:1:5: the files use each other in a cycle" in refusal(LOOP, write("a.rules", 'use "b.rules"'))


def test_limits(write):
    for depth in range(25):
        deepest = write(f"{depth}.rules", f'use "{depth - 1}.rules"' if depth else "")
    assert "nested deeper than the limit of 20 files" in refusal(LOOP, deepest)
    assert "nested deeper than the limit of 50" in refusal(LOOP, f"forbid routes where {'(' * 2000}default{')' * 2000}")
    assert "limit of 10,000 characters" in refusal(LOOP, "forbid routes from " + "A" * 10_000)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1250"])
def test_a_file_as_people_save_it(write, encoding):
    text = (
        "FORBID Route\tFrom A\r\n\t# a remark\r\n\tto V2 Because „kitérő hibás”  \r\nSET Overlap.Train.Short=62,5M\r\n"
    )
    table = planned(LOOP, write("saved.rules", text, encoding))
    assert (table.dropped[0].reason, overlap(table, "V1").length) == ("kitérő hibás", 62.5)


def test_settings_know_their_origin():
    value, statement, _ = load_rules("gb").settings["overlap.train.short"]
    assert (value, str(statement.source)) == (180_000, "gb.rules:7")


def included(write, program):
    write("local.lp", program)
    return write("own.rules", 'include "local.lp"')


def test_an_included_program_forbids_excludes_and_objects(write):
    program = """
        % Neither #include nor #script is allowed, but a comment may speak of them.
        forbid(Route, "slow exit") :- speed(Route, Speed), Speed < 60000, ends(Route, "West").
        exclude(Route, Other, "one platform") :- ends(Route, "V2"), starts(Other, "V1").
        violation(Route, "too long") :- length(Route, Length), Length > 1200000.
        violation("no symmetric points") :- point(Point, _), not straight(Point, _).
    """
    table = planned(LOOP, included(write, program))
    assert [(route.id, route.reason) for route in table.dropped] == [("K2-West", "slow exit")]
    assert list(reasons(table, "A-V2", "V1-East")) == ["statement"]
    assert [finding.message for finding in table.findings] == ["V2-East: too long"]


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ('a.\n#include "other.lp".', "local.lp:2:1: #include is not allowed in an included program"),
        ("%* *% #script (python)\nprint(1)\n#end.", "local.lp:1:7: #script is not allowed in an included program"),
        ("forbid(R, x) :- rout(R, train).", "local.lp:1:17: atom does not occur in any rule head: rout(R,train)"),
        ("forbid(R :- .", "local.lp:1:10: syntax error"),
        ("forbid(R) :- route(R, _).", "forbid does not take 1 arguments"),
        ('forbid("A-V1", x).', "forbid takes the numbers of distinct routes, not A-V1"),
        (":- route(_, _).", "must have one answer, but has none"),
        ("{ a }.", "must have one answer, but has several"),
    ],
)
def test_a_program_that_fails_to_load_stops_the_run(write, program, message):
    assert message in refusal(LOOP, included(write, program))


def test_endless_grounding_is_refused(write, monkeypatch):
    monkeypatch.setattr(sandbox, "MAX_SECONDS", 1)
    assert "takes more than the limit" in refusal(LOOP, included(write, "n(0). n(N + 1) :- n(N)."))


def test_an_empty_match_is_fine_in_a_profile():
    assert ids(lockwright.plan(loaded("example:terminus"), "de", regime="short"))
