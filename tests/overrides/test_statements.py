"""Each statement's effect on the table, and the wording of its commonest mistake."""

import pytest

import lockwright
from lockwright.model.changes import Changes
from support.planning import conflict, ids, loaded, overlap, parallel, planned, reasons, refusal
from support.scenes import LOOP, ZIGZAG, spur

STATION = "example:double-line"


def dropped(rules, layout=LOOP):
    return [route.id for route in planned(layout, rules, regime="short").dropped]


def test_set_a_length():
    table = planned(LOOP, "set overlap.train.short = 100 m")
    assert (overlap(table, "V2").length, overlap(table, "V2", "long").length) == (100, 300)
    assert conflict(table, "A-V2", "V1-East")
    assert overlap(planned(LOOP, "set overlap.train.short = 0,4 km"), "V2", "long").length == 400


def test_forbid_drops_a_route_and_gives_its_reason():
    table = planned(LOOP, 'forbid route from A to V2 via point 1 right because "worn crossing"')
    assert "A-V2" not in ids(table)
    assert not any("A-V2" in found.routes for found in table.conflicts["long"])
    (entry,) = table.dropped
    assert (entry.id, entry.reason, entry.source) == ("A-V2", "worn crossing", "session:1")


@pytest.mark.parametrize(
    ("selector", "expected"),
    [
        ("routes from (A, B) to V*", ["A-V1", "A-V2"]),
        ("train routes via point 2 left", ["B-K2", "V2-East"]),
        ("routes where start = A and not speed < 100 km/h", ["A-V1"]),
        ("routes where length > 1.2 km or (destination in (K1) and section = T1)", ["B-K1", "K2-West", "V2-East"]),
        ("routes where start not in (A, B, K?) and track != loop", ["V1-East"]),
        ("routes where kind = train and point = 1 and not via point 1 left and length ≤ 960 m", ["A-V2"]),
    ],
)
def test_selectors(selector, expected):
    assert dropped(f"forbid {selector}") == expected


def test_forbid_shunt_routes_by_destination_and_length():
    rules = "forbid shunt routes where destination in (Coal, Dock) and length > 650 m"
    assert dropped(rules, STATION) == ["S1-Coal:shunt"]


def test_forbid_by_rank_sees_the_ranks_before_it():
    table = planned(ZIGZAG, "forbid routes from A to V where default")
    assert (table.by_id["A-V"].level, table.dropped[0].id) == (1, "A-V.5")
    assert {
        route.level for route in planned(ZIGZAG, "forbid routes where level > 1 or start = B and detour").routes
    } == {0, 1}


def test_prefer_a_route():
    table = planned(ZIGZAG, "prefer route from A to V via point 7 left via point 1 left")
    assert (table.by_id["A-V"].points["5"], table.by_id["A-V"].level, table.by_id["A-V"].via) == ("right", 0, ())
    assert len({route.via for route in table.routes if route.id.startswith("A-V")}) == 5


def test_prefer_a_leg_decides_the_trough_for_every_route_through_it():
    table = planned(ZIGZAG, "prefer point 3 left towards point 6")
    assert ("6", "3", "right", "preferred") in [(t.return_point, t.fork, t.barred, t.criterion) for t in table.troughs]
    assert table.by_id["B-U"].points["3"] == "left"


def test_exclude():
    table = planned(LOOP, 'exclude route from A to V2 with route from V1 to East because "passengers"')
    assert reasons(table, "A-V2", "V1-East") == {"statement": ["session:1"]}
    assert not conflict(table, "A-V2", "V1-East", "long").unless


def test_overlap_lengths_by_name_by_condition_and_by_setting():
    rules = """
        set overlap.train.short = 60 m
        overlap at signals where approach speed > 60 km/h length 200 m
        overlap at V1 length 100 m
        overlap at K2 length 400 m in long regime
    """
    lengths = [(o.signal, o.length) for o in planned(LOOP, rules).overlaps]
    assert lengths == [
        ("K1", 200),
        ("K2", 60),
        ("V1", 100),
        ("V2", 60),
        ("K1", 300),
        ("K2", 400),
        ("V1", 300),
        ("V2", 300),
    ]


