import json

import pytest

import lockwright
from lockwright.formats import plan_json
from lockwright.formats.files import File
from lockwright.model.errors import InputError
from lockwright.report import table_json
from support.stated import checks, found, typed

ROUTE = {"start": "A", "destination": "V1", "points": {"1": "Left"}}


@pytest.mark.parametrize("name", ["junction", "terminus"])
def test_a_plan_reads_back_whole(name):
    text = table_json.dumps(lockwright.plan(lockwright.load(f"example:{name}")))
    assert table_json.dumps(plan_json.read_table(File("plan.json", text.encode()))) == text


def test_what_no_route_has_a_key_for_is_not_stated():
    table = typed(json.dumps({"routes": [ROUTE]}).encode("utf-16"))
    assert (table.routes[0].id, table.routes[0].points) == ("A-V1", {"1": "left"})
    assert checks(table) == ["restrictive missing-route"]


def test_what_only_some_routes_lack_is_missing():
    other = {"start": "A", "destination": "V2", "points": {"1": "right"}, "sections": ["W1", "T2"]}
    finding = found(typed(json.dumps({"routes": [other, ROUTE]})))[0]
    assert "missing-section" in [each.check for each in found(typed(json.dumps({"routes": [other, ROUTE]})))]
    assert str(finding.source).startswith("table.csv, routes[")


def test_an_empty_list_of_overlaps_states_that_there_are_none():
    assert "unsafe missing-overlap" in checks(typed(json.dumps({"routes": [ROUTE], "overlaps": []})))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"routes": [\n{"start": "A",}]}', r"table.csv:2:\d+: the JSON is not well formed"),
        ('{"routes": [{"start": "A"}]}', r"routes\[0\].destination: expected a name, but found nothing"),
        ('{"routes": {}}', "expected a list, but found {}"),
        ('{"format": 2, "routes": []}', "expected format 1"),
        ('{"routes": [], "routes": []}', "has the key 'routes' twice"),
        (json.dumps({"routes": [ROUTE | {"points": {"1": "up"}}]}), r"points.1: expected left or right"),
        (json.dumps({"routes": [ROUTE | {"rank": float("nan")}]}), "expected a number"),
        (json.dumps({"routes": [], "conflicts": {"short": [{"routes": ["A-V1"]}]}}), "expected two routes"),
        (json.dumps({"routes": [], "conflicts": {"wet": []}}), "expected short or long"),
        ('{"routes": ' + "[" * 200_000, "nested too deeply"),
    ],
    ids=range(10),
)
def test_bad_input(text, message):
    with pytest.raises(InputError, match=message):
        typed(text)
