import pytest

from lockwright.dispatch.traffic import clock, reader
from lockwright.dispatch.traffic.timetable import Handover, Link
from lockwright.formats.files import File
from lockwright.model.errors import InputError

HEADER = "train,enter,exit,enter_time,exit_time,delay,speed_kmh,length_m,priority"


def read(*rows, more="", header=HEADER):
    return reader.read(File("t.csv", "\n".join([header + more, *rows]).encode()))


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        *((typed, "08:05:00") for typed in ("8:05", "08:05", "8.05", "8h05", "0805", "8:05 AM", "08:05:00.000")),
        ("08:05:30", "08:05:30"),
        ("8:05:00 p.m.", "20:05:00"),
        ("12:05 am", "00:05:00"),
        ("24:05", "24:05:00"),
        ("0:05+1", "24:05:00"),
    ],
)
def test_times_of_day(typed, shown):
    assert clock.shown(clock.time_of_day(typed)) == shown


@pytest.mark.parametrize("typed", ["8", "8:5", "8.5", "8:60", "48:00", "13:00 pm", "soon", "-8:05", "0.3368"])
def test_what_is_no_time_of_day(typed):
    assert clock.time_of_day(typed) is None


@pytest.mark.parametrize("typed", ["90", "90 s", "+90s", "1.5 min", '"1,5 min"', "1 min 30 s", "0:01:30", "90.0"])
def test_durations(typed):
    assert read(f"a,W,E,8:00,8:05,{typed},80,100,1").services[0].delay == 90


def test_a_bare_duration_takes_the_unit_of_its_heading_or_gets_a_warning():
    row = "a,W,E,8:00,8:05,5,80,100,1"
    in_minutes = read(row, header=HEADER.replace("delay", "Delay (min)"))
    assert (in_minutes.services[0].delay, in_minutes.warnings) == (300, ())
    assert "column delay are read as seconds" in read(row).warnings[0]


@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_any_separator(separator):
    row = "a,W,E,8:00,8:05,0,80,100,1"
    assert read(row.replace(",", separator), header=HEADER.replace(",", separator)) == read(row)


def test_past_midnight():
    timetable = read(
        "a,W,E,23:58,0:04,0,80,100,1,P1,23:59,0:01", "b,W,E,0:02,0:06,0,80,100,1", more=",stop,arrival,departure"
    )
    a, b = timetable.services
    times = (a.enter_time, a.stops[0].departure, a.exit_time, b.enter_time, b.exit_time)
    assert list(map(clock.shown, times)) == ["23:58:00", "24:01:00", "24:04:00", "24:02:00", "24:06:00"]


def test_a_whole_day_is_not_taken_for_a_night():
    rows = (f"t{hour},W,E,{hour}:00,{hour}:05,0,80,100,1" for hour in (0, 6, 22))
    assert [service.enter_time for service in read(*rows).services] == [0, 6 * 3600, 22 * 3600]


@pytest.mark.parametrize("lead", ["a,,,,,,,,", ",,,,,,,,", "a,W,E,8:00,8:20,0,80,100,1"])
def test_further_rows_add_stops(lead):
    (service,) = read("a,W,E,8:00,8:20,0,80,100,1,X", f"{lead},Y", more=",stop").services
    assert [stop.place for stop in service.stops] == ["X", "Y"]


def test_links_between_trains_with_blanks_in_their_names():
    rows = (
        "R 1,W,P,8:00,8:05,0,80,100,1",
        "R 2,W,P,8:00,8:05,0,80,100,1",
        "R 3,,E,8:10,8:15,0,80,200,1,R 1 + R 2,3 min",
    )
    timetable = read(*rows, more=",formed_from,form_time")
    assert timetable.services[2].formed_from == (Link("R 1", 180), Link("R 2", 180))
    assert timetable.handovers == [Handover(("R 1", "R 2"), ("R 3",))]


@pytest.mark.parametrize(
    ("typed", "names"),
    [("1 2", ["1", "2"]), ("1/2", ["1", "2"]), ("t/1 t/2", ["t/1", "t/2"]), ("Bay 1; 2", ["Bay 1", "2"]), ("", [])],
)
def test_lists_of_names(typed, names):
    assert reader.names_in(typed, {"1", "2", "t/1", "t/2", "Bay 1"}) == names


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "t.csv: the timetable has no trains"),
        (["a,W,E,8:00,8:75,0,80,100,1"], "t.csv:2:12: the column exit_time needs a time of day, not '8:75'"),
        (["a,W,E,8:00,7:55,0,80,100,1"], "the exit_time is earlier than the time before it, 08:00:00"),
        (["a,W,E,8:00,8:05,1:30,80,100,1"], "the column delay needs a duration, not '1:30'"),
        (["a,W,E,8:00,8:05,0,0,100,1"], "the column speed_kmh needs a number from 1 to 1,000, not 0"),
        (["a,W,E,8:00,8:05,0,80,100,1.5"], "the priority must be a whole number"),
        (["a,,E,8:00,8:05,0,80,100,1"], "the column enter is empty"),
        (["a,W,E,8:00,8:05,0,80,100,1", "a,W,E,9:00,9:05,0,80,100,1"], "a has another enter_time in line 2"),
        (["a,W,E,8:00,8:05,0,80,100,1"] * 2, "a is already listed in line 2"),
        (["IC 1,W,P,8:00,8:05,0,80,100,1", "b,,E,8:10,8:15,0,80,100,1,IC 11"], "Did you mean IC 1?"),
        (["a,P,E,8:00,8:05,0,80,100,1,a"], "a names itself"),
        ([f"t{n},W,E,8:00,8:05,0,80,100,1" for n in range(1001)], "more than the limit of 1,000 trains"),
    ],
)
def test_bad_timetables(rows, message):
    with pytest.raises(InputError) as caught:
        read(*rows, more=",formed_from")
    assert message in str(caught.value)


def test_a_misspelt_column_is_not_dropped_silently():
    (warning,) = read("a,W,E,8:00,8:05,0,80,100,1", header=HEADER.replace("priority", "priorty")).warnings
    assert warning == "t.csv:1: the column priorty is ignored. Did you mean priority?"
