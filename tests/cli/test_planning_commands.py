import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from prompt_toolkit.completion import CompleteEvent
from prompt_toolkit.document import Document

import lockwright
from lockwright.cli import stderr
from lockwright.cli.prompt import Words
from lockwright.cli.shell import Shell
from lockwright.formats import files
from lockwright.report import table_json
from support import run
from support.planning import loaded
from support.scenes import LOOP, spur

RELAXED = 'overlap at V1 length 20 m because "deviation 14"\nforbid route from B to K2 because "worn rail"\n'


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.rules").write_text(RELAXED)
    return tmp_path


@pytest.mark.parametrize("name", files.bundled_names("lockwright.stations", ".station"))
def test_the_tables_fit_a_hundred_columns(name):
    result = run("plan", f"example:{name}")
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 100
    assert all(title in result.stdout for title in ("Routes", "Flank protection", "Conflicts", "Signal aspects"))


def test_one_table_and_one_regime():
    text = run("plan", LOOP, "--table", "conflicts", "--regime", "long").stdout
    assert "overlap W2" in text
    assert "Flank" not in text
    assert "short" not in text
    plan = json.loads(run("plan", LOOP, "--regime", "short", "--table", "Conflicts", "--format", "json").stdout)
    assert list(plan["conflicts"]) == ["short"]
    assert "routes" not in plan
    assert "Did you mean overlaps?" in run("plan", LOOP, "--table", "overlap").stderr


@pytest.mark.parametrize("form", ["table", "json", "csv", "html", "railml"])
def test_relaxations_and_dropped_routes_are_in_every_output(form):
    text = run("plan", LOOP, "--rules", "own.rules", "--format", form).stdout
    assert "deviation 14" in text
    assert "worn rail" in text


def test_the_extension_implies_the_format_and_the_same_input_gives_the_same_bytes(scratch):
    for seed in ("1", "2"):
        command = [sys.executable, "-m", "lockwright", "plan", "example:double-line", "-o", f"{seed}.json"]
        subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": seed})
    assert json.loads((scratch / "1.json").read_bytes())["format"] == 1
    assert (scratch / "1.json").read_bytes() == (scratch / "2.json").read_bytes()


def test_warnings_go_to_standard_error(scratch):
    (scratch / "open.station").write_text(spur())
    result = run("plan", "open.station", "--format", "json")
    assert json.loads(result.stdout)["warnings"][0] in result.stderr


def test_bad_input_gets_file_line_caret_and_cause_and_leaves_the_output_alone(scratch):
    (scratch / "bad.station").write_text("border W\npoint 1 straight lft\n")
    (scratch / "plan.json").write_text("earlier")
    result = run("plan", "bad.station", "-o", "plan.json")
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.splitlines() == [
        "error: bad.station:2:18: expected left or right, not lft",
        "    point 1 straight lft",
        "                     ^",
        "  Did you mean left?",
    ]
    assert (scratch / "plan.json").read_text() == "earlier"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plan", "absent.station"], "absent.station: cannot read the file"),
        (["plan", "example:lop"], "Did you mean loop?"),
        (["plan", LOOP, "-o", "no/folder/plan.json"], "cannot write the file"),
        (["plan", LOOP, "-o", "plan.pdf"], "implies no format"),
        (["plan", LOOP, "--rules", "absent.rules"], "absent.rules: cannot read the file"),
        (["why", LOOP], "Ask about ROUTE"),
    ],
)
def test_bad_usage_exits_with_2(arguments, message):
    result = run(*arguments)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_failed_check_exits_with_1(scratch):
    (scratch / "strict.rules").write_text('check "fast": all routes have speed >= 60 km/h')
    assert run("check", LOOP).exit_code == 0
    assert run("plan", LOOP, "--rules", "strict.rules").exit_code == 1
    result = run("check", LOOP, "--rules", "strict.rules", "--format", "json")
    assert (result.exit_code, json.loads(result.stdout)["findings"][0]["check"]) == (1, "check")


def test_why_as_json_and_to_a_depth():
    answer = json.loads(run("why", LOOP, "A-V1", "B-K1", "--format", "json").stdout)
    assert (answer["conflict"], list(answer["because"][0])) == (True, ["claim", "rule", "source", "because"])
    assert len(run("why", LOOP, "A-V1", "B-K1", "--depth", "1").stdout.splitlines()) == 2


@pytest.mark.parametrize("name", ["copy.station", "copy.railml"])
def test_convert(name):
    assert run("convert", LOOP, "-o", name).exit_code == 0
    assert [route.points for route in lockwright.plan(lockwright.load(name)).routes] == [
        route.points for route in lockwright.plan(loaded(LOOP)).routes
    ]


