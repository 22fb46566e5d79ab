from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
from lxml import etree

from lockwright.formats import files, layouts, railml3_writer
from lockwright.formats.files import File
from lockwright.model.layout import Joint
from lockwright.survey.site import Site
from support import layout_of, shared
from support.plans import planned

EXAMPLES = [f"example:{name}" for name in files.bundled_names("lockwright.stations", ".station")]
OWN = [str(path) for path in sorted((Path(__file__).parent / "layouts").glob("*.station"))]
NO_METADATA = """<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://purl.org/dc/elements/1.1/">
                 <complexType name="elementContainer"/></schema>"""


class _WithoutDublinCore(etree.Resolver):
    """The schema imports Dublin Core from the web, for metadata, which Lockwright does not write."""

    def resolve(self, url, public_id, context):
        return self.resolve_string(NO_METADATA, context) if url.startswith("http") else None


@cache
def schema():
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_WithoutDublinCore())
    return etree.XMLSchema(etree.parse(str(shared("data/railml3/xsd/railml3.xsd")), parser))


def assert_valid(text):
    root = etree.fromstring(text.encode())
    schema().assertValid(root)
    ids = root.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert set(root.xpath("//@ref | //@netElementRef | //@netRelationRef | //@positioningSystemRef")) <= set(ids)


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
