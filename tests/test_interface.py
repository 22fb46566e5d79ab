"""What programs and scripts rely on. Anything here may be added to, but not changed or taken away."""

import inspect
import json
import subprocess
import sys

import click
import pytest

import lockwright
from lockwright.cli import main
from support import run

SIGNATURES = {
    "load": "path",
    "load_table": "path layout",
    "plan": "layout rules *regime *time_limit",
    "check": "layout rules",
    "verify": "layout table rules",
    "diff": "old new rules",
    "Session": "layout rules *regime *time_limit",
}
METHODS = {
    "add": "rule_text",
    "undo": "",
    "table": "",
    "check": "",
    "why": "routes *element *start *destination *overlap",
    "save": "path",
}
FLAGS = {
    "plan": "--rules --regime --table --time-limit --format -o --output",
    "check": "--rules --format -o --output",
    "why": "--element --from --to --overlap --depth --rules --regime --format -o --output",
    "verify": "--rules --format -o --output",
    "diff": "--rules --format -o --output",
    "convert": "--rules --format -o --output",
    "draw": "--route --rules -o --output",
    "shell": "--rules --regime",
    "outage": "--reversal --places --speeds --remove --add --rules --format -o --output",
    "dispatch": "--time-limit --rules --format -o --output",
    "rules fmt": "-w --write --check",
    "rules settings": "--rules --format -o --output",
}


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return " ".join("*" * (p.kind is p.KEYWORD_ONLY) + p.name for p in found if p.name != "self")


def test_the_public_names_and_their_parameters():
    assert sorted(lockwright.__all__) == sorted([*SIGNATURES, "Error"])
    assert {name: parameters(getattr(lockwright, name)) for name in SIGNATURES} == SIGNATURES
    assert {name: parameters(getattr(lockwright.Session, name)) for name in METHODS} == METHODS


@pytest.mark.parametrize("words", FLAGS)
def test_the_flags_of_a_command(words):
    command = main
    for word in words.split():
        command = command.get_command(click.Context(command), word)
    assert set(FLAGS[words].split()) <= {flag for parameter in command.params for flag in parameter.opts}


def test_the_keys_of_a_plan():
    plan = json.loads(run("plan", "example:loop", "--format", "json").stdout)
    route, overlap, conflict = plan["routes"][0], plan["overlaps"][0], plan["conflicts"]["short"][0]
    for entry, keys in [
        (plan, "format sections routes overlaps conflicts compounds troughs buttons dropped relaxations warnings"),
        (route, "id kind start destination rank level via points sections derailers speed length flank"),
        (route["flank"], "points passable fallback signals derailers clear"),
        (overlap, "signal kind regime length options"),
        (overlap["options"][0], "id points flank_points derailers sections clear"),
        (conflict, "routes type reasons unless"),
        (conflict["reasons"][0], "rule elements"),
        (plan["compounds"][0], "start destination kind level rank routes"),
        (plan["troughs"][0], "return fork barred criterion"),
    ]:
        assert set(keys.split()) <= entry.keys()
    assert plan["format"] == 1


def test_help_imports_nothing_heavy():
    script = "import sys, lockwright.cli; lockwright.cli.main(['--help'], standalone_mode=False); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "click" in loaded
    assert not {"clingo", "networkx", "lark", "rich", "numpy", "ortools", "jinja2"}.intersection(loaded)
