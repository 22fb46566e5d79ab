"""Tables on points: double protection, run-up, intermediate locking and throw sequence."""

from collections import defaultdict
from collections.abc import Iterator

from ...asp import Word, derive, fact, facts
from ...model.layout import LEGS, Port
from ...model.table import Fallback, Row
from ...model.wording import in_order, natural
from ...survey.approaches import sections_within
from ...survey.network import metres, mm
from ..basis import Basis
from ..flank_search import Searches
from ..planner import Plan

_SETTINGS = ("points.throw_time", "shunting.speed")


def double_protection(plan: Plan) -> Iterator[Row]:
    """A row for each point, leg and fallback, with the routes that ask so."""
    interlock = plan.interlock
    rows: dict[tuple[str, str, str, tuple[str, ...], str], list[str]] = defaultdict(list)
    served = {(point, route) for found in interlock.exclusions for point, route, _ in found.serves}
    for route, (_, _, name) in sorted(plan.standings.items()):
        protection = interlock.protection(route)
        fallbacks = interlock.fallbacks[plan.basis.cell_of[route]].elements.get(route, {})
        for point in protection.own_double:
            rows[point, "own", protection.flank.points.get(point, ""), (), "own_double"].append(name)
        for point, fallback in fallbacks.items():
            reason = "serves_unprotected" if (point, route) in served else "genuine_double"
            rows[point, "genuine", protection.flank.points[point], _elements(fallback), reason].append(name)
    for key in sorted(rows, key=lambda key: (natural(key[0]), key)):
        point, sort, leg, elements, reason = key
        yield {
            "point": point,
            "type": sort,
            "locked": leg,
            "routes": tuple(rows[key]),
            "fallback": elements,
            "reason": reason,
        }


def _elements(fallback: Fallback) -> tuple[str, ...]:
    return *(f"{point} {leg}" for point, leg in fallback.points.items()), *fallback.signals, *fallback.derailers


def point_tables(plan: Plan) -> dict[str, list[Row]]:
    rulebook = plan.orders.rulebook
    time, speed = map(rulebook.number, _SETTINGS)
    return plan.memo(_point_tables, plan.basis, plan.interlock.searches, rulebook.facts(*_SETTINGS), time, speed)


def _point_tables(basis: Basis, searches: Searches, settings: str, time: int, speed: int) -> dict[str, list[Row]]:
    network, sections = basis.network, basis.site.sections
    legs = [edge for edge in basis.edges.values() if "tip" not in (edge.start.name, edge.end.name)]
    crossovers = [edge for edge in legs if any(span.track not in network.inner_tracks for span in edge.path.spans)]
    text = [settings, *_run_up_facts(basis, time, speed)]
    text += [fact("edge", e.start.node, Word(e.start.name), e.end.node, Word(e.end.name)) for e in crossovers]
    for port in (Port(point, leg) for point in network.points for leg in LEGS):
        derailers = basis.site.derailers_on(network.plain_line(network.leave(port)))
        text += [searches.found.get(port, ""), facts("next_to", ((port.node, Word(port.name), d) for d in derailers))]
    text.append(facts("halves", dict.fromkeys(whole.half_names for whole in network.whole.values())))
    atoms = derive(("terms", "tables/points"), "".join(text))
    run_up = defaultdict(list)
    for point, reach, section in atoms["run_up"]:
        run_up[point, reach].append(section)
    away = {"left": "right", "right": "left"}
    return {
        "run_up": [
            {"point": point, "reach": metres(reach), "clear": in_order(run_up[point, reach]), "reason": "run_up"}
            for point, reach in sorted(run_up, key=lambda key: natural(key[0]))
        ],
        "intermediate_locking": [
            {
                "refused": {point: str(leg) for point, leg in sorted((row[:2], row[2:]), key=lambda p: natural(p[0]))},
                "while_occupied": in_order(sections.visits(basis.edges[Port(row[0], away[row[1]])].path)),
                "reason": "intermediate_locking",
            }
            for row in sorted(atoms["traps"], key=lambda row: sorted(map(natural, row[::2])))
        ],
        "throw_sequence": [
            {"element": element, "to": str(position), "after": first, "lies": str(its_position), "reason": str(rule)}
            for element, position, first, its_position, rule in sorted(
                atoms["thrown_after"], key=lambda r: (natural(r[0]), r)
            )
        ],
    }


def _run_up_facts(basis: Basis, throw_time: int, speed: int) -> Iterator[str]:
    for name, point in basis.network.points.items():
        time = throw_time if point.throw_time is None else mm(point.throw_time)
        yield fact("point", name) + ("" if point.throw_time is None else fact("throw_time", name, time))
        horizon, own = time * speed // 1800 + 1, basis.site.sections.of_node[name]  # twice as far as can matter
        for port in point.ports:
            found = sections_within(basis.site, basis.network.leave(Port(name, port)), horizon)
            yield facts("begins", ((name, section, distance) for section, distance in found.items() if section != own))
