"""Times `plan`, and `verify` of that plan, each in a process of its own: the best of three runs.

Usage: bench_verify_scale.py [STATIONS...]. Eidsvoll comes first, and then a generated line of each length.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from support import generated, shared


def measure(*arguments):
    """Seconds on the clock, seconds of CPU, and the peak memory of one process in MB."""
    started, silent = time.perf_counter(), [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
    command = [sys.executable, "-m", "lockwright", *map(str, arguments)]
    _, status, usage = os.wait4(os.posix_spawn(sys.executable, command, os.environ, file_actions=silent), 0)
    assert os.waitstatus_to_exitcode(status) == 0, arguments
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10


def main(lengths):
    with tempfile.TemporaryDirectory() as name:
        layouts, plan = {"Eidsvoll": shared("data/railml2/eidsvoll.railml")}, Path(name, "plan.json")
        for stations in lengths:
            layouts[f"line {stations}"] = path = Path(name, f"{stations}.station")
            path.write_text(generated("line", stations))
        for title, layout in layouts.items():
            for command in (("plan", layout, "-o", plan), ("verify", layout, plan, "-o", Path(name, "found.json"))):
                wall, cpu, memory = map(min, zip(*(measure(*command) for _ in range(3)), strict=True))
                print(f"{title}, {command[0]}: {wall:.2f} s, {cpu:.2f} s of CPU, {memory} MB")
    print(f"load {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main(sys.argv[1:] or (1, 10))
