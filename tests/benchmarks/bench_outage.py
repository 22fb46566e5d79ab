"""The full study of a national network, beside the baseline: all pairs again for each removal, with igraph.

    python tests/benchmarks/bench_outage.py FOLDER NL              both, and compares every figure
    python tests/benchmarks/bench_outage.py FOLDER DE --sample 3   the baseline on three removals, extrapolated

FOLDER holds the register's files. Our side is the whole command, from its start to the written JSON.
"""

import argparse
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import igraph
import numpy as np

from lockwright import outage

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


def run_command(arguments, environment):
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    command = [sys.executable, "-m", "lockwright", "outage", *map(str, arguments), "--format", "json"]
    output = subprocess.run(command, capture_output=True, check=True, env=os.environ | environment).stdout
    wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    return json.loads(output), wall, sum(after[:2]) - sum(before[:2]), after.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("country")
    parser.add_argument("--sample", type=int, help="run the baseline on this many removals only")
    parser.add_argument("--no-places", action="store_true", help="study without sides and reversals")
    options = parser.parse_args()
    lines = options.folder / f"SECTION_{options.country}.csv"
    inputs = {"speeds": options.folder / f"SECTION_{options.country}_speed.csv"}
    if not options.no_places:
        inputs["places"] = options.folder / f"OperationPoint_{options.country}.csv"
    network = outage.load(lines, **inputs)
    print(f"{options.country}: {len(network.stations)} stations, {len(network.lines)} sections")

    with tempfile.TemporaryDirectory() as cache:
        environment = {"NUMBA_CACHE_DIR": cache}
        _, wall, cpu, _ = run_command(["example:westmark"], environment)
        print(f"first run, which compiles: {wall:.1f} s, {cpu:.1f} s CPU")
        ours, wall, cpu, memory = run_command([lines, *(f"--{k}={v}" for k, v in inputs.items())], environment)
    print(f"lockwright: {wall:.1f} s, {cpu:.1f} s CPU, {memory:.0f} MB, load {os.getloadavg()[0]:.1f}", flush=True)

    elements = random.Random(1).sample(network.elements, options.sample or len(network.elements))
    intact = {measure: all_pairs(network, measure) for measure in MEASURES}
    start, start_cpu, scale = time.perf_counter(), time.process_time(), len(network.elements) / len(elements)
    expected = [figures(network, intact, element) for element in elements]
    base_wall, base_cpu = scale * (time.perf_counter() - start), scale * (time.process_time() - start_cpu)
    print(f"baseline, from {len(elements)} removals: {base_wall:.1f} s, {base_cpu:.1f} s CPU")
    print(f"faster by: {base_wall / wall:.1f} in time, {base_cpu / cpu:.1f} in CPU")

    entries, keys = ours["stations"] + ours["sections"], ("worse_pairs", "mean_increase", "percent_increase")
    found = [
        [entries[element]["cut_pairs"], *(entries[element][measure][key] or 0 for measure in MEASURES for key in keys)]
        for element in elements
    ]
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-8)
    print("the figures are the same")


if __name__ == "__main__":
    main()
