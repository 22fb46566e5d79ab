"""Puts the verdicts on single routes into words."""

from collections import defaultdict
from collections.abc import Container, Iterator

from ..asp import Atoms
from ..model.findings import Severity
from ..model.wording import listed
from ..survey.network import metres
from .case import Case, Row
from .faults import Fault, of_routes
from .ground import Ground
from .phrases import element, locking


def faults(case: Case, ground: Ground, rows: Atoms, pairs: Atoms) -> Iterator[Fault]:
    yield from _locks(case, rows)
    yield from _sections(case, ground, rows, pairs)
    yield from _contradictions(case, rows)
    yield from _flanks(case, rows)
    yield from _open_flanks(case, rows)
    yield from _needless(case, rows)


def _fault(severity: Severity, check: str, row: Row, names: tuple[str, ...], message: str, *cells: str) -> Fault:
    """The first name is the cause."""
    return of_routes(severity, check, names[:1], message, (row.id,), names, row.place(names[0], *cells))


def _locks(case: Case, rows: Atoms) -> Iterator[Fault]:
    for check, predicate in (("wrong-lock", "wrongly_locked"), ("missing-lock", "unlocked")):
        for number, name, position in rows[predicate]:
            row, what = case.row_of[number], element(case, name)
            fault_is = (
                f"locks {what} the wrong way for its path to {row.route.destination}"
                if check == "wrong-lock"
                else f"runs over {what} without locking it, so it can lie wrong or move under the vehicles"
            )
            message = f"{row.name} {fault_is}. Cure: {locking(case, name, position)}."
            yield _fault("unsafe", check, row, (name,), message, "points")._replace(cause=(name, position))


def _sections(case: Case, ground: Ground, rows: Atoms, pairs: Atoms) -> Iterator[Fault]:
    met = defaultdict(list)
    for first, second in pairs["rows_let_meet"]:
        met[first].append(case.row_of[second])
        met[second].append(case.row_of[first])
    stubs = {(number, section): length for number, section, length in rows["long_stub"]}
    for number, section in rows["missing_section"]:
        row = case.row_of[number]
        meetings = (
            ((row.id, other.id), f"{other.name} can be set with it and meet it {ground.where(spot)}")
            for other in met[number]
            for spot in ground.contacts(number, other.number)
            if spot.section == section
        )
        routes, outcome = next(meetings, ((row.id,), "it can be set while a vehicle stands there"))
        message = (
            f"{row.name} does not list section {section}, which it runs in or fouls, so {outcome}."
            f" Cure: add {section} to its sections."
        )
        if stub := stubs.get((number, section)):
            message += f" It runs {metres(stub)} m there beside a signal, which routes.section_tolerance could allow."
        yield _fault("unsafe", "missing-section", row, (section,), message, "sections")._replace(routes=routes)


def _contradictions(case: Case, rows: Atoms) -> Iterator[Fault]:
    for number, name in rows["self_excluding"]:
        row = case.row_of[number]
        fault_is = "holds its own start," if name == row.route.start else "needs both positions of"
        yield _fault("inconsistent", "self-exclusion", row, (name,), f"{row.name} {fault_is} {element(case, name)}.")
    for number, first in rows["second_default"]:
        row, other = case.row_of[number], case.row_of[first]
        ends, routes = (row.route.start, row.route.destination), (row.id, other.id)
        message = f"{row.name} and {other.name} are both the default from {ends[0]} to {ends[1]}."
        yield of_routes("inconsistent", "two-defaults", (ends, row.kind), message, routes, ends, row.place("rank"))


def _flanks(case: Case, rows: Atoms) -> Iterator[Fault]:
    def guard_name(guard: int) -> str:
        row = case.row_of[guard]
        return f"The fallback of {row.name} at point {row.fallbacks[guard][0]}" if guard in row.fallbacks else row.name

    for guard, origin, name, position in rows["missing_flank"]:
        row = case.row_of[guard]
        verb, what = ("hold", f"signal {name}") if position == "stop" else ("lock", element(case, name))
        is_own = guard == row.number
        is_turned = is_own and verb == "lock" and (name in row.route.points or name in row.route.flank.points)
        fault_is = f"locks {what} towards itself" if is_turned else f"does not {verb} {what}"
        message = (
            f"{guard_name(guard)} {fault_is}, so a vehicle from there can run into"
            f" {'its flank' if is_own else 'the route'} by way of {element(case, origin)}."
            f" Cure: {locking(case, name, position)}."
        )
        fault = _fault("unsafe", "missing-flank", row, (name, origin), message, f"flank {what.split()[0]}s", "flank")
        yield fault._replace(cause=(what, position))
    for guard, section in rows["missing_clear"]:
        message = (
            f"{guard_name(guard)} does not need {section} clear, though a vehicle there is past the flank protection"
            f" and can roll into the route. Cure: require {section} clear."
        )
        yield _fault("unsafe", "missing-clear", case.row_of[guard], (section,), message, "flank sections")
    for number, point in rows["not_firm"]:
        row = case.row_of[number]
        message = f"{row.name} has point {point} as passable, but the rules say that it always gives protection."
        yield _fault("unsafe", "missing-flank", row, (point,), f"{message} Cure: lock it firmly.", "passable")


def _open_flanks(case: Case, rows: Atoms) -> Iterator[Fault]:
    """That of a fallback matters only when two routes contest its point."""
    ends = defaultdict(list)
    for guard, origin, border in rows["open_flank"]:
        ends[guard, origin].append(f"border {border}")
    for guard, origin in rows["out_of_reach"]:
        ends[guard, origin].append("the search limit")
    for (guard, origin), limits in ends.items():
        if (row := case.row_of[guard]).number == guard:
            stretch = f"from {element(case, origin)} to {listed(limits)}"
            message = f"The layout leaves the flank of {row.name} open {stretch}."
            yield _fault("note", "open-flank", row, (origin,), message)._replace(cause=(origin, *limits))


def _needless(case: Case, rows: Atoms) -> Iterator[Fault]:
    """An unknown name is reported as such."""
    for number, section in rows["needless_section"]:
        if section in case.sections:
            row = case.row_of[number]
            message = f"{row.name} lists section {section}, which it neither runs in nor fouls."
            yield _fault("restrictive", "needless-section", row, (section,), message, "sections")
    network = case.network
    known: dict[str, Container[str]] = {"stop": network.signals, "on": network.derailers, "off": network.derailers}
    for number, name, position in rows["needless_lock"]:
        if name in known.get(position, network.points):
            row = case.row_of[number]
            verb, _, what = locking(case, name, position).partition(" ")
            message = f"{row.name} {verb}s {what}, which neither its way nor its flank needs."
            yield _fault("restrictive", "needless-lock", row, (name,), message)
