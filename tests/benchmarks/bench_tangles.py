"""Has the independent judge look at the plans of generated throats. The arguments are how many, and the rules."""

import sys
import tempfile
from pathlib import Path

import lockwright
from support import generated, layout_of
from support.planning import judged


def main(count=300, rules=None):
    faulty = unproven = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(1, int(count) + 1):
            text = generated("tangle", seed, *((4, 12) if seed % 5 == 0 else ()))
            table = lockwright.plan(layout_of(text), rules)
            faults, _ = judged(text, table, Path(folder))
            faulty += bool(faults)
            unproven += not all(overlap.proven for overlap in table.overlaps)
            for fault in faults[:3]:
                print(f"tangle {seed}: {fault}", flush=True)
    print(f"{count} tangles, every fifth with 4 lanes and 12 slots: {faulty} with a fault, {unproven} not proven")
    return int(bool(faulty))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
