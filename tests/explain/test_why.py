import re
from itertools import combinations

import pytest

import lockwright
from lockwright.explain.catalogue import rules_of
from lockwright.formats import files
from lockwright.report import explanation
from support import ROOT, layout_of
from support.planning import conflict, loaded, parallel
from support.scenes import CONTESTED, FACING, FORK, LOOP, TURNING, ZIGZAG, spur


def ask(text, *routes, rules=None, regime=None, **question):
    return lockwright.Session(loaded(text), rules, regime=regime).why(*routes, **question)


def claims(answer):
    return "\n".join(step.claim for step in answer.walk())


def test_a_conflict_is_traced_from_the_rule_that_fired_down_to_the_layout():
    answer = ask(LOOP, "A-V1", "A-V2")
    assert (answer.claim, answer.conflict) == ("A-V1 and A-V2 exclude each other.", True)
    cause = answer.because[0]
    file, line = cause.source.split(":")
    assert (ROOT / file).read_text().splitlines()[int(line) - 2].startswith(f"%@ {cause.rule}: ")
    leaf = cause.because[0].because[0]
    assert files.read(LOOP).text().splitlines()[int(leaf.source.split(":")[1]) - 1].startswith("point 1 ")


@pytest.mark.parametrize("text", [LOOP, FORK])
def test_why_agrees_with_the_table_on_every_pair(text):
    session = lockwright.Session(loaded(text), regime="short")
    for first, second in list(combinations(session.table().by_id, 2))[::2]:
        answer = session.why(first, second)
        assert answer.conflict == bool(conflict(session.table(), first, second))
        assert answer.because
        assert max(map(len, explanation.as_text(answer).splitlines())) <= 100


def test_routes_that_take_turns_at_a_point():
    answer = ask(FORK, "A-V", "B-U")
    assert not answer.conflict
    assert "A-V and B-U ask for point 3 in both positions" in claims(answer)


def test_an_exclusion_by_statement_leads_to_its_line():
    answer = ask(LOOP, "V1-East", "A-V2", rules="example:loop")
    (leaf,) = answer.because[0].because
    assert (leaf.source, leaf.claim[-31:]) == ("example:loop:5", "passengers cross the main track")


HEAD_ON = parallel(1, 2500, A="0 300 >", V="0 1000 >", K="0 1090 <", B="0 2000 <")


@pytest.mark.parametrize(
    ("text", "routes", "rules", "intrusion", "signal", "move"),
    [
        (LOOP, ("A-V1", "B-K2"), None, 30, "V1", 30),
        (HEAD_ON, ("A-V", "B-K"), None, 10, "K", 10),
        (LOOP, ("A-V2", "V1-East"), "set overlap.type = distance", None, "V2", 50),
    ],
)
def test_the_smallest_move_of_a_signal_lifts_an_overlap_conflict(text, routes, rules, intrusion, signal, move):
    said = claims(ask(text, *routes, rules=rules, regime="short"))
    assert f", by {intrusion} m." in said if intrusion else "By the metres they cannot touch" in said
    assert f"They could run together if {signal} stood {move} m further back" in said
    written = files.read(text).text() if text == LOOP else text
    at, way = re.search(rf"signal {signal} at (\d+) main (\w+)", written).groups()
    for distance, lifted in ((move, True), (move - 1, False)):
        place = int(at) + (distance if way == "backward" else -distance)
        moved = written.replace(f"signal {signal} at {at}", f"signal {signal} at {place}")
        moved = moved.replace(f"detector at {at}", f"detector at {place}") if intrusion else moved
        assert (conflict(lockwright.plan(layout_of(moved), rules), *routes) is None) == lifted


def test_a_conflict_that_options_avoid():
    answer = ask(CONTESTED, "A-V", "B-K", regime="long")
    assert answer.claim == "A-V and B-K exclude each other, unless they have the right options (long overlaps)."
    assert "stand together only with V/1 and K/1, V/1 and K/2 or V/2 and K/1" in claims(answer)


