"""The published schemas describe all that the commands write, and refuse what they never do."""

import json
from functools import cache

import pytest
from jsonschema import Draft202012Validator

from support import ROOT, run

FIXTURES = ROOT / "tests/fixtures/format-1"
EVERYTHING = (FIXTURES / "everything.station", "--rules", FIXTURES / "everything.rules")
COMMANDS = {
    "plan": [
        ("plan", *EVERYTHING),
        ("plan", "example:junction", "--rules", "example:junction", "--regime", "long"),
        ("plan", "example:loop", "--table", "flank"),
    ],
    "findings": [("verify", "example:loop", FIXTURES.parent / "typed-table.csv"), ("check", *EVERYTHING)],
    "why": [("why", "example:loop", "A-V1", "B-K2"), ("why", "example:loop", "--overlap", "V1")],
    "diff": [("diff", "example:loop", FIXTURES / "plan.json"), ("diff", "example:loop", "example:loop")],
}


def schema(name):
    return json.loads((ROOT / f"docs/schema/{name}.schema.json").read_text("utf-8"))


def closed(part):
    """The published schemas leave room for later keys. Today's output must have none that they do not describe."""
    if not isinstance(part, dict):
        return part
    inner = {key: closed(value) for key, value in part.items()}
    return inner | {"additionalProperties": False} if "properties" in part else inner


@cache
def output(command):
    return run(*command, "--format", "json").stdout


@pytest.mark.parametrize(("name", "number"), [(name, n) for name, each in COMMANDS.items() for n in range(len(each))])
def test_real_output_is_valid(name, number):
    Draft202012Validator.check_schema(schema(name))
    Draft202012Validator(closed(schema(name))).validate(json.loads(output(COMMANDS[name][number])))


def test_the_first_plan_of_format_1_stays_valid():
    Draft202012Validator(schema("plan")).validate(json.loads((FIXTURES / "plan.json").read_text("utf-8")))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("plan", '"format": 1', '"format": 2'),
        ("plan", '"relaxations"', '"relaxed"'),
        ("plan", '"1": "left"', '"1": "normal"'),
        ("plan", '"rank": 0', '"rank": -1'),
        ("plan", '"flank": {', '"side": {'),
        ("plan", '{"short": [', '{"wet": ['),
        ("plan", '["A-V1", "A-V2"], "type"', '["A-V1"], "type"'),
        ("plan", '"unless": []', '"unless": [["V1/1"]]'),
        ("plan", '"proven": true', '"proven": "yes"'),
        ("findings", '"severity": "', '"severity": "very '),
        ("findings", '"elements"', '"things"'),
        ("why", '"conflict": ', '"conflict": 1, "was": '),
        ("why", '"because": []', '"because": ["so"]'),
        ("diff", '"effect": "', '"effect": "no '),
        ("diff", '"renamed"', '"named"'),
    ],
)
def test_broken_output_is_not(name, old, new):
    broken = output(COMMANDS[name][0]).replace(old, new, 1)
    assert not Draft202012Validator(schema(name)).is_valid(json.loads(broken))
