from itertools import product

import pytest
from formats.foreign.reading import leads_there, load, neighbours, node, noted, refusal, table_of, track

from lockwright.model.layout import Zone
from lockwright.model.table import Flank


def relation(a, b, navigability="Both"):
    """`a` and `b` are a net element's one-letter id and its end, such as `w1`."""
    return f"""<netRelation id="{a[0]}{b[0]}" positionOnA="{a[1]}" positionOnB="{b[1]}" navigability="{navigability}">
      <elementA ref="{a[0]}"/><elementB ref="{b[0]}"/></netRelation>"""


def spot(tag, id, element, place, attributes="", children=""):
    location = f'<spotLocation netElementRef="{element}" {place}/>'
    return f'<group><{tag} id="{id}" {attributes}>{location}{children}</{tag}></group>'


def railml(elements, relations="", things="", assets="", more=""):
    if not elements.startswith("<"):
        elements = "".join(f'<netElement id="{id}" length="400"/>' for id in elements)
    return f"""<railML xmlns="https://www.railml.org/schemas/3.1" version="3.1"><infrastructure><topology>
      <netElements>{elements}</netElements><netRelations>{relations}</netRelations></topology>{more}
      <functionalInfrastructure>{things}</functionalInfrastructure></infrastructure>
      <interlocking><assetsForIL>{assets}</assetsForIL></interlocking></railML>"""


def signal(id, element, at, direction="normal"):
    return spot("signalIS", id, element, f'pos="{at}" applicationDirection="{direction}"')


def asset(tag, id, ref, attributes="", children=""):
    return f'<{tag} id="{id}" {attributes}><refersTo ref="{ref}"/>{children}</{tag}>'


def switch(id, left, right, radii=(0, 300)):
    return f"""<switchesIS><switchIS id="sw{id}"><name name="{id}"/>
      <leftBranch netRelationRef="{left}" radius="{radii[0]}" branchingSpeed="100"/>
      <rightBranch netRelationRef="{right}" radius="{radii[1]}" branchingSpeed="60"/></switchIS></switchesIS>"""


def setting(tag, id, leg):
    return f'<{tag} inPosition="{leg}"><refersToSwitch ref="{id}"/></{tag}>'


def demand(tag, id, leg, attributes=""):
    return f"<{tag} {attributes}>{setting('relatedSwitchAndPosition', id, leg)}</{tag}>"


def route(id, start, end, body="", exit=""):
    return f"""<routes><route id="{id}">{body}<routeEntry><refersTo ref="{start}"/></routeEntry>
      <routeExit><refersTo ref="{end}"/>{exit}</routeExit></route></routes>"""


FORK = relation("w1", "l0") + relation("w1", "r0") + relation("l0", "r0", "None")
# Point 1 parts w into l and r. Point 2 joins r, on its right leg, and s, and leads to e.
CROSSOVER = FORK + relation("e0", "r1") + relation("e0", "s1")
EQUIPMENT = (
    switch(1, "wl", "wr")
    + switch(2, "es", "er")
    + signal("A", "w", 100)
    + signal("V", "l", 300)
    + signal("S", "s", 300)
    + spot("derailerIS", "Vs", "s", 'pos="320" applicationDirection="normal"')
    + spot("trainDetectionElement", "d1", "w", 'pos="100"')
    + spot("trainDetectionElement", "d2", "l", 'pos="300"')
    + spot("trainDetectionElement", "d3", "e", 'pos="50"')
    + spot("border", "East", "e", 'intrinsicCoord="1"', 'isOpenEnd="true"')
)
ASSETS = (
    asset("switchIL", "il1", "sw1", 'maxThrowTime="PT7.5S"')
    + asset("switchIL", "il2", "sw2")
    + asset("signalIL", "ilA", "A", 'function="entry"')
    + asset("signalIL", "ilV", "V", 'function="exit"')
    + asset("signalIL", "ilS", "S", 'function="shunting"')
    + asset("derailerIL", "ilVs", "Vs")
    + """<tvdSection id="tvd"><designator entry="W1"/><hasDemarcatingTraindetector ref="d1"/>
      <hasDemarcatingTraindetector ref="d2"/><hasDemarcatingTraindetector ref="d3"/></tvdSection>
      <tvdSection id="nowhere"/><hasAspect id="stop" genericAspect="closed"/>
      <hasRouteType id="shunting" genericRouteType="shunting"/>"""
)


def station(more=""):
    return railml("wlrse", CROSSOVER, EQUIPMENT, ASSETS + more)


def test_points_signals_and_sections():
    layout = load(station())
    assert neighbours(layout, "1") == {"tip": "w/begin", "left": "l/end", "right": "2"}
    assert neighbours(layout, "2") == {"tip": "East", "left": "s/begin", "right": "1"}
    assert (node(layout, "1").straight, node(layout, "1").diverging, node(layout, "1").throw_time) == ("left", 60, 7.5)
    assert {signal.name: signal.roles for signal in layout.signals} == {"A": ("main",), "V": ("main",), "S": ("shunt",)}
    assert [label.name for own in layout.tracks for label in own.sections] == ["W1"]
    assert noted(layout, "their names are not used: nowhere")


