"""Compares our tables with the public ones: `python tests/benchmarks/bench_public_tables.py [--details] [FOLDER]`.

FOLDER holds the public files; by default it is `shared/data` beside the checkout.
"""

import sys
import time
from collections import defaultdict
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import lockwright
from lockwright.formats import files, foreign
from lockwright.formats.foreign import yaml_text
from lockwright.survey.network import Network

P_HAUSEN = ("de", "signal 60L123X is a destination for train", "clamp point W22 right")
TOLERANCE = 'set routes.section_tolerance = 25 m because "signals stand 25 m before their detectors"'


class Public(NamedTuple):
    layout: str
    rules: tuple[str, ...] = ()


TABLES = {
    "P-Hausen": Public("planpro/p-hausen.planpro", P_HAUSEN),
    **{f"SWTbahn {name}": Public(f"swtbahn/{name}/config.bahn", ("swtbahn",)) for name in ("lite", "standard", "full")},
    **{
        f"OSRD {name}": Public(f"railjson/{name}.json")
        for name in ("small_infra", "tiny_infra", "nested_switches", "overlapping_routes")
    },
    **{f"GICSAFe {number}": Public(f"railml3/gicsafe-{number}.railml") for number in (1, 3)},
    "railML 3 simple example": Public("railml3/simple-example.xml", (TOLERANCE,)),
    "railML 2 simple example": Public("railml2/simple-example-rtc.xml", ("no",)),
    "railML 2 simplest example": Public("railml2/simplest-example.xml", ("no",)),
    "railML 2 kr": Public("railml2/kr.railml"),
}


