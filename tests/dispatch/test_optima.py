"""Optima worked out on paper, on the loop that conftest.py describes. Times are seconds after 8:00."""

import pytest

from lockwright.model.errors import InputError


def test_a_train_alone_takes_the_default_routes_on_time(paper):
    result = paper.solve(paper.train("up", "W", "E", 0, 160))
    assert paper.routes(result) == {"up": ["A-V1", "V1-E"]}
    assert result.plan[0].exits == paper.eight + 160


def test_a_train_with_time_to_spare_makes_no_detour(paper):
    assert paper.routes(paper.solve(paper.train("up", "W", "E", 0, 900))) == {"up": ["A-V1", "V1-E"]}


@pytest.mark.parametrize(("delay", "exits"), [(300, 460), (-300, 160)])
def test_delay_brought_in_is_not_secondary_and_no_train_is_early(paper, delay, exits):
    result = paper.solve(paper.train("up", "W", "E", 0, 160, delay_s=delay))
    assert (result.plan[0].exits - paper.eight, result.secondary_delays) == (exits, {"up": 0})


def test_crossing_on_a_single_line(paper):
    # One takes the loop, which costs 40 s. Its tail leaves the points at 80, so the other, ready at 95, goes at 100.
    result = paper.solve(paper.train("up", "W", "E", 0, 160), paper.train("down", "E", "W", 0, 160))
    assert sorted(result.secondary_delays.values()) == [5, 40]
    assert result.outcome.bound[:2] == (40, 45)
    # On the main track alone, the second waits outside until the first has left: 160 + 5 + 20.
    assert result.outcome.first_come[:2] == (185, 185)


def test_overtaking(paper):
    # The fast train leaves at 290 and its tail at 295. The slow one then needs 315 + 130, against its 380.
    # Staying behind would cost the fast one 125.
    result = paper.solve(paper.train("slow", "W", "E", 0, 380, speed_kmh=36), paper.train("fast", "W", "E", 130, 290))
    assert result.secondary_delays == {"slow": 65, "fast": 0}
    assert paper.routes(result) == {"slow": ["A-V2", "V2-E"], "fast": ["A-V1", "V1-E"]}


@pytest.mark.parametrize(("first", "waits"), [("slow", "fast"), ("fast", "slow")])
def test_priority_decides_between_equal_losses(paper, first, waits):
    # Whichever gives way loses 125 s.
    priorities = {first: 3, waits: 2}
    result = paper.solve(
        paper.train("slow", "W", "E", 0, 320, speed_kmh=36, priority=priorities["slow"]),
        paper.train("fast", "W", "E", 130, 290, priority=priorities["fast"]),
    )
    assert result.secondary_delays == {first: 0, waits: 125}
    assert result.outcome.score[:2] == (250, 250)


def test_the_largest_delay_counts_before_the_sum(paper):
    # At the signals, with long overlaps: the main track first gives 185 + 220, the loop first 215 + 215.
    result = paper.solve(paper.train("up", "A", "E", 0, 110), paper.train("down", "B", "W", 0, 110), regime="long")
    assert result.outcome.score[:2] == (215, 430)


@pytest.mark.parametrize(("platforms", "platform", "delay"), [("P1 P2", "P2", 40), ("P1", "P1", 585)])
def test_reroute_to_another_platform(paper, platforms, platform, delay):
    # The loop costs 40 s. P1 is left at 615, so the stopper passes A at 635 and needs 110 + 30 s more, against its 190.
    result = paper.solve(
        paper.train("parked", "P1", "E", 600, 675),
        paper.train("stopper", "W", "E", 0, 190, stop="Paper", platforms=platforms, dwell_s=30),
    )
    assert result.secondary_delays == {"parked": 0, "stopper": delay}
    assert [visit.platform for visit in result.visits(result.plan[1])] == [platform]
    assert result.outcome.first_come.worst == 585