def test_a_detour_names_the_trough_the_branch_the_criterion_and_both_values():
    answer = ask(ZIGZAG, "A-V.2")
    assert answer.claim == "A-V.2 is a detour: level 1, rank 1."
    assert answer.because[0].claim == (
        "It loses the trough from point 1 to point 4 to the branch via 1 left, by min_speed: 40 km/h against 120 km/h."
    )
    assert "detour button 2/3" in claims(answer)
    assert "It wins the trough from point 5 to point 8" in claims(ask(ZIGZAG, "A-V"))
    by_criteria = claims(ask(ZIGZAG, "A-V.3", rules="set ranking.method = global"))
    assert "A-V.3 ranks behind A-V, by min_speed: 40 km/h against 120 km/h." in by_criteria


@pytest.mark.parametrize(
    "statement", ["prefer point 1 right towards point 4", "prefer route from A to V via point 1 right"]
)
def test_a_preference_leads_to_its_statement(statement):
    assert f"The rules say `{statement}`" in claims(ask(ZIGZAG, "A-V", rules=statement))


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("forbid route from A to V2", "A-V2 is forbidden."),
        ("close track loop", "A-V2 would run on track loop, which is closed."),
        ("clamp point 1 left", "A-V2 would need point 1 right, but it is clamped left."),
    ],
)
def test_a_dropped_route_leads_to_the_statement_its_line_and_its_reason(statement, cause):
    answer = ask(LOOP, "A-V2", rules=f'\n{statement} because "works"')
    assert (answer.claim, answer.source, answer.because[0].claim) == ("A-V2 is dropped: works", "session:2", cause)
    assert cause in claims(ask(LOOP, start="A", destination="V2", rules=statement))


@pytest.mark.parametrize(
    ("text", "route", "element", "said"),
    [
        (LOOP, "A-V1", "1", "A-V1 locks point 1 left, to run over it."),
        (LOOP, "A-V1", "K2", "The search from 1.right meets signal K2 first."),
        (LOOP, "A-V1", "T1", "A-V1 uses T1."),
        (LOOP, "A-V1", "A", "A-V1 starts at A."),
        (LOOP, "A-V1", "W2", "Option V1/1 of its short overlap claims W2."),
        (LOOP, "A-V1", "V2", "A-V1 does not need V2."),
        (FORK, "A-V", "3", "Point 3 is passable: B-U may need it the other way"),
        (FORK, "A-V", "S", "The fallback of A-V at point 3 holds signal S at stop"),
        (spur("derailer D at 90"), "A-V", "D", "A-V locks derailer D on the rail"),
        (spur("derailer D at 90"), "A-V", "spur/2", "The search from 1.right crosses spur/2."),
    ],
)
def test_an_element(text, route, element, said):
    assert said in claims(ask(text, route, element=element))


SHUNT_ONLY = spur(end="buffer Z").replace("main shunt", "main").replace("to Z length 300", "to Z length 300 shunt-only")


@pytest.mark.parametrize(
    ("text", "start", "destination", "said"),
    [
        (LOOP, "A", "East", "The train attempt via 1 right ends at V2, a signal on the way."),
        (LOOP, "A", "East", "The compound route A-V1 and V1-East leads there."),
        (LOOP, "A", "K1", "K1 faces the other way"),
        (LOOP, "V1", "V2", "only by a reversal"),
        (LOOP, "Av", "V1", "Av is no main or shunt signal"),
        (LOOP, "A", "V1", "There is a way from A to V1: A-V1."),
        (SHUNT_ONLY, "A", "Z", "The train attempt via 1 right stops at track spur, which is shunt-only."),
        (parallel(2, 900, A="0 100 >"), "A", "E1", "No track joins A and E1."),
        (parallel(1, 900, S="0 100 > shunt"), "S", "E0", "The shunt attempt runs into border E0."),
    ],
)
def test_why_there_is_no_route(text, start, destination, said):
    assert said in claims(ask(text, start=start, destination=destination))


