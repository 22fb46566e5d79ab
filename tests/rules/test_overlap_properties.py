"""The optimiser on random knots of track, where rings, slips and stray detectors bring the rare cases about."""

from functools import cache
from itertools import combinations, product

import pytest

import lockwright
from lockwright.asp import program
from support.planning import conflict, loaded, parallel, planned
from support.random_layouts import knot

MIXED, ELEKTRA, ONE = "overlap at B* type route", "use elektra2", "set overlap.max_options = 1"
TRAILING = "set overlap.lock_trailing = yes"
# The best known figures of each case: options, flank locks, claims, and conflicts. No change may move them unnoticed.
KNOWN = {
    (0, ""): (10, 0, 22, 177),
    (2, TRAILING): (7, 0, 20, 33),
    (5, MIXED): (22, 0, 51, 276),
    (10, ONE): (11, 0, 38, 144),
    (10, ELEKTRA): (17, 0, 52, 191),
    (15, ONE): (3, 0, 11, 27),
    (49, ""): (10, 0, 23, 69),
    (124, ELEKTRA): (9, 0, 19, 121),
    (142, ELEKTRA): (9, 0, 20, 45),
    (153, ONE): (17, 0, 30, 219),
    (163, ""): (10, 0, 22, 43),
}


@cache
def table_of(seed, rules):
    return planned(knot(seed), rules, regime="long")


def figures(table):
    options = [option for overlap in table.overlaps for option in overlap.options]
    locks, claims = sum(len(o.flank_points) for o in options), sum(len(o.sections) for o in options)
    return len(options), locks, claims, sum(1 + len(found.unless) for found in table.conflicts["long"])


@pytest.mark.parametrize(("seed", "rules"), KNOWN)
def test_the_optimum_is_proven_and_safe(seed, rules):
    table = table_of(seed, rules)
    assert all(overlap.proven for overlap in table.overlaps)
    assert [f for f in lockwright.verify(loaded(knot(seed)), table, rules) if f.severity == "unsafe"] == []
    assert figures(table) == KNOWN[seed, rules]


def never(table):
    return {found.routes for found in table.conflicts["long"] if not found.unless}


def positions(options):
    return {
        point: leg for option in options if option for point, leg in {**option.points, **option.flank_points}.items()
    }


def agree(first, second):
    return all(second.get(point, leg) == leg for point, leg in first.items())


def ways_to_stand(table, *ids):
    """The positions of the points under each pair of options with which two routes may stand together."""
    routes, found = [table.by_id[name] for name in ids], conflict(table, *ids, "long")
    usable = [
        [o for o in overlap.options if agree(positions([o]), {**route.flank.points, **route.points})]
        if (overlap := table.overlap_of(route, "long")) and overlap.options
        else [None]
        for route in routes
    ]
    unless = found and [options if found.routes == ids else options[::-1] for options in found.unless]
    return [positions(pair) for pair in product(*usable) if not found or tuple(o and o.id for o in pair) in unless]


@pytest.mark.parametrize("seed", [seed for seed, rules in KNOWN if not rules])
def test_every_combination_that_the_per_overrun_table_permits_stays_possible(seed):
    optimised, plain = table_of(seed, ""), table_of(seed, "set overlap.type = per_overrun")
    for pair in combinations(plain.by_id, 2):
        kept = ways_to_stand(optimised, *pair)
        assert all(any(agree(locks, way) for locks in kept) for way in ways_to_stand(plain, *pair)), pair


# X-Y lies on a long crossover. Its overlap trails point 2, which the flank of A-E0 locks the other way.
BESIDE = parallel(2, 2000, [(950, 0, 1)], A="0 300 >").replace(
    "to 2.right length 80\n",
    "to 2.right length 900\nsignal X at 100 main forward\ndetector at 100\n"
    "signal Y at 800 main forward\ndetector at 800\n",
)
ONE_AFTER_THE_OTHER = parallel(2, 2000, [(950, 0, 1)], A="0 300 >", V="0 800 >", U="0 900 >")


@pytest.mark.parametrize("pure", ["route", "distance"])
@pytest.mark.parametrize(
    ("text", "rules"),
    [
        *((knot(seed), "") for seed in (2, 10, 49)),
        (BESIDE, ""),
        (BESIDE.replace("detector at 800", "detector at 800\nderailer D at 850"), ""),
        (ONE_AFTER_THE_OTHER, "overlap at V not via point 1 left\noverlap at U not via point 1 right"),
    ],
    ids=range(6),
)
def test_the_gain_counts_what_a_plan_of_the_pure_type_permits(text, rules, pure):
    gain = planned(text, rules, regime="long").supplements["gain"]
    (stated,) = (row["pairs_permitted"] for row in gain if row["overlaps"] == f"{pure} type")
    actual = planned(text, f"{rules}\nset overlap.type = {pure}", regime="long")
    assert stated == len(list(combinations(actual.routes, 2))) - len(never(actual))


@pytest.mark.parametrize("search", ["--sign-def=pos", "--sign-def=neg"])
@pytest.mark.parametrize(("seed", "rules"), [case for case in KNOWN if case[1] in (ELEKTRA, ONE)])
def test_ties_do_not_depend_on_the_solvers_search(seed, rules, search, monkeypatch):
    expected = table_of(seed, rules)
    monkeypatch.setattr(program, "_QUIET", [*program._QUIET, search, "--heuristic=none"])
    assert planned(knot(seed), rules, regime="long") == expected