def test_a_clearance_point_is_a_mark_and_no_detector():
    mark = spot("trainDetectionElement", "m", "r", 'pos="52"', 'type="clearancePoint"')
    layout = load(railml("wlr", FORK, switch(1, "wl", "wr", radii=(-500, 500)) + mark))
    assert (node(layout, "1").clearance, node(layout, "1").straight) == (52, None)
    assert not track(layout, "r").detectors


def coordinates(kind, first, last):
    marks = (
        f'<intrinsicCoordinate intrinsicCoord="{n}"><{kind} {c}/></intrinsicCoordinate>'
        for n, c in enumerate((first, last))
    )
    return f"<associatedPositioningSystem>{''.join(marks)}</associatedPositioningSystem>"


@pytest.mark.parametrize(
    ("children", "things"),
    [
        (
            coordinates(
                "linearCoordinate", 'positioningSystemRef="km" measure="3.5"', 'positioningSystemRef="km" measure="3"'
            ),
            "",
        ),
        (coordinates("geometricCoordinate", 'x="0" y="0"', 'x="300" y="400"'), ""),
        (
            "",
            '<tracks><track id="t"><linearLocation><associatedNetElement netElementRef="n"/></linearLocation>'
            '<length value="500"/></track></tracks>',
        ),
    ],
    ids=["chainage", "drawing", "track"],
)
def test_a_missing_length_comes_from_elsewhere(children, things):
    things += spot("signalIS", "A", "n", 'intrinsicCoord="0.25" applicationDirection="reverse"')
    system = '<linearPositioningSystem id="km" units="Km"/>'
    (only,) = load(railml(f'<netElement id="n">{children}</netElement>', things=things, more=system)).tracks
    assert (only.length, only.signals[0].at, only.signals[0].direction) == (500, 125, -1)


def test_coarser_levels_are_passed_over():
    elements = """<netElement id="a" length="100"/><netElement id="z"/><netElement id="m">
      <elementCollectionUnordered><elementPart ref="a"/></elementCollectionUnordered></netElement>"""
    level = '<level descriptionLevel="Macro"><networkResource ref="z"/></level>'
    assert [own.name for own in load(railml(elements, relation("m1", "z0"), more=level)).tracks] == ["a"]


def test_a_buffer_ends_its_track_where_it_stands():
    layout = load(
        railml("n", things=spot("bufferStop", "B", "n", 'pos="30"') + signal("A", "n", 100) + signal("Z", "n", 10))
    )
    assert (layout.tracks[0].length, [(signal.name, signal.at) for signal in layout.signals]) == (370, [("A", 70)])
    assert noted(layout, "behind a buffer is left out: Z")


def test_speeds_and_gradients_follow_the_orientation():
    location = """<linearLocation applicationDirection="normal">
      <associatedNetElement netElementRef="n" keepsOrientation="false" posBegin="300" posEnd="100"/></linearLocation>"""
    speeds = f'<speeds><speedSection maxSpeed="70">{location}</speedSection></speeds>'
    (only,) = load(railml("n", things=speeds, more=f'<gradientCurve gradient="8">{location}</gradientCurve>')).tracks
    assert (only.speeds, only.gradients) == ((Zone(70, 100, 300, -1),), (Zone(-8, 100, 300),))


def test_a_diamond_knows_which_tracks_lie_side_by_side():
    relations = relation("a1", "c0") + relation("b0", "d1") + relation("a1", "b0", "None")
    layout = load(railml("abcd", relations, spot("crossing", "X", "a", 'pos="400"')))
    assert neighbours(layout, "X") == {"a1": "a/begin", "a2": "b/end", "b1": "c/end", "b2": "d/begin"}


def slip(curves, more=""):
    """West of the slip, a lies south of b. Straight on, a runs to c and b to d."""
    relations = "".join(relation(f"{run[0]}1", f"{run[1]}0") for run in ("ac", "bd", *curves))
    things = '<switchesIS><switchIS id="X"><straightBranch netRelationRef="ac"/></switchIS></switchesIS>'
    things += signal("a", "a", 10) + signal("b", "b", 10)
    drives = "".join(
        asset(
            "switchIL", id, "X", "", f'<designator entry="{id}"/><branchLeft ref="{left}"/><branchRight ref="{right}"/>'
        )
        for id, left, right in (("west", "a", "b"), ("east", "c", "d"))
    )
    return railml("abcd", relations, things, drives + more)


@pytest.mark.parametrize(("start", "end"), list(product("ab", "cd")))
def test_the_halves_of_a_double_slip(start, end):
    body = setting("facingSwitchInPosition", "east", "left" if end == "c" else "right")
    text = slip(["ad", "bc"], route("r", start, f"{end}/end", body))
    assert node(load(text), "X").half_names == ("west", "east")
    assert leads_there(load(text), table_of(text).routes[0])


