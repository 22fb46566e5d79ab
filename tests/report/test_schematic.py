import math
from itertools import combinations, pairwise
from pathlib import Path

import pytest
from lxml import etree

from lockwright.formats import files, layouts
from lockwright.model.errors import LimitError
from lockwright.model.layout import Point
from lockwright.report.drawing import Schematic, draw
from lockwright.report.drawing.geometry import Box
from support import generated, layout_of, shared
from support.layouts_to_draw import flat, knot

OWN = Path(__file__).parent / "layouts"


def own(name):
    return layouts.read(files.read(OWN / f"{name}.station"))


def shapes(schematic, shape):
    return [vertex for vertex in schematic.atlas.vertices if vertex.shape == shape]


def side(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def false_crossings(schematic):
    """Pairs of pieces of track that touch anywhere but at a vertex of both."""
    pieces = [
        (edge, Box.around(piece, 0.1), piece)
        for edge, course in schematic.atlas.courses.items()
        for piece in pairwise(course.line.corners)
    ]
    found = []
    for (edge, box, (a, b)), (other, other_box, (c, d)) in combinations(pieces, 2):
        if edge is other or not box.meets(other_box):
            continue
        if side(a, b, c) * side(a, b, d) <= 0 and side(c, d, a) * side(c, d, b) <= 0:
            common = {edge.tail.vertex, edge.head.vertex} & {other.tail.vertex, other.head.vertex}
            joints = {schematic.atlas.place(vertex) for vertex in common} & {a, b} & {c, d}
            span = max(math.dist(one, other) for one in (a, b) for other in (c, d))
            on_top_of_each_other = side(a, b, c) == side(a, b, d) == 0 and span < math.dist(a, b) + math.dist(c, d) - 1
            if not joints or on_top_of_each_other:
                found.append(((a, b), (c, d)))
    return found


def covered_labels(schematic):
    labels = [figure.label for figure in schematic.figures if figure.label]
    symbols = [part.box for figure in schematic.figures for part in figure.parts]
    lines = [course.line for course in schematic.atlas.courses.values()]
    track = [Box.around([line.pose(at).at()], 1) for line in lines for at in range(0, int(line.length), 8)]
    found = [(one.text, other.text) for one, other in combinations(labels, 2) if one.box.meets(other.box)]
    return found + [label.text for label in labels if any(map(label.box.meets, symbols + track))]


def mirrored_points(schematic):
    """Points whose left leg does not lie to the left of the right one, as seen from the tip."""
    found = []
    for vertex in schematic.atlas.vertices:
        if isinstance(vertex.node, Point):
            tip, left, right = (schematic.atlas.leaving(end) for end in sorted(vertex.ends, key=port_order))
            if side(left.at(), left.at(1), right.at(1)) <= 0 or tip.dx * left.dx >= 0 or tip.dx * right.dx >= 0:
                found.append(vertex.node.name)
    return found


def stray_tracks(schematic):
    """Tracks whose drawn line leaves the lines that were laid out."""
    pieces = [piece for course in schematic.atlas.courses.values() for piece in pairwise(course.line.corners)]
    found = []
    for track in schematic.layout.tracks:
        corners = [tuple(map(float, pair.split(","))) for pair in schematic.atlas.track(track.name)[1:].split()]
        for middle in (Box.around(piece).middle for piece in pairwise(corners)):
            if not any(math.dist(a, middle) + math.dist(middle, b) < math.dist(a, b) + 0.2 for a, b in pieces):
                found.append(track.name)
    return found


def port_order(end):
    return Point.ports.index(end.port)


def checked(layout):
    schematic = Schematic(layout)
    assert false_crossings(schematic) == []
    assert covered_labels(schematic) == []
    assert mirrored_points(schematic) == []
    assert stray_tracks(schematic) == []
    drawn = sorted(figure.name for figure in schematic.figures if figure.kind == "signal")
    assert drawn == sorted(signal.name for signal in layout.signals)
    return schematic


def anchor(schematic, kind, name):
    return next(figure.anchor for figure in schematic.figures if (figure.kind, figure.name) == (kind, name))


@pytest.mark.parametrize("name", files.bundled_names("lockwright.stations", ".station"))
def test_bundled_stations_are_flat_and_every_label_is_beside_its_element(name):
    schematic = checked(layouts.read(files.read(f"example:{name}")))
    assert not shapes(schematic, "bridge")
    assert [figure.name for figure in schematic.figures if figure.label and figure.label.leader] == []


@pytest.mark.parametrize("path", ["railml2/eidsvoll.railml", "railml2/asker.railml", "planpro/p-hausen.planpro"])
def test_real_stations_are_flat(path):
    schematic = checked(layouts.read(files.read(shared(f"data/{path}"))))
    assert not shapes(schematic, "bridge") + shapes(schematic, "turn")


@pytest.mark.parametrize(("kind", "number", "lanes"), [("line", 1, 8), ("tangle", 7, 3), ("tangle", 12, 3)])
def test_parallel_tracks_keep_their_lanes(kind, number, lanes):
    schematic = checked(layout_of(generated(kind, number)))
    points = [vertex for vertex in schematic.atlas.vertices if isinstance(vertex.node, Point)]
    assert {figure.kind for figure in schematic.figures if figure.label and figure.label.leader} <= {"section"}
    assert {vertex.level for vertex in points} == set(range(0, 4 * lanes, 4))
    assert all(len({y for _, y in course.line.corners}) <= 2 for course in schematic.atlas.courses.values())


@pytest.mark.parametrize(
    ("name", "turns", "bridges"),
    [("balloon", 1, 0), ("triangle", 1, 0), ("ring", 4, 0), ("yard", 0, 0), ("flyover", 0, 1)],
)
def test_turns_and_bridges_are_as_few_as_can_be(name, turns, bridges):
    schematic = checked(own(name))
    assert (len(shapes(schematic, "turn")), len(shapes(schematic, "bridge"))) == (turns, bridges)


def test_a_ring_of_plain_line_is_an_oval():
    schematic = checked(layout_of("joint J\ntrack t from J.a to J.b length 900\nsignal S at 10 main forward"))
    assert len(shapes(schematic, "turn")) == 2


@pytest.mark.parametrize("seed", [*range(20), 28, 130])
def test_what_lies_flat_is_drawn_without_a_bridge(seed):
    assert not shapes(checked(layout_of(flat(seed))), "bridge")


@pytest.mark.parametrize("seed", range(24))
def test_any_knot_is_drawn_with_crossings_only_at_bridges(seed):
    checked(layout_of(knot(seed)))


def test_the_checks_of_this_file_can_fail():
    schematic = Schematic(own("yard"))
    first, second = [figure for figure in schematic.figures if figure.label][:2]
    first.label = second.label
    next(iter(schematic.atlas.courses.values())).line.corners[-1] = (600, 500)
    assert covered_labels(schematic)
    assert false_crossings(schematic)


def test_a_signal_stands_to_the_right_of_its_track_and_in_order():
    schematic = Schematic(layouts.read(files.read("example:loop")))
    west, main = anchor(schematic, "border", "West"), anchor(schematic, "point", "1")
    home, starter = anchor(schematic, "signal", "A"), anchor(schematic, "signal", "K1")
    assert west[0] < home[0] < main[0] < starter[0]
    assert starter[1] < main[1] < home[1]


def test_a_turnout_with_two_drives_bears_both_names_the_western_first():
    text = """border A draw {west} 0\nborder B\nborder C draw {east} 0\nborder D\nslip 3 double
              track a from A to 3.a1 length 90\ntrack b from B to 3.a2 length 90
              track c from 3.b1 to C length 90\ntrack d from 3.b2 to D length 90"""
    for west, east, label in ((0, 180, "3a/3b"), (180, 0, "3b/3a")):
        schematic = checked(layout_of(text.format(west=west, east=east)))
        assert [figure.label.text for figure in schematic.figures if figure.kind == "point"] == [label]


def test_the_last_metre_before_a_toe_is_not_hidden_by_the_blades():
    schematic = Schematic(layouts.read(files.read("example:loop")))
    (blades,) = next(figure.parts for figure in schematic.figures if (figure.kind, figure.name) == ("point", "1"))
    assert schematic.atlas.pose("main", 1000, 1).x > blades.box.right


def test_a_road_over_two_tracks_is_one_straight_road():
    assert [figure.name for figure in Schematic(own("yard")).figures if figure.kind == "level-crossing"] == ["Lane"]


def test_the_points_of_a_ladder_lie_on_one_slant():
    schematic = Schematic(own("yard"))
    first, *others = (anchor(schematic, "point", name) for name in "12345")
    assert len({round(math.atan2(y - first[1], x - first[0]), 6) for x, y in others}) == 1


def test_hints_turn_the_drawing_and_spread_its_lanes():
    text = """border A draw 900 3
              border B draw 0 3
              buffer C draw 100 0
              point 1 straight left draw 600 3
              track a from A to 1.tip length 300
              track b from 1.left to B length 600
              track c from 1.right to C length 500"""
    schematic = checked(layout_of(text))
    a, b, c = anchor(schematic, "border", "A"), anchor(schematic, "border", "B"), anchor(schematic, "buffer", "C")
    assert b[0] < c[0] < a[0]
    assert b[1] - c[1] == 3 * 60


def test_names_stay_text():
    text = 'station "</svg>&"\nborder "<script>"\nbuffer "=1+1"\ntrack "a<b" from "<script>" to "=1+1" length 90'
    root = etree.fromstring(draw(layout_of(text)).encode())
    assert {"<script>", "=1+1", "a<b", "</svg>&"} <= {element.text for element in root.iter("{*}text")}
    assert not list(root.iter("{*}script"))


def test_a_layout_that_is_all_bridges_is_refused():
    with pytest.raises(LimitError, match="pass over each other more than 500 times"):
        draw(layout_of(knot(1, size=250)))
