"""The roads that each route and each overlap closes."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...asp import Word, derive, fact, facts
from ...model.table import Row
from ...model.wording import natural
from ...survey.approaches import sections_within
from ...survey.network import Path, metres, mm
from ..basis import Basis
from ..facts import grouped
from ..planner import Plan

_PROGRAMS = ("tables/level_crossings",)


class _Road(NamedTuple):
    """A level crossing on a path: the line speed there, and the path up to it."""

    name: str
    speed: int
    run: Path


def level_crossings(plan: Plan) -> Iterator[Row]:
    rulebook = plan.orders.rulebook
    if not any(track.level_crossings for track in plan.basis.site.layout.tracks):
        return
    settings = rulebook.facts("level_crossing.", "shunting.speed")
    numbers = rulebook.number("level_crossing.warning_time"), rulebook.number("shunting.speed")
    closing = grouped(plan.memo(_of_routes, plan.basis, settings, *numbers))
    for route in plan.ranking.in_order:
        for crossing, distance, sections in closing.get(route, ()):
            yield _row(plan.standings[route].id, "", crossing, metres(distance), sections, "strike_in")
    for regime, overlaps in plan.overlaps.items():
        crossed = [
            (option, road.name, road.speed)
            for group, choice in zip(overlaps.groups, overlaps.choices, strict=True)
            for paths in [{run: path for _, tree in group.local for run, path in tree.overruns.items()}]
            for option, branch in choice.branches.items()
            for run, its_branch in choice.atoms["offered"]
            if its_branch == branch
            for road in _roads(plan.basis, paths[run])
        ]
        for option, crossing in sorted(plan.memo(derive, _PROGRAMS, facts("crosses", crossed))["closes"]):
            yield _row(option, regime, crossing, None, (), "crossing_closed")


def _row(
    movement: str, regime: str, crossing: str, distance: float | None, sections: tuple[str, ...], reason: str
) -> Row:
    return {
        "route_or_option": movement,
        "regime": regime,
        "crossing": crossing,
        "strike_in": distance,
        "sections": sections,
        "reason": reason,
    }


def _roads(basis: Basis, path: Path) -> Iterator[_Road]:
    for index, span in enumerate(path.spans):
        for crossing in basis.network.tracks[span.track].level_crossings:
            if span.low <= mm(crossing.at) <= span.high:
                run = Path((*path.spans[:index], span._replace(end=mm(crossing.at))), path.passages[:index])
                yield _Road(crossing.name, mm(basis.site.speeds.line_speed(span.track)), run)


def _of_routes(basis: Basis, settings: str, warning: int, shunting: int) -> list[tuple[int, str, int, tuple[str, ...]]]:
    text, distances = [settings], {}
    for route in basis.routes:
        for name, speed, run in _roads(basis, route.path):
            horizon = warning * max(speed, shunting) // 1800  # twice as far as can matter
            behind = sections_within(basis.site, basis.network.behind(route.start), horizon - run.length)
            found, gone = {section: run.length + distance for section, distance in behind.items()}, run.length
            for section, length in basis.site.sections.visits(run).items():
                found[section] = gone = gone - length
            distances[route.number, name] = found
            text += [fact("route", route.number, Word(route.kind)), fact("crosses", route.number, name, speed)]
            text.append(facts("before", ((route.number, name, *entry) for entry in found.items())))
    atoms, sections = derive(_PROGRAMS, "".join(text)), defaultdict(list)
    for number, name, section in atoms["strike_in_section"]:
        sections[number, name].append((-distances[number, name][section], natural(section), section))
    return [
        (number, name, distance, tuple(section for *_, section in sorted(sections[number, name])))
        for number, name, distance in sorted(atoms["strike_in"])
    ]
