"""Why a route is the default, a detour or dropped; and why it needs an element, or not."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..model.errors import InputError, suggest
from ..model.explanation import Explanation
from ..model.wording import listed, tidy
from ..solve.assembly import dropped
from ..solve.planner import Plan
from ..solve.troughs import Decision
from ..survey.areas import Edge
from .catalogue import Rule, named
from .phrases import Phrases
from .retrace import Retrace

_NEEDS = ("locks", "holds", "uses", "needs_clear", "left_out", "passes_on", "waives")
_FALLBACK_NEEDS = ("fallback_lock", "fallback_holds")
_RULE_OF = {"level": ("ranking", "level"), "preferred": ("ranking", "preferred_route")}


def why_route(plan: Plan, phrases: Phrases, route: int) -> Explanation:
    if route not in plan.standings:
        trace, entry = Retrace(plan, phrases), dropped(plan)[route]
        trace.selection()
        because = trace.explain(*trace.derived("dropped", route))
        claim = f"{entry.id} is dropped{f': {entry.reason}' if entry.reason else '.'}"
        return Explanation(claim, because[0].rule, entry.source, because)
    rank, level, name = plan.standings[route]
    cell = plan.basis.cell_of[route]
    variants = next(variants for variants in plan.ranking.cells[cell].relations if route in variants)
    atoms = plan.ranking.contest(variants, "give_reasons.")
    broken = {(return_point, fork) for path, return_point, fork in atoms["breaks"] if path == route}
    causes = list(_troughs(plan, phrases, route, broken))
    causes += [
        _comparison(plan, phrases, *row)
        for row in sorted(atoms["decided"], key=lambda row: [plan.standings[path] for path in row[:2]])
        if (row[0] == route and not rank) or (row[1] == route and plan.standings[row[0]].rank in (0, rank - 1))
    ]
    if causes:
        causes.append(phrases.setting("ranking.criteria"))
    if via := dict(plan.buttons.via(cell)).get(route):
        causes.append(_by(named("buttons", "button_place"), f"An operator picks it with detour button {listed(via)}."))
    if len(variants) == 1:
        causes.append(_by(named("ranking", "level"), "It is the only variant of its relation."))
    what = f"a detour: level {level}, rank {rank}" if level else "the default route"
    return _by(named("ranking", "level"), f"{name} is {what}.", *causes)


def _by(rule: Rule, claim: str, *because: Explanation) -> Explanation:
    return Explanation(claim, rule.name, rule.source, because)


def _troughs(plan: Plan, phrases: Phrases, route: int, broken: set[tuple[str, str]]) -> Iterator[Explanation]:
    edges = set(plan.basis.edges_of(plan.basis.routes[route].path))
    for decision in (decision for troughs in plan.ranking.troughs.values() for decision in troughs.decisions):
        trough = f"the trough from point {decision.fork} to point {decision.return_point}"
        if (decision.return_point, decision.fork) in broken:
            claim = f"It loses {trough} to the branch {_branch(decision.winner)}"
            yield _decided(plan, phrases, decision, claim, lost=True)
        elif not broken and edges.issuperset(decision.winner):
            claim = f"It wins {trough} against the branch {_branch(decision.loser)}"
            yield _decided(plan, phrases, decision, claim, lost=False)


def _branch(edges: list[Edge]) -> str:
    return "via " + listed(f"{edge.start.node} {edge.start.name}" for edge in edges if edge.start.name != "tip")


def _decided(plan: Plan, phrases: Phrases, decision: Decision, claim: str, *, lost: bool) -> Explanation:
    criterion = decision.criterion
    mine, theirs = (_value(criterion, cost, in_trough=True) for cost in decision.costs[:: -1 if lost else 1])
    if criterion == "preferred":
        subject = decision.fork, decision.return_point
        stated = [phrases.statement(s) for arguments, s in plan.orders["preferred_leg"] if arguments[:2] == subject]
        return _by(named("trough", "preferred_leg"), f"{claim}, by the rules' preference.", *stated)
    return _by(named("criteria", criterion), f"{claim}, by {criterion}: {mine} against {theirs}.")


def _comparison(plan: Plan, phrases: Phrases, better: int, worse: int, criterion: str, *costs: Any) -> Explanation:
    claim = f"{phrases.ids[worse]} ranks behind {phrases.ids[better]}"
    rule = named(*_RULE_OF.get(criterion, ("criteria", criterion)))
    if criterion == "preferred":
        stated = [phrases.statement(statement) for (route,), statement in plan.orders["preferred"] if route == better]
        return _by(rule, f"{claim}, by the rules' preference.", *stated)
    if criterion == "right_hand":
        return _by(rule, f"{claim}, by right_hand: left against right, where they first part.")
    return _by(rule, f"{claim}, by {criterion}: {_value(criterion, costs[1])} against {_value(criterion, costs[0])}.")


def _value(criterion: str, cost: Any, *, in_trough: bool = False) -> str:
    match criterion:
        case "min_speed":
            return f"{tidy(-cost / 1000)} km/h"
        case "running_time":
            return f"{cost / 1000:.1f} s"
        case "excluded_routes":
            return f"{tidy(cost / 10)} excluded"
        case "straight_first" if in_trough:
            return "a straight leg" if cost else "a diverging leg"
        case "straight_first":
            return f"{-cost} straight"
        case "right_hand":
            return "right" if cost == "0" else "left"
        case "open_to_trains":
            return "shunts only" if cost else "open to trains"
    return str(cost)


def why_element(plan: Plan, phrases: Phrases, route: int, element: str) -> Explanation:
    network, name = plan.basis.network, phrases.ids[route]
    halves = [half for half, whole in network.whole.items() if whole.name == element]
    known = [*network.nodes, *network.signals, *network.derailers, *plan.basis.site.sections.names]
    if element not in known and not halves:
        raise InputError(f"there is no point, signal, derailer or section {element}", help=suggest(element, known))
    if route not in plan.standings:
        return why_route(plan, phrases, route)
    trace, names = Retrace(plan, phrases), dict.fromkeys([element, *halves])
    trace.routes([route])
    atoms = [atom for need in _NEEDS for part in names for atom in trace.derived(need, route, part)]
    atoms += [atom for need in _FALLBACK_NEEDS for part in names for atom in trace.derived(need, None, part)]
    causes = [*_as_end(plan, route, element), *trace.explain(*atoms), *_as_passable(plan, phrases, route, element)]
    causes += [step for part in names for step in _in_overlap(plan, route, part)]
    if len(causes) == 1:
        return causes[0]
    if causes:
        return replace(causes[0], claim=f"{element} matters to {name} in {len(causes)} ways.", because=tuple(causes))
    ends = [atom for found in ("flank_lock", "holds", "open_flank") for atom in trace.derived(found, route)]
    protection = [replace(step, because=()) for step in trace.explain(*ends)]
    flank = _by(named("flank", "unused_port"), "Every search for flank protection ends before it.", *protection)
    way = _by(named("route_sections", "section_on_the_way"), "It is not on the route's way, nor in its overlap.")
    return replace(flank, claim=f"{name} does not need {element}.", because=(way, flank))


def _as_end(plan: Plan, number: int, element: str) -> Iterator[Explanation]:
    route, name = plan.basis.routes[number], plan.standings[number].id
    if element == route.start:
        yield _by(named("routes", f"{route.kind}_start"), f"{name} starts at {element}.")
    if element == route.destination:
        yield _by(named("routes", f"{route.kind}_end"), f"{name} ends at {element}.")
    if any(passage.node == element and not passage.leg for passage in route.path.passages):
        yield _by(named("route_sections", "section_on_the_way"), f"{name} runs over {element}, which has no blades.")


def _as_passable(plan: Plan, phrases: Phrases, route: int, element: str) -> Iterator[Explanation]:
    contests = [entry[:2] for found in plan.interlock.contention for entry in found if entry[2] == element]
    if rivals := [phrases.ids[sum(pair) - route] for pair in contests if route in pair]:
        claim = f"Point {element} is passable: {listed(rivals)} may need it the other way at the same time."
        yield _by(named("double_protection", "genuine_double"), claim)


def _in_overlap(plan: Plan, route: int, element: str) -> Iterator[Explanation]:
    for regime, overlaps in plan.overlaps.items():
        if not (destination := overlaps.destination_of(route)):
            continue
        for option in overlaps.choice_of(destination[0])[1].overlaps[destination[0]].options:
            title = f"Option {option.id} of its {regime} overlap"
            if element in option.points:
                yield _by(
                    named("overlap", "direction_lock"), f"{title} locks point {element} {option.points[element]}."
                )
            if element in option.flank_points:
                claim = f"{title} locks point {element} {option.flank_points[element]}, to turn another overrun away."
                yield _by(named("overlap", "overlap_flank_lock"), claim)
            if element in option.derailers:
                yield _by(named("overrun", "overlap_derailer"), f"{title} locks derailer {element} off the rail.")
            if element in option.sections:
                yield _by(named("overlap_conflict", "overlap"), f"{title} claims {element}.")
            if element in option.clear:
                yield _by(named("overrun", "overlap_clear"), f"{title} needs {element} clear when the route is set.")
