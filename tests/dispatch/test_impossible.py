"""A timetable that cannot be run gets the trains and the place that make it so."""

import pytest

from lockwright.model.errors import InputError


@pytest.fixture
def refusal(paper):
    def refuse(*trains, **railway):
        with pytest.raises(InputError) as caught:
            paper.solve(*trains, **railway)
        return str(caught.value)

    return refuse


def test_two_trains_on_one_track(paper, refusal):
    trains = paper.train("a", "P1", "E", 0, 75), paper.train("c", "W", "E", 0, 160), paper.train("b", "K1", "W", 0, 65)
    message = refusal(*trains)
    assert "the timetable is impossible: a and b block each other at T1," in message
    assert "a stands at P1 from the outset. b stands at K1 from the outset." in message


def test_trains_that_face_each_other_with_the_loop_closed(paper, refusal):
    trains = paper.train("up", "A", "E", 0, 110), paper.train("down", "B", "W", 0, 110)
    assert "up and down block each other at LE, LW and " in refusal(*trains, rules='close track loop because "works"')


def test_two_trains_that_stay_at_one_platform(paper, refusal):
    message = refusal(paper.train("a", "W", "P1", 0, 85), paper.train("b", "W", "P1", 600, 685))
    assert "a and b block each other at T1" in message
    assert "a stays at P1 for good." in message


def test_trains_formed_from_each_other(paper, refusal):
    a, b = paper.train("a", "P1", "V1", 0, 85, formed_from="b"), paper.train("b", "P1", "V1", 0, 85, formed_from="a")
    assert "a and b wait for each other at P1 and V1" in refusal(a, b)


@pytest.mark.parametrize(
    ("cells", "rules", "message"),
    [
        ({"exit": "W"}, "", "a has no way from W to W over the table's train routes"),
        ({"stop": "P1"}, 'close track main because "works"', "a has no way from W to P1"),
        ({}, 'close track west because "works"', "a cannot start from W: the track there is closed"),
        ({}, 'close section LW because "works"', "a cannot start from W: the track there is closed"),
        ({"stop": "Papr"}, "", "Did you mean Paper?"),
        ({"stop": "E"}, "", "E is a border"),
        ({"enter": "Paper"}, "", "a stands in the area, but Paper is more than one place"),
    ],
)
def test_a_train_with_no_way(paper, refusal, cells, rules, message):
    found = refusal(paper.train("a", "W", "E", 0, 160) | cells, rules=rules)
    assert found.startswith("test.csv:2")
    assert message in found


@pytest.mark.parametrize(
    ("arriving", "leaving", "message"),
    [
        ({"exit": "E"}, {}, "out is formed from in, which leaves the area at E"),
        ({}, {"enter": "P2"}, "no track at P1 lets in arrive and out leave"),
        ({}, {"enter": "W", "exit": "E"}, "out comes in at the border W, where it cannot wait for another train"),
        ({"length_m": 650}, {}, "forming out from in takes 650 m, but P1 has 600 m"),
    ],
)
def test_a_turnaround_that_cannot_be_made(paper, refusal, arriving, leaving, message):
    out = paper.train("out", "", "W", 200, 275, formed_from="in")
    assert message in refusal(paper.train("in", "W", "P1", 0, 85) | arriving, out | leaving)
