import io
import zipfile

import pytest
from formats.foreign.reading import leads_there, load, neighbours, node, noted, refusal, table_of, track

from lockwright.model.table import Fallback, Flank


def fields(**values):
    return "".join(f"<{name}><Wert>{value}</Wert></{name}>" for name, value in values.items())


def thing(type, id, body="", **values):
    return f"<{type}>{fields(Identitaet=id)}<Allg>{fields(**values)}</Allg>{body}</{type}>\n"


def named(type, id, body="", **values):
    return thing(type, id, body, Bezeichnung_Tabelle=id, **values)


def edge(id, a, b, length):
    (first, _, hand_a), (second, _, hand_b) = a.partition("."), b.partition(".")
    ends = {"TOP_Anschluss_A": hand_a or "Ende", "TOP_Anschluss_B": hand_b or "Ende"}
    return thing("TOP_Kante", id, ID_TOP_Knoten_A=first, ID_TOP_Knoten_B=second, TOP_Laenge=length, **ends)


def at(edge, metres, direction="beide"):
    place = fields(ID_TOP_Kante=edge, Abstand=metres, Wirkrichtung=direction)
    return f"<Punkt_Objekt_TOP_Kante>{place}</Punkt_Objekt_TOP_Kante>"


def over(*stretches):
    parts = (fields(ID_TOP_Kante=edge, Begrenzung_A=low, Begrenzung_B=high) for edge, low, high in stretches)
    return "".join(f"<Bereich_Objekt_Teilbereich>{part}</Bereich_Objekt_Teilbereich>" for part in parts)


def element(id, **values):
    return named("W_Kr_Gsp_Element", id, W_Kr_Gsp_Stellart="elektrisch_ferngestellt", **values)


def part(id, owner, place, kind="Zungenpaar", **values):
    return thing("W_Kr_Gsp_Komponente", id, f"{place}<{kind}/>", ID_W_Kr_Gsp_Element=owner, **values)


def signal(id, place, kind="Hauptsignal"):
    return named("Signal", id, place, Signal_Art=kind)


def fictitious(id, place, function):
    return named("Signal", id, f"{place}<Signal_Fiktiv>{fields(Fiktives_Signal_Funktion=function)}</Signal_Fiktiv>")


def route(id, start, end, *stretches, **values):
    way = thing("Fstr_Fahrweg", f"WAY{id}", over(*stretches), ID_Start=start, ID_Ziel=end)
    return way + thing(
        "Fstr_Zug_Rangier", id, ID_Fstr_Fahrweg=f"WAY{id}", Fstr_Bedienstring=id, **{"Fstr_Art": "ZR", **values}
    )


def planpro(*things):
    old = f"<LST_Zustand_Start><Container>{edge('OLD', 'X', 'Y', 1)}</Container></LST_Zustand_Start>"
    new = f"<LST_Zustand_Ziel><Container>\n{''.join(things)}</Container></LST_Zustand_Ziel>"
    return f'<p:PlanPro_Schnittstelle xmlns:p="urn:planpro">{old}{new}</p:PlanPro_Schnittstelle>'


# W1 parts K1 into K2 and the crossover K3, which W2 joins with the siding K4 into K5.
STATION = "".join(
    [
        edge("K1", "WEST", "N1.Spitze", "500,5"),
        edge("K2", "N1.Links", "B", 800),
        edge("K3", "N1.Rechts", "N2.Rechts", 100),
        edge("K4", "C", "N2.Links", 300),
        edge("K5", "N2.Spitze", "D", 200),
        element("W1", ID_Signal="MARK"),
        part("P1", "W1", at("K2", 0), Geschwindigkeit_L=160, Geschwindigkeit_R=50),
        element("W2"),
        part("P2", "W2", at("K4", 300)),
        element("GS"),
        part("P3", "GS", at("K4", 240, "in"), "Entgleisungsschuh"),
        thing("Signal", "MARK", at("K2", 48) + at("K3", 47)),
        signal("A", at("K1", 100, "in")),
        signal("V", at("K2", 600, "in"), "Hauptsperrsignal"),
        signal("LS", at("K4", 230, "in"), "Sperrsignal"),
        fictitious("STOP", at("K5", 195, "in"), "Rangier_Start_Ziel_ohne_Signal"),
        fictitious("LINE", at("K2", 790, "in"), "Zug_Ziel_Strecke"),
        thing("Gleis_Abschluss", "BUFFER", at("K5", 195)),
        thing("Gleis_Art", "USE", over(("K4", 0, 300)), Gleisart="Nebengleis"),
        *(named("FMA_Komponente", id, at(*place)) for id, place in (("D1", ("K1", 100)), ("D2", ("K3", 50)))),
        named("Gleis_Abschnitt", "G2", over(("K4", 0, 300))),
        thing("FMA_Anlage", "FMA", ID_Gleis_Abschnitt="G2"),
    ]
)
ENTRY = ("K1", 100, "500,5"), ("K2", 0, 600)


def protection(id, **values):
    return thing("Fla_Schutz", id, **values)