def test_attributes_of_other_elements():
    def changed(statement):
        return Changes.between(planned(STATION, regime="short"), planned(STATION, statement, regime="short"))

    assert changed("overlap at signals where approach gradient < -10 ‰ or usable length < 0 m type route").overlaps == 0
    assert changed("overlap at signals where main and not shunt and track = t1 type route").overlaps == 3
    assert changed("close points where diverging < 40 km/h and not symmetric").dropped == (
        "S1-Coal:shunt",
        "S1-Dock:shunt",
    )
    assert changed("close tracks where shunt-only and length > 300 m").dropped == ("S1-Coal:shunt",)


def test_no_destination():
    assert dropped("signal V3 is no destination for shunt", STATION) == ["S1-V3:shunt"]
    assert dropped("signals V* are no destination") == ["A-V1", "A-V2"]


def test_a_shunt_signal_as_the_destination_of_trains():
    text = spur("signal P at 150 shunt forward\ndetector at 150", "buffer Z")
    assert [name for name in ids(planned(text, "signal P is a destination for train")) if ":" not in name] == [
        "A-P",
        "A-V",
        "A-Z",
        "V-E",
    ]


@pytest.mark.parametrize(
    ("statement", "expected"),
    [
        ("close track loop", ["A-V2", "B-K2", "K2-West", "V2-East"]),
        ("close section T2", ["A-V2", "B-K2"]),
        ("close point 2", ["B-K1", "B-K2", "V1-East", "V2-East"]),
        ("clamp point 1 left", ["A-V2", "K2-West"]),
    ],
)
def test_close_and_clamp(statement, expected):
    assert dropped(statement) == expected


def test_closed_track_changes_the_default():
    table = planned(ZIGZAG, "close track t0b")
    assert (table.by_id["A-V"].points["1"], table.by_id["A-V"].level) == ("right", 0)


@pytest.mark.parametrize(
    ("check", "failure"),
    [
        ("all entries have speed >= 40 km/h", None),
        ("all entries have speed >= 60 km/h", "not so for A-V2 and B-K2"),
        ("no entries have length > 1000 m", "not so for B-K1"),
        ("all signals K* are main", None),
        ("count entries = 4", None),
        ("count sections where length > 700 m >= 3", "found 2 sections, expected >= 3"),
        ("count conflicts of route from A to V2 <= 6", None),
        ("count conflicts of route from A to V2 <= 5", "found 6 conflicts in the long regime, expected <= 5"),
        ("count conflicts of route from A to V2 in short regime <= 5", None),
    ],
)
def test_let_and_check(check, failure):
    table = planned(LOOP, f'let entries = routes where start in (A, B) and default\ncheck "mine": {check}')
    assert [finding.message for finding in table.findings] == (
        [f'The check "mine" fails: {failure}.'] if failure else []
    )


def test_a_check_of_dropped_routes_cannot_pass():
    table = planned(LOOP, 'forbid routes from A\ncheck "fast": all routes from A have speed > 1 km/h')
    assert "was dropped" in table.findings[0].message


def test_a_let_may_stand_for_elements():
    assert dropped("let exits = signals V*\nforbid routes to exits") == ["A-V1", "A-V2"]


def test_a_requirement_that_is_met_is_silent():
    assert (
        planned(LOOP, "require simultaneous route from A to V2 and route from V1 to East in short regime").findings
        == ()
    )


def test_a_failed_requirement_gives_the_facts_that_clash_and_a_fix():
    (finding,) = planned(
        LOOP, "require simultaneous route from A to V1 and route from B to K2", regime="short"
    ).findings
    assert (finding.check, finding.routes) == ("require", ("A-V1", "B-K2"))
    assert "lies 30 m inside the clearance mark of point 2. (loop.station:7)" in finding.message
    assert finding.message.endswith("Fix: They would, if V1 stood 30 m further back.")