@pytest.mark.parametrize(("curve", "leg"), [("ad", "right"), ("bc", "left")])
def test_a_single_slip_on_either_side(curve, leg):
    text = slip([curve], route("r", curve[0], f"{curve[1]}/end", setting("facingSwitchInPosition", "east", leg)))
    assert not node(load(text), "X").double
    assert leads_there(load(text), table_of(text).routes[0])


def test_a_three_way_point_made_of_two_switches():
    layout = load(railml("wlmr", FORK + relation("w1", "m0"), switch(1, "wl", "wm") + switch(2, "wm", "wr")))
    assert neighbours(layout, "1") == {"tip": "w/begin", "left": "l/end", "middle": "m/end", "right": "r/end"}


RELATIONS = f"""
<routeRelation id="guard">{demand("requiredSwitchPosition", "il2", "left", 'mustOrShould="should"')}
  <requiredDerailerPosition><relatedDerailerAndPosition inPosition="derailingPosition"><refersToDerailer ref="ilVs"/>
    </relatedDerailerAndPosition></requiredDerailerPosition>
  <requiredSignalAspect><relatedSignalAndAspect><refersToSignal ref="ilS"/><showsAspect ref="stop"/>
    </relatedSignalAndAspect></requiredSignalAspect>
  <requiredSectionState><relatedSectionAndVacancy inState="vacant"><refersToSection ref="tvd"/>
    </relatedSectionAndVacancy></requiredSectionState></routeRelation>
<routeRelation id="trail">{demand("requiredSwitchPosition", "il2", "right")}</routeRelation>
<overlaps><overlap id="o" length="50">{demand("requiresSwitchInPosition", "il2", "left")}</overlap></overlaps>
<conflictingRoute><refersToRoute ref="r1"/><conflictsWithRoute ref="r2"/></conflictingRoute>"""


def test_routes_with_flanks_overlaps_and_conflicts():
    first = '<designator entry="A-V"/><hasTvdSection ref="tvd"/><additionalRelation ref="guard"/>'
    second = '<hasTvdSection ref="nowhere"/><additionalRelation ref="trail"/><handlesRouteType ref="shunting"/>'
    routes = route(
        "r1", "ilA", "ilV", first + setting("facingSwitchInPosition", "il1", "left"), '<hasOverlap ref="o"/>'
    )
    routes += route("r2", "ilA", "East", second + setting("facingSwitchInPosition", "il1", "right"))
    table = table_of(station(routes + RELATIONS))
    train, shunt = table.routes
    assert (train.id, train.start, train.destination, train.points, train.sections) == (
        "A-V",
        "A",
        "V",
        {"1": "left"},
        ("W1",),
    )
    assert train.flank == Flank({"2": "left"}, ("2",), signals=("S",), derailers=("Vs",), clear=("W1",))
    assert (shunt.kind, list(shunt.points.items()), shunt.flank) == ("shunt", [("1", "right"), ("2", "right")], Flank())
    assert "sections" in shunt.omits
    (overlap,) = table.overlaps
    assert (overlap.signal, overlap.length, overlap.routes) == ("V", 50, ("A-V",))
    assert (overlap.options[0].points, overlap.options[0].flank_points) == ({}, {"2": "left"})
    assert [(conflict.route, conflict.other) for conflict in table.conflicts] == [("A-V", "r2")]
    assert not table.omits & {"trailing points", "flank points", "overlaps", "conflicts"}


def test_a_file_of_facing_points_is_not_blamed_for_the_rest():
    table = table_of(station(route("r", "ilA", "ilV", setting("facingSwitchInPosition", "il1", "left"))))
    assert table.omits >= {"trailing points", "flank points", "flank signals", "overlaps", "conflicts"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (railml('<netElement id="n"/>'), "input:2: netElement n lacks a length"),
        (railml("nn"), "the id n is already used"),
        (railml("n", relation("n1", "x0")), "refers to netElement x, which is not declared"),
        (railml("n", things=signal("A", "x", 1)), "there is no netElement x"),
        (railml("n", things=signal("A", "n", 900)), "900 m is off the track"),
        (railml("n", things=signal("A", "n", 9, "both")), "signalIS A lacks an applicationDirection"),
        (railml("n", things=spot("signalIS", "A", "n", "")), "lacks its position"),
        (railml("n", things=spot("switchIS", "1", "n", 'pos="0"')), "switchIS 1 lacks the net relations"),
        (railml("wlr", FORK.replace("None", "Both")), "makes no point, crossing or slip"),
        (railml("wabcd", "".join(relation("w1", f"{id}0") for id in "abcd")), "more than four track ends"),
        (
            station(route("r", "ilA", "ilV", '<additionalRelation ref="x"/>')),
            "route r refers to x, which is not declared",
        ),
        (station(route("r", "ilA", "ilV", setting("facingSwitchInPosition", "il1", "up"))), "must be left or right"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_are_named(text, message):
    assert message in refusal(text)