@pytest.mark.parametrize(("length", "delay"), [(600, 0), (700, 275)])
def test_a_long_train_holds_the_section_behind_it(paper, length, delay):
    # T1 is 600 m long. At 700 m the tail bars the points, and leaves the area at 500. Then 520 + 65 - 310.
    result = paper.solve(
        paper.train("long", "V1", "E", 400, 465, length_m=length), paper.train("up", "W", "E", 110, 310)
    )
    assert result.secondary_delays == {"long": 0, "up": delay}


@pytest.mark.parametrize(
    ("regime", "rules", "delays"),
    [
        ("short", "", [5, 40]),
        # The first is in the loop at 80. Its overlap lapses at 200, so the other passes its signal at 215.
        ("long", "", [215, 215]),
        ("long", 'set overlap.release = 60 s because "test"', [155, 155]),
    ],
)
def test_an_overlap_delays_the_opposing_entry(paper, regime, rules, delays):
    trains = paper.train("up", "A", "E", 0, 110), paper.train("down", "B", "W", 0, 110)
    assert sorted(paper.solve(*trains, regime=regime, rules=rules).secondary_delays.values()) == delays


def test_the_overlap_lapses_while_the_train_stands_at_the_platform(paper):
    # "up" stops at P1 at 35. Its overlap lapses at 155, and "down" takes the loop at 170: 170 + 150 - 210.
    # With "down" first, "up" would lose far more.
    result = paper.solve(
        paper.train("up", "A", "E", 0, 475, stop="P1", dwell_s=365),
        paper.train("down", "B", "W", 100, 210),
        regime="long",
    )
    assert result.secondary_delays == {"up": 0, "down": 110}


def test_an_exclusion_by_statement_holds_until_the_first_train_is_in(paper):
    # Main track first: in at 45, the other enters at 65 and is out 105 late; its tail frees W2 for 115: 70 late.
    # Loop first: in at 80, the other enters at 100 and is out 100 late; its tail frees W2 for 140: 100 late.
    rules = "exclude routes from A with routes from B"
    result = paper.solve(paper.train("up", "A", "E", 0, 110), paper.train("down", "B", "W", 0, 110), rules=rules)
    assert result.secondary_delays == {"up": 100, "down": 100}


def test_turnaround(paper):
    # In at 85 + 60, out at 145 + 120, and 75 s to the border.
    result = paper.solve(
        paper.train("in", "W", "P1 P2", 0, 85, delay_s=60),
        paper.train("out", "", "W", 200, 275, formed_from="in", form_time_s=120),
    )
    assert result.secondary_delays == {"in": 0, "out": 65}
    assert paper.routes(result) == {"in": ["A-V1"], "out": ["K1-W"]}


def test_a_turning_train_keeps_its_platform_throughout(paper):
    result = paper.solve(
        paper.train("in", "W", "P1", 0, 85),
        paper.train("out", "P1", "W", 900, 975, formed_from="in"),
        paper.train("through", "E", "W", 300, 460),
    )
    assert result.secondary_delays == {"in": 0, "out": 0, "through": 40}


def test_join(paper):
    # One is in at 85. The other may then pass its signal at 105 and is in at 140. The joined train leaves at 200.
    result = paper.solve(
        paper.train("a", "W", "P1 P2", 0, 85),
        paper.train("b", "E", "P1 P2", 0, 85, priority=2),
        paper.train("ab", "", "E", 145, 220, length_m=200, formed_from="a + b", form_time_s=60),
    )
    assert result.secondary_delays == {"a": 55, "b": 0, "ab": 55}


def test_split(paper):
    # Both are ready at 145. The first is out at 220 and its tail at 225, so the second passes V1 at 245.
    result = paper.solve(
        paper.train("ab", "W", "P1", 0, 85, length_m=200),
        paper.train("a", "", "E", 145, 220, formed_from="ab", form_time_s=60),
        paper.train("b", "", "E", 145, 220, formed_from="ab", form_time_s=60, priority=2),
    )
    assert result.secondary_delays == {"ab": 0, "a": 90, "b": 0}