def test_the_target_state_with_its_marks_speeds_and_sidings():
    layout = load(planpro(STATION))
    assert {own.name: own.length for own in layout.tracks} == {"K1": 500.5, "K2": 800, "K3": 100, "K4": 300, "K5": 195}
    assert (node(layout, "W1").straight, node(layout, "W1").diverging, node(layout, "W1").clearance) == ("left", 50, 48)
    assert neighbours(layout, "W2") == {"tip": "STOP", "left": "end-C", "right": "W1"}
    assert {s.name: (s.main, s.shunt) for s in layout.signals} == {
        "A": (1, 0),
        "V": (1, 1),
        "LS": (0, 1),
        "LINE": (1, 0),
    }
    assert [signal.name for signal in layout.signals if signal.virtual] == ["LINE"]
    siding = track(layout, "K4")
    assert (siding.shunt_only, siding.derailers[0].name, siding.sections[0].name) == (True, "GS", "G2")


def test_an_archive_reads_like_its_content():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as packed:
        packed.writestr("content.xml", planpro(STATION))
    assert load(stream.getvalue()) == load(planpro(STATION))


def test_a_shunt_signal_before_a_siding_ends_train_routes():
    use = thing("Gleis_Art", "USE", over(("K", 400, 600)), Gleisart="Nebengleis")
    layout = load(planpro(edge("K", "A", "B", 600), use, signal("LS", at("K", 400, "in"), "Sperrsignal")))
    assert [(own.length, own.shunt_only) for own in layout.tracks] == [(400, False), (200, True)]
    assert layout.tracks[0].signals[0].roles == ("main", "shunt")


def test_detectors_bound_what_is_reported_as_one_section():
    sections = [named("Gleis_Abschnitt", id, over(("K", *ends))) for id, ends in (("G1", (0, 204)), ("G2", (200, 900)))]
    circuits = [thing("FMA_Anlage", id, ID_Gleis_Abschnitt=id[:2]) for id in ("G1A", "G2A", "G2B")]
    sides = {200: ["G2A"], 204: ["G1A"], 500: ["G2A", "G2B"], "899,99": ["G2B"]}
    components = [
        named("FMA_Komponente", f"D{place}", at("K", place) + "".join(fields(ID_FMAgrenze=id) for id in ids))
        for place, ids in sides.items()
    ]
    layout = load(planpro(edge("K", "A", "B", 999), signal("S", at("K", 900, "in")), *sections, *circuits, *components))
    assert [detector.at for detector in layout.tracks[0].detectors] == [202, 900]
    assert [label.name for label in layout.tracks[0].sections] == ["G1", "G2"]


def test_two_shoes_before_one_toe_are_one_derailer():
    layout = load(planpro(STATION, part("P4", "GS", at("K3", 80, "in"), "Entgleisungsschuh")))
    assert [(own.name, item.at, item.direction) for own in layout.tracks for item in own.derailers] == [("K5", 0, 1)]


def test_a_section_that_fouls_the_other_leg_must_be_clear():
    check = f"<GZ_Freimeldung_R>{fields(ID_Element='FMA', Element_Lage='Weiche')}</GZ_Freimeldung_R>"
    station = STATION.replace("</W_Kr_Gsp_Element>", f"{check}</W_Kr_Gsp_Element>", 1)
    assert table_of(planpro(station, route("R", "A", "V", *ENTRY))).routes[0].flank == Flank(clear=("G2",))


def test_a_route_has_the_flank_protection_of_its_points():
    flanks = [
        protection(
            "F1",
            ID_Anforderer_Element="W1",
            Fahrt_Ueber="links",
            ID_Fla_W_Gsp_Element="W2",
            Fla_W_Lage="links",
            ID_Fla_Weitergabe_L="F2",
        ),
        protection("F2", ID_Fla_W_Gsp_Element="GS"),
        protection("F3", ID_Fla_Signal="LS"),
        protection("F4", ID_Anforderer_Element="W1", Fahrt_Ueber="rechts", ID_Fla_Signal="V"),
        thing("Fla_Freimelde_Zuordnung", "FREE", ID_Fla_Schutz="F2", ID_FMA_Anlage="FMA", Fla_Raum_Freimeldung="true"),
        thing(
            "Fla_Zwieschutz",
            "Z",
            ID_W_Element="W2",
            Zwieschutz_Art="echt",
            Massnahme_L="Fernschutz",
            ID_Fla_Schutz_L="F3",
        ),
    ]
    (stated,) = table_of(planpro(STATION, route("R", "A", "V", *ENTRY), *flanks)).routes
    assert (stated.kind, stated.points) == ("train", {"W1": "left"})
    assert stated.flank == Flank({"W2": "left"}, ("W2",), {"W2": Fallback(signals=("LS",))}, (), ("GS",), ("G2",))


