"""Why there is no route from one place to another: where each attempt ends."""

from collections.abc import Iterator
from dataclasses import replace

import networkx as nx

from ..model.errors import InputError, suggest
from ..model.explanation import Explanation
from ..model.table import Kind
from ..model.wording import listed
from ..solve import basis as stage
from ..solve.facts import element_facts
from ..solve.planner import Plan
from ..survey.candidates import Attempt, Walker
from ..survey.network import Network, Span
from .catalogue import named
from .phrases import Phrases
from .routes import why_route
from .trace import Trace

_MOST_ATTEMPTS = 12


def why_not(plan: Plan, phrases: Phrases, start: str, destination: str) -> Explanation:
    network, members = plan.basis.network, plan.brief.catalogue.members
    for name, what in ((start, "signal"), (destination, "destination")):
        if name not in members["destination"]:
            raise InputError(f"there is no {what} {name}", help=suggest(name, members[what]))
    ends = f"from {start} to {destination}"
    if routes := [route.number for route in plan.basis.routes if route.relation[1:] == (start, destination)]:
        live = sorted((route for route in routes if route in plan.standings), key=plan.standings.__getitem__)
        because = tuple(why_route(plan, phrases, route) for route in dict.fromkeys([*live, *routes]))
        names = listed(phrases.ids[route] for route in live)
        claim = f"There is a way {ends}: {names}." if live else f"There is no route {ends}: the rules drop every one."
        return replace(because[0], claim=claim, because=because)
    rule = named("routes", "train_start")
    kinds = [kind for kind, terms in plan.basis.terms.items() if start in terms.starts]
    if not kinds:
        cause = Explanation(f"{start} is no main or shunt signal, so it starts nothing.", rule.name, rule.source)
        return replace(cause, claim=f"There is no route {ends}.", because=(cause,))
    trace = Trace(phrases)
    trace.run(stage.ROUTE_PROGRAMS, plan.basis.settings + element_facts(network))
    leading = _leading_to(network, destination)
    causes = list(_obstacle(plan, start, destination, leading, kinds))
    for kind in kinds:
        causes += _attempts(plan, trace, kind, start, leading)
    chains = [c for area in plan.compounds for c in area.listed if (c.start, c.destination) == (start, destination)]
    if chains:
        compound = named("compound", f"{chains[0].kind}_compound")
        causes.append(
            Explanation(f"The compound route {listed(chains[0].routes)} leads there.", compound.name, compound.source)
        )
    return Explanation(f"There is no route {ends}.", rule.name, rule.source, tuple(causes))


def _moves(network: Network) -> "nx.DiGraph[tuple[str, int]]":
    """Tracks with a direction, and which leads on to which."""
    graph: nx.DiGraph[tuple[str, int]] = nx.DiGraph()
    for span in map(network.leave, network.ports()):
        graph.add_node(_heading(span))
        graph.add_edges_from(
            (_heading(span), _heading(network.after(way))) for way in network.passages(network.arrival(span))
        )
    return graph


def _heading(span: Span) -> tuple[str, int]:
    return span.track, span.direction


def _last_span(network: Network, destination: str) -> Span:
    """The track on which a movement arrives, up to the destination."""
    if destination in network.signals:
        back = network.behind(destination)
    else:
        back = network.leave(next(port for port in network.ports() if port.node == destination))
    return Span(back.track, back.end, back.start, 1 if back.direction < 0 else -1)


def _leading_to(network: Network, destination: str) -> tuple[Span, set[tuple[str, int]]]:
    last = _last_span(network, destination)
    graph = _moves(network)
    before = set(graph.pred[_heading(last)])
    return last, before.union(*(nx.ancestors(graph, heading) for heading in before))


def _leads_there(span: Span, leading: tuple[Span, set[tuple[str, int]]]) -> bool:
    last, before = leading
    return _heading(span) in before or (_heading(span) == _heading(last) and span.distance(last.end) >= span.length)


def _obstacle(
    plan: Plan, start: str, destination: str, leading: tuple[Span, set[tuple[str, int]]], kinds: list[Kind]
) -> Iterator[Explanation]:
    network, rule = plan.basis.network, named("routes", "train_end")
    first, last = network.ahead_of(start), leading[0]
    if not any(destination in plan.basis.terms[kind].ends for kind in kinds):
        yield Explanation(
            f"No {listed(kinds, 'or')} route ends at such a place as {destination}.", rule.name, rule.source
        )
    if _leads_there(first.cut(0), leading):
        return
    graph = _moves(network)
    reached = nx.descendants(graph, _heading(first)) | {_heading(first)}
    if destination in network.signals and (last.track, -last.direction) in reached:
        claim = f"{destination} faces the other way: a movement from {start} would have to reverse."
    elif _connected(network, first.track, last.track):
        claim = f"From {start}, {destination} can be reached only by a reversal, and no route reverses."
    else:
        claim = f"No track joins {start} and {destination}."
    yield Explanation(claim, "layout", str(network.signals[start].signal.source or ""))


def _connected(network: Network, track: str, other: str) -> bool:
    graph: nx.Graph[str] = nx.Graph([(t.start.node, t.end.node) for t in network.tracks.values()])
    return bool(nx.has_path(graph, network.tracks[track].start.node, network.tracks[other].start.node))


def _attempts(
    plan: Plan, trace: Trace, kind: Kind, start: str, leading: tuple[Span, set[tuple[str, int]]]
) -> Iterator[Explanation]:
    """One attempt for each place at which some end; only those on the way, if there are any."""
    attempts: dict[tuple[str, str], Attempt] = {}
    for attempt in Walker(plan.basis.network, plan.basis.terms[kind]).attempts(start):
        attempts.setdefault((attempt.outcome, attempt.at), attempt)
    on_the_way = [
        attempt
        for attempt in attempts.values()
        for span in attempt.path.spans[-1:]
        if _leads_there(span.cut(0) if attempt.outcome == "avoided" else span, leading)
    ]
    for path, outcome, at in (on_the_way or list(attempts.values()))[:_MOST_ATTEMPTS]:
        turns = listed(f"{passage.node} {passage.exit}" for passage in path.passages if passage.facing)
        title = f"The {kind} attempt{f' via {turns}' if turns else ''}"
        if outcome == "destination":
            (step,) = trace.explain(*trace.derived("may_end", at, kind), *trace.derived("may_also_end", at, kind))
            yield replace(step, claim=f"{title} ends at {at}{', a signal on the way' * bool(on_the_way)}.")
        elif outcome == "avoided":
            (step,) = trace.explain(*trace.derived("avoids", kind, at))
            yield replace(step, claim=f"{title} stops at track {at}, which is shunt-only.")
        else:
            ending = f"would pass point {at} twice" if outcome == "repeat" else f"runs into border {at}"
            yield Explanation(f"{title} {ending}.", "layout", str(plan.basis.network.nodes[at].source or ""))
