import csv
import json

import pytest

from lockwright.dispatch import displib
from lockwright.dispatch.checks import audit
from lockwright.formats import files
from support import run, shared


def junction():
    """Train 1 stands on the track that train 0 would rather take, and needs the one that train 0 stands on."""

    def step(successors, *resources, **more):
        return {"min_duration": 7, "successors": successors, "resources": [{"resource": r} for r in resources]} | more

    trains = [
        [step([1, 2], "line", start_ub=0), step([3], "main"), step([3], "loop"), step([])],
        [step([1], "main", start_ub=0), step([2], "line"), step([])],
    ]
    return {"trains": trains, "objective": [{"type": "op_delay", "train": 1, "operation": 2, "coeff": 2}]}


@pytest.fixture
def saved(tmp_path):
    def save(document, name="problem.json", encoding="utf-8"):
        (tmp_path / name).write_text(document if isinstance(document, str) else json.dumps(document), encoding)
        return tmp_path / name

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_solution_is_written_and_passes_the_check(saved, tmp_path, encoding):
    problem, solution = saved(junction(), encoding=encoding), tmp_path / "solution.json"
    assert "Objective 28 (optimal)" in run("dispatch", problem, "-o", solution).stderr
    assert json.loads(solution.read_text())["objective_value"] == 28
    assert run("dispatch", problem, solution).stdout == "The solution is valid. Objective 28.\n"


VALID = [(0, 0, 0), (0, 1, 0), (7, 0, 2), (7, 1, 1), (14, 1, 2), (14, 0, 3)]


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({}, "the objective is 28, not 27"),
        ({2: VALID[3], 3: VALID[2]}, "train 1 starts operation 1 at 7, while train 0 holds line"),
        ({2: (7, 0, 1)}, "while train 1 holds main"),
        ({2: (6, 0, 2)}, "before operation 0 has lasted long enough"),
        ({1: (1, 1, 0)}, "after its latest time, 0"),
        ({2: (7, 0, 3)}, "does not follow operation 0"),
        ({0: (0, 0, 2)}, "which is not its first"),
        ({4: (15, 1, 2)}, "before the event listed ahead of it"),
        ({5: None}, "train 0 does not reach its last operation"),
        ({5: (14, 2, 0)}, "there is no operation 0 of train 2"),
    ],
)
def test_a_mutated_solution_is_rejected(saved, changes, fault):
    events = filter(None, (dict(enumerate(VALID)) | changes).values())
    solution = {"objective_value": 27, "events": [{"time": s, "train": t, "operation": o} for s, t, o in events]}
    result = run("dispatch", saved(junction()), saved(solution, "solution.json"))
    assert result.exit_code == 1
    assert fault in result.stdout


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"start_ub"', '"start_up"', "trains[0][0] has the unknown key 'start_up'\n  Did you mean start_ub?"),
        ("[1, 2]", "[0, 2]", "trains[0][0].successors[0] is 0, which is not a later operation"),
        ("[1, 2]", "[1]", "trains[0][2] follows no operation"),
        ("[3]", "[]", "trains[0][1].successors is empty"),
        ("7", "-7", "trains[0][0].min_duration must be a whole number"),
        ("7", "NaN", "trains[0][0].min_duration must be a whole number"),
        ('"coeff": 2', '"coeff": 4294967297', "objective[0].coeff must be a whole number from 0 to 4,294,967,296"),
        ('"train": 1', '"train": 2', "objective[0].train is 2, which is not a train"),
        ('"coeff": 2', '"coeff": 2, "coeff": 3', "has the key 'coeff' twice"),
        ("op_delay", "other", 'objective[0].type must be "op_delay"'),
        ("]],", "]]", "problem.json:1:"),
        ("7", "[" * 100_000, "nested too deeply"),
        ('"loop"', '"main"', "trains 0 and 1 block each other at line and main"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_problem_is_refused_with_its_place(saved, old, new, message):
    result = run("dispatch", saved(json.dumps(junction()).replace(old, new, 1)))
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_numbers_that_would_overflow_are_refused(saved):
    text = json.dumps(junction()).replace("7", str(2**32)).replace('"coeff": 2', f'"coeff": {2**32}')
    assert "too large for the solver's 64-bit numbers" in run("dispatch", saved(text)).stderr


def test_a_problem_without_trains(saved):
    result = run("dispatch", saved({"trains": [], "objective": []}))
    assert json.loads(result.stdout) == {"objective_value": 0, "events": []}


def best_known(name):
    with shared("data/displib/best_known.csv").open() as stream:
        return next(int(row["best_known"]) for row in csv.DictReader(stream) if row["instance"] == name)


@pytest.mark.parametrize("name", ["nor1_critical_0", "smi_close_4"])
def test_published_solutions_pass_with_their_objectives(name):
    problem = displib.read_problem(files.read(shared(f"data/displib/{name}.json")))
    schedule, claimed = displib.read_solution(files.read(shared(f"data/displib/{name}.solution.json")))
    assert list(audit.faults(problem, schedule)) == []
    assert problem.score(schedule).total == claimed == best_known(name)


@pytest.mark.parametrize("name", ["smi_close_0", "smi_headway_4", "nor1_critical_5", "swi_1"])
def test_small_public_problems_reach_their_best_known_value_in_the_same_way_each_time(name):
    first, second = (run("dispatch", shared(f"data/displib/{name}.json"), "--time-limit", 300) for _ in range(2))
    assert json.loads(first.stdout)["objective_value"] == best_known(name)
    assert first.stdout == second.stdout