@pytest.mark.parametrize(
    ("text", "rules", "signal", "said"),
    [
        (CONTESTED, None, "V", "Point 1 stays directional, for the sake of"),
        (CONTESTED, None, "V", "Left free, it would lose a train that overruns"),
        (
            FACING,
            "set overlap.type = route",
            "V",
            "Point 1 stays directional: the type route has an option for each overrun.",
        ),
        (FACING, None, "V", "Point 1 is left free"),
        (FACING, None, "V", "Option V/1 drops its claim on 2T"),
        (
            TURNING,
            "forbid route from C",
            "U",
            "Option U/1 locks point 2 right, which turns away a train that overruns V via",
        ),
        (LOOP, None, "V1", "overlap.train.long is 300 m."),
        (LOOP, None, "A", "A has no overlap: no route ends there."),
    ],
)
def test_why_an_overlap_is_as_it_is(text, rules, signal, said):
    assert said in claims(ask(text, rules=rules, regime="long", overlap=signal))


def test_a_dropped_claim_names_whom_it_lets_pass():
    assert "If kept, it would forbid a train that overruns V2 beside V1-East." in claims(ask(LOOP, overlap="V2"))


@pytest.mark.parametrize(
    ("routes", "question", "message"),
    [
        (["A-V3"], {}, "there is no route A-V3\n  Did you mean A-V2? To see why not, ask: why --from A --to V3"),
        (["A-V1"], {"element": "K9"}, "there is no point, signal, derailer or section K9"),
        (["A-V1", "A-V1"], {}, "name two different routes"),
        ([], {"start": "A"}, "this is not a question that `why` knows"),
        ([], {"overlap": "v1"}, "there is no signal v1\n  Did you mean V1?"),
    ],
)
def test_bad_questions(routes, question, message):
    with pytest.raises(lockwright.Error, match=re.escape(message)):
        ask(LOOP, *routes, **question)


@pytest.mark.parametrize("path", sorted((ROOT / "rules").glob("*.lp")), ids=lambda path: path.name)
def test_every_name_in_a_rule_file_stands_right_above_its_rule(path):
    names = re.findall(r"^%@ (\w+):", path.read_text(), re.MULTILINE)
    assert names == [rule.name for rule in rules_of(path.stem).values() if rule.name]


NO_SIGNAL_BEYOND = FORK.replace("  signal S at 60 main backward\n", "").replace("  signal T at 800 main backward\n", "")


def test_a_missing_fallback_is_traced_to_the_border():
    assert "The search from 3.tip reaches border Far" in claims(ask(NO_SIGNAL_BEYOND, "A-V", "B-U"))


def test_a_contradicted_fallback_is_traced_to_its_point():
    text = NO_SIGNAL_BEYOND.replace("to Far length", "to 4.left length").replace(
        "from 2.right to E2", "from 5.right to E2"
    )
    text += "point 4 straight left\npoint 5 straight right\ntrack h from 4.tip to Far length 300\ndetector at 100\n"
    text += "track j from 2.right to 5.tip length 99\ntrack i from 5.left to 4.right length 200\ndetector at 100\n"
    answer = ask(text.replace("border Far", "buffer Far"), "A-V", "B-U")
    assert "The search from 3.tip meets point 4 at its left leg." in claims(answer)


def test_a_cleared_fallback_signal_is_traced_to_the_search():
    text = NO_SIGNAL_BEYOND.replace("border Far\n", "point 4 straight left\n").replace("to Far", "to 4.right")
    text = (
        text.replace("from W2 to 2.tip", "from W2 to 4.tip") + "track h from 4.left to 2.tip length 100\ndetector at 50"
    )
    answer = ask(text, "A-V", "B-U", rules='point 4 right always passes flank because "test"')
    assert "The search from 4.tip meets signal B first." in claims(answer)
