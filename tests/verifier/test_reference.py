"""The verifier against the planner, the independent judge and a real table."""

import random
from itertools import combinations

import pytest
import yaml

import lockwright
from lockwright import verifier
from lockwright.asp import program
from lockwright.overrides import Orders, load_rules
from lockwright.report import table_json
from support import generated, layout_of, mutants, shared


@pytest.mark.parametrize(("name", "rules"), [("terminus", ()), ("double-line", ()), ("junction", ("gb",))])
def test_the_plan_of_an_example_passes(name, rules):
    layout = lockwright.load(f"example:{name}")
    assert [f for f in lockwright.verify(layout, lockwright.plan(layout, rules=rules), rules=rules) if f.fails] == []


@pytest.mark.parametrize("seed", [14, 18])
def test_the_plan_of_a_tangle_passes(seed):
    """These two have claims that look idle but are needed."""
    layout = layout_of(generated("tangle", seed, 3, 5))
    assert [f for f in lockwright.verify(layout, lockwright.plan(layout)) if f.severity != "note"] == []


def test_what_the_judge_calls_unsafe_is_unsafe(tmp_path):
    station = generated("tangle", 2, 3, 5)
    layout = layout_of(station)
    plan = table_json.dumps(lockwright.plan(layout))
    spoilt = [mutation.applied_to(plan) for mutation in mutants.sample(plan, random.Random(1), 2)]
    unsafe = [mutant for mutant in spoilt if mutants.judged_unsafe(tmp_path, station, mutant)]
    assert unsafe
    for mutant in unsafe:
        assert lockwright.verify(layout, mutants.stated(mutant, layout))[0].severity == "unsafe"


def test_the_faults_of_the_full_swtbahn_table():
    config = shared("data/swtbahn/full/config.bahn")
    text = config.with_name("interlocking_table.yml").read_text()
    rows = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))["interlocking-table"]
    listed = {(f"route{row['id']}", f"route{other['id']}") for row in rows for other in row["conflicts"] or ()}
    segments = {f"route{row['id']}": {part["id"] for part in row["path"] if "seg" in part["id"]} for row in rows}
    one_way = {pair for pair in listed if pair[::-1] not in listed}
    sharing = {
        (a, b) for a, b in combinations(segments, 2) if segments[a] & segments[b] and not {(a, b), (b, a)} & listed
    }

    layout = lockwright.load(config)
    findings = lockwright.verify(layout, lockwright.load_table(config, layout))

    def pairs(check):
        return {frozenset((f.routes[0], other)) for f in findings if f.check == check for other in f.routes[1:]}

    assert one_way
    assert sharing
    assert pairs("one-way-conflict") == set(map(frozenset, one_way))
    assert pairs("missing-conflict") == set(map(frozenset, sharing))


def test_the_verifier_loads_no_program_of_the_planner(monkeypatch):
    layout, loaded, source_of = lockwright.load("example:loop"), [], program.source_of
    table = lockwright.plan(layout)
    monkeypatch.setattr(program, "source_of", lambda name: loaded.append(name) or source_of(name))
    verifier.verify(layout, table, Orders(load_rules()))
    assert {name.split("/")[0] for name in loaded} == {"verify"}
