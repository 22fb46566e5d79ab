import pytest
from formats.foreign.reading import file_of, leads_there, load, neighbours, node, noted, refusal, track

from lockwright.formats import files, foreign_tables, layouts
from lockwright.model.errors import InputError
from lockwright.survey.site import Site

CONFIG = """# A small model
module Shelf
  boards master 0x01 features 0x03:0x14 end end
  segments master
    s1 0x00 length 10cm  s2 0x01 length 50.5cm  s3 0x02 length 120mm  s4 0x03 length 20cm  s5 0x04 length 16cm
    s6 0x05 length 40cm  s7 0x06 length 40cm  s8 0x07 length 40cm  s9 0x08 length 40cm
  end
  signals master
    entry a 0x00  halt e1 0x01  halt e2 0x02  halt e3 0x03  distant unplaced 0x04
    composite both signals a unplaced end
  end
  points master
    p 0x00 segment s4 normal 0x01 reverse 0x00 initial normal
    x 0x01 segment s5 normal 0x01 reverse 0x00 initial normal # a double slip
  end
  blocks
    first overlap s1 main s2 overlap s3 limit 80km/h trains cargo end
    stub main s9 reversed
  end
  platforms one main s6  two main s7  three main s8 end
  layout
    first.up -- p.stem    p.side -- one.down    p.straight--x.down1    stub.up -- x.down2
    x.up2 -- two.down    x.up1 -- three.down
    a -- first.up    e1 -- one.up    e2 -- two.up    e3 -- three.up
  end
end
"""
TABLE = """# Made by a generator
interlocking-table:
  - id: 0
    source: a
    destination: e1
    path: [{id: s4}, {id: s6}]
    points: [{id: p, position: reverse}]
    conflicts: [{id: 1}, {id: 3}]
  - id: 1
    source: a
    destination: e2
    path: [{id: s4}, {id: a}, {id: s5}, {id: s7}]
    points: [{id: x, position: normal}, {id: p, position: normal}]
    conflicts:
  - id: 2
    source: a
    destination: e3
    points: [{id: p, position: normal}, {id: x, position: reverse}]
  - id: 3
    source: a
    destination: e3
    path: [{id: s5}, {id: s9}, {id: s5}]
"""


def test_blocks_points_and_segments_at_a_scale_of_one_to_a_hundred():
    layout = load(CONFIG)
    assert (layout.name, track(layout, "first").length, node(layout, "p").clearance) == ("Shelf", 72.5, 10)
    assert neighbours(layout, "p") == {"tip": "first/begin", "left": "x", "right": "e1"}
    assert (node(layout, "x").kind, node(layout, "e1").kind) == ("slip", "buffer")
    assert [(signal.name, signal.at, signal.direction) for signal in layout.signals] == [("a", 72.5, 1)]
    assert Site(layout).sections.names == tuple(f"s{number}" for number in range(1, 10))
    assert noted(layout, "1:100")


def test_the_table_is_found_beside_the_layout(tmp_path):
    (tmp_path / "config.bahn").write_text(CONFIG)
    config = files.read(tmp_path / "config.bahn")
    layout = layouts.read(config)
    with pytest.raises(InputError, match=r"no interlocking_table\.yml lies beside it"):
        foreign_tables.read(config, layout)
    (tmp_path / "interlocking_table.yml").write_text(TABLE)
    table = foreign_tables.read(config, layout)
    assert [route.id for route in table.routes] == ["route0", "route1", "route2"]
    assert all(leads_there(layout, route) for route in table.routes)
    assert (table.routes[1].sections, table.routes[1].source.line) == (("s4", "s5", "s7"), 9)
    assert [(conflict.route, conflict.other) for conflict in table.conflicts] == [("route0", "route1")]
    assert table.conflicts_per_route
    assert noted(table, "pass one double slip twice are left out: route3")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("p.side --", "p.sde --", "input:22:27: there is no connector p.sde"),
        ("main s6", "main s60", "there is no segment s60"),
        ("20cm", "wide", "expected a length above 0"),
        ("a -- first", "b -- first", "there is no signal b"),
        ("p.side -- one.down", "p.side -- two.down", "already joined"),
        ("three.up\n  end", "three.up", "module lacks its end"),
        ("two main", "one main", "one is declared twice"),
        ("  layout", "  layout " * 50, "deeper than the limit"),
    ],
)
def test_faults_in_the_layout_are_named(old, new, message):
    assert message in refusal(CONFIG.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("position: reverse", "position: open", "needs normal or reverse as its position, not open"),
        ("    source: a\n", "", "input:3: route 0 lacks its source"),
        ("    source: a\n", "    source: a\n    source: b\n", "a field is given twice"),
        ("{id: 1},", "{id: 1", "the YAML is not well formed"),
        ("[{id: s4}, {id: s6}]", "[&s {id: s4}, *s]", "aliases are not read"),
        ("[{id: s4}, {id: s6}]", "[" * 500 + "]" * 500, "deeper than the limit"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_in_the_table_are_named(old, new, message):
    with pytest.raises(InputError, match=message):
        foreign_tables.read(file_of(TABLE.replace(old, new)), load(CONFIG))


def test_hands_are_chosen_so_that_a_passing_loop_lies_flat():
    layout = load(
        """module Loop
           segments m  s1 0 length 9cm  s2 1 length 9cm  s3 2 length 50cm  s4 3 length 50cm  s5 4 length 50cm end
           points m  p 0 segment s1  q 1 segment s2 end
           blocks  inner main s3  outer main s4  ring main s5 end
           layout  p.straight -- inner.down  inner.up -- q.straight  p.side -- outer.down  outer.up -- q.side
                   q.stem -- ring.down  ring.up -- p.stem end
           end"""
    )
    assert (node(layout, "p").straight, node(layout, "q").straight) == ("left", "right")
