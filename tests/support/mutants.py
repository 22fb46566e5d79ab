"""Plans with one entry taken out or flipped, and what the independent judge says of them."""

import json
import subprocess
import sys
from typing import NamedTuple

from lockwright.formats import tables
from lockwright.formats.files import File
from support import shared

_OTHER = {"left": "right", "right": "left"}


class Mutation(NamedTuple):
    """`path` leads to a list or an object in the plan's JSON, and `key` to one of its entries."""

    kind: str
    path: tuple
    key: object

    def applied_to(self, text):
        plan = holder = json.loads(text)
        for step in self.path:
            holder = holder[step]
        if self.kind.startswith("flip"):
            holder[self.key] = _OTHER[holder[self.key]]
        else:
            del holder[self.key]
        return json.dumps(plan)


def mutations(text):
    plan = json.loads(text)

    def locks(noun, path, positions):
        return [Mutation(f"{verb} {noun}", path, point) for point in positions for verb in ("remove", "flip")]

    def entries(noun, path, items):
        return [Mutation(f"remove {noun}", path, index) for index in range(len(items))]

    found = []
    for index, route in enumerate(plan["routes"]):
        path, flank = ("routes", index), route["flank"]
        found += locks("route lock", (*path, "points"), route["points"])
        found += locks("flank lock", (*path, "flank", "points"), flank["points"])
        found += entries("section", (*path, "sections"), route["sections"])
        found += entries("flank signal", (*path, "flank", "signals"), flank["signals"])
    for index, overlap in enumerate(plan["overlaps"]):
        for number, option in enumerate(overlap["options"]):
            path = ("overlaps", index, "options", number)
            found += locks("overlap lock", (*path, "points"), option["points"])
            found += locks("overlap lock", (*path, "flank_points"), option["flank_points"])
            found += entries("claim", (*path, "sections"), option["sections"])
    for regime, conflicts in plan["conflicts"].items():
        found += entries("conflict", ("conflicts", regime), conflicts)
    return found


def sample(text, chance, each):
    """Up to `each` mutations of every kind."""
    by_kind = {}
    for mutation in mutations(text):
        by_kind.setdefault(mutation.kind, []).append(mutation)
    return [mutation for group in by_kind.values() for mutation in chance.sample(group, min(each, len(group)))]


def stated(text, layout):
    return tables.read(File("plan.json", text.encode()), layout)


def judged_unsafe(folder, station, plan):
    """The judge prints only its first faults, so it is asked for all of them."""
    (folder / "layout.station").write_text(station)
    (folder / "plan.json").write_text(plan)
    script = (
        "import json, sys; from layout import Layout; from table import judge\n"
        "layout, plan = Layout(open(sys.argv[1]).read()), json.load(open(sys.argv[2]))\n"
        "print(any('UNSAFE' in f for regime in ('short', 'long') for f in judge(layout, plan, regime)[0]))"
    )
    command = [sys.executable, "-B", "-c", script, folder / "layout.station", folder / "plan.json"]
    return subprocess.run(command, cwd=shared("oracle"), capture_output=True, text=True, check=True).stdout == "True\n"