def test_connection(paper):
    # The feeder is at P2 at 100 + 110. The other leaves P1 60 s later and needs 75 s, against its 190.
    result = paper.solve(
        paper.train("feeder", "E", "W", 0, 200, delay_s=100, stop="Paper", platforms="P2"),
        paper.train("up", "W", "E", 0, 190, stop="Paper", platforms="P1", waits_for="feeder", change_time_s=60),
    )
    assert result.secondary_delays == {"feeder": 0, "up": 155}


def test_two_trains_may_wait_for_each_other(paper):
    # They are in at 85 and 110, so they leave at 170 and 145, with 75 and 90 s to go.
    result = paper.solve(
        paper.train("up", "W", "E", 0, 200, stop="Paper", platforms="P1", waits_for="down", change_time_s=60),
        paper.train("down", "E", "W", 0, 200, stop="Paper", platforms="P2", waits_for="up", change_time_s=60),
    )
    assert result.secondary_delays == {"up": 45, "down": 35}
    assert result.outcome.first_come[:2] == (45, 80)


def test_closed_track_is_avoided(paper):
    result = paper.solve(paper.train("up", "W", "E", 0, 160), rules='close track main because "works"')
    assert (paper.routes(result), result.secondary_delays) == ({"up": ["A-V2", "V2-E"]}, {"up": 40})


def test_a_route_against_the_trains_own_overlap_waits_for_the_timer(paper):
    # The overlap may only run straight on, so the branch can be set at 25 + 120, passed at 160 and left at 190.
    fork = """
        station "Fork" speed 72
        border W
        border Straight
        border Branch
        point 1 straight left diverging 72
        track a from W to 1.tip length 1100
          signal A at 500 main forward
          signal V at 1000 main forward
        track b from 1.left to Straight length 500
        track c from 1.right to Branch length 500
    """
    rules = "set overlap.type = route\noverlap at V not via point 1 right"
    result = paper.solve(paper.train("up", "A", "Branch", 0, 55), layout=fork, rules=rules, regime="long")
    assert result.secondary_delays == {"up": 135}


def test_a_train_does_not_circle_on_a_ring(paper):
    ring = """
        station "Ring" speed 72
        border W
        border E
        point 1 straight left diverging 72
        point 2 straight left diverging 72
        track in from W to 1.left length 600
          signal A at 500 main forward
        track common from 1.tip to 2.tip length 600
          signal B at 300 main forward
        track out from 2.left to E length 400
        track back from 2.right to 1.right length 2000
          signal C at 1000 main forward
          signal Guard at 100 main backward
    """
    direct = paper.solve(paper.train("up", "W", "E", 0, 80), layout=ring)
    assert (paper.routes(direct), direct.secondary_delays) == ({"up": ["A-B", "B-E"]}, {"up": 0})
    once_round = paper.solve(paper.train("up", "W", "E", 0, 80, stop="C"), layout=ring)
    assert paper.routes(once_round) == {"up": ["A-B", "B-C", "C-B", "B-E"]}
    assert once_round.secondary_delays == {"up": (2000 + 600) // 20}
    # Without the guard, B-E needs point 1 for its flank, and the train that waits at B still holds that the other way.
    with pytest.raises(InputError, match="up has no way from C to E"):
        paper.solve(paper.train("up", "W", "E", 0, 80, stop="C"), layout=ring.replace("signal Guard", "#"))


def test_parts_that_stop_in_their_berth_before_they_join(paper):
    # The first is at P1 after 85 s, stands 30 s and draws up to V1 at 125 s. Only then may the second be let in: it
    # passes A 20 s later, and needs 45 s and its own stop of 30 s.
    first = paper.train("first", "W", "V1", 0, 125, stop="P1", dwell_s=30, priority=9)
    second = paper.train("second", "W", "V1", 80, 205, stop="P1", dwell_s=30)
    joined = paper.train("joined", "", "E", 600, 665, length_m=200, formed_from="first second")
    assert paper.solve(first, second, joined).secondary_delays == {"first": 0, "second": 15, "joined": 0}