def test_a_failed_requirement_names_only_the_statements_to_blame():
    rules = """
        overlap at K1 length 60 m
        overlap at V2 length 90 m
        set ranking.method = global
        require simultaneous route from A to V2 and route from V1 to East in short regime
    """
    (finding,) = planned(LOOP, rules).findings
    assert "Take out `overlap at V2 length 90 m`" in finding.message
    assert "K1 length" not in finding.message
    assert "ranking" not in finding.message


@pytest.mark.parametrize("entry", ["A", "Z"])
def test_a_requirement_steers_what_a_limit_gives_up(entry):
    text = parallel(2, 1500, [(600, 0, 1)], V="0 550 >", B="1 100 >", **{entry: "0 100 >"})
    limited = "set overlap.type = route\nset overlap.max_options = 1\nset overlap.keep_first_claim = yes\n"
    assert overlap(planned(text, limited, regime="long"), "V", "long").options[0].points == {"1": "left"}
    steered = planned(text, f"{limited}require simultaneous route from {entry} and route from V to E1", regime="long")
    assert (steered.findings, overlap(steered, "V", "long").options[0].points["1"]) == ((), "right")


RELAXATIONS = [
    "set overlap.train.short = 40 m",
    "set overlap.train.max_fall = 20 ‰",
    "set overlap.clear = none",
    "set flank.search_limit = 5 km",
    "overlap at V1 length 49 m",
    "overlap at V1 release 60 s",
    "point 1 always passes flank for shunt",
    "point 1 left seeks no flank",
    "allow opposing shunts on section T1",
    "waive finding open-flank at point 1",
]


@pytest.mark.parametrize("statement", RELAXATIONS)
def test_a_relaxation_needs_a_reason_and_is_listed(statement):
    assert "this relaxes the profile" in refusal(LOOP, statement)
    table = planned(LOOP, f'{statement} because "deviation 14"', regime="short")
    assert [(entry.statement, entry.reason) for entry in table.relaxations] == [(statement, "deviation 14")]


def test_a_relaxation_is_measured_against_the_profile_in_use():
    assert "has a length of 180 m there" in refusal(LOOP, "use gb\noverlap at V1 length 100 m")
    assert planned(LOOP, "overlap at V1 length 100 m\npoint 1 always gives flank").relaxations == ()


