"""Small stations for the verifier, and ways to spoil their tables."""

import re
from dataclasses import replace
from functools import cache

import lockwright
from lockwright.formats import tables
from lockwright.formats.files import File
from lockwright.model.stated import StatedTable
from support import layout_of
from support.scenes import FORK

# V1 and K1 stand 20 m short of the clearance marks, so their overruns foul the points. Those of V2 and K2 do not.
LOOP = """
border West
border East
point 1 straight left
point 2 straight right
track west from West to 1.tip length 900
  signal A at 600 main forward
  detector at 600
  section LW at 100
  section W1 at 700
track main from 1.left to 2.right length 700
  signal K1 at 65 main backward
  detector at 65
  signal V1 at 635 main forward
  detector at 635
  section T1 at 300
track loop from 1.right to 2.left length 700
  signal K2 at 110 main backward
  detector at 110
  signal V2 at 590 main forward
  detector at 590
  section T2 at 300
track east from 2.tip to East length 900
  signal B at 300 main backward
  detector at 300
  section W2 at 100
  section LE at 800
"""

# Two lines, each with a spur to point 3. Their straight routes want it both ways; S is the fallback.
WYE = """
border NW
border NE
border SW
border SE
buffer End
point 1 straight left
point 2 straight right
point 3 straight left
track north1 from NW to 1.tip length 500
  signal N at 300 main forward
  detector at 300
track north2 from 1.left to NE length 500
  detector at 100
track south1 from SW to 2.tip length 500
  signal M at 300 main forward
  detector at 300
track south2 from 2.right to SE length 500
  detector at 100
track down from 1.right to 3.right length 120
  detector at 60
track up from 2.left to 3.left length 120
  detector at 60
track stub from 3.tip to End length 300
  signal S at 70 main backward
  detector at 70
"""


# The fork of two lines, with point 4 in place of the signals behind point 3. Its right leg is still to be laid.
BEHIND_THE_FORK = re.sub(r"signal [ST] .*", "", FORK).replace("to Far length", "to 4.left length")
BEHIND_THE_FORK += "point 4 straight left\ntrack h from 4.tip to Far length 300\ndetector at 100\n"

# B-U locks point 4 left for its own flank, so A-V cannot fall back on it.
CONTRADICTED = BEHIND_THE_FORK.replace("d from 2.right", "d0 from 2.right to 5.tip length 99\ntrack d from 5.right")
CONTRADICTED += "point 5 straight right\ntrack i from 5.left to 4.right length 200\ndetector at 100\n"

_loaded = cache(layout_of)


@cache
def planned(station, rules=()):
    return StatedTable.of(lockwright.plan(_loaded(station), rules=rules))


def typed(text, station=LOOP):
    data = text if isinstance(text, bytes) else text.encode()
    return tables.read(File("table.csv", data), layout_of(station))


def with_route(table, route_id, flank=None, **changes):
    def changed(route):
        return replace(route, flank=replace(route.flank, **flank or {}), **changes)

    assert route_id in [route.id for route in table.routes]
    return replace(table, routes=tuple(changed(route) if route.id == route_id else route for route in table.routes))


def with_overlap(table, signal, option=None, **changes):
    """Changes the signal's overlap in the short regime."""

    def changed(overlap):
        options = tuple(replace(each, **option or {}) for each in overlap.options)
        return replace(overlap, **{"options": options, **changes})

    overlaps = (changed(each) if (each.signal, each.regime) == (signal, "short") else each for each in table.overlaps)
    return replace(table, overlaps=tuple(overlaps))


def without_conflict(table, *routes):
    kept = tuple(conflict for conflict in table.conflicts if {conflict.route, conflict.other} != set(routes))
    assert kept != table.conflicts
    return replace(table, conflicts=kept)


def without_list(table, *topics):
    """The table in a format that has no conflict list, and perhaps lacks more."""
    overlaps = () if "overlaps" in topics else table.overlaps
    return replace(table, overlaps=overlaps, conflicts=(), omits=frozenset({"conflicts", *topics}))


def only(table, *route_ids):
    """The routes in this order, with their conflicts."""
    by_id = {route.id: route for route in table.routes}
    conflicts = tuple(c for c in table.conflicts if {c.route, c.other} <= set(route_ids))
    return replace(table, routes=tuple(by_id[name] for name in route_ids), conflicts=conflicts)


def found(table, station=LOOP, rules=()):
    """The findings other than notes."""
    return [f for f in lockwright.verify(_loaded(station), table, rules=rules) if f.severity != "note"]


def checks(table, station=LOOP, rules=()):
    return sorted({f"{finding.severity} {finding.check}" for finding in found(table, station, rules)})


def pair_checks(table, first, second, station=LOOP, rules=()):
    """What is found in these two routes alone, which must not depend on their order."""
    forward, backward = (
        [check for check in checks(only(table, *order), station, rules) if check != "restrictive missing-route"]
        for order in ((first, second), (second, first))
    )
    assert forward == backward
    return forward
