"""Every figure against a plain recomputation with networkx, in whole numbers and with four vertices per station."""

import json
import random
from itertools import combinations

import networkx as nx
import pytest

from lockwright import outage
from lockwright.formats.files import File
from lockwright.outage.network import Line, Network

SPEEDS = (40, 60, 120)
TICKS = {"time": 20, "length": 10}  # per minute and per km, so that every cost is whole


def random_network(seed, sided):
    """Junctions joined by chains, with parallel lines, loops, ties, lines of no length and several components."""
    chance = random.Random(seed)
    junctions = [f"J{n}" for n in range(chance.randint(1, 6))]
    pairs = []
    for chain in range(chance.randint(1, 9)):
        halts = [f"H{chain}.{n}" for n in range(chance.choice([0, 0, 0, 1, 2, 3]))]
        pairs += nx.utils.pairwise([chance.choice(junctions), *halts, chance.choice(junctions)])
    stations = sorted({station for pair in pairs for station in pair})
    chance.shuffle(stations)
    with_sides = {station for station in stations if sided and chance.random() < 0.9}
    tenths = chance.choice([(1, 2, 3), (0, 10, 20), range(1, 300)])
    lines = [
        Line(
            pair,
            chance.choice(tenths) / 10,
            chance.choice(SPEEDS),
            tuple(chance.choice("ab") if station in with_sides else None for station in pair),
        )
        for pair in pairs
    ]
    return Network("random", tuple(stations), tuple(lines), reversal=chance.choice([0.5, 15, 15, 100]))


def all_pairs(network, measure, closed=()):
    gone = {network.stations[element] for element in closed if element < len(network.stations)}
    stations = [station for station in network.stations if station not in gone]
    sided = {station for line in network.lines for station, side in zip(line.stations, line.sides, strict=True) if side}
    graph = nx.MultiDiGraph()
    for station in stations:
        reversal = round(network.reversal * TICKS["time"]) if measure == "time" and station in sided else 0
        for arrival in "ab":
            for departure in "ab":
                weight = reversal if arrival == departure else 0
                graph.add_edge((station, "in", arrival), (station, "out", departure), weight=weight)
    for element, line in enumerate(network.lines, len(network.stations)):
        if element not in closed and not gone & set(line.stations):
            cost = line.length * 60 / line.speed if measure == "time" else line.length
            ends = [(station, side or "a") for station, side in zip(line.stations, line.sides, strict=True)]
            for (one, leaves), (other, enters) in (ends, ends[::-1]):
                graph.add_edge((one, "out", leaves), (other, "in", enters), weight=round(cost * TICKS[measure]))
    counted = sorted(set(stations) & set(network.stations[: network.existing]))
    reached = {
        station: nx.multi_source_dijkstra_path_length(graph, [(station, "out", side) for side in "ab"])
        for station in counted
    }
    return {
        (one, other): min(reached[one].get((other, "in", side), float("inf")) for side in "ab")
        for one, other in combinations(counted, 2)
    }


def recomputed(network, intact, closed):
    figures = {}
    for measure, old in intact.items():
        new = all_pairs(network, measure, closed)
        worse = [pair for pair in new if old[pair] < new[pair] < float("inf")]
        increase, before = sum(new[pair] - old[pair] for pair in worse), sum(old[pair] for pair in worse)
        figures[measure] = {
            "worse_pairs": len(worse),
            "mean_increase": pytest.approx(increase / TICKS[measure] / (len(worse) or 1), abs=1e-8),
            "percent_increase": pytest.approx(100 * increase / before) if before else None if worse else 0,
            "total_increase": pytest.approx(increase / TICKS[measure], abs=1e-3),
        }
    cut = [pair for pair in new if old[pair] < new[pair] == float("inf")]
    joined = nx.Graph(pair for pair in new if new[pair] < float("inf"))
    joined.add_nodes_from(station for pair in new for station in pair)

    def standing(station):
        part = nx.node_connected_component(joined, station)
        return len(part), -min(map(network.stations.index, part))

    cut_off = sorted({min(pair, key=standing) for pair in cut}, key=network.stations.index)
    return {**figures, "cut_pairs": len(cut), "cut_off": cut_off, "cut_stations": len(cut_off)}


def assert_exact(entry, network, intact, closed):
    expected = recomputed(network, intact, closed)
    assert {key: entry[key] for key in expected} == expected, closed


def data(result):
    return json.loads(outage.render(result, "json"))


def intact_pairs(network):
    return {measure: all_pairs(network, measure) for measure in TICKS}


@pytest.mark.parametrize("sided", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_each_removal(seed, sided):
    network = random_network(seed, sided)
    found, intact = data(outage.study(network)), intact_pairs(network)
    for element, entry in zip(network.elements, found["stations"] + found["sections"], strict=True):
        assert_exact(entry, network, intact, [element])


@pytest.mark.parametrize("seed", range(100, 130))
def test_several_removals_at_once(seed):
    network = random_network(seed, sided=seed % 3)
    closed = random.Random(seed).sample(network.elements, 2)
    scenario = outage.scenario(network, [network.names[element] for element in closed])
    intact = intact_pairs(network)
    assert_exact(data(scenario), network, intact, closed)
    for measure, detours in scenario.detours.items():
        new = all_pairs(network, measure, closed)
        increases = sorted(new[p] - intact[measure][p] for p in new if intact[measure][p] < new[p] < float("inf"))
        assert [round(detour.increase * TICKS[measure]) for detour in detours] == increases[::-1][:10]
        for way in (way for detour in detours for way in detour):
            running = sum(line.cost(measure) for line in way.lines)
            assert way.cost == pytest.approx(running + network.reversal * len(way.reversals))


@pytest.mark.parametrize("seed", range(200, 206))
def test_planned_lines_with_a_new_station(seed):
    today = random_network(seed, sided=False)
    ends = random.Random(seed).choices(today.stations, k=3)
    rows = "".join(f"{station},New,0.1,120\n" for station in ends)
    planned = outage.extend(today, File("plan.csv", f"from,to,length_km,speed_kmh\n{rows}".encode()))
    found, before, after = data(outage.relief(today, planned)), intact_pairs(today), intact_pairs(planned)
    for element, entry in enumerate(found["stations"] + found["sections"]):
        assert_exact(entry["with_added"], planned, after, [today.renumbered(element, planned)])
    for measure, old in before.items():
        better = [pair for pair in old if after[measure][pair] < old[pair] < float("inf")]
        saved = sum(old[pair] - after[measure][pair] for pair in better)
        assert found["added"][measure]["better_pairs"] == len(better)
        assert found["added"][measure]["percent_decrease"] == pytest.approx(
            100 * saved / (sum(map(old.get, better)) or 1)
        )
    assert found["added"]["joined_pairs"] == sum(after["length"][p] < old[p] == float("inf") for p in old)
