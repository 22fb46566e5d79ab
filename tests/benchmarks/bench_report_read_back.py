"""Writes the plan of many layouts as CSV, XLSX and railML, and has `verify` judge what it reads back.

The railML is validated against its schema, and the layout too is read from it. Exits with 1 on any fault.
Usage: PYTHONPATH=tests python tests/benchmarks/bench_report_read_back.py [FORMAT ...]
"""

import sys
from collections import Counter
from contextlib import suppress

import lockwright
from lockwright.formats import files, layouts, tables
from support import generated, layout_of, shared
from support.plans import written
from support.railml_schema import assert_valid

FILES = ("cases/*.station", "data/rail*/*.*", "data/planpro/*", "data/swtbahn/*/*.bahn")
TANGLES = range(500, 510)


def plans():
    for name in files.bundled_names("lockwright.stations", ".station"):
        layout = lockwright.load(f"example:{name}")
        for rules in ([], [f"example:{name}"]):
            yield layout, rules, lockwright.plan(layout, rules)
    for path in sorted(path for pattern in FILES for path in shared("").glob(pattern)):
        with suppress(lockwright.Error):  # some public files hold no layout, or no signals
            layout = lockwright.load(path)
            yield layout, [], lockwright.plan(layout)
    for seed in TANGLES:
        layout = layout_of(generated("tangle", seed))
        yield layout, [], lockwright.plan(layout)


def faults(form, layout, rules, table):
    file = written(form, layout, table)
    if form == "railml":
        assert_valid(file.text())
        layout = layouts.read(file)
    stated = tables.read(file, layout)
    assert {route.id for route in stated.routes} == table.by_id.keys()
    return [finding for finding in lockwright.verify(layout, stated, rules) if finding.fails]


def main(forms):
    totals = Counter()
    for layout, rules, table in plans():
        totals.update(plans=1, routes=len(table.routes))
        for form in forms:
            found = faults(form, layout, rules, table)
            totals[form] += len(found)
            if found:
                print(f"{layout.file} ({layout.name}), {form}: {found[0].message}", flush=True)
    print(f"{totals['plans']} plans, {totals['routes']:,} routes")
    for form in forms:
        print(f"{form:8}{totals[form]} unsafe or inconsistent findings")
    return any(totals[form] for form in forms)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ["csv", "xlsx", "railml"]))
