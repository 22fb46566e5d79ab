import pytest
from formats.foreign.reading import leads_there, load, neighbours, node, noted, refusal, table_of, track

from lockwright.model.layout import Zone
from lockwright.survey.site import Site


def line(id, length, begin, end, connections="", elements="", ocs="", start=0):
    return f"""<track id="{id}"><trackTopology>
      <trackBegin pos="{start}">{begin}</trackBegin><trackEnd pos="{start + length}">{end}</trackEnd>
      <connections>{connections}</connections></trackTopology>
      <trackElements>{elements}</trackElements><ocsElements>{ocs}</ocsElements></track>"""


def railml(*tracks, more=""):
    return f"""<railml xmlns="https://www.railml.org/schemas/2018" xmlns:nor="urn:nor">
    <infrastructure><tracks>{"".join(tracks)}</tracks>{more}</infrastructure></railml>"""


def border(id):
    return f'<openEnd id="{id}"/>'


def link(id, ref, more=""):
    return f'<connection id="{id}" ref="{ref}" {more}/>'


def signals(*attributes):
    return f"<signals>{''.join(f'<signal {own}/>' for own in attributes)}</signals>"


def plain(**parts):
    return railml(line("t", 500, border("W"), border("E"), **parts))


def fork(branch='orientation="outgoing" course="left"', switch="", at=400, ocs="", elements="", more=""):
    connection = f'<switch id="sw" name="1" pos="{at}" {switch}>{link("c", "d", branch)}</switch>'
    return railml(
        line("main", 1000, border("W"), border("E"), connection, elements, ocs),
        line("spur", 300, link("d", "c"), '<bufferStop id="B"/>'),
        more=more,
    )


def crossing(type, hand="left", incoming="", outgoing="", more=""):
    links = link("i", "i2", f'orientation="incoming" course="{hand}" {incoming}')
    links += link("o", "o2", f'orientation="outgoing" course="{hand}" {outgoing}')
    ocs = signals('id="A" pos="10" dir="up" type="main"')
    return railml(
        line(
            "main",
            400,
            border("W"),
            border("E"),
            f'<crossing id="X" pos="200" type="{type}">{links}</crossing>',
            "",
            ocs,
        ),
        line("in", 100, border("In"), link("i2", "i")),
        line("out", 100, link("o2", "o"), border("Out")),
        more=more,
    )


def route(body, attributes):
    return f'<nor:routes><nor:route id="r" {attributes}>{body}</nor:route></nor:routes>'


def position(switch, value):
    return f'<nor:switchAndPosition switchRef="{switch}" switchPosition="{value}"/>'


@pytest.mark.parametrize(
    ("branch", "switch", "ports", "straight"),
    [
        ('orientation="outgoing" course="left"', "", {"tip": "W", "left": "B", "right": "E"}, "right"),
        ('orientation="incoming" course="left"', "", {"tip": "E", "left": "B", "right": "W"}, "right"),
        ('orientation="outgoing" course="right"', "", {"tip": "W", "left": "E", "right": "B"}, "left"),
        (
            'orientation="outgoing" course="straight"',
            'trackContinueCourse="left"',
            {"tip": "W", "left": "E", "right": "B"},
            "right",
        ),
    ],
)
def test_a_course_is_seen_from_the_tip(branch, switch, ports, straight):
    layout = load(fork(branch, switch))
    assert neighbours(layout, "1") == ports
    assert node(layout, "1").straight == straight
    assert sorted(track.length for track in layout.tracks) == [300, 400, 600]


def test_what_is_missing_is_assumed_and_said_once():
    layout = load(fork('orientation="outgoing"'))
    assert (node(layout, "1").clearance, node(layout, "1").diverging) == (45, 40)
    for words in ("No clearance mark", "No diverging speed", "to which side", "no gradients", "no speed"):
        assert noted(layout, words)
    given = load(fork('orientation="outgoing" course="left" maxSpeed="60"', 'nor:clearance="52,5"'))
    assert (node(given, "1").clearance, node(given, "1").diverging) == (52.5, 60)
    assert not noted(given, "No clearance mark")


def test_a_switch_on_a_track_end_leaves_no_empty_track():
    switch = f"""<switch id="sw" pos="0">{link("c", "d", 'orientation="outgoing" course="left"')}</switch>"""
    layout = load(
        railml(
            line("before", 100, border("W"), link("a", "b")),
            line("main", 200, link("b", "a"), border("E"), switch),
            line("spur", 300, border("B"), link("d", "c")),
        )
    )
    assert {track.name: track.length for track in layout.tracks} == {"before": 100, "main": 200, "spur": 300}
    assert neighbours(layout, "sw") == {"tip": "W", "left": "B", "right": "E"}


