"""Spoils plans in one entry each, and counts what the verifier and the independent judge find.

Usage: bench_verify_mutants.py [TANGLES [MUTANTS_PER_KIND]]. Exits with 1 if an unsafe mutant gets past the verifier.
"""

import random
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import lockwright
from lockwright.report import table_json
from support import generated, layout_of, mutants, shared

COLUMNS = ("mutants", "judge: unsafe", "of these, unsafe", "unsafe", "inconsistent", "neither")


def main(tangles=20, each=4):
    stations = {path.stem: path.read_text() for path in sorted(shared("cases").glob("*.station"))}
    del stations["line-1"]  # the judge takes seconds over it
    stations |= {f"tangle {seed}": generated("tangle", seed) for seed in range(100, 100 + tangles)}
    counts, missed = defaultdict(Counter), 0
    with tempfile.TemporaryDirectory() as folder:
        for name, station in stations.items():
            layout = layout_of(station)
            plan = table_json.dumps(lockwright.plan(layout))
            for mutation in mutants.sample(plan, random.Random(name), each):
                mutant = mutation.applied_to(plan)
                found = {finding.severity for finding in lockwright.verify(layout, mutants.stated(mutant, layout))}
                verdict = next((severity for severity in ("unsafe", "inconsistent") if severity in found), "neither")
                marks = ["mutants", verdict]
                if mutants.judged_unsafe(Path(folder), station, mutant):
                    marks += ["judge: unsafe", "of these, unsafe"] if verdict == "unsafe" else ["judge: unsafe"]
                    if verdict != "unsafe":
                        missed += 1
                        print(f"MISSED in {name}: {mutation}")
                counts[mutation.kind].update(marks)
    print(f"{len(stations)} layouts\n| Mutation | {' | '.join(COLUMNS)} |")
    for kind, row in [*sorted(counts.items()), ("all", sum(counts.values(), Counter()))]:
        print(f"| {kind} | {' | '.join(str(row[column]) for column in COLUMNS)} |")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
