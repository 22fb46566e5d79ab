"""Times `plan` and `verify` on a generated line, each in a process of its own.

Usage: bench_verify_scale.py STATIONS [TRACKS]
"""

import os
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support import generated


def measure(*arguments):
    started = time.perf_counter()
    child = os.posix_spawn(sys.executable, [sys.executable, "-m", "lockwright", *map(str, arguments)], os.environ)
    _, status, usage = os.wait4(child, 0)
    print(
        f"{arguments[0]}: exit {os.waitstatus_to_exitcode(status)}, {time.perf_counter() - started:.1f} s wall,"
        f" {usage.ru_utime + usage.ru_stime:.1f} s CPU, {usage.ru_maxrss >> 10} MB, load {os.getloadavg()[0]:.1f}"
    )


def main(*size):
    with tempfile.TemporaryDirectory() as name:
        layout, plan, findings = (Path(name) / file for file in ("line.station", "plan.json", "findings.txt"))
        layout.write_text(generated("line", *size))
        measure("plan", layout, "-o", plan)
        measure("verify", layout, plan, "-o", findings)
        print(f"plan of {plan.stat().st_size >> 20} MB: {findings.read_text().splitlines()[-1]}")


if __name__ == "__main__":
    main(*sys.argv[1:])
