"""The results as JSON and CSV."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from ...report import csv_file
from ...report.tabular import Sheet
from ..network import MEASURES, Line, Network
from ..results import Change, Gain, Impact, Relief, Scenario, Study, Way
from ..station import Effect, StationStudy

Result = Study | Scenario | Relief | StationStudy
_Entry = dict[str, Any]
_DECIMALS = 9


def as_json(result: Result) -> str:
    return json.dumps({"format": 1, **_data(result)}, indent=2, ensure_ascii=False) + "\n"


def as_csv(result: Result) -> str:
    """A row per station and section, per failure, or for the one scenario. Columns are the paths of the JSON."""
    data = _data(result)
    groups = [group for group in ("stations", "sections", "failures") if group in data]
    entries = [{"kind": group.removesuffix("s"), **entry} for group in groups for entry in data[group]]
    rows = [dict(_cells(entry)) for entry in entries or [data]]
    columns = tuple(dict.fromkeys(column for row in rows for column in row))
    return csv_file.as_csv([Sheet("outage", "Outage", columns, lambda: (tuple(map(row.get, columns)) for row in rows))])


def _cells(entry: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in entry.items():
        if key in ("detours", "added", "notes"):
            continue
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{key}_")
            continue
        if isinstance(value, list):
            value = "; ".join(" + ".join(item) if isinstance(item, list) else item for item in value)
        yield prefix + key, value


def _data(result: Result) -> _Entry:
    if isinstance(result, StationStudy):
        return {
            "station": result.name,
            "relations": list(map(str, result.relations)),
            "failures": list(map(_effect, result.effects)),
        }
    network = result.network
    head = {"network": network.name, "reversal": network.reversal, "notes": list(network.notes)}
    if isinstance(result, Relief):
        return head | _relief(result)
    return head | _outcome(result)


def _outcome(result: Study | Scenario) -> _Entry:
    network = result.network
    if isinstance(result, Scenario):
        return {"removed": [network.names[element] for element in result.removed], **_scenario(result)}
    entries = [_element(network, element) | _impact(impact) for element, impact in enumerate(result.impacts)]
    return {"stations": entries[: len(network.stations)], "sections": entries[len(network.stations) :]}


def _relief(relief: Relief) -> _Entry:
    data = _outcome(relief.today)
    if isinstance(relief.planned, Scenario):
        data["with_added"] = _scenario(relief.planned)
    else:
        for entry, (_, impact) in zip(data["stations"] + data["sections"], relief.pairs(), strict=True):
            entry["with_added"] = _impact(impact)
    return {"added": _gain(relief.gain), **data}


def _element(network: Network, element: int) -> _Entry:
    line = network.line(element)
    return {"name": network.names[element], "label": network.titles[element], **(_line(line) if line else {})}


def _line(line: Line) -> _Entry:
    return {
        "from": line.stations[0],
        "to": line.stations[1],
        "length_km": line.length,
        "speed_kmh": line.speed,
        "speed_assumed": line.speed_assumed,
        "from_side": line.sides[0],
        "to_side": line.sides[1],
    }


def _impact(impact: Impact) -> _Entry:
    return {
        "cut_pairs": impact.cut.pairs,
        "cut_stations": impact.cut.stations,
        "cut_off": list(impact.cut.names),
        **{measure: _change(impact.worse[measure], "worse", "increase") for measure in MEASURES},
    }


def _change(change: Change, adjective: str, noun: str) -> _Entry:
    return {
        f"{adjective}_pairs": change.pairs,
        f"mean_{noun}": round(change.mean, _DECIMALS),
        f"percent_{noun}": change.percent and round(change.percent, _DECIMALS),
        f"total_{noun}": round(change.total, 3),
    }


def _scenario(scenario: Scenario) -> _Entry:
    detours = {
        measure: [
            {
                "from": detour.before.stations[0],
                "to": detour.before.stations[-1],
                "increase": round(detour.increase, _DECIMALS),
                "before": _way(detour.before),
                "after": _way(detour.after),
            }
            for detour in scenario.detours[measure]
        ]
        for measure in MEASURES
    }
    return {**_impact(scenario.impact), "detours": detours}


def _way(way: Way) -> _Entry:
    return {"cost": round(way.cost, _DECIMALS), "stations": way.stations, "reversals": way.reversals}


def _gain(gain: Gain) -> _Entry:
    return {
        "sections": list(map(_line, gain.lines)),
        "joined_pairs": gain.joined_pairs,
        **{measure: _change(gain.better[measure], "better", "decrease") for measure in MEASURES},
    }


def _effect(effect: Effect) -> _Entry:
    return {
        "kind": effect.failure.kind,
        "name": effect.failure.name,
        "state": effect.failure.state,
        "rule": effect.failure.rule,
        "lost": list(map(str, effect.lost)),
        "detour_only": list(map(str, effect.detour_only)),
        "no_longer_together": {
            regime: [list(map(str, pair)) for pair in pairs] for regime, pairs in effect.parted.items()
        },
    }
