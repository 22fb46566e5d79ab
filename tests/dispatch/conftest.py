from functools import cache

import pytest

from lockwright import dispatch
from lockwright.dispatch.traffic import reader
from lockwright.dispatch.traffic.clock import shown
from lockwright.formats.files import File
from support import layout_of

# Everything is round, so that optima can be worked out on paper. At 72 km/h a train makes 20 m/s; in the loop, 10 m/s.
#
#   border to entry signal                  1,000 m   50 s
#   entry to exit signal, main (loop)         900 m   45 s (80 s); the platform's far end is 200 m short of it
#   exit signal to border, main (loop)      1,300 m   65 s (70 s)
#   entry signal to the end of the points     300 m
#
# A route may be passed 20 s after the tail of the train before has left it: 5 s to release it and 15 s to form it.
LOOP = """
station "Paper" speed 72
border W
border E
point 1 straight left diverging 36 clearance 45
point 2 straight right diverging 36 clearance 45
track west from W to 1.tip length 1200
  section LW at 500
  signal A at 1000 main forward
  detector at 1000
  section W1 at 1100
track main from 1.left to 2.right length 800
  signal K1 at 100 main backward
  detector at 100
  platform P1 from 300 to 500
  section T1 at 400
  signal V1 at 700 main forward
  detector at 700
track loop from 1.right to 2.left length 800 speed 36
  signal K2 at 100 main backward
  detector at 100
  platform P2 from 300 to 500
  section T2 at 400
  signal V2 at 700 main forward
  detector at 700
track east from 2.tip to E length 1200
  section W2 at 100
  signal B at 200 main backward
  detector at 200
  section LE at 700
"""
EIGHT = 8 * 3600
_COLUMNS = (
    *("train", "enter", "exit", "enter_time", "exit_time", "delay_s", "speed_kmh", "length_m", "priority"),
    *("stop", "platforms", "arrival", "departure", "dwell_s"),
    *("formed_from", "form_time_s", "waits_for", "change_time_s"),
)


class Paper:
    """Builds and solves timetables whose times are seconds after 8:00."""

    eight = EIGHT

    @staticmethod
    def train(name, enter, exit, enter_time, exit_time, **more):
        cells = {"train": name, "enter": enter, "exit": exit, "enter_time": enter_time, "exit_time": exit_time}
        return {"speed_kmh": 72, "length_m": 100} | cells | more

    @staticmethod
    def timetable(*rows):
        def cell(row, column):
            is_time = column in row and column in ("enter_time", "exit_time", "arrival", "departure")
            return shown(EIGHT + row[column]) if is_time else str(row.get(column, ""))

        lines = [_COLUMNS, *([cell(row, column) for column in _COLUMNS] for row in rows)]
        return reader.read(File("test.csv", "\n".join(map(",".join, lines)).encode()))

    def solve(self, *rows, layout=LOOP, rules="", regime="short"):
        result = dispatch.resolve_on(_railway(layout, rules, regime), self.timetable(*rows), time_limit=60)
        assert result.outcome.optimal
        return result

    @staticmethod
    def routes(result):
        return {j.run.train: [p.way.route.id for p in j.passages if p.way.signalled] for j in result.journeys}


@cache
def _railway(layout, rules, regime):
    times = "set dispatch.formation_time = 15 s\nset dispatch.release_time = 5 s\n"
    return dispatch.railway_of(layout_of(layout), times + rules, regime)


@pytest.fixture(scope="session")
def paper():
    return Paper()
