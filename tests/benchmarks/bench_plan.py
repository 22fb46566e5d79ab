"""Time and peak memory of a whole plan in both regimes, as JSON, stage by stage. Arguments pick layouts by name.

Memory is that of the process and its workers together, each shared page counted once.
"""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

GENERATED = ["line 1", "line 10", "line 100", "line 1 24"]
REAL = {"Eidsvoll": "railml2/eidsvoll.railml", "Asker": "railml2/asker.railml", "P-Hausen": "planpro/p-hausen.planpro"}


def stages(path):
    """Runs in a process of its own, and names each stage as it ends."""
    from lockwright.api import load
    from lockwright.asp.workers import uncollected
    from lockwright.overrides import load_rules
    from lockwright.report import table_json
    from lockwright.solve import assembly
    from lockwright.solve.overlaps import choose_together
    from lockwright.solve.planner import REGIMES, Plan, Planner

    yield "start"
    layout = load(path)
    yield "read"
    with uncollected():
        brief = Planner(layout).brief(load_rules(None))
        yield "routes"
        plan = Plan(brief, REGIMES, None)
        for stage, run in {
            "ranks": lambda: plan.ranking,
            "compounds": lambda: plan.compounds,
            "buttons": lambda: plan.buttons,
            "flanks": lambda: plan.interlock,
            "exclusions": lambda: plan.interlock.exclusions,
            "overlaps": lambda: choose_together(plan.memo, plan.overlaps.values()),
            "conflicts": lambda: plan.conflicts,
        }.items():
            run()
            yield stage
        table = assembly.completed(plan, assembly.core(plan))
        yield "tables"
    size = sum(map(len, table_json.parts(table)))
    yield "json"
    yield f"= {len(table.routes):,} routes, {size / 1e6:.1f} MB"


def megabytes(pid):
    total = 0
    with suppress(OSError, StopIteration):
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            total += megabytes(child)
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
        total += next(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024
    return total


def measure(name, path):
    process = subprocess.Popen([sys.executable, __file__, "--stages", path], stdout=subprocess.PIPE, text=True)
    samples, done = [], threading.Event()

    def watch():
        # Reading the pages of a large process holds it up, so that is done less often.
        while not done.wait(max(0.1, max(samples, default=0) / 500)):
            samples.append(megabytes(process.pid))

    threading.Thread(target=watch, daemon=True).start()
    last, rows = time.perf_counter(), []
    for line in map(str.strip, process.stdout):
        if line.startswith("="):
            print(f"{name}: {line[2:]}")
            break
        now = time.perf_counter()
        rows.append((line, now - last, max([*samples, megabytes(process.pid)])))
        last, samples[:] = now, []
    done.set()
    usage = os.wait4(process.pid, 0)[2]
    for stage, seconds, memory in [*rows, ("whole", sum(row[1] for row in rows), max(row[2] for row in rows))]:
        print(f"  {stage:10} {seconds:7.2f} s {memory:6.0f} MB")
    print(f"  {'processor':10} {usage.ru_utime + usage.ru_stime:7.2f} s", flush=True)


def main(chosen):
    from support import SHARED, generated

    with tempfile.TemporaryDirectory() as folder:
        for name in chosen or [*GENERATED, *REAL]:
            path = SHARED / "data" / REAL[name] if name in REAL else Path(folder) / "layout.station"
            if name not in REAL:
                path.write_text(generated(*name.split()))
            measure(name, path)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--stages"]:
        for stage in stages(sys.argv[2]):
            print(stage, flush=True)
    else:
        main(sys.argv[1:])