def test_rules_fmt(scratch):
    (file := scratch / "untidy.rules").write_text("SET  overlap.type=route#why\n\n\n\nforbid routes from( A,B )\n")
    tidy = "set overlap.type = route  #why\n\nforbid routes from (A, B)\n"
    assert run("rules", "fmt", file).stdout == tidy
    assert run("rules", "fmt", "--check", file).exit_code == 1
    run("rules", "fmt", "--write", file)
    assert (file.read_text(), run("rules", "fmt", "--check", file).exit_code) == (tidy, 0)


def test_rules_settings():
    listed = json.loads(run("rules", "settings", "--rules", "gb", "--format", "json").stdout)["settings"]
    assert {
        "name": "overlap.lock_trailing",
        "value": "yes",
        "meaning": "Whether an overlap locks its trailing points.",
        "origin": "gb.rules:10",
    } in listed
    assert all(setting["name"] in run("rules", "settings").stdout for setting in listed[::9])


def test_the_shell_from_a_pipe(scratch):
    script = "forbid route from A\n  to V2\nforbid route from Q\nwhy A-V2\n"
    script += "save kept.rules\nundo\nwhy from A to V2\nrules\nquit\nundo\n"
    result = run("shell", LOOP, stdin=script)
    assert result.exit_code == 2
    assert result.stderr.startswith("error: session:3:19: there is no signal Q")
    answers = [line.split("  ")[0] for line in result.stdout.splitlines() if line[0].isalpha() or line[0] == "#"]
    assert answers == [
        "A-V2 is dropped.",
        "Saved kept.rules.",
        "Undone: 1 route added, 5 conflicts more (short), 6 conflicts more (long).",
        "There is a way from A to V2: A-V2.",
        "# No statements yet.",
    ]
    assert result.stdout.startswith("1 route dropped, 5 conflicts fewer (short), 6 conflicts fewer (long).\n")
    assert (scratch / "kept.rules").read_text() == "forbid route from A\n  to V2\n"


def test_the_shell_reports_a_check_that_an_edit_breaks():
    result = run("shell", LOOP, stdin='check "four": count routes from (A, B) = 4\ncheck\nclose track loop\n')
    assert (result.exit_code, "No findings." in result.stdout, 'The check "four" fails' in result.stdout) == (
        1,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("fo", ["forbid"]),
        ("forbid route from V", ["V1", "V2"]),
        ("forbid route fr", ["from"]),
        ("close track l", ["loop"]),
        ("set overlap.ty", ["overlap.type", "overlap.type.short", "overlap.type.long"]),
        ("why A-V1 b", ["B-K1", "B-K2"]),
    ],
)
def test_completion(typed, offered):
    words = Words(Shell(lockwright.Session(loaded(LOOP))))
    assert [completion.text for completion in words.get_completions(Document(typed), CompleteEvent())] == offered


def test_long_work_shows_its_progress_on_standard_error(monkeypatch):
    monkeypatch.setattr(stderr, "_SECONDS_BETWEEN_LINES", 0)
    result = run("plan", LOOP, "--format", "json")
    assert "overlaps: 0 of 2\n" in result.stderr
    assert json.loads(result.stdout)["routes"]
    study = run("outage", LOOP).stderr
    assert "overlaps" not in study.partition("failures tried: 0 of 12")[2]
    assert "failures tried: 11 of 12" in study


def test_an_interrupt_leaves_the_old_file_and_no_draft(scratch, monkeypatch):
    def interrupted(*_):
        yield "{"
        raise KeyboardInterrupt

    Path("out").mkdir()
    Path("out/plan.json").write_text("old")
    monkeypatch.setattr(table_json, "parts", interrupted)
    result = run("plan", LOOP, "-o", "out/plan.json")
    assert (result.exit_code, result.stderr) == (130, "Interrupted.\n")
    assert {path.name: path.read_text() for path in Path("out").iterdir()} == {"plan.json": "old"}


def test_convert_checks_the_rules_that_it_is_given(scratch):
    assert run("convert", LOOP, "--rules", "own.rules").stdout == run("convert", LOOP).stdout
    refused = run("convert", "example:terminus", "--rules", "own.rules")
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert "own.rules:1:12: there is no signal V1" in refused.stderr


def test_a_misspelt_command_gets_a_suggestion():
    result = run("pln", LOOP)
    assert (result.exit_code, result.stderr.splitlines()[-1]) == (2, "Error: No such command 'pln'. Did you mean plan?")
