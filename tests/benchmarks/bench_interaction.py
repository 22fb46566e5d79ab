"""What a user waits for: the commands from a cold start, edits in a session, route search, and optimisation."""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import lockwright
from lockwright.survey.candidates import candidates
from support import generated, layout_of, shared
from support.edits import random_edit

EDITS = 30


def timed(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def command(*arguments, runs=3):
    line = [Path(sys.executable).with_name("lockwright"), *arguments]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return median(timed(lambda: subprocess.run(line, check=True, **quiet)) for _ in range(runs))


def commands():
    print(f"--help: {command('--help', runs=7):.2f} s")
    print(f"plan Eidsvoll: {command('plan', shared('data/railml2/eidsvoll.railml'), '--format', 'json', runs=7):.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        for stations, runs in ((1, 3), (10, 1)):
            layout, plan = Path(folder) / "line.station", Path(folder) / "plan.json"
            layout.write_text(generated("line", stations))
            print(f"line {stations}: plan {command('plan', layout, '-o', plan, runs=runs):.2f} s")
            table = lockwright.plan(lockwright.load(layout))
            by_overlap = next(c for c in table.conflicts["long"] if c.reasons[0].rule == "overlap")
            questions = {
                "a route": [table.routes[1].id],
                "a conflict of routes": table.conflicts["long"][0].routes,
                "a conflict of overlaps": by_overlap.routes,
                "an overlap": ["--overlap", table.by_id[by_overlap.routes[0]].destination],
            }
            for title, question in questions.items():
                print(f"  why, {title}: {command('why', layout, *question, runs=runs):.2f} s")
            print(f"  verify: {command('verify', layout, plan, runs=runs):.2f} s")


def edits():
    for stations in (1, 10):
        layout, chance, times = layout_of(generated("line", stations)), random.Random(1), []
        started, session = time.perf_counter(), lockwright.Session(layout)
        whole, cold = session.table(), time.perf_counter() - started
        while len(times) < EDITS:
            try:
                times.append(timed(lambda s=session, c=chance, w=whole: str(s.add(random_edit(c, w)))))
            except lockwright.Error:
                continue
            session.undo()
        edit = median(times)
        print(f"line {stations}: cold {cold:.2f} s, edit {edit:.2f} s ({cold / edit:.0f}x), worst {max(times):.2f} s")


def route_search():
    from lockwright.overrides import load_rules
    from lockwright.solve.planner import Planner

    basis = Planner(layout_of(generated("line", 20))).brief(load_rules(None)).basis
    seconds = median(timed(candidates, basis.network, list(basis.terms.values()), 500) for _ in range(5))
    print(f"route search: {len(basis.routes) / seconds:,.0f} routes a second")


def optimisation():
    layout = layout_of(generated("line", 10))
    plain, optimised = (timed(lockwright.plan, layout, f"set overlap.type = {t}") for t in ("per_overrun", "optimised"))
    print(f"line 10: per overrun {plain:.2f} s, optimised {optimised:.2f} s ({optimised / plain:.2f}x)")


if __name__ == "__main__":
    for name in sys.argv[1:] or ["commands", "edits", "route_search", "optimisation"]:
        globals()[name]()