@pytest.mark.parametrize(("orientation", "holder"), [("outgoing", "main-1"), ("incoming", "main-2")])
def test_a_signal_at_a_toe_stands_on_the_side_of_the_tip(orientation, holder):
    ocs = signals('id="A" pos="400" dir="up" type="main"')
    assert track(load(fork(f'orientation="{orientation}" course="left"', ocs=ocs)), holder).signals


def test_signals_keep_unique_names_and_their_roles():
    layout = load(
        plain(
            ocs=signals(
                'id="s1" name="Hs." pos="10" dir="up" type="combined"',
                'id="s2" name="Hs." pos="20" dir="down" type="shunting"',
                'id="s3" name=" Av &quot;1&quot;&#10;" pos="30" dir="up" type="distant"',
                'id="s4" name="E" pos="40" dir="up" function="home"',
                'id="board" pos="50" dir="up"',
                'id="s1" pos="60" dir="up" type="repeater"',
            )
        )
    )
    assert [(signal.name, signal.direction, *signal.roles) for signal in layout.signals] == [
        ("s1", 1, "main"),
        ("s2", -1, "shunt"),
        ('Av "1"', 1, "distant"),
        ("E", 1, "main"),
        ("s1~2", 1, "repeater"),
    ]
    assert noted(layout, "left out: board")


def test_equipment_is_measured_from_the_track_begin_unless_disabled():
    ocs = """<trainDetectionElements><trainDetector id="d" pos="1100"/><trackCircuitBorder id="j" pos="1500"/>
      <trainDetector id="old" pos="1200"><states><state disabled="true"/></states></trainDetector>
      </trainDetectionElements><derailers><derailer id="Vs" pos="1050" dir="down"/></derailers>"""
    elements = """<levelCrossings><levelCrossing id="Road" pos="1300"/></levelCrossings>
      <platformEdges><platformEdge id="P" pos="1350" length="100"/></platformEdges>"""
    layout = load(railml(line("t", 500, border("W"), border("E"), "", elements, ocs, start=1000)))
    (only,) = layout.tracks
    assert {thing.name: thing.at for thing in only.trackside} == {"d": 100, "j": 500, "Vs": 50, "Road": 300}
    assert (only.derailers[0].direction, only.platforms[0].start, only.platforms[0].end) == (-1, 350, 450)
    assert noted(layout, "disabled is left out: old")


def test_speeds_and_gradients_hold_until_the_next_change_also_on_a_branch():
    elements = """<speedChanges><speedChange pos="100" dir="up" vMax="80"/><speedChange pos="700" dir="up" vMax="end"/>
      <speedChange pos="900" dir="down" vMax="100"/><speedChange pos="0" dir="up" vMax="160" profileRef="tilt"/>
      </speedChanges><gradientChanges><gradientChange pos="300" slope="-12"/></gradientChanges>"""
    layout = load(fork(elements=elements))
    assert track(layout, "main-2").speeds == (Zone(80, 0, 300, 1), Zone(100, 0, 500, -1))
    assert track(layout, "spur").speeds == (Zone(80, 0, 300, 1),)
    assert track(layout, "spur").gradients == (Zone(-12, 0, 300),)
    assert layout.speed == 100


def test_a_ring_with_no_change_has_no_zone():
    assert load(railml(line("ring", 900, link("a", "b"), link("b", "a")))).tracks[0].speeds == ()


def test_a_three_way_point():
    links = link("l", "l2", 'orientation="outgoing" course="left"') + link(
        "m", "m2", 'orientation="outgoing" course="straight"'
    )
    layout = load(
        railml(
            line("main", 400, border("W"), border("E"), f'<switch id="3" pos="100">{links}</switch>'),
            line("a", 100, link("l2", "l"), border("L")),
            line("b", 100, link("m2", "m"), border("M")),
        )
    )
    assert neighbours(layout, "3") == {"tip": "W", "left": "L", "middle": "M", "right": "E"}


@pytest.mark.parametrize(
    ("type", "hand", "incoming", "outgoing", "kind", "ports"),
    [
        ("simpleCrossing", "right", "", "", "crossing", "W In E Out"),
        ("doubleSwitchCrossing", "left", "", "", "slip", "In W Out E"),
        ("simpleSwitchCrossing", "right", 'passable="false"', "", "slip", "W In E Out"),
        ("simpleSwitchCrossing", "right", "", 'passable="false"', "slip", "E Out W In"),
        ("simpleSwitchCrossing", "left", "", 'passable="false"', "slip", "In W Out E"),
        ("simpleSwitchCrossing", "left", 'passable="false"', "", "slip", "Out E In W"),
    ],
)
def test_diamonds_and_slips(type, hand, incoming, outgoing, kind, ports):
    layout = load(crossing(type, hand, incoming, outgoing))
    assert node(layout, "X").kind == kind
    assert neighbours(layout, "X") == dict(zip(("a1", "a2", "b1", "b2"), ports.split(), strict=True))


