import random
from dataclasses import replace

import pytest

import lockwright
from lockwright.model.difference import EFFECTS
from lockwright.model.layout import Port
from support import generated, layout_of
from support.stated import LOOP, WYE


def renumbered(layout, seed):
    """The layout with the names of its points, of its signals and of its tracks shuffled."""
    chance = random.Random(seed)

    def shuffled(elements):
        names = [element.name for element in elements]
        return dict(zip(names, chance.sample(names, len(names)), strict=True))

    points, signals = shuffled([n for n in layout.nodes if n.kind == "point"]), shuffled(list(layout.signals))
    tracks = shuffled(layout.tracks)

    def track(old):
        start, end = (Port(points.get(port.node, port.node), port.name) for port in (old.start, old.end))
        posts = tuple(replace(signal, name=signals[signal.name]) for signal in old.signals)
        return replace(old, name=tracks[old.name], start=start, end=end, signals=posts)

    nodes = tuple(replace(node, name=points.get(node.name, node.name)) for node in layout.nodes)
    renames = {("point", *pair) for pair in points.items()} | {("signal", *pair) for pair in signals.items()}
    return replace(layout, nodes=nodes, tracks=tuple(map(track, layout.tracks))), {r for r in renames if r[1] != r[2]}


def renames(difference):
    return {(r.kind, r.old, r.new) for r in difference.renames if r.kind in ("point", "signal")}


def changes(old, new):
    difference = lockwright.diff(layout_of(old), layout_of(new))
    return [(c.effect, c.action, c.subject, c.name, *c.details) for c in difference.changes]


def test_a_track_that_is_turned_round_is_no_change():
    turned = LOOP.replace("from 2.tip to East", "from East to 2.tip").replace(
        "B at 300 main backward", "B at 600 main forward"
    )
    turned = (
        turned.replace("detector at 300", "detector at 600")
        .replace("W2 at 100", "W2 at 800")
        .replace("LE at 800", "LE at 100")
    )
    assert not lockwright.diff(layout_of(LOOP), layout_of(turned))


@pytest.mark.parametrize(("seed", "plans_only"), [(1, False), (2, True)])
def test_renumbering_shows_as_renames_and_nothing_else(seed, plans_only):
    old = layout_of(generated("tangle", seed, 3, 5))
    new, expected = renumbered(old, seed)
    if plans_only:
        old, new = map(lockwright.plan, (old, new))
        named = {name for route in old.routes for name in (route.start, route.destination, *route.flank.signals)}
        expected = {(kind, was, now) for kind, was, now in expected if kind == "point" or was in named}
    difference = lockwright.diff(old, new)
    assert difference.changes == ()
    assert renames(difference) == expected


def test_names_break_the_tie_in_a_symmetric_station():
    station = LOOP.replace("point 2 straight right", "point 2 straight left").replace("2.right", "2.x")
    station = station.replace("2.left", "2.right").replace("2.x", "2.left")
    difference = lockwright.diff(layout_of(station), layout_of(station.replace("signal A ", "signal Z ")))
    assert (renames(difference), difference.changes) == ({("signal", "A", "Z")}, ())
    assert difference.routes == {"A-V1": "Z-V1", "A-V2": "Z-V2"}


def test_a_change_is_seen_through_a_renumbering():
    moved = layout_of(LOOP.replace("at 635", "at 590"))
    new, expected = renumbered(moved, 5)
    difference = lockwright.diff(layout_of(LOOP), new)
    assert renames(difference) == expected
    assert len(difference.changes) == len(lockwright.diff(layout_of(LOOP), moved).changes)


def test_what_became_less_restrictive_comes_first():
    found = changes(LOOP, LOOP.replace("at 635", "at 590"))
    assert ("less restrictive", "removed", "conflict", "A-V1 and V2-East (short regime)") in found
    assert [effect for effect, *_ in found] == sorted((effect for effect, *_ in found), key=EFFECTS.index)
    assert ("neutral", "changed", "layout", "signal V1", "distance to the end of its track 65 m → 110 m") in found


def test_the_other_way_round_it_is_more_restrictive():
    found = changes(LOOP.replace("at 635", "at 590"), LOOP)
    assert ("more restrictive", "added", "conflict", "A-V1 and V2-East (short regime)") in found


def test_a_signal_that_goes_takes_its_routes_and_its_protection():
    found = changes(WYE, WYE.replace("signal S at 70 main backward", ""))
    assert ("more restrictive", "removed", "route", "S-NW", "over 3 right and 1 right") in found
    assert ("neutral", "removed", "layout", "signal S") in found
    assert found[0][:3] == ("less restrictive", "changed", "route")
    assert "no longer holds signal S as a fallback" in found[0]


def test_a_route_stays_itself_when_a_point_is_laid_into_it():
    spur = "point 9 straight left\nbuffer Dock\ntrack dock from 9.right to Dock length 80\n"
    spur += "track far from 9.left to East length 99"
    found = changes(LOOP, LOOP.replace("2.tip to East", "2.tip to 9.tip") + spur)
    assert any(
        change[1:4] == ("changed", "route", "V1-East") and "now locks point 9 left" in change for change in found
    )
    assert ("less restrictive", "added", "route", "V1-Dock", "over 2 right and 9 right") in found
    assert not [change for change in found if change[1] == "removed"]


def test_a_relaxation_is_less_restrictive(tmp_path):
    (tmp_path / "own.rules").write_text('overlap at V2 length 30 m because "trial"')
    layout = layout_of(LOOP)
    difference = lockwright.diff(lockwright.plan(layout), lockwright.plan(layout, rules=tmp_path / "own.rules"))
    assert [(c.effect, c.subject) for c in difference.changes] == [
        ("less restrictive", "relaxation"),
        ("less restrictive", "overlap"),
    ]
    assert difference.changes[1].details == ("length 50 → 30 m",)
