"""Why two routes exclude each other, or why not."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby

import clingo

from ..model.errors import InputError
from ..model.explanation import Explanation
from ..model.table import Conflict, Regime
from ..model.wording import listed
from ..solve.exclusions import Pair
from ..solve.overruns import signal_of
from ..solve.planner import Plan
from .catalogue import named
from .phrases import Phrases
from .remedies import intrusions, remedy
from .retrace import Retrace
from .routes import why_route
from .trace import value

_MOST_PER_RULE = 3


def why_pair(plan: Plan, phrases: Phrases, route: int, other: int) -> Explanation:
    if route == other:
        raise InputError("name two different routes")
    both = f"{phrases.ids[route]} and {phrases.ids[other]}"
    if gone := [number for number in (route, other) if number not in plan.standings]:
        because = tuple(why_route(plan, phrases, number) for number in gone)
        return replace(because[0], claim=f"{both} are not both in the table.", because=because, conflict=False)
    pair, trace = (min(route, other), max(route, other)), Retrace(plan, phrases)
    trace.routes(pair)
    if exclusions := trace.derived("excludes", *pair):
        because = trace.explain(*_first_of_each_rule(exclusions))
        return replace(because[0], claim=f"{both} exclude each other.", because=because, conflict=True)
    answers = plan.memo.share_out("regimes", [partial(_answer, plan, phrases, pair, regime) for regime in plan.regimes])
    found = {regime: conflict for regime, (conflict, _) in zip(plan.regimes, answers, strict=True)}
    parts = [part for _, part in answers]
    listed_in = [regime for regime, conflict in found.items() if conflict]
    if not listed_in:
        because = (*_independence(trace, pair), *parts)
        return replace(because[0], claim=f"{both} may stand together.", because=because, conflict=False)
    never = [regime for regime, conflict in found.items() if conflict and not conflict.unless]
    verdict = "exclude each other" if never else "exclude each other, unless they have the right options"
    claim = f"{both} {verdict} ({listed(never or listed_in)} overlaps)."
    rule = named("overlap_conflict", "overlap")
    return Explanation(claim, rule.name, rule.source, tuple(parts), conflict=True)


def _first_of_each_rule(exclusions: list[clingo.Symbol]) -> Iterator[clingo.Symbol]:
    def rule(atom: clingo.Symbol) -> tuple[bool, str]:
        return value(atom.arguments[2]) != "point", value(atom.arguments[2])

    for _, atoms in groupby(sorted(exclusions, key=rule), rule):
        yield from list(atoms)[:_MOST_PER_RULE]


def _independence(trace: Retrace, pair: Pair) -> Iterator[Explanation]:
    for name, claim in (
        ("section", "No section keeps them apart."),
        ("point", "No point or derailer keeps them apart."),
        ("held_signal", "Neither holds the other's start signal at stop."),
    ):
        yield Explanation(claim, name, named("exclusion", name).source)
    yield from trace.explain(
        *trace.derived("exempt", *pair), *trace.derived("contend", *pair), *trace.derived("serves")
    )


def _answer(plan: Plan, phrases: Phrases, pair: Pair, regime: Regime) -> tuple[Conflict | None, Explanation]:
    conflict = plan.conflict(pair, regime)
    return conflict, _in_regime(plan, phrases, pair, regime, conflict)


def _in_regime(plan: Plan, phrases: Phrases, pair: Pair, regime: Regime, conflict: Conflict | None) -> Explanation:
    rule, trace = named("overlap_conflict", "overlap"), Retrace(plan, phrases)
    if not conflict:
        return Explanation(f"With {regime} overlaps, neither is in the other's way.", rule.name, rule.source)
    ends = [(demand.signal, demand.kind) for demand, _ in filter(None, map(plan.overlaps[regime].destination_of, pair))]
    trace.routes(pair)
    trace.lengths(ends)
    trace.overlaps(pair, regime)
    threats = trace.derived("threatens_route")
    threats += [atom for atom in trace.derived("threatens_overrun") if atom.arguments[0] < atom.arguments[1]]
    depths = intrusions(plan, pair, regime, [(value(atom.arguments[0]), value(atom.arguments[1])) for atom in threats])
    because = [
        replace(step, claim=f"{step.claim.removesuffix('.')}, by {phrases.sentence('{Depth:m}', {'Depth': depth})}.")
        for atom, (_, _, depth) in list(zip(threats, depths, strict=True))[:_MOST_PER_RULE]
        for step in trace.explain(atom)
    ]
    hindering, colliding = trace.derived("hinders"), trace.derived("collide")
    at_fault = pair if colliding else [value(atom.arguments[0]) for atom in hindering]
    signals = {plan.basis.routes[route].destination for route in at_fault} | {signal_of(d.overrun) for d in depths}
    because += trace.explain(*(a for end in ends if end[0] in signals for a in trace.derived("length", *end, regime)))
    obstacles = hindering + colliding
    because += trace.explain(*obstacles[:_MOST_PER_RULE])
    if not threats:
        ask = listed((f"why --overlap {signal}" for signal, _ in ends), "or")
        because.append(Explanation(f"By the metres they cannot touch. For why the overlap is held so, ask {ask}."))
    because += filter(None, [remedy(plan, pair, regime, depths, conflict)])
    options = listed((listed(filter(None, options)) for options in conflict.unless), "or")
    claim = (
        f"With {regime} overlaps, they {f'stand together only with {options}' if options else 'never stand together'}."
    )
    return Explanation(claim, rule.name, rule.source, tuple(because))
