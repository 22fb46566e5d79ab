"""The full study of national networks, beside the baseline: all pairs again for each removal, with igraph.

    PYTHONPATH=tests python tests/benchmarks/bench_outage.py [COUNTRY...] [--baseline COUNTRY...] [--sample N]

Our side is the whole command, from its start to the written JSON. Where the baseline runs, every figure is compared.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time

import igraph
import numpy as np

from lockwright import outage
from support import SHARED

MEASURES = ("time", "length")


def all_pairs(network, measure, closed=None):
    count = len(network.stations)
    lines = [
        (line, ends)
        for element, (line, ends) in enumerate(zip(network.lines, network.ends, strict=True), count)
        if closed not in (element, *ends)
    ]
    costs = [line.cost(measure) for line, _ in lines]
    sided = {end for line, ends in lines for end, side in zip(ends, line.sides, strict=True) if side}
    if measure == "length" or not sided:
        return np.array(igraph.Graph(count, [ends for _, ends in lines]).distances(weights=costs))
    # Four vertices per station: arrival at a and b, departure at a and b. Two more start and end its journeys, so
    # that one search per station is enough.
    arcs = {}
    for station in range(count):
        turn, base = network.reversal * (station in sided), 6 * station
        inner = {(0, 2): turn, (0, 3): 0, (1, 2): 0, (1, 3): turn, (4, 2): 0, (4, 3): 0, (0, 5): 0, (1, 5): 0}
        arcs |= {(base + tail, base + head): weight for (tail, head), weight in inner.items()}
    for (line, ends), cost in zip(lines, costs, strict=True):
        one, other = (6 * end + (side == "b") for end, side in zip(ends, line.sides, strict=True))
        for arc in ((one + 2, other), (other + 2, one)):
            arcs[arc] = min(cost, arcs.get(arc, cost))
    graph = igraph.Graph(6 * count, list(arcs), directed=True)
    return np.array(graph.distances(range(4, 6 * count, 6), range(5, 6 * count, 6), weights=list(arcs.values())))


def figures(network, intact, element):
    counted = np.triu(np.ones((len(network.stations),) * 2, bool), 1)
    if element < len(network.stations):
        counted[element] = counted[:, element] = False
    found = []
    for measure in MEASURES:
        old, new = intact[measure][counted], all_pairs(network, measure, element)[counted]
        worse = (new > old + 1e-9) & (new < np.inf)
        increase = (new[worse] - old[worse]).sum()
        found += [worse.sum(), increase / max(worse.sum(), 1), 100 * increase / (old[worse].sum() or np.inf)]
    return [((old < np.inf) & (new == np.inf)).sum(), *found]


def run_command(arguments, cache):
    """The result, the time, the CPU time and the peak memory in MB."""
    command = [sys.executable, "-m", "lockwright", "outage", *map(str, arguments), "--format", "json"]
    environment, start = os.environ | {"NUMBA_CACHE_DIR": cache}, time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    wall = time.perf_counter() - start
    return json.loads(output), wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def files_of(country):
    names = f"SECTION_{country}.csv", f"SECTION_{country}_speed.csv", f"OperationPoint_{country}.csv"
    return [SHARED / "data/network" / name for name in names]


def baseline_seconds(country, ours, sample):
    """Fails unless the figures are the same. From a sample of the removals, the time is extrapolated."""
    lines, speeds, places = files_of(country)
    network = outage.load(lines, speeds=speeds, places=places)
    elements = random.Random(1).sample(network.elements, sample or len(network.elements))
    intact, start = {measure: all_pairs(network, measure) for measure in MEASURES}, time.perf_counter()
    expected = [figures(network, intact, element) for element in elements]
    seconds = (time.perf_counter() - start) * len(network.elements) / len(elements)
    entries, keys = ours["stations"] + ours["sections"], ("worse_pairs", "mean_increase", "percent_increase")
    found = [
        [entries[element]["cut_pairs"], *(entries[element][measure][key] or 0 for measure in MEASURES for key in keys)]
        for element in elements
    ]
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-8)
    return seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("countries", nargs="*", default=["LU", "NL", "DK", "BE", "DE"])
    parser.add_argument("--baseline", nargs="*", default=["NL"], metavar="COUNTRY")
    parser.add_argument("--sample", type=int, help="run the baseline on this many removals only")
    options = parser.parse_args()
    print("| Network | Stations | Sections | Time | CPU | Peak memory |\n| --- |" + " ---: |" * 5)
    compared = {}
    with tempfile.TemporaryDirectory() as cache:
        compiling = run_command(["example:westmark"], cache)[1]
        for country in options.countries:
            lines, speeds, places = files_of(country)
            ours, wall, cpu, memory = run_command([lines, "--speeds", speeds, "--places", places], cache)
            sizes = f"{len(ours['stations']):,} | {len(ours['sections']):,}"
            print(f"| {country} | {sizes} | {wall:.1f} s | {cpu:.1f} s | {memory:.0f} MB |", flush=True)
            if country in options.baseline:
                compared[country] = ours, wall
    print(f"\nThe first run, which compiles, takes {compiling:.1f} s on the bundled network.")
    for country, (ours, wall) in compared.items():
        seconds = baseline_seconds(country, ours, options.sample)
        print(f"{country} by the baseline: the same figures in {seconds:,.1f} s, {seconds / wall:.1f} times as long.")
    print(f"Load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores.")


if __name__ == "__main__":
    main()