def test_each_overlap_serves_its_own_route_at_its_own_speed():
    overlaps = [
        thing("Fstr_Fahrweg", f"O{id}", over(("K2", 600, end)), ID_Start="V")
        + thing("Fstr_DWeg", id, ID_Fstr_Fahrweg=f"O{id}", Bezeichnung_Fstr_DWeg=id, DWeg_V=speed)
        for id, end, speed in (("DA", 800, 160), ("DB", 650, 40))
    ]
    again = thing("Fstr_Zug_Rangier", "R2", ID_Fstr_Fahrweg="WAYR", Fstr_Bedienstring="R2", ID_Fstr_DWeg="DB")
    table = table_of(planpro(STATION, route("R", "A", "V", *ENTRY, ID_Fstr_DWeg="DA"), again, *overlaps))
    assert [stated.id for stated in table.routes] == ["R", "R2"]
    assert [overlap.speed for overlap in table.overlaps] == [160, 40]
    assert [(o.options[0].id, o.length, o.routes) for o in table.overlaps] == [
        ("V/DA", 200, ("R",)),
        ("V/DB", 50, ("R2",)),
    ]


def test_a_stretch_on_the_wrong_side_of_its_signal_loses_no_point():
    table = table_of(planpro(STATION, route("R", "A", "V", ("K1", 0, 100), ("K2", 0, 600))))
    assert table.routes[0].points == {"W1": "left"}
    assert noted(table, "have a gap")


SLIP = "".join(
    [
        *(edge(f"K{end}", f"E{end}", f"{end}.Spitze", 100) for end in ("SW", "NW", "NE", "SE")),
        edge("UP", "SW.Links", "NE.Links", 30),
        edge("DOWN", "NW.Rechts", "SE.Rechts", 30),
        edge("SOUTH", "SW.Rechts", "SE.Links", 30),
        edge("NORTH", "NW.Links", "NE.Rechts", 30),
        thing("W_Kr_Anlage", "DKW", W_Kr_Art="DKW"),
        *(element(id, ID_W_Kr_Anlage="DKW") for id in ("W5AB", "W5CD")),
        *(part(f"P{end}", "W5AB" if "W" in end else "W5CD", at(f"K{end}", 100)) for end in ("SW", "NW", "NE", "SE")),
        signal("A", at("KSW", 50, "in")),
        *(signal(end, at(f"K{end}", 50, "gegen")) for end in ("NE", "SE")),
    ]
)


@pytest.mark.parametrize(("inner", "end"), [("UP", "NE"), ("SOUTH", "SE")])
def test_four_points_make_one_double_slip(inner, end):
    text = planpro(SLIP, route("R", "A", end, ("KSW", 50, 100), (inner, 0, 30), (f"K{end}", 50, 100)))
    layout, (stated,) = load(text), table_of(text).routes
    assert neighbours(layout, "W5") == {"b1": "end-ESW", "b2": "end-ENW", "a1": "end-ENE", "a2": "end-ESE"}
    assert [own.length for own in layout.tracks] == [115] * 4
    assert set(stated.points) == {"W5AB", "W5CD"}
    assert leads_there(layout, stated)


def test_edges_cross_at_a_diamond():
    diamond = element("X") + part("P", "X", at("K1", 40) + at("K2", 60), "Kreuzung")
    layout = load(planpro(edge("K1", "A", "B", 100), edge("K2", "C", "D", 100), diamond))
    assert neighbours(layout, "X") == {"a1": "end-A", "b1": "end-B", "a2": "end-C", "b2": "end-D"}


def test_the_straight_legs_of_a_single_slip_cross():
    edges = [("K1", "SW", "N1.Spitze"), ("K2", "N1.Links", "NE"), ("K3", "NW", "N2.Rechts"), ("K4", "N2.Spitze", "SE")]
    points = [
        element(f"W{n}", ID_W_Kr_Anlage="EKW") + part(f"P{n}", f"W{n}", at("CURVE", m)) for n, m in ((1, 0), (2, 30))
    ]
    whole = thing("W_Kr_Anlage", "EKW", W_Kr_Art="EKW") + edge("CURVE", "N1.Rechts", "N2.Links", 30)
    layout = load(planpro(*(edge(*own, 100) for own in edges), *points, whole))
    assert neighbours(layout, "EKW") == {"a1": "W1", "b1": "end-NE", "a2": "end-NW", "b2": "W2"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (planpro(), "lacks tracks (TOP_Kante)"),
        (planpro(edge("K", "A", "B", "long")), "input:3: TOP_Laenge must be a number, not long"),
        (planpro(STATION, signal("S", at("K9", 1, "in"))), "ID_TOP_Kante refers to K9, which is not in the target"),
        (planpro(STATION, signal("S", at("K1", 1))), "signal S lacks a Wirkrichtung"),
        (planpro(STATION, signal("S", "")), "signal S lacks its position"),
        (planpro(STATION, edge("K6", "N1.Links", "Z", 5)), "4 edges meet at node N1"),
        (planpro(SLIP.replace("Links", "Mitte", 1)), "not as Spitze, Links and Rechts"),
    ],
    ids=lambda value: value[-30:],
)
def test_faults_are_named(text, message):
    assert message in refusal(text)
