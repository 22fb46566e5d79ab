"""Timetables with 10 s of search each, and the public DISPLIB problems with 60 s each. Every plan is replayed.

PYTHONPATH=tests python tests/benchmarks/bench_dispatch.py [timetables] [displib]
"""

import csv
import os
import sys
import time
from random import Random

from lockwright import dispatch
from lockwright.dispatch import displib
from lockwright.dispatch.checks import replay
from lockwright.dispatch.compiler.operations import Compiled
from lockwright.dispatch.solver import search
from lockwright.dispatch.traffic import reader
from lockwright.dispatch.traffic.clock import shown
from lockwright.dispatch.traffic.errands import Traffic
from lockwright.formats import files, layouts
from support import SHARED

DISPLIB_SECONDS = 60


def timed(function, *arguments):
    wall, cpu = time.perf_counter(), time.process_time()
    result = function(*arguments)
    return result, f"{time.perf_counter() - wall:.2f} s | {time.process_time() - cpu:.2f} s"


def busy_hour(trains, seed):
    """Trains both ways through line-1, evenly spread over an hour. Half of them stop, and half come in late."""
    random = Random(seed)
    lines = ["train,enter,exit,enter_time,exit_time,delay_s,speed_kmh,length_m,priority,stop,platforms,dwell_s"]
    for number in range(trains):
        enter, exit, signals = ("W4", "E4", "V0_4 V0_5 V0_6") if number % 2 else ("E3", "W3", "K0_3 K0_2 K0_1")
        speed, length, priority = random.choice([(120, 200, 3), (100, 120, 2), (80, 600, 1)])
        dwell, delay = random.choice([0, 90]), random.choice([0, random.randint(60, 600)])
        start = 8 * 3600 + number * 3600 // trains
        times = f"{shown(start)},{shown(start + round(5640 * 3.6 / speed) + dwell + 10)}"
        stop = f"station,{signals},{dwell}" if dwell else ",,"
        lines.append(f"T{number + 1},{enter},{exit},{times},{delay},{speed},{length},{priority},{stop}")
    return reader.read(files.File("busy.csv", "\n".join(lines).encode()))


def pair(score):
    return f"{score.worst:,} / {score.total:,}" if score else "stuck"


def timetables():
    single_line = dispatch.railway_of(layouts.read(files.read("example:single-line")))
    line = dispatch.railway_of(layouts.read(files.read(SHARED / "cases/line-1.station")))
    cases = [("`single-line`, 3 trains", single_line, dispatch.load_timetable("example:single-line-timetable"))]
    cases += [(f"`line-1`, 30 trains, seed {seed}", line, busy_hour(30, seed)) for seed in (1, 2, 3)]
    print("| Case | First come | Plan | Bound | Search | CPU |\n| --- | ---: | ---: | ---: | ---: | ---: |")
    for name, railway, timetable in cases:
        compiled = Compiled(traffic := Traffic(railway, timetable))
        outcome, times = timed(search.solve, compiled.problem, 10)
        assert replay.faults(traffic, compiled.plan(outcome.schedule)) == []
        print(f"| {name} | {pair(outcome.first_come)} | {pair(outcome.score)} | {pair(outcome.bound)} | {times} |")


def public_problems():
    folder = SHARED / "data/displib"
    print("| Problem | Trains | Best known | First come | Result | Bound | Time | CPU |\n| --- |" + " ---: |" * 7)
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        problem = displib.read_problem(files.read(folder / f"{row['instance']}.json"))
        outcome, times = timed(dispatch.solve, problem, DISPLIB_SECONDS)
        scores = (
            f"{score.total:,}" if score else "stuck" for score in (outcome.first_come, outcome.score, outcome.bound)
        )
        print(
            f"| `{row['instance']}` | {row['trains']} | {int(row['best_known']):,} | {' | '.join(scores)} | {times} |"
        )


if __name__ == "__main__":
    parts = {"timetables": timetables, "displib": public_problems}
    for part in sys.argv[1:] or parts:
        parts[part]()
        print(f"\nLoad average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores.\n")