def test_a_diamond_written_on_both_of_its_tracks():
    first, second = (f'<crossing id="{id}" pos="50">{link(*ids)}</crossing>' for id, ids in (("X", "pq"), ("Y", "qp")))
    layout = load(
        railml(line("a", 100, border("A"), border("B"), first), line("b", 100, border("C"), border("D"), second))
    )
    assert neighbours(layout, "X") == {"a1": "A", "b1": "B", "a2": "C", "b2": "D"}


def test_loose_ends_become_borders():
    layout = load(railml(line("t", 100, "", link("c", "elsewhere"))))
    assert [(node.kind, node.name) for node in layout.nodes] == [("border", "c"), ("border", "t/begin")]
    assert noted(layout, "outside the file")
    assert noted(layout, "nothing at it")


def test_routes_with_their_sections_and_overlap():
    ocs = signals('id="a" name="A" pos="100" dir="up" type="main"', 'id="v" name="V" pos="800" dir="up" type="main"')
    ocs += """<trainDetectionElements><trainDetector id="d1" pos="100"/><trainDetector id="d2" pos="800"/>
      <trainDetector id="d3" pos="950"/></trainDetectionElements>"""
    area = """<nor:areas><nor:area id="ar" name="W1" type="trackSection"><nor:isLimitedBy ref="d1"/>
      <nor:isLimitedBy ref="d2"/><nor:isLimitedBy ref="B"/></nor:area></nor:areas>"""
    body = position("sw", "straight") + '<nor:releaseGroup><nor:trackSectionRef ref="ar"/></nor:releaseGroup>'
    text = fork(ocs=ocs, more=area + route(body, 'name="A-V" entryRef="a" exitRef="v" overlapEndRef="d3"'))
    table = table_of(text)
    (stated,), (overlap,) = table.routes, table.overlaps
    assert (stated.id, stated.start, stated.destination) == ("A-V", "A", "V")
    assert (stated.points, stated.sections) == ({"1": "right"}, ("W1",))
    assert (overlap.signal, overlap.length, overlap.routes) == ("V", 150, ("A-V",))
    assert Site(load(text)).sections.of_node["1"] == "W1"


@pytest.mark.parametrize(
    ("word", "leg"), [("left", "left"), ("right", "right"), ("normal", "right"), ("reverse", "left")]
)
def test_the_words_for_positions(word, leg):
    assert table_of(fork(more=route(position("1", word), 'entryRef="a" exitRef="b"'))).routes[0].points == {"1": leg}


@pytest.mark.parametrize(("word", "destination"), [("straight", "E"), ("left", "Out")])
def test_one_position_sets_both_halves_of_a_slip(word, destination):
    text = crossing("doubleSwitchCrossing", more=route(position("X", word), f'entryRef="A" exitRef="{destination}"'))
    (stated,) = table_of(text).routes
    assert set(stated.points) == {"Xa", "Xb"}
    assert leads_there(load(text), stated)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (fork(at=1200), "input:4: switch sw lacks a place on its track: 1200 m is off the track"),
        (fork(at="far"), "pos of switch sw must be a number, not far"),
        (fork(at="NaN"), "must be a number"),
        (fork(at="1e999"), "larger than the limit"),
        (fork(at="1,000"), "is ambiguous"),
        (fork('course="left"'), "connection c lacks the attribute orientation"),
        (fork('orientation="outgong"'), "Did you mean outgoing?"),
        (plain(ocs=signals('id="A" pos="1" type="main"')), "signal A lacks the attribute dir"),
        (crossing("simpleSwitchCrossing"), "lacks the side on which its curve lies"),
        (railml(line("t", -5, "", "")), "ends before it begins"),
        (railml('<track id="t"/>'), "track t lacks <trackBegin>"),
        (railml(line("t", 5, link("a", "b"), link("a", "b"))), "the id a is already used"),
        (railml(line("t", 5, link("a", "b"), link("b", "c")), line("u", 5, link("c", "b"), "")), "a refers to b, but"),
        (fork(more=route(position("sw", "sideways"), 'entryRef="a" exitRef="b"')), "not sideways"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_are_named(text, message):
    assert message in refusal(text)
