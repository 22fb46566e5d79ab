"""Verifies our own plans: of the examples, the reference cases, the public layouts and random tangles.

Usage: bench_verify_plans.py [TANGLES [RULES...]]. Exits with 1 if any finding is unsafe or inconsistent.
"""

import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import lockwright
from lockwright.formats.files import bundled_names
from support import generated, layout_of, shared

PUBLIC = ("railml2/*.*", "railml3/*.*", "planpro/*.planpro", "railjson/*.json", "swtbahn/*/config.bahn")


def groups(tangles):
    yield "examples", [f"example:{name}" for name in bundled_names("lockwright.stations", ".station")]
    yield "cases", sorted(shared("cases").glob("*.station"))
    yield "public layouts", [path for pattern in PUBLIC for path in sorted(shared("data").glob(pattern))]
    yield "tangles", range(tangles)


def main(tangles=100, *rules):
    failed = False
    for title, sources in groups(int(tangles)):
        counts = Counter()
        for source in sources:
            try:
                layout = layout_of(generated("tangle", source)) if title == "tangles" else lockwright.load(source)
                table = lockwright.plan(layout, rules=rules)
            except lockwright.Error as error:
                print(f"{source} has no plan: {str(error).splitlines()[0]}")
                continue
            findings = lockwright.verify(layout, table, rules=rules)
            counts.update(["layouts", *["routes"] * len(table.routes), *(finding.severity for finding in findings)])
            for finding in (finding for finding in findings if finding.severity != "note"):
                failed |= finding.fails
                print(f"{source}: {finding.severity}: {finding.check}: {finding.message.splitlines()[0]}")
        print(f"{title}: {dict(counts)}")
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
