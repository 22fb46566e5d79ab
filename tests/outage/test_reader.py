import pytest

from lockwright import outage
from lockwright.formats.files import File
from lockwright.model.errors import InputError, LimitError
from lockwright.outage import reader
from support import shared

HEADER = "from,to,length_km,speed_kmh,from_side,to_side\n"
REGISTER = '"source","target","sectionlength"\n'


def load(text, **others):
    given = {
        key: File(f"{key}.csv", value.encode()) if isinstance(value, str) else value for key, value in others.items()
    }
    return outage.load(File("net.csv", text.encode()), **given)


def sides_at(network, station):
    return [line.sides[line.stations.index(station)] for line in network.lines if station in line.stations]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,C,,80", "net.csv:3: the column length_km is empty"),
        ("B,C,0,80", "net.csv:3:5: the length must be above 0"),
        ("B,C,-2,80", "net.csv:3:5: the length must be above 0"),
        ("B,C,2,0", "net.csv:3:7: the speed must be from 1 to 1,000 km/h, not 0"),
        ("B,C,2,", "net.csv:3: the speed is missing"),
        ("B,C,2,80,north,a", "net.csv:3:10: the side 'north' is unknown"),
        ("B,C,2,80,,a", "net.csv:3: the side at B is missing"),
        (",C,2,80", "net.csv:3: the column from is empty"),
    ],
)
def test_a_bad_row_is_reported_with_its_line(row, message):
    with pytest.raises(InputError) as caught:
        load(f"{HEADER}A,B,1,80,a,b\n{row}\n")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "others", "message"),
    [
        (HEADER, {}, "no lines below the header"),
        (REGISTER + "A,B,1", {}, "--speeds FILE"),
        (REGISTER + "A,B,1", {"speeds": "from,to,speed_kmh\nX,Y,80"}, "none of these speeds"),
        (HEADER + "A,B,1,80", {"places": "id,lat,lon\nX,1,1"}, "none of these places"),
        (HEADER + "A,B,1,80", {"places": "id,lat,lon\nA,91,1"}, "places.csv:2:3: the latitude must be"),
        (HEADER + "A,B,1,80", {"places": "id,lat,lon\nA,1,1\nA,2,1"}, "places.csv:3:1: A is listed above"),
        (HEADER + "A,B,1,80", {"reversal": float("nan")}, "the reversal time must be"),
        (HEADER + "A,B,1,80", {"default_speed": 0}, "the default speed must be"),
    ],
)
def test_inputs_that_cannot_be_used(text, others, message):
    with pytest.raises(InputError, match=message):
        load(text, **others)


def test_too_many_stations_are_refused(monkeypatch):
    monkeypatch.setattr(reader, "MAX_STATIONS", 2)
    with pytest.raises(LimitError, match="limit of 2 stations"):
        load(HEADER + "A,B,1,80\nB,C,1,80")


def test_equal_rows_are_parallel_lines_but_repeats_in_the_register():
    assert load(HEADER + "A,B,1,80\nB,A,1,80").names == ("A", "B", "A-B#1", "B-A#2")
    register = load(REGISTER + '"A  ","B",1\nB,A,1\nA,B,2', default_speed=80)
    assert [line.length for line in register.lines] == [1, 2]
    assert register.notes[0].startswith("net.csv, line 3: the same section is listed above")


def test_every_assumed_speed_is_named():
    speeds = "source,target,sectionspeed\nB,A,100\nA,B,60\nB,C,120\nC,D,0.0"
    network = load(REGISTER + "A,B,1\nB,C,1\nC,D,1\nD,E,1", speeds=speeds, reversal=0)
    assert [(line.speed, line.speed_assumed) for line in network.lines] == [
        (60, False),
        (120, False),
        *[(90, True)] * 2,
    ]
    assert network.notes == (
        "speeds.csv, line 5: the speed is 0 or empty, and is not used.",
        "net.csv, line 2: speeds.csv gives several speeds; the lowest is used.",
        "net.csv, lines 4 and 5: no speed is given; 90 km/h is assumed, the median of the others. "
        "Choose another with --default-speed.",
    )


def test_without_sides_or_places_it_says_that_reversing_is_free():
    assert load(HEADER + "A,B,1,80").notes[0].startswith("No reversal time is charged")


STAR = HEADER + "W,J,9,80\nJ,NE,9,80\nJ,SE,9,80\n"


@pytest.mark.parametrize(
    ("places", "sides"),
    [
        ("J,50,5\nW,50,4.9\nNE,50.03,5.1\nSE,49.97,5.1", "abb"),
        ("J,50,5\nW,49.9,4.99\nNE,50.1,5.05\nSE,49.9,5.02", "aba"),
        ("J,50,179.99\nW,50,179.9\nNE,50.03,-179.9\nSE,49.97,-179.9", "abb"),
    ],
)
def test_sides_follow_the_bearings(places, sides):
    assert sides_at(load(STAR, places=f"name,latitude,longitude\n{places}"), "J") == list(sides)


def test_a_bearing_looks_past_a_station_without_a_position():
    places = "name,latitude,longitude\nJ,50,5\nW,50,4.9\nNE,50.03,5.1\n"
    assert sides_at(load(STAR + "SE,Far,9,80", places=places + "Far,49.9,5.2"), "J") == ["a", "b", "b"]
    network = load(STAR, places=places)
    assert sides_at(network, "J") == [None] * 3
    assert "No reversal time is charged at 2 stations with unknown sides: J and SE." in network.notes


def test_a_planned_line_keeps_to_the_sides_that_are_given():
    places = "name,latitude,longitude\nJ,50,5\nW,50,4.9\nE,50,5.1\nNE,50.03,5.1"
    today = load(HEADER + "W,J,9,80,a,b\nJ,E,9,80,a,b", places=places)
    assert sides_at(outage.extend(today, File("plan.csv", f"{HEADER}J,NE,9,80".encode())), "J") == ["b", "a", "a"]


def test_a_position_with_swapped_coordinates_is_left_out():
    network = load(STAR, places="name,latitude,longitude\nJ,50,5\nW,4.9,50\nNE,50.03,5.1\nSE,49.97,5.1")
    assert "W" not in network.places
    assert "The position of W is too far" in network.notes[0]


def test_elements_are_found_by_name_or_label_in_either_order():
    network = load(HEADER + "A-1,B,1,80\nB,C,1,80\nB,C,2,80", places="id,name,lat,lon\nB,Bree,1,1")
    assert [network.find(name) for name in ("A-1", "bree", "B - A-1", "Bree-A-1", "C-B#2")] == [0, 1, 3, 3, 5]
    with pytest.raises(InputError, match="Write B-C#1 or B-C#2"):
        network.find("B-C")
    with pytest.raises(InputError, match="Did you mean Bree"):
        network.find("Brie")


@pytest.mark.parametrize(
    ("country", "stations", "sections", "assumed"),
    [("LU", 95, 99, 0), ("NL", 354, 411, 0), ("DK", 347, 352, 107), ("BE", 1248, 1537, 0), ("DE", 7925, 8964, 1)],
)
def test_the_register_loads_as_it_is(country, stations, sections, assumed):
    folder = shared("data/network")
    network = outage.load(
        folder / f"SECTION_{country}.csv",
        speeds=folder / f"SECTION_{country}_speed.csv",
        places=folder / f"OperationPoint_{country}.csv",
    )
    assert (len(network.stations), len(network.lines)) == (stations, sections)
    assert sum(line.speed_assumed for line in network.lines) == assumed
