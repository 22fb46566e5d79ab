"""Entries that lead nowhere: names that the layout lacks, and routes that are not connected."""

from collections.abc import Collection, Iterable, Iterator

from ..model.errors import Source, suggest
from ..model.stated import StatedRoute
from ..model.table import Fallback, Flank
from ..model.wording import some
from .case import Case, named
from .faults import Fault, of_routes

_MOST_SUGGESTIONS = 50
_MOST_SHOWN = 10


def faults(case: Case) -> Iterator[Fault]:
    yield from _unknown_names(case)
    yield from _without_a_path(case)


def _without_a_path(case: Case) -> Iterator[Fault]:
    """A route with an unknown end is reported for that."""
    for route in case.lost:
        if route.start in case.network.signals and route.destination in case.destinations:
            ends = route.start, route.destination
            message = f"{named(route.id)} is not connected: no path like it leads from {ends[0]} to {ends[1]}."
            message += _where_it_leads(case, route)
            yield of_routes("inconsistent", "no-path", ends, message, (route.id,), ends, route.source)


def _where_it_leads(case: Case, route: StatedRoute) -> str:
    """A sentence to add, if the row's points leave no doubt."""
    ends = {
        way.destination
        for way in case.terms.possible_from.get(route.start, ())
        if route.kind in (None, way.kind) and way.points.items() <= route.points.items()
    }
    return f" Its points lead to {ends.pop()}." if len(ends) == 1 else ""


def _unknown_names(case: Case) -> Iterator[Fault]:
    if foreign := case.foreign_sections:
        message = (
            f"The layout lacks most of the table's sections: {some(foreign, _MOST_SHOWN)}. So no section was checked."
            " Cure: give them the same names in both."
        )
        source = next((row.place("sections") for row in case.rows), None)
        yield Fault("inconsistent", "unknown-element", None, "", message, (), foreign, source)
    network = case.network
    known: dict[str, Collection[str]] = {
        "signal": network.signals,
        "destination": case.destinations,
        "point": network.points,
        "section": case.sections,
        "derailer": network.derailers,
        "route": {route.id for route in case.table.routes},
    }
    hints: dict[tuple[str, str], str] = {}
    for kind, names, subject, route, source in _mentions(case):
        for name in (name for name in names if name not in known[kind]):
            if (kind, name) not in hints:
                hints[kind, name] = suggest(name, known[kind]) if len(hints) < _MOST_SUGGESTIONS else ""
            where = "table" if kind == "route" else "layout"
            lead = _where_it_leads(case, route) if route and kind == "destination" else ""
            message = f"The {where} has no {kind} {name}, which {subject} names.{lead or ' ' + hints[kind, name]}"
            place = route.cells.get(name) or route.cells.get(f"{kind}s") or route.cells.get(kind) if route else None
            routes, cause = (route.id,) if route else (), (kind, name)
            yield Fault(
                "inconsistent", "unknown-element", cause, subject, message.strip(), routes, (name,), place or source
            )


def _mentions(case: Case) -> Iterator[tuple[str, Iterable[str], str, StatedRoute | None, Source | None]]:
    for route in case.table.routes:
        flanks: list[Flank | Fallback] = [route.flank, *route.flank.fallback.values()]
        uses = [("signal", [route.start]), ("destination", [route.destination]), ("point", list(route.points))]
        uses += [("section", list(route.sections)), ("derailer", list(route.derailers))]
        uses += [("point", list(route.flank.passable))]
        for flank in flanks:
            uses += [("point", list(flank.points)), ("signal", list(flank.signals))]
            uses += [("derailer", list(flank.derailers)), ("section", list(flank.clear))]
        yield from ((kind, names, named(route.id), route, route.source) for kind, names in uses)
    for overlap in case.table.overlaps:
        subject = f"the overlap of {overlap.signal}"
        yield "destination", [overlap.signal], "an overlap", None, overlap.source
        yield "route", overlap.routes, subject, None, overlap.source
        for option in overlap.options:
            source = option.source or overlap.source
            yield "point", [*option.points, *option.flank_points], subject, None, source
            yield "section", [*(option.sections or ()), *option.clear], subject, None, source
            yield "derailer", option.derailers, subject, None, source
    ids = {route.id for route in case.table.routes}
    for conflict in case.table.conflicts:
        if conflict.route not in ids or conflict.other not in ids:
            subject = f"the conflict of {named(conflict.route)} with {named(conflict.other)}"
            yield "route", [conflict.route, conflict.other], subject, None, conflict.source
