"""Plans small layouts, and looks things up in the result."""

import json
import re
import subprocess
import sys
from functools import cache
from itertools import pairwise

import pytest

import lockwright
from lockwright.report.table_json import dumps
from support import layout_of, shared


def planned(text, rules=None, **options):
    """The table of a layout given as text or as `example:NAME`."""
    return lockwright.plan(loaded(text), rules, **options)


@cache
def loaded(text):
    return lockwright.load(text) if text.startswith("example:") else layout_of(text)


def refusal(text, rules=None):
    """The message with which planning is refused."""
    with pytest.raises(lockwright.Error) as caught:
        planned(text, rules)
    return str(caught.value)


def ids(table):
    return [route.id for route in table.routes]


def conflict(table, first, second, regime="short"):
    assert {first, second} <= table.by_id.keys()
    return next((found for found in table.conflicts[regime] if set(found.routes) == {first, second}), None)


def reasons(table, first, second, regime="short"):
    """The elements by rule for which two routes exclude each other; empty if they do not."""
    found = conflict(table, first, second, regime)
    return {rule: list(elements) for rule, elements in found.reasons} if found else {}


def overlap(table, signal, regime="short", kind="train"):
    (found,) = (o for o in table.overlaps if (o.signal, o.kind, o.regime) == (signal, kind, regime))
    return found


def judged(text, table, folder):
    """The independent judge's faults, and its counts by regime."""
    (folder / "l.station").write_text(text)
    (folder / "plan.json").write_text(dumps(table))
    command = [sys.executable, "-B", shared("oracle/judge"), folder / "l.station", folder / "plan.json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    summaries = dict(re.findall(r"^(\w+): \d+ faults (.*)", done.stdout, re.MULTILINE))
    assert len(summaries) == 2, done.stderr
    counts = {regime: json.loads(text.replace("'", '"')) for regime, text in summaries.items()}
    return [line for line in done.stdout.splitlines() if " faults {" not in line], counts


def parallel(tracks, length, crossovers=(), **signals):
    """Parallel tracks from west to east between borders, track 0 on top.

    A crossover is (x, from track, to track) with perhaps a speed; it is 80 m long, and its points are numbered as they
    come. A signal is NAME="track x direction" with perhaps its kinds, such as A="0 300 > main shunt".
    """
    stops = [[(0, None, f"W{track}"), (length, f"E{track}", None)] for track in range(tracks)]
    lines = [f"border {end}{track}" for track in range(tracks) for end in "WE"]
    for index, (x, origin, target, *speed) in enumerate(crossovers):
        near, far = 2 * index + 1, 2 * index + 2
        bent, straight = ("right", "left") if target > origin else ("left", "right")
        lines += [
            f"point {p} straight {straight} diverging {speed[0] if speed else 40} clearance 30" for p in (near, far)
        ]
        lines += [f"track x{near} from {near}.{bent} to {far}.{bent} length 80", "  detector at 40"]
        stops[origin].append((x, f"{near}.tip", f"{near}.{straight}"))
        stops[target].append((x + 80, f"{far}.{straight}", f"{far}.tip"))
    posts = [(name, *place.split(maxsplit=3)) for name, place in signals.items()]
    for track, own in enumerate(stops):
        for part, ((west, _, start), (east, end, _)) in enumerate(pairwise(sorted(own))):
            lines.append(f"track t{track}{'abcdefghijklmnop'[part]} from {start} to {end} length {east - west}")
            here = [post for post in posts if int(post[1]) == track and west < int(post[2]) < east]
            for name, _, x, arrow, *kinds in here:
                way = "forward" if arrow == ">" else "backward"
                lines.append(f"  signal {name} at {int(x) - west} {kinds[0] if kinds else 'main'} {way}")
            lines += [f"  detector at {at}" for at in {int(post[2]) - west for post in here} or [(east - west) // 2]]
    return "\n".join(lines) + "\n"