class Comparison:
    """Each measure maps an outcome to the entries that have it."""

    def __init__(self, folder, public):
        self.public, self.file = public, folder / public.layout
        self.layout = lockwright.load(self.file)
        self.theirs = lockwright.load_table(self.file, self.layout)
        self.ours = lockwright.plan(self.layout, [*public.rules, "set overlap.type = per_overrun"], regime="short")
        self.network = Network(self.layout)
        self.starting = defaultdict(list)
        for route in self.ours.routes:
            self.starting[route.start].append(route)
        self.chains = {route.id: self._chain(route) for route in self.theirs.routes}
        self.twins = {id: chain[0] for id, chain in self.chains.items() if len(chain) == 1}

    def routes(self):
        found = defaultdict(list)
        for id, chain in self.chains.items():
            found["same" if len(chain) == 1 else "chain" if chain else "not derived"].append(id)
        chained = set(self._chained_by_segments()) if self.file.suffix == ".bahn" else ()
        for id in self.theirs.left_out:
            found["chain" if id in chained else "left out"].append(id)
        return found

    def only_ours(self):
        used = {route.id for chain in self.chains.values() for route in chain}
        return {"not in their table": [route.id for route in self.ours.routes if route.id not in used]}

    def sections(self):
        stated = [route for route in self.theirs.routes if route.sections and route.id in self.twins]
        return _split((route.id, set(route.sections) == set(self.twins[route.id].sections)) for route in stated)

    def conflicts(self):
        """Pairs of routes that both tables have."""
        if "conflicts" in self.theirs.omits:
            return {}
        theirs = {frozenset((conflict.route, conflict.other)) for conflict in self.theirs.conflicts}
        ours = {frozenset(conflict.routes) for conflict in self.ours.conflicts["short"]}
        found = defaultdict(list)
        for pair in combinations(self.twins, 2):
            twins = frozenset(self.twins[id].id for id in pair)
            here, there = len(twins) == 1 or twins in ours, frozenset(pair) in theirs
            found["agree" if here == there else "only ours" if here else "only theirs"].append("+".join(pair))
        return found

    def route_flanks(self):
        if "flank points" in self.theirs.omits:
            return {}
        stated = [route for route in self.theirs.routes if route.id in self.twins]
        return _split((route.id, _means(route.flank) == _means(self.twins[route.id].flank)) for route in stated)

    def flank_entries(self):
        """An entry agrees if each of our routes over its point has all that the entry asks for."""
        if "flank points" in self.theirs.omits:
            return {}
        flanks = foreign.recognise(files.read(self.file)).routes().flanks
        found = defaultdict(list)
        for point, leg in flanks.entries:
            users = [route for route in self.ours.routes if route.points.get(point) == leg]
            asked = _means(flanks.of({point: leg}))
            met = all(asked <= _means(route.flank) | route.points.items() for route in users)
            found["no route" if not users else "agree" if met else "differ"].append(f"{point} {leg}")
        return found

    def overlaps(self):
        """An overlap agrees if one of our options goes its way, and it is at least as long as ours."""
        ours = {overlap.signal: overlap for overlap in self.ours.overlaps if overlap.kind == "train"}
        found = defaultdict(list)
        for stated in self.theirs.overlaps:
            own, (option,) = ours.get(stated.signal), stated.options
            if own is None:
                outcome = "no route of ours ends there"
            elif not any(_compatible(option.points, other.points) for other in own.options):
                outcome = "other way"
            else:
                outcome = "agree" if (stated.length or 0) >= own.length else "shorter"
            found[outcome].append(f"{option.id} ({stated.length} m, ours {own.length if own else '-'})")
        return found

    def findings(self):
        found = defaultdict(list)
        for finding in lockwright.verify(self.layout, self.theirs, list(self.public.rules)):
            if finding.fails:
                found[finding.check].append(finding.message.partition("\n")[0])
        return found

    def _chained_by_segments(self):
        """SWTbahn's routes that ours cover end to end. This also works for those that pass a slip twice."""
        table = yaml_text.parse(files.read(self.file.with_name("interlocking_table.yml")))
        for route in table.records("interlocking-table"):
            steps = (step.text("id") for step in route.records("path"))
            at, rest = route.text("source"), tuple(step for step in steps if step not in self.network.signals)
            while own := next((r for r in self.starting[at] if rest[: len(r.sections)] == r.sections), None):
                at, rest = own.destination, rest[len(own.sections) :]
            if not rest and at == route.text("destination"):
                yield f"route{route.text('id')}"

    def _chain(self, stated):
        """Our routes that, end to end, run the way of theirs."""
        if stated.start not in self.network.signals:
            return []
        path = self.network.trace(stated.start, stated.destination, stated.points)
        if path is None or not stated.points.items() <= path.points.items():
            return []
        kind = stated.kind or ("train" if self.network.signals[stated.start].signal.main else "shunt")
        chain, at, left = [], stated.start, round(path.length / 1000, 3)
        while at != stated.destination or not chain:
            onward = [
                own for own in self.starting[at] if own.kind == kind and own.points.items() <= path.points.items()
            ]
            onward = [own for own in onward if own.length <= left + 0.01]
            if not onward:
                return []
            chain.append(max(onward, key=lambda own: own.length))
            at, left = chain[-1].destination, left - chain[-1].length
        return chain


def _means(flank):
    return {*flank.points.items(), *flank.signals, *flank.derailers}


def _compatible(first, second):
    return all(second.get(point, leg) == leg for point, leg in first.items())


def _split(results):
    found = defaultdict(list)
    for name, equal in results:
        found["agree" if equal else "differ"].append(name)
    return found


MEASURES = ("routes", "only_ours", "sections", "conflicts", "flank_entries", "route_flanks", "overlaps", "findings")


def main(arguments):
    paths = [Path(argument) for argument in arguments if not argument.startswith("--")]
    folder = paths[0] if paths else Path(__file__).resolve().parents[3] / "shared" / "data"
    for name, public in TABLES.items():
        start = time.process_time()
        comparison = Comparison(folder, public)
        results = {measure: getattr(comparison, measure)() for measure in MEASURES}
        print(f"{name} ({time.process_time() - start:.1f} s of CPU)")
        for measure, outcomes in results.items():
            for outcome, entries in sorted(outcomes.items()):
                detailed = "--details" in arguments and outcome not in ("same", "agree", "chain", "left out")
                if entries:
                    print(
                        f"  {measure}, {outcome}: {len(entries)}",
                        *dict.fromkeys(entries if detailed else ()),
                        sep=" | ",
                    )


if __name__ == "__main__":
    main(sys.argv[1:])
