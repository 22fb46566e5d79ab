"""What must hold on every layout."""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations

import pytest

import lockwright
from lockwright.formats import station_writer
from lockwright.model.layout import Port
from lockwright.report.table_json import dumps
from lockwright.survey.areas import edges
from lockwright.survey.network import Network
from support import layout_of
from support.planning import loaded, planned
from support.random_layouts import random_station, scrambled

SEEDS = range(6)
METHODS = ("stepwise", "global")


@cache
def station(seed, method="stepwise"):
    text = random_station(seed)
    return loaded(text), planned(text, f"set ranking.method = {method}", regime="short")


@pytest.mark.parametrize("name", ["example:double-line", "example:terminus", "example:junction", 1, 2])
def test_shuffling_statements_and_turning_tracks_round_changes_nothing(name):
    layout = loaded(random_station(name) if isinstance(name, int) else name)
    rewritten = layout_of(station_writer.write(scrambled(layout, 7)))
    assert dumps(lockwright.plan(rewritten)) == dumps(lockwright.plan(layout))


def all_paths(layout):
    """Every chain of edges from point to point, by its two toes."""
    leaving, found = edges(Network(layout)), defaultdict(list)
    todo = [[edge] for edge in leaving.values()]
    while todo:
        chain = todo.pop()
        first, end = chain[0].start, chain[-1].end
        found[first.node, first.name == "tip", end.node, end.name == "tip"].append(chain)
        exits = [Port(end.node, name) for name in (("left", "right") if end.name == "tip" else ("tip",))]
        todo += [[*chain, leaving[port]] for port in exits if port in leaving]
    return found


def breaks(chain, troughs):
    barred = {(trough.fork, trough.barred, trough.return_point) for trough in troughs}
    return any(
        (*edge.start, later.end.node) in barred and later.end.name != "tip"
        for index, edge in enumerate(chain)
        for later in chain[index:]
    )


def open_to_trains(layout, chain):
    closed = {track.name for track in layout.tracks if track.shunt_only}
    return not any(span.track in closed for edge in chain for span in edge.path.spans)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_default_path_between_any_two_places_and_its_parts_are_defaults(seed):
    layout, table = station(seed)
    paths, troughs = all_paths(layout), (*table.troughs, *table.shunt_troughs)
    defaults = {ends: [chain for chain in chains if not breaks(chain, troughs)] for ends, chains in paths.items()}
    assert Counter(map(len, defaults.values())).keys() == {1}
    chosen = {tuple(chain) for (chain,) in defaults.values()}
    assert all(chain[1:] in chosen and chain[:-1] in chosen for chain in chosen if len(chain) > 1)
    for ends, chains in paths.items():
        for_trains = [chain for chain in chains if open_to_trains(layout, chain)]
        assert not for_trains or [chain for chain in for_trains if not breaks(chain, table.troughs)] == defaults[ends]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", SEEDS)
def test_shunts_follow_the_train_default(seed, method):
    _, table = station(seed, method)
    shunts = {
        (route.start, route.destination, *route.points.items()): route
        for route in table.routes
        if route.kind == "shunt"
    }
    twins = [
        shunts.get((r.start, r.destination, *r.points.items())) for r in table.routes if r.kind == "train" and r.default
    ]
    assert all(twin.default for twin in twins if twin)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", SEEDS)
def test_start_destination_and_buttons_pick_out_every_variant(seed, method):
    _, table = station(seed, method)
    assert len({(route.kind, route.start, route.destination, frozenset(route.via)) for route in table.routes}) == len(
        table.routes
    )
    assert not any(route.via for route in table.routes if route.default)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_default_chain_at_most_and_no_chain_twice(seed):
    _, table = station(seed)
    defaults = Counter((c.kind, c.start, c.destination) for c in table.compounds if c.level == 0)
    defaults.update((r.kind, r.start, r.destination) for r in table.routes if r.default)
    assert set(defaults.values()) == {1}
    assert len({compound.routes for compound in table.compounds}) == len(table.compounds)


def losing_branches(layout, table, method):
    network = Network(layout)
    if method == "global":
        leaving = edges(network)
        for better, worse in combinations(table.routes, 2):
            if (better.kind, better.start, better.destination) == (worse.kind, worse.start, worse.destination):
                paths = [network.trace(r.start, r.destination, r.points) for r in (better, worse)]
                kept, chain = ([leaving[Port(p.node, p.exit)] for p in path.passages[:-1]] for path in paths)
                marked = "".join("=" if edge in kept else chr(0x100 + index) for index, edge in enumerate(chain))
                yield from ([chain[ord(mark) - 0x100] for mark in run] for run in marked.split("=") if run)
        return
    troughs, paths = (*table.troughs, *table.shunt_troughs), all_paths(layout)
    for trough in troughs:
        others = [other for other in troughs if other is not trough]
        chains = paths[trough.fork, False, trough.return_point, False]
        (loser,) = (chain for chain in chains if chain[0].start.name == trough.barred and not breaks(chain, others))
        yield loser


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_number_of_buttons_equals_that_of_a_brute_force_search(seed, method):
    layout, table = station(seed, method)
    network, needs = Network(layout), set()
    for chain in losing_branches(layout, table, method):
        spans = [span for edge in chain for span in edge.path.spans]
        signals = [p.signal for span in spans for p in network.signals_on(span) if p.signal.direction == span.direction]
        if not any(signal.main or not open_to_trains(layout, chain) for signal in signals):
            plain = [edge for edge in chain if edge.start.name != edge.end.name or edge.start.name == "tip"]
            needs.add(frozenset(edge.line for edge in plain or chain))
    lines = frozenset().union(*needs)
    fewest = next(
        count
        for count in range(len(lines) + 1)
        if any(all(need.intersection(chosen) for need in needs) for chosen in combinations(lines, count))
    )
    assert len(table.buttons) == fewest
