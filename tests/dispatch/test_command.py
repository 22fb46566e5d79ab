import json
from itertools import combinations

import pytest
from lxml import html

from lockwright import dispatch
from lockwright.formats import files
from support import run

LOOP = ("dispatch", "example:loop", "example:loop-timetable")


@pytest.mark.parametrize("name", ["loop", "single-line", "terminus"])
def test_each_bundled_timetable_is_solved_without_a_warning(name):
    result = run("dispatch", f"example:{name}", f"example:{name}-timetable", "--time-limit", 300)
    assert (result.exit_code, result.stderr) == (0, "")
    assert "The plan is optimal." in result.stdout


def test_the_same_traffic_gives_two_delays_under_two_sets_of_overlaps():
    short, long = (
        json.loads(run(*LOOP, "--format", "json", "--regime", regime).stdout) for regime in ("short", "long")
    )
    assert short["plan"] == short["bound"]
    assert short["plan"]["largest"] < long["plan"]["largest"] < long["first_come"]["largest"]


def test_the_json_adds_up_and_is_the_same_each_time():
    text = run(*LOOP, "--format", "json").stdout
    assert text == run(*LOOP, "--format", "json").stdout
    document = json.loads(text)
    weighted = [train["priority"] * train["secondary_delay"] for train in document["trains"]]
    assert document["plan"] == {"largest": max(weighted), "sum": sum(weighted)}
    held = [(train["train"], entry) for train in document["trains"] for entry in train["blocking"]]
    rivals = [(a, b) for (one, a), (other, b) in combinations(held, 2) if one != other and a["section"] == b["section"]]
    assert rivals
    assert all(a["to"] <= b["from"] or b["to"] <= a["from"] for a, b in rivals)


def test_the_page_draws_each_train_and_keeps_names_as_text(tmp_path):
    timetable, target = tmp_path / "t.csv", tmp_path / "plan.html"
    timetable.write_text(files.read("example:loop-timetable", ".csv").text().replace("Goods 40", "<script>x</script>"))
    assert run("dispatch", "example:loop", timetable, "-o", target).exit_code == 0
    page = html.fromstring(target.read_bytes())
    assert page.xpath("//script") == []
    lines = {line.text_content(): line.get("points") for line in page.xpath("//polyline[@class='line']")}
    assert list(lines) == ["Local 11", "Local 12", "Express 3", "<script>x</script>"]
    across, down = zip(*(map(float, point.split(",")) for point in lines["Local 11"].split()), strict=True)
    assert (sorted(across), sorted(down)) == (list(across), list(down))
    assert "Local 11: LW from 07:59:45" in page.text_content()


def test_without_the_extra_the_command_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(dispatch, "find_spec", lambda name: None)
    result = run(*LOOP)
    assert result.exit_code == 2
    assert 'pip install ".[dispatch]"' in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["example:loop"], "After a LAYOUT, give a TIMETABLE."),
        (["example:loop", "example:loop-timetabel"], "Did you mean loop-timetable?"),
        (["example:loop", "example:terminus-timetable"], "terminus-timetable.csv:3:7: the layout has no border"),
        ([*LOOP[1:], "--time-limit", "nan"], "the time limit must be from 0 to 86,400 seconds, not nan"),
    ],
)
def test_bad_usage(arguments, message):
    result = run("dispatch", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
