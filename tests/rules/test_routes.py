"""Routes and their sections, above all on layouts that trip other tools."""

import pytest

from support.planning import conflict, ids, planned, reasons, refusal
from support.scenes import LOOP, diamond, spur


def line(*things, length=1000):
    return "\n".join(["border W", "border E", f"track t from W to E length {length}", *things])


def signalled(name, at, rest="main forward"):
    return f"signal {name} at {at} {rest}\ndetector at {at}"


@pytest.mark.parametrize("between", ["main backward", "distant forward", "repeater forward", "shunt forward"])
def test_a_train_route_goes_on_past_other_signals(between):
    table = planned(line(signalled("A", 100), signalled("X", 400, between), signalled("B", 800)))
    assert table.by_id["A-B"].length == 700
    assert "A-X" not in table.by_id


def test_a_shunt_route_ends_at_any_signal_or_a_buffer_but_not_at_a_border():
    things = signalled("S", 100, "shunt forward"), signalled("T", 300, "shunt forward"), signalled("M", 500)
    text = line(*things, signalled("U", 700, "shunt forward"), signalled("R", 50, "shunt backward"))
    assert ids(planned(text.replace("border W", "buffer W"))) == ["M-E", "R-W:shunt", "S-T:shunt", "T-M:shunt"]
    assert "U-E:shunt" in ids(planned(text, 'set routes.shunt_to_border = yes because "test"'))


def test_of_two_signals_on_one_metre_a_shunt_ends_at_the_shunt_signal():
    both = signalled("M", 500) + "\nsignal N at 500 shunt forward"
    table = planned(line(signalled("S", 100, "main shunt forward"), both, signalled("Z", 900)))
    assert ids(table) == ["M-Z", "S-M", "Z-E", "N-Z:shunt", "S-N:shunt"]
    assert not conflict(table, "S-M", "N-Z:shunt")


def test_a_shunt_runs_past_a_virtual_main_signal():
    text = line(signalled("S", 10, "shunt forward"), "signal F at 200 main virtual forward").replace(
        "border E", "buffer E"
    )
    assert ids(planned(text)) == ["F-E", "S-E:shunt"]


def test_a_train_avoids_shunt_only_track():
    text = spur(end="buffer Z")
    assert ids(planned(text)) == ["A-V", "A-Z", "V-E", "A-V:shunt", "A-Z:shunt"]
    assert "A-Z" not in ids(planned(text.replace("to Z length 300", "to Z length 300 shunt-only")))


@pytest.mark.parametrize(
    "second",
    [
        "track u from J to E length 600\nsignal B at 400 main forward\ndetector at 400",
        "track u from E to J length 600\nsignal B at 200 main backward\ndetector at 200",
    ],
)
def test_two_tracks_joined_end_to_end_are_one_plain_line(second):
    table = planned(f"border W\nborder E\njoint J\ntrack t from W to J length 400\n{signalled('A', 100)}\n{second}")
    assert [(route.id, route.length, len(route.sections)) for route in table.routes] == [
        ("A-B", 700, 1),
        ("B-E", 200, 1),
    ]


def test_things_at_the_very_ends_of_tracks_and_a_track_of_nine_centimetres():
    table = planned("""
        border W
        border E
        joint J
        joint K
        track t from W to J length 400
          signal A at 0 main forward
          detector at 0
          signal B at 400 main forward
          detector at 400
        track tiny from K to J length 0.09
          detector at 0.09
        track u from K to E length 300
          signal C at 0 main forward
          detector at 0
          detector at 300
          signal D at 300 main backward
    """)
    lengths = {route.id: (route.length, route.sections) for route in table.routes}
    assert lengths == {
        "A-B": (400, ("t",)),
        "B-C": (0.09, ("tiny",)),
        "C-E": (300, ("u",)),
        "D-W": (700.09, ("u", "tiny", "t")),
    }
    assert table.sections == ("t", "tiny", "u")


def test_routes_over_a_diamond_exclude_each_other_and_guard_its_other_arms():
    table = planned(diamond())
    assert ids(table) == ["A1-b1", "A2-b2", "B1-a1", "B2-a2"]
    assert reasons(table, "A1-b1", "A2-b2") == {"section": ["XT"], "held_signal": ["A1", "A2"]}
    assert [route.flank.signals for route in table.routes] == [("A2", "B2"), ("A1", "B1")] * 2


@pytest.mark.parametrize(
    ("node", "paths"),
    [
        ("slip X double", {"A1-b1": 120, "A1-b2": 40, "A2-b1": 40, "A2-b2": 120}),
        ("slip X single", {"A1-b1": 120, "A1-b2": 40, "A2-b2": 120}),
    ],
)
def test_the_paths_of_a_slip_exclude_each_other(node, paths):
    table = planned(diamond(node))
    assert {route.id: route.speed for route in table.routes if route.start[0] == "A"} == paths
    assert len(table.routes) == 2 * len(paths)
    assert all(conflict(table, first, second) for first in paths for second in paths if first < second)
    for route in table.routes:
        assert {route.start, route.destination.upper(), *route.flank.signals} == {"A1", "A2", "B1", "B2"}


