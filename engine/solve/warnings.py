"""What a reader of the table must know of it: open flanks, short overlaps, and limits that bind."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ..model.findings import Finding
from ..model.wording import counted, listed, natural, some
from ..survey.network import metres
from .overlaps import Overlaps
from .overruns import signal_of
from .planner import Plan


def findings(plan: Plan) -> list[Finding]:
    """Weaknesses of the layout that planning brings to light, less those that are waived."""
    found = [*_assumed_sections(plan), *_open_flanks(plan), *_short_overlaps(plan)]
    for overlaps in plan.overlaps.values():
        found += _unusable_overlaps(plan, overlaps)
    return [finding for finding in found if not plan.brief.orders.waives(finding)]


def remarks(plan: Plan) -> Iterator[str]:
    """Where the planner had to depart from the method."""
    for area, troughs in plan.ranking.troughs.items():
        if troughs.looped:
            yield f"The area of {area.name} has a loop and so no travel order: it is ranked by the global method."
    if cut := [f"{start} to {end}" for area in plan.compounds for _, start, end in area.cut]:
        limit = plan.brief.orders.rulebook.number("compounds.max_listed")
        yield f"Only the best {limit} compound routes are listed from {some(cut)} (compounds.max_listed)."
    for regime, overlaps in plan.overlaps.items():
        yield from _limits(overlaps)
        if unproven := [overlap.signal for overlap in overlaps.listed() if not overlap.proven]:
            yield f"Time ran out: the {regime} overlaps behind {some(unproven)} are safe, but not proven optimal."


def _assumed_sections(plan: Plan) -> Iterator[Finding]:
    if plan.brief.basis.site.sections.assumed:
        message = "The layout has no detectors: sections are assumed to end at every signal and between points."
        yield Finding("note", "no-detectors", message)


def _open_flanks(plan: Plan) -> Iterator[Finding]:
    network, routes = plan.brief.basis.network, defaultdict(list)
    for route, standing in sorted(plan.ranking.standings.items()):
        for place in plan.interlock.protection(route).open:
            routes[place].append(standing.id)
    for (node, end), ids in sorted(routes.items(), key=lambda entry: natural(entry[0][0])):
        where = f"border {end}" if network.nodes[end].kind == "border" else f"the search limit beyond {end}"
        message = f"Nothing protects {some(ids)} at {network.nodes[node].kind} {node}: the flank is open to {where}."
        yield Finding("note", "open-flank", message, tuple(ids), (node, end), network.nodes[node].source)


def _short_overlaps(plan: Plan) -> Iterator[Finding]:
    network, ends = plan.brief.basis.network, defaultdict(set)
    for overlaps in plan.overlaps.values():
        for root, node, length in (row for choice in overlaps.choices for row in choice.atoms["cut_short"]):
            ends[signal_of(root)].add((length, node))
    for signal in sorted(ends, key=natural):
        places = [
            f"{network.nodes[node].kind} {node} after {metres(length)} m" for length, node in sorted(ends[signal])
        ]
        message = f"The overlap behind {signal} is cut short by {some(places)}."
        elements = (signal, *(node for _, node in sorted(ends[signal])))
        yield Finding("note", "short-overlap", message, (), elements, network.signals[signal].signal.source)


def _unusable_overlaps(plan: Plan, overlaps: Overlaps) -> Iterator[Finding]:
    for route in sorted(route for route, options in overlaps.usable.items() if not options):
        name, signal = plan.ranking.standings[route].id, plan.brief.basis.routes[route].destination
        message = f"{name} cannot be set with a {overlaps.regime} overlap: every option contradicts its own locks."
        yield Finding("inconsistent", "no-overlap", message, (name,), (signal,))


def _limits(overlaps: Overlaps) -> Iterator[str]:
    for group, choice in zip(overlaps.groups, overlaps.choices, strict=True):
        offered, limited = {run for run, _ in choice.atoms["offered"]}, {root for (root,) in choice.atoms["limited"]}
        losses = Counter(party for pair in choice.atoms["lost"] for party in pair)
        for demand, tree in group.local:
            title = f"The {demand.regime} {demand.kind} overlap behind {demand.signal}"
            if (tree.root,) in choice.atoms["unavoidable"]:
                yield f"{title} cannot be kept off closed track."
            directions = [run for (run,) in choice.atoms["live_overrun"] if run in tree.overruns and run not in offered]
            pairings = sum(losses[run] for run in tree.overruns if run in offered)
            if tree.root in limited and (directions or pairings):
                costs = [counted(len(directions), "direction")] * bool(directions)
                costs += [f"concurrency with {counted(pairings, 'movement')}"] * bool(pairings)
                yield f"{title} is limited to {counted(int(demand.limit), 'option')}: it gives up {listed(costs)}."
