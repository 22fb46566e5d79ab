"""What holds for any text."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lockwright
from lockwright.formats import files
from lockwright.formats.files import File
from lockwright.formats.syntax import keywords, quote, unquote
from lockwright.overrides.formatter import formatted
from lockwright.overrides.rulebook import PROFILES
from lockwright.overrides.statements import GRAMMAR, parse, tokens_of
from lockwright.report.table_json import dumps
from support import layout_of
from support.planning import loaded
from support.scenes import LOOP, spur

seeded = settings(derandomize=True, deadline=None, database=None)

BUNDLED = [
    files.bundled(package, name, ".rules", "file")
    for package in (PROFILES, "lockwright.stations")
    for name in files.bundled_names(package, ".rules")
]
STATEMENTS = [[str(token) for token in tokens_of(s.tree)] for file in BUNDLED for s in parse(file.text(), "")[0]]
WORDS = [*keywords(GRAMMAR), *'(),:=<>*#"', "A", "V1", "1", "T1", "50", "m", "km/h", "1,5", '"x"', "default", "speed"]


def meaning(text):
    statements, problems = parse(text, "")
    assert not problems
    tokens = [tokens_of(statement.tree) for statement in statements]
    return [[(t.type, unquote(t) if t.type in ("NAME", "QUOTED", "DECIMAL") else "") for t in line] for line in tokens]


@st.composite
def untidy(draw):
    gaps = st.sampled_from([" ", "  ", "\t", "\n   ", " # aside\n\t", "\n\n# above\n  "])
    lines = []
    for words in draw(st.lists(st.sampled_from(STATEMENTS), min_size=1, max_size=4)):
        spelt = [
            draw(st.sampled_from([w, w.upper()])) if w in ("set", "overlap", "forbid", "where") else w for w in words
        ]
        breaks = [
            " " if word in ("in", "and", "both", "long", "short", "train", "shunt") else draw(gaps) for word in words
        ]
        lines.append("".join(word + gap for word, gap in zip(spelt, breaks, strict=True)).rstrip(" \t"))
    return "\n".join(lines)


@seeded
@given(untidy())
def test_formatting_keeps_the_meaning_and_the_comments_and_is_stable(text):
    tidy = formatted(File("", text.encode()))
    assert meaning(tidy) == meaning(text)
    assert tidy.count("#") == text.count("#")
    assert formatted(File("", tidy.encode())) == tidy


@pytest.mark.parametrize("file", BUNDLED, ids=lambda file: file.name)
def test_bundled_files_are_formatted(file):
    assert formatted(file) == file.text()


@st.composite
def garbled(draw):
    words = list(draw(st.sampled_from(STATEMENTS)))
    for _ in range(draw(st.integers(0, 3))):
        at = draw(st.integers(0, len(words)))
        words[at : at + draw(st.integers(0, 1))] = draw(
            st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=2)
        )
    return " ".join(words)


@pytest.fixture(scope="module")
def session():
    return lockwright.Session(loaded(LOOP), regime="short")


@settings(seeded, max_examples=150)
@given(garbled() | st.text())
def test_any_text_is_taken_or_refused_with_our_own_error(session, text):
    before = session.table()
    try:
        session.add(text)
    except lockwright.Error as error:
        message = str(error)
    else:
        message = str(session.undo())
    assert message
    assert session.table() == before


@pytest.mark.parametrize(
    "name",
    ['a"b', "1.tip", "Kőbánya", "x). forbid(0,y", "back\\slash\\", "% #show.", "V*", "left", "a,b", "[red]", "_X", "5"],
)
def test_names_stay_names(name):
    text = spur(end="buffer Z").replace(" 1.", f" {quote(name)}.").replace("point 1 ", f"point {quote(name)} ")
    layout = layout_of(text.replace("signal V ", f"signal {quote(name)} ") + f"section {quote(name)} at 200")
    session = lockwright.Session(layout)
    assert session.table().by_id["A-Z"].points == {name: "right"}
    assert name in session.table().by_id["A-Z"].sections
    assert name in session.why(f"A-{name}", "A-Z").because[0].claim
    assert name in session.why(overlap=name).claim
    session.add(f"forbid train route to {quote(name)} via point {quote(name)} left")
    assert {route.id for route in session.table().routes if route.kind == "train"} == {"A-Z", f"{name}-E"}
    assert dumps(session.table())
