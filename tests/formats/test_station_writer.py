import pytest

from lockwright.formats import files, layouts, station_writer
from support import layout_of

EVERYTHING = """
station "All \\"kinds\\"" speed 87.5
border "West end"
border E draw 900 1
buffer B1
buffer "B.2"
buffer B3
buffer B4
joint J
slip 3 single halves 3x 3y diverging 30 clearance 25.5 throw-time 4
three-way 5 clearance 35
point 7 symmetric
area Yard holds 3 5
track a from "West end" to J length 100 chainage 1.2 1.3
track b from 3.a1 to J length 400.25 speed 80 gradient -2.5
  detector "at" at 10
  signal "1.A" at 20 main shunt backward
  derailer Vs at 30 forward
  level-crossing Road at 40
  section T at 50
  platform P from 60 to 200
  speed 60 from 0 to 100 backward
  gradient 4 from 100 to 200
track c from 3.a2 to B1 length 50 shunt-only
track d from 3.b1 to 5.tip length 50
track e from 3.b2 to 7.tip length 50
track f from 5.left to "B.2" length 50
track g from 5.middle to E length 50
track h from 5.right to 7.left length 50
track i from 7.right to B3 length 50
border F
track j from B4 to F length 0.09
"""


def test_every_statement_survives_writing():
    layout = layout_of(EVERYTHING)
    assert layout.name == 'All "kinds"'
    assert layout_of(station_writer.write(layout)) == layout


@pytest.mark.parametrize("name", files.bundled_names("lockwright.stations", ".station"))
def test_examples_survive_writing(name):
    layout = layouts.read(files.read(f"example:{name}"))
    assert layout_of(station_writer.write(layout)) == layout