MISTAKES = {
    "use gbb": "session:1:5: there is no rules file or profile gbb | Did you mean gb? There are: de, elektra2, gb, mav",
    'use "absent.rules"': "session:1:5: absent.rules: cannot read the file: no such file or directory",
    "set overlap.train.shrt = 100 m": (
        "session:1:5: there is no setting overlap.train.shrt | Did you mean overlap.train.short?"
    ),
    "set overlap.train.short = 100": "session:1:27: a length needs its unit | Write it like this: 100 m",
    "set overlap.train.short = 100 km/h": "session:1:31: km/h is not a unit of a length | Write it like this: 100 m",
    "set overlap.type = rout": (
        "session:1:20: expected optimised, per_overrun, route or distance, not rout | Did you mean route?"
    ),
    "set overlap.max_options = 0": "session:1:27: the value must be from 1 to 1000000000",
    "set overlap.max_options = 1.5": "session:1:27: expected a whole number, not 1.5",
    "set ranking.method = global, stepwise": "session:1:30: ranking.method takes one value",
    "set ranking.criteria = min_speed, min_speed": "session:1:35: min_speed is listed twice",
    "forbid route from A to V3": "session:1:24: there is no destination V3 | Did you mean V2?",
    "forbid route from A to K1": "session:1:8: this matches no route",
    "forbid route A-V2": (
        "session:1:14: expected because, from, to, via, where or the end of the line, not A-V2 | Ids"
    ),
    "forbid A-V2": (
        "session:1:8: nothing is called A-V2 by an earlier `let` | Select a route by what it is: route from A to V2"
    ),
    "forbid routes to X*": "session:1:18: X* matches no destination",
    "forbid shunt routes where lenght > 400 m": "session:1:27: a route has no lenght | Did you mean length?",
    "forbid routes where length > 400": "session:1:30: a length needs its unit",
    "forbid routes where start > A": "session:1:27: start has no order: use =, != or in",
    "forbid routes where length": "session:1:21: length must be compared with something",
    "forbid routes from A because worn": "session:1:30: expected text in quotes, not worn",
    "prefer route from A to V2 via point 1 left": "session:1:8: this matches no route",
    "prefer routes where default": "session:1:8: `prefer` decides the ranks, so it cannot select by them",
    "prefer point 1 right towards point 1": "session:1: no trough is left to decide that parts at point 1",
    "prefer point 1 towards point 2": "session:1:16: expected left or right, not towards",
    "exclude route from A to V1 with route from A to V1": "session:1: both sides are the same route",
    "exclude route from A to V1 and route from B": "session:1:28: expected with, not and",
    "overlap at V2 length 100": "session:1:22: a length needs its unit",
    "overlap at A length 100 m": "session:1: no train route ends at A",
    "overlap at V2 type fixed": "session:1:20: expected optimised, per_overrun, route or distance, not fixed",
    "overlap at V2 not via point 1 left": "session:1: no overrun runs that way",
    "overlap at V2 not via point 2 left": "session:1: every overrun of V2 runs via point 2 left",
    "overlap at signals where approach speed > 60 length 200 m": "session:1:43: a speed needs its unit",
    'point 5 always passes flank because "x"': "session:1:7: there is no point 5",
    "point 1 left seeks no flank": (
        'session:1: this relaxes the profile: it leaves a flank unprotected | Give the reason after it: because "..."'
    ),
    "signal V1 is no destination for shunts": "session:1:33: expected shunt or train, not shunts | Did you mean shunt?",
    "signal V1 is a destination for train": "session:1:8: train routes end at V1 already: it is a main signal",
    'allow opposing shunts on section T3 because "x"': "session:1:34: there is no section T3 | Did you mean T2?",
    "close track T1": "session:1:13: there is no track T1",
    "clamp point 1": "session:1:14: the statement ends too soon: expected left or right",
    "let A = routes": "session:1:5: the name A is already in use",
    "let exits = signals V*\nforbid exits": "session:2:8: exits stands for signals, but routes are needed here",
    "require simultaneous route from A to V1": "session:1:40: the statement ends too soon: expected and",
    'check "fast": all entries have speed >= 60 km/h': "session:1:19: nothing is called entries by an earlier `let`",
    'check "few": count conflicts of route from A <= 12 m': "session:1:52: expected a whole number with no unit",
    'waive finding open-flanks at point 1 because "x"': (
        "session:1:15: there is no finding open-flanks | Did you mean open-flank?"
    ),
    'include "absent.lp"': "session:1:9: absent.lp: cannot read the file: no such file or directory",
    "forbit route from A\n": "session:1:1: unexpected forbit | Did you mean forbid?",
    'forbid route from A because "open': "session:1:29: the quotation is never closed",
}


@pytest.mark.parametrize(("statement", "message"), MISTAKES.items())
def test_the_wording_of_mistakes(statement, message):
    head, quoted, caret, *hint = refusal(LOOP, statement).splitlines()
    assert " | ".join([head, *map(str.strip, hint)]).startswith(message)
    assert quoted.strip() in statement
    assert caret.strip() == "^"


def test_all_errors_of_a_file_come_in_one_run():
    rules = "set overlap.train.short = 10 m\nforbid route from Q to R\nclamp\nset x = 1\noverlap at A length 80 m"
    with pytest.raises(lockwright.Error) as caught:
        lockwright.plan(loaded(LOOP), rules)
    assert [problem.source.line for problem in caught.value.problems] == [1, 2, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("set overlap.type = route", "set overlap.type = distance"),
        ("overlap at V1 length 80 m", "overlap at V1 length 90 m"),
        ("overlap at signals where main length 80 m", "overlap at V* length 90 m"),
        ("clamp point 1 left", "clamp point 1 right"),
    ],
)
def test_a_contradiction_of_equal_standing_quotes_both(first, second):
    message = refusal(LOOP, f"{first}\n{second}")
    assert message.startswith("session:2: this contradicts a statement of equal standing")
    assert second in message
    assert message.endswith(f"The other is session:1: {first}")
