import json

import pytest
from formats.foreign.reading import leads_there, load, neighbours, node, noted, refusal, table_of, track

from lockwright.model.layout import Zone

UP, DOWN = "START_TO_STOP", "STOP_TO_START"
FAR_ENDS = {"sw": (-10, -1), "nw": (-10, 1), "ne": (10, 1), "se": (10, -1)}


def infrastructure(type="point_switch", ports=None, **more):
    """Each track ends at the one switch, in the middle. Buffers have the names of their tracks."""
    ports = ports or {"A": "sw", "B1": "se", "B2": "ne"}
    tracks = list(ports.values())
    content = {
        "track_sections": [
            {"id": id, "length": 500, "geo": {"coordinates": [FAR_ENDS[id], [0, 0]]}, "slopes": []} for id in tracks
        ],
        "switches": [
            {"id": "P", "switch_type": type, "ports": {n: {"track": id, "endpoint": "END"} for n, id in ports.items()}}
        ],
        "buffer_stops": [{"id": id, "track": id, "position": 0} for id in tracks],
        "signals": [
            {"id": "A", "track": "sw", "position": 380, "direction": UP},
            {"id": "B", "track": "ne", "position": 120, "direction": DOWN},
            {"id": "C", "track": "ne", "position": 80, "direction": UP},
        ],
        "detectors": [{"id": "DA", "track": "sw", "position": 400}, {"id": "DB", "track": "ne", "position": 100}],
    }
    return json.dumps(content | more, indent=1)


def route(entry, exit, direction=UP, **switches):
    start, end = ({"type": "Detector" if id[0] == "D" else "BufferStop", "id": id} for id in (entry, exit))
    return {
        "id": f"{entry}>{exit}",
        "entry_point": start,
        "entry_point_direction": direction,
        "exit_point": end,
        "switches_directions": switches,
    }


def test_the_geometry_tells_left_from_right_and_straight():
    layout = load(infrastructure())
    assert neighbours(layout, "P") == {"tip": "sw", "left": "ne", "right": "se"}
    assert node(layout, "P").straight == "left"


def test_coordinates_may_be_written_as_text():
    lines = {id: [list(map(str, FAR_ENDS[id])), ["0", "0.0"]] for id in ("sw", "se", "ne")}
    tracks = [{"id": id, "length": "500", "geo": {"coordinates": line}} for id, line in lines.items()]
    assert load(infrastructure(track_sections=tracks)) == load(infrastructure())


def test_without_geometry_the_hands_are_assumed():
    layout = load(infrastructure(track_sections=[{"id": id, "length": 500} for id in ("sw", "se", "ne")]))
    assert neighbours(layout, "P") == {"tip": "sw", "left": "se", "right": "ne"}
    assert noted(layout, "does not show left and right at P")


def test_speeds_are_metres_per_second():
    ranges = [{"track": "sw", "begin": 0, "end": 200, "applicable_directions": DOWN}]
    sections = [{"id": "s", "speed_limit": 200 / 9, "track_ranges": ranges}, {"id": "freight", "speed_limit": None}]
    layout = load(infrastructure(speed_sections=sections))
    assert track(layout, "sw").speeds == (Zone(80, 0, 200, -1),)
    assert noted(layout, "left out: freight")


def test_a_detector_stands_for_the_signal_before_it():
    table = table_of(
        infrastructure(routes=[route("DA", "DB", P="A_B2"), route("DB", "sw", P="A_B2"), route("sw", "DA")])
    )
    assert [(r.start, r.destination, r.points) for r in table.routes] == [
        ("A", "B", {"P": "left"}),
        ("C", "sw", {"P": "left"}),
    ]
    assert noted(table, "start at no signal are left out: sw>DA")


@pytest.mark.parametrize(
    ("type", "group", "entry", "exit"),
    [
        ("double_slip_switch", "A1_B1", "DA", "DB"),
        ("double_slip_switch", "A1_B2", "DA", "se"),
        ("double_slip_switch", "A2_B1", "DB", "nw"),
        ("single_slip_switch", "STATIC", "DA", "DB"),
        ("single_slip_switch", "STATIC", "DB", "sw"),
        ("single_slip_switch", "A1_B2", "DA", "se"),
        ("crossing", "STATIC", "DA", "DB"),
    ],
)
def test_routes_over_slips_and_crossings(type, group, entry, exit):
    text = infrastructure(type, {"A1": "sw", "A2": "nw", "B1": "ne", "B2": "se"}, routes=[route(entry, exit, P=group)])
    ports = neighbours(load(text), "P")
    assert {ports["a1"], ports["b1"]} in ({"sw", "ne"}, {"nw", "se"})
    assert {ports["a1"], ports["a2"]} in ({"sw", "nw"}, {"ne", "se"})
    assert leads_there(load(text), table_of(text).routes[0])


def test_a_switch_type_of_the_file_s_own():
    groups = {name: [{"src": "base", "dst": name}] for name in ("x", "y", "z")}
    ports = {"base": "sw", "x": "se", "y": "nw", "z": "ne"}
    layout = load(infrastructure("fan", ports, extended_switch_types=[{"id": "fan", "groups": groups}]))
    assert neighbours(layout, "P") == {"tip": "sw", "left": "nw", "middle": "ne", "right": "se"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (infrastructure(track_sections=[{"id": "t"}]), "input:3: track section t lacks its length"),
        (infrastructure(track_sections=[{"id": "t", "length": float("nan")}]), "needs a number"),
        (infrastructure(track_sections=[{"id": "t", "length": 1}] * 2), "declared twice"),
        (infrastructure(track_sections=7), "needs a list as its track_sections"),
        (infrastructure(signals=[3]), "signal must be an object"),
        (infrastructure("point_swich"), "Did you mean point_switch?"),
        (infrastructure("crossing"), "A1 of ports of switch P lacks its track"),
        (
            infrastructure(detectors=[{"id": "D", "track": "x", "position": 1}]),
            "track section x, which is not declared",
        ),
        (infrastructure(routes=[route("DA", "DB", Q="A_B1")]), "sets switch Q, which is not declared"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_are_named(text, message):
    assert message in refusal(text)
