"""Problems and solutions in the JSON format of DISPLIB, the public benchmark of train dispatching."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from ..formats import json_file
from ..formats.files import File
from ..model.errors import InputError, LimitError, Source, suggest
from .checks import audit
from .problem import MAX_OPERATIONS, NEVER, Cost, Event, Operation, Problem, Schedule, Train, Use, beginnings

MAX_NUMBER = 2**32
_MAX_VALUES = 5_000_000


def is_problem(file: File) -> bool:
    """Whether the file is meant as a problem. No layout format is JSON with either of its keys."""
    head = file.data.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return head.startswith(b"{") and (b'"trains"' in head or b'"objective"' in head)


def read_problem(file: File) -> Problem:
    root = _document(file).having("trains", "objective")
    trains = [train.items() for train in root["trains"].items()]
    if sum(map(len, trains)) > MAX_OPERATIONS:
        raise LimitError(f"the problem has more than the limit of {MAX_OPERATIONS:,} operations", Source(file.name))
    costs: dict[tuple[int, int], list[Cost]] = defaultdict(list)
    for part in root["objective"].items():
        part.having("type", "train", "operation", optional=("threshold", "coeff", "increment"))
        if part["type"].value != "op_delay":
            raise part["type"].error('must be "op_delay"')
        train = part["train"].index(0, len(trains), "a train")
        index = part["operation"].index(0, len(trains[train]), f"an operation of train {train}")
        costs[train, index].append(Cost(*(part.number_at(key, 0) for key in ("threshold", "coeff", "increment"))))
    return Problem([_train(train, number, costs) for number, train in enumerate(root["trains"].items())])


def read_solution(file: File) -> tuple[Schedule, int | None]:
    """The events, and the objective value that the file claims, if any."""
    root = _document(file).having("events", optional=("objective_value",))
    events = [event.having(*Event._fields) for event in root["events"].items()]
    claimed = root["objective_value"].number(NEVER) if "objective_value" in root.value else None
    return [Event(*(event[key].number(NEVER) for key in Event._fields)) for event in events], claimed


def check(problem: Problem, solution: File) -> tuple[list[str], int | None]:
    """What is wrong with a solution, and its objective value if it can be run."""
    schedule, claimed = read_solution(solution)
    if faults := list(audit.faults(problem, schedule)):
        return faults, None
    objective = problem.score(schedule).total
    return [] if claimed in (None, objective) else [f"the objective is {objective}, not {claimed}"], objective


def solution_json(problem: Problem, schedule: Schedule) -> str:
    events = ",\n".join(f"  {json.dumps(event._asdict())}" for event in schedule)
    return f'{{"objective_value": {problem.score(schedule).total}, "events": [\n{events}\n]}}\n'


def _train(node: "_Node", number: int, costs: Mapping[tuple[int, int], Sequence[Cost]]) -> Train:
    nodes, train = node.items(), []
    for index, part in enumerate(nodes):
        part.having("successors", optional=("min_duration", "start_lb", "start_ub", "resources"))
        successors = [item.index(index + 1, len(nodes), "a later operation") for item in part["successors"].items()]
        if not successors and part is not nodes[-1]:
            raise part["successors"].error("is empty, but only a train's last operation may have no successor")
        operation = Operation(
            dict.fromkeys(successors, part.number_at("min_duration", 0)),
            part.number_at("start_lb", 0),
            part.number_at("start_ub", NEVER),
            tuple(map(_use, part["resources"].items() if "resources" in part.value else ())),
            costs=tuple(costs.get((number, index), ())),
        )
        train.append(operation)
    if not train:
        raise node.error("has no operations")
    for index in beginnings(train)[1:]:
        raise nodes[index].error("follows no operation, but only a train's first may have no predecessor")
    return train


def _use(node: "_Node") -> Use:
    name = node.having("resource", optional=("release_time",))["resource"]
    if not isinstance(name.value, str):
        raise name.error("must be a name in quotes")
    return Use(name.value, node.number_at("release_time", 0))


def _document(file: File) -> "_Node":
    return _Node(json_file.parse(json_file.checked_text(file, _MAX_VALUES), file.name), file.name, "")


class _Node:
    """A JSON value that knows where it is."""

    def __init__(self, value: Any, file: str, path: str) -> None:
        self.value, self._file, self._path = value, file, path

    def __getitem__(self, key: str) -> "_Node":
        return _Node(self.value[key], self._file, f"{self._path}.{key}".lstrip("."))

    def error(self, cause: str, help: str = "") -> InputError:
        return InputError(f"{self._path or 'the document'} {cause}", Source(self._file), help)

    def having(self, *required: str, optional: Sequence[str] = ()) -> "_Node":
        """A misspelt key would drop a bound or a resource, so none is let pass."""
        if not isinstance(self.value, dict):
            raise self.error("must be an object")
        for key in (key for key in required if key not in self.value):
            raise self.error(f"has no key {key!r}")
        for key in (key for key in self.value if key not in (*required, *optional)):
            raise self.error(f"has the unknown key {key[:40]!r}", suggest(key, (*required, *optional)))
        return self

    def items(self) -> list["_Node"]:
        if not isinstance(self.value, list):
            raise self.error("must be a list")
        return [_Node(item, self._file, f"{self._path}[{index}]") for index, item in enumerate(self.value)]

    def number(self, most: int = MAX_NUMBER) -> int:
        if type(self.value) not in (int, float) or not 0 <= self.value <= most or self.value != int(self.value):
            raise self.error(f"must be a whole number from 0 to {most:,}")
        return int(self.value)

    def number_at(self, key: str, default: int) -> int:
        return default if self.value.get(key) is None else self[key].number()

    def index(self, low: int, high: int, what: str) -> int:
        if not low <= self.number() < high:
            raise self.error(f"is {self.value}, which is not {what}")
        return self.number()