def test_a_three_way_point_is_two_points():
    legs = "".join(
        f"buffer {leg}\ntrack {leg} from 5.{leg} to {leg} length 200\n" for leg in ("left", "middle", "right")
    )
    table = planned(
        f"three-way 5 diverging 30\nborder W\ntrack t from W to 5.tip length 200\n{signalled('A', 100)}\n{legs}"
    )
    assert [(route.id, route.points, route.speed) for route in table.routes] == [
        ("A-left", {"5a": "left"}, 30),
        ("A-middle", {"5a": "right", "5b": "left"}, 120),
        ("A-right", {"5a": "right", "5b": "right"}, 30),
    ]


def test_a_ring():
    ring = f"joint J\ntrack t from J to J length 3000\n{signalled('A', 500)}\n{signalled('B', 2000)}"
    table = planned(ring)
    assert [(route.id, route.length) for route in table.routes] == [("A-B", 1500), ("B-A", 1500)]
    assert not table.conflicts["long"]


def test_a_ring_with_one_signal_does_not_hold_its_own_start():
    table = planned(f"""
        point 1 straight left
        point 2 straight right
        track one from 1.left to 2.right length 400
          detector at 200
        track two from 1.right to 2.left length 400
          detector at 200
        track round from 2.tip to 1.tip length 1400
          {signalled("A", 700)}
    """)
    assert ids(table) == ["A-A", "A-A.2"]
    assert [route.flank.signals for route in table.routes] == [(), ()]
    assert any("global method" in warning for warning in table.warnings)


def test_a_balloon_loop():
    balloon = f"border W\npoint 1 straight left\ntrack t from W to 1.tip length 500\n{signalled('A', 300)}\n"
    balloon += "track loop from 1.left to 1.right length 1200\n"
    assert ids(planned(balloon + "detector at 600")) == []  # the only way on would pass point 1 twice
    table = planned(balloon + signalled("B", 1000))
    assert {route.id: route.points for route in table.routes} == {"A-B": {"1": "left"}, "B-W": {"1": "right"}}
    assert table.by_id["A-B"].flank.signals == ("B",)


def test_a_triangle():
    corners = [f"border B{n}\npoint {n} symmetric\ntrack in{n} from B{n} to {n}.tip length 500\n" for n in (1, 2, 3)]
    sides = [f"track side{n} from {n}.left to {n % 3 + 1}.right length 300\ndetector at 150\n" for n in (1, 2, 3)]
    table = planned("".join([*(f"{text}{signalled(f'S{n}', 400)}\n" for n, text in enumerate(corners, 1)), *sides]))
    assert ids(table) == ["S1-B2", "S1-B3", "S2-B1", "S2-B3", "S3-B1", "S3-B2"]
    flank = table.by_id["S1-B2"].flank
    assert (flank.points, flank.passed_on, flank.signals) == ({"3": "right"}, ("3",), ("S3",))


def test_a_million_variants_are_refused():
    lines = ["border W", "border E", "track in from W to f0.tip length 500", signalled("A", 100)]
    for n in range(20):
        lines += [f"point f{n} straight left", f"point r{n} straight right"]
        lines += [
            f"track a{n} from f{n}.left to r{n}.right length 300",
            f"track b{n} from f{n}.right to r{n}.left length 300",
        ]
        lines.append(f"track c{n} from r{n}.tip to {f'f{n + 1}.tip' if n < 19 else 'E'} length 100")
    assert "A-E has more than the limit of 500 variants" in refusal("\n".join(lines))


def test_no_detectors_means_assumed_sections_and_a_warning():
    table = planned("\n".join(text for text in spur().splitlines() if "detector" not in text))
    assert table.by_id["A-V"].sections == ("1T",)
    assert table.by_id["V-E"].sections != ("1T",)
    assert "no detectors" in table.warnings[0]


def test_no_signals_is_said():
    assert "has no main or shunt signals" in refusal(line("detector at 500"))


def test_a_route_locks_derailers_off_and_runs_at_its_lowest_speed():
    table = planned(spur("derailer D at 100\nspeed 25 from 150 to 200 forward\nspeed 10 from 0 to 9 backward"))
    assert (table.by_id["A-Z"].derailers, table.by_id["A-Z"].speed) == (("D",), 25)
    assert planned(LOOP).by_id["A-V2"].speed == 40


@pytest.mark.parametrize(
    ("detectors", "sections"),
    [
        ([120, 480], ("t/2",)),
        ([121, 479], ("t/1", "t/2", "t/3")),
        ([100, 105, 500], ("t/2", "t/3")),  # wholly within the route, however short
    ],
)
def test_a_stub_of_twenty_metres_is_left_out(detectors, sections):
    things = "signal A at 100 main forward", "signal B at 500 main forward", *(f"detector at {at}" for at in detectors)
    assert (
        planned(line(*things).replace("border W", "border A0").replace("from W", "from A0")).by_id["A-B"].sections
        == sections
    )


def test_a_route_of_stubs_alone_keeps_them():
    table = planned(line("signal A at 100 main forward", "detector at 110", "signal B at 120 main forward"))
    assert len(table.by_id["A-B"].sections) == 2


def test_a_stub_that_holds_a_point_is_kept():
    text = spur().replace("signal A at 300", "signal A at 395").replace("detector at 40", "detector at 5")
    assert planned(text).by_id["A-Z"].sections[0] == "1T"


def test_a_route_inside_a_clearance_mark_uses_the_points_section():
    table = planned(spur(f"{signalled('B', 250, 'main backward')}\n{signalled('K', 20, 'main backward')}"))
    assert table.by_id["B-K"].sections[-1] == "1T"
    assert reasons(table, "A-V", "B-K") == {"section": ["1T"]}
    assert not conflict(table, "B-K", "K-W")
