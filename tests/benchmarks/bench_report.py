"""Time to draw a layout and to write each document, and the time that Chromium takes to open the report.

Usage: PYTHONPATH=tests python tests/benchmarks/bench_report.py [LAYOUT]. The default is a line of ten stations.
"""

import os
import shutil
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from playwright.sync_api import sync_playwright

import lockwright
from lockwright.report.documents import render
from lockwright.report.drawing import draw
from support import generated, layout_of

NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
OPENINGS = 3
SETTLING_MS = 3000  # so that the start of the browser itself is not counted


def timed(title, work):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{title:24}{wall:6.2f} s wall {cpu:6.2f} s CPU {len(result) / 1e6:6.2f} MB")
    return result


def cpu_times(session):
    return {process["id"]: process["cpuTime"] for process in session.send("SystemInfo.getProcessInfo")["processInfo"]}


def browse(html):
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.html"
        path.write_text(html, encoding="utf-8")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        session = browser.new_browser_cdp_session()
        for _ in range(OPENINGS):
            page = browser.new_page(viewport={"width": 1400, "height": 900})
            page.wait_for_timeout(SETTLING_MS)
            steps = {
                "open": partial(page.goto, path.as_uri()),
                "choose a route": partial(page.dispatch_event, "tr[data-route]", "click"),
                "show the matrix": partial(page.dispatch_event, "[data-tab=matrix]", "click"),
            }
            for title, step in steps.items():
                before, start = cpu_times(session), time.perf_counter()
                step()
                page.evaluate(NEXT_FRAME)
                wall = time.perf_counter() - start
                cpu = sum(seconds - before.get(id, 0) for id, seconds in cpu_times(session).items())
                print(f"{title:24}{wall:6.2f} s wall {cpu:6.2f} s CPU, until painted")
            page.close()


def main(source=None):
    layout = lockwright.load(source) if source else layout_of(generated("line", 10))
    table = lockwright.plan(layout)
    conflicts = sum(map(len, table.conflicts.values()))
    print(f"{layout.name}: {len(table.routes):,} routes, {conflicts:,} conflicts; load {os.getloadavg()[0]:.1f}")
    timed("svg", partial(draw, layout, table))
    for form in ("csv", "xlsx", "railml"):
        timed(form, partial(render, form, layout, table, []))
    browse(timed("html", partial(render, "html", layout, table, [])))


if __name__ == "__main__":
    main(*sys.argv[1:])
