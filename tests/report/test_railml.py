import json
from dataclasses import replace
from pathlib import Path

import pytest
from lxml import etree

import lockwright
from lockwright.formats import files, layouts, railml3_writer
from lockwright.formats.files import File
from lockwright.model.layout import Joint
from lockwright.model.table import Relaxation
from lockwright.survey.site import Site
from support import layout_of
from support.plans import planned
from support.railml_schema import assert_valid

EXAMPLES = [f"example:{name}" for name in files.bundled_names("lockwright.stations", ".station")]
OWN = [str(path) for path in sorted((Path(__file__).parent / "layouts").glob("*.station"))]


def read_back(text):
    return layouts.read(File("out.railml", text.encode()))


def speeds_by_metre(site, path):
    return [speed for length, speed in site.speeds.profile(path) for _ in range(length // 1000)]


def essentials(layout):
    site = Site(layout)
    network = site.network
    return {
        "nodes": {node.name: replace(node, hint=None) for node in layout.nodes if not isinstance(node, Joint)},
        "tracks": {t.name: (t.start, t.end, t.length, t.shunt_only) for t in layout.tracks},
        "signals": network.signals,
        "derailers": network.derailers,
        "roads": {(t.name, road) for t in layout.tracks for road in t.level_crossings},
        "platforms": {(t.name, platform) for t in layout.tracks for platform in t.platforms},
        "sections": site.sections.pieces,
    }


@pytest.mark.parametrize("name", EXAMPLES + OWN, ids=lambda name: Path(name).stem)
def test_a_layout_alone_is_valid_and_reads_back_the_same(name):
    layout = layouts.read(files.read(name))
    text = railml3_writer.write(layout)
    assert_valid(text)
    assert read_back(text).name == layout.name
    assert essentials(read_back(text)) == essentials(layout)


def test_the_schema_refuses_what_is_not_railml():
    with pytest.raises(etree.DocumentInvalid):
        assert_valid(railml3_writer.write(layouts.read(files.read("example:loop"))).replace("navigability", "way"))


def test_a_track_keeps_its_own_speed_and_gradient_between_its_zones():
    layout = layout_of(
        """border A
           border B
           track t from A to B length 900 speed 60 gradient -4 chainage 12.5 13.4
             speed 100 from 100 to 400 forward
             gradient 7 from 500 to 900"""
    )
    text = railml3_writer.write(layout)
    assert_valid(text)
    (track,) = read_back(text).tracks
    before, after = Site(layout), Site(read_back(text))
    for port in (track.start, track.end):
        path = before.network.plain_line(before.network.leave(port))
        assert speeds_by_metre(after, path) == speeds_by_metre(before, path)
    assert {(zone.value, zone.start, zone.end) for zone in track.gradients} == {(-4, 0, 500), (7, 500, 900)}


@pytest.mark.parametrize("name", ["double-line", "terminus", "awkward"])
def test_a_plan_is_valid(name):
    layout, table = planned(name)
    text = railml3_writer.write(layout, table)
    assert_valid(text)
    assert text.count("<route id=") == len(table.routes)


def test_a_section_with_more_buffers_than_the_schema_can_list_is_valid():
    layout = layouts.read(files.read(Path(__file__).parent / "layouts" / "yard.station"))
    text = railml3_writer.write(layout, lockwright.plan(layout))
    assert_valid(text)
    assert essentials(read_back(text))["sections"] == essentials(layout)["sections"]


def tree(layout, table=None):
    """Without the namespace, for short paths."""
    return etree.fromstring(railml3_writer.write(layout, table).replace("xmlns=", "was=").encode())


def named(root, tag, name):
    return root.xpath(f"//{tag}[designator/@entry=$name]", name=name)[0]


def name_of(root, reference):
    return root.xpath("//*[@id=$id]/designator/@entry", id=reference.get("ref"))[0]


def test_a_route_states_its_working_its_roads_and_its_aspects_in_railml_s_own_terms():
    root = tree(*planned("double-line"))
    through, diverging = named(root, "route", "C-K2"), named(root, "route", "C-K1")
    assert (through.get("locksAutomatically"), diverging.get("locksAutomatically")) == ("true", None)
    assert through.get("approachReleaseDelay") == "PT120S"
    roads = root.xpath("//*[@id=$id]//refersToLevelCrossing", id=through.find("additionalRelation").get("ref"))
    assert [name_of(root, road) for road in roads] == ["Ferry"]
    relations = root.xpath("//aspectRelation[appliesToRoute/@ref=$id]", id=diverging.get("id"))
    aspects = [[name_of(root, aspect) for aspect in relation.iter("showsAspect")] for relation in relations]
    assert aspects == [["stop", "40 km/h"], ["40 km/h", "40 km/h"]]
    assert [(r.get("passingSpeed"), r.get("expectingSpeed")) for r in relations] == [("40", "0"), ("40", "40")]


def test_every_row_of_the_remaining_tables_and_every_relaxation_is_in_the_file():
    layout, table = planned("double-line")
    root = tree(layout, replace(table, relaxations=(Relaxation("a", "b", 'see "memo" --> <3>'),)))

    def rows(name):
        return [json.loads(row) for row in root.xpath("//designator[@register=$r]/@entry", r=f"_Lockwright:{name}")]

    assert rows("relaxations") == [{"statement": "a", "source": "b", "reason": 'see "memo" --> <3>'}]
    for name, expected in table.supplements.items():
        assert rows(name) == json.loads(json.dumps(expected)) != []


def test_a_virtual_signal_stays_virtual():
    layout = layout_of("border A\nborder B\ntrack t from A to B length 900\nsignal S at 9 main virtual forward")
    text = railml3_writer.write(layout)
    assert_valid(text)
    assert [signal.roles for signal in read_back(text).signals] == [("main", "virtual")]
