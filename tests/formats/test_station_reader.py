import pytest

import lockwright
from lockwright.formats import layouts
from lockwright.formats.files import File
from lockwright.model.layout import Port
from lockwright.survey.site import Site
from support import layout_of

CLEAN = """station "Kőbánya felső" speed 80
border W
buffer Ütköző
track t from W to Ütköző length 600.5
  signal A at 300 main forward
  detector at 300
"""


def refusal(text):
    with pytest.raises(lockwright.Error) as caught:
        Site(layout_of(text))
    return str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1250"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_any_encoding_and_line_end(encoding, newline):
    assert layouts.read(File("x", CLEAN.replace("\n", newline).encode(encoding))) == layout_of(CLEAN)


def test_a_nordic_code_page_is_told_from_a_hungarian_one(caplog):
    text = CLEAN.replace("Kőbánya felső", "Tønsberg").replace("Ütköző", "Ås")
    assert layouts.read(File("x", text.encode("cp1252"))).name == "Tønsberg"
    assert "read as Windows-1252" in caplog.text


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("  ", "\t"),
        (" at ", "\u00a0AT  "),
        ("track t from W to", "TRACK t From W TO"),
        ("600.5", "600,5"),
        ('"Kőbánya felső"', "„Kőbánya felső”"),
        ("ő", "o\u030b"),
        ("main forward", "forward main # the entry"),
    ],
)
def test_as_people_type(old, new):
    assert layout_of(CLEAN.replace(old, new)) == layout_of(CLEAN)


def test_defaults_and_dotted_names():
    layout = layout_of("""
        point "1.a" straight left
        border 2.b
        border L
        border R
        track t from 2.b to "1.a".tip length 1
        track l from 1.a.LEFT to L length 1
        track r from 1.a.right to R length 1
    """)
    assert (layout.speed, layout.nodes[0].diverging, layout.nodes[0].clearance) == (120, 40, 45)
    assert [(track.start, track.end) for track in layout.tracks][:2] == [
        (Port("2.b"), Port("1.a", "tip")),
        (Port("1.a", "left"), Port("L")),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("600.5", "1,200", "test.station:4:33: 1,200 is ambiguous"),
        ("600.5", "long", "test.station:4:33: expected a number, not long"),
        ("600.5", "-5", "test.station:4:7: the length of track t must be from 0"),
        ("600.5", "1" + "0" * 400, "test.station:4:33: the number is larger than the limit"),
        (" length 600.5", "", "test.station:4:7: track t lacks `length METRES`"),
        ("600.5", "600 length 5", "test.station:4:37: length is given twice"),
        ("main forward", "main", "test.station:5:10: signal A lacks its direction"),
        ("main forward", "forward", "test.station:5:10: signal A lacks its kind"),
        ("main forward", "main forward backward", "test.station:5:32: signal A cannot be both forward and backward"),
        ("detector", "detectors", "test.station:6:3: unexpected detectors"),
        ("A at 300", "A at 700", "test.station:5:10: signal A at 700 m is off track t, which is 600.5 m long"),
        ("from W", "from w", "test.station:2:8: no track is joined to border W"),
        (
            "border W",
            "detector at 3\nborder W",
            "test.station:2: this lies on a track, so it must follow a track statement",
        ),
        ("border W", "station Again\nborder W", "test.station:2:9: the station is already named on line 1"),
        (
            "  detector at 300",
            "  detector at 300\n  section T at 300",
            "test.station:7:11: section T is placed on a detector",
        ),
        ("  detector at 300", "  section T at 1\n  section U at 2", "test.station:7:11: T and U name the same section"),
    ],
)
def test_mistakes(old, new, message):
    assert refusal(CLEAN.replace(old, new)).startswith(message)


def test_all_mistakes_come_in_one_run():
    assert refusal(CLEAN + "pont 1\nborder\n").count("^") == 2


def test_a_point_with_no_straight_leg_is_noted():
    legs = "".join(
        f"border {port}\ntrack {port} from {port} to 1.{port} length 9\n" for port in ("tip", "left", "right")
    )
    assert "taken as symmetric" in layout_of(f"point 1\n{legs}").notes[0]
    assert layout_of(f"point 1 symmetric\n{legs}").notes == ()


def test_section_names_do_not_change_with_an_unrelated_part():
    more = "border X\nborder Y\ntrack a from X to Y length 90\ndetector at 9\n"
    assert Site(layout_of(more + CLEAN)).sections.pieces["t"] == Site(layout_of(CLEAN)).sections.pieces["t"]
