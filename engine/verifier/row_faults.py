"""Puts the verdicts on single routes and overlaps into words."""

from collections import defaultdict
from collections.abc import Iterator

from ..asp import Atoms
from ..model.errors import Source
from ..model.findings import Severity
from ..model.wording import listed
from ..survey.network import metres
from .case import Case, Overlap, Row
from .faults import Fault
from .ground import Ground
from .phrases import collision, element, held, locking, overlap_name


def faults(case: Case, ground: Ground, rows: Atoms, pairs: Atoms) -> Iterator[Fault]:
    yield from _on_the_way(case, ground, rows, pairs)
    yield from _in_the_flank(case, rows)
    yield from _needless(case, rows)
    yield from _overlap_lengths(case, ground, rows, pairs)
    yield from _options(case, rows)


def _of_row(severity: Severity, check: str, row: Row, names: tuple[str, ...], message: str, *cells: str) -> Fault:
    """The first name is the cause."""
    return Fault(severity, check, names[:1], row.name, message, (row.id,), names, row.place(names[0], *cells))


def _on_the_way(case: Case, ground: Ground, rows: Atoms, pairs: Atoms) -> Iterator[Fault]:
    for number, name, position in rows["wrongly_locked"]:
        row = case.row_of[number]
        message = f"{row.name} locks {element(case, name)} the wrong way for its path to {row.route.destination}."
        message += f" Cure: {locking(case, name, position)}."
        yield _of_row("unsafe", "wrong-lock", row, (name,), message, "points")._replace(cause=(name, position))
    for number, name, position in rows["unlocked"]:
        row = case.row_of[number]
        message = (
            f"{row.name} runs over {element(case, name)} without locking it, so it can lie wrong or move under the"
        )
        message += f" vehicles. Cure: {locking(case, name, position)}."
        yield _of_row("unsafe", "missing-lock", row, (name,), message, "points")._replace(cause=(name, position))
    met = defaultdict(list)
    for first, second in pairs["rows_let_meet"]:
        met[first].append(second)
        met[second].append(first)
    stubs = {(number, section): length for number, section, length in rows["long_stub"]}
    for number, section in rows["missing_section"]:
        row = case.row_of[number]
        meetings = (
            (case.row_of[o], s) for o in met[number] for s in ground.contacts(number, o) if s.section == section
        )
        other, spot = next(meetings, (None, None))
        outcome = f"{other.name} can be set with it and meet it {ground.where(spot)}" if other and spot else None
        message = f"{row.name} does not list section {section}, which it runs in or fouls, so"
        message += f" {outcome or 'it can be set while a vehicle stands there'}. Cure: add {section} to its sections."
        if stub := stubs.get((number, section)):
            message += f" It runs {metres(stub)} m there beside a signal, which routes.section_tolerance could allow."
        fault = _of_row("unsafe", "missing-section", row, (section,), message, "sections")
        yield fault._replace(routes=(row.id, other.id)) if other else fault
    for number, name in rows["self_excluding"]:
        row = case.row_of[number]
        fault_is = "starts at a signal that it holds," if name == row.route.start else "needs both positions of"
        yield _of_row("inconsistent", "self-exclusion", row, (name,), f"{row.name} {fault_is} {element(case, name)}.")
    for number, first in rows["second_default"]:
        row, other = case.row_of[number], case.row_of[first]
        ends = row.route.start, row.route.destination
        message = f"{row.name} and {other.name} are both the default from {ends[0]} to {ends[1]}."
        yield Fault(
            "inconsistent",
            "two-defaults",
            (ends, row.kind),
            row.name,
            message,
            (row.id, other.id),
            ends,
            row.place("rank"),
        )


def _in_the_flank(case: Case, rows: Atoms) -> Iterator[Fault]:
    def guard_name(guard: int) -> str:
        row = case.row_of[guard]
        return f"The fallback of {row.name} at point {row.fallbacks[guard][0]}" if guard in row.fallbacks else row.name

    for guard, origin, name, position in rows["missing_flank"]:
        row, what = case.row_of[guard], f"signal {name}" if position == "stop" else element(case, name)
        wrong = guard == row.number and position != "stop" and name in {**row.route.points, **row.route.flank.points}
        fault_is = (
            f"locks {what} towards itself" if wrong else f"does not {'hold' if position == 'stop' else 'lock'} {what}"
        )
        message = f"{guard_name(guard)} {fault_is}, so a vehicle from there can run into"
        message += f" {'its flank' if guard == row.number else 'the route'} by way of {element(case, origin)}."
        message += f" Cure: {locking(case, name, position)}."
        cell = f"flank {what.split()[0]}s"
        yield _of_row("unsafe", "missing-flank", row, (name, origin), message, cell, "flank")._replace(
            cause=(what, position)
        )
    for guard, section in rows["missing_clear"]:
        message = (
            f"{guard_name(guard)} does not need {section} clear, though a vehicle there is past the flank protection"
        )
        message += f" and can roll into the route. Cure: require {section} clear."
        yield _of_row("unsafe", "missing-clear", case.row_of[guard], (section,), message, "flank sections")
    for number, point in rows["not_firm"]:
        row = case.row_of[number]
        message = f"{row.name} has point {point} as passable, but the rules say that it always gives protection."
        yield _of_row("unsafe", "missing-flank", row, (point,), f"{message} Cure: lock it firmly.", "passable")
    ends = defaultdict(list)
    for guard, origin, border in sorted(rows["open_flank"]):
        ends[guard, origin].append(f"border {border}")
    for guard, origin in rows["out_of_reach"]:
        ends[guard, origin].append("the search limit")
    for (guard, origin), limits in ends.items():
        if (row := case.row_of[guard]).number == guard:
            message = (
                f"The layout leaves the flank of {row.name} open from {element(case, origin)} to {listed(limits)}."
            )
            yield _of_row("note", "open-flank", row, (origin,), message)._replace(cause=(origin, *limits))


def _needless(case: Case, rows: Atoms) -> Iterator[Fault]:
    network, sections = case.network, set(case.site.sections.names)
    for number, section in rows["needless_section"]:
        if section in sections:
            row = case.row_of[number]
            message = f"{row.name} lists section {section}, which it neither runs in nor fouls."
            yield _of_row("restrictive", "needless-section", row, (section,), message, "sections")
    for number, name, position in rows["needless_lock"]:
        if name in (
            network.signals
            if position == "stop"
            else network.derailers
            if position in ("on", "off")
            else network.points
        ):
            row = case.row_of[number]
            message = f"{row.name} {held(case, name, position)}, which neither its way nor its flank needs."
            yield _of_row("restrictive", "needless-lock", row, (name,), message)


def _of_overlap(
    severity: Severity,
    check: str,
    case: Case,
    overlap: Overlap,
    message: str,
    *names: str,
    source: Source | None = None,
) -> Fault:
    routes = tuple(row.id for row in overlap.rows)
    elements = (overlap.signal, *names)
    return Fault(
        severity,
        check,
        elements,
        f"the {overlap_name(case, overlap)}",
        message,
        routes,
        elements,
        source or overlap.source,
    )


def _overlap_lengths(case: Case, ground: Ground, rows: Atoms, pairs: Atoms) -> Iterator[Fault]:
    witnesses = {}
    for first, second, regime, _, _, overrun, way in reversed(pairs["overrun_unclaimed"]):
        found = collision(case, ground, (first, second), regime, overrun, way)
        witnesses[found.overlap] = f" {found.sentence}"
    for (number,) in rows["no_overlap"]:
        overlap = case.overlap_of[number]
        message = f"The {overlap_name(case, overlap)} is missing.{witnesses.get(overlap, '')}"
        fault = _of_overlap(
            "unsafe", "missing-overlap", case, overlap, f"{message} Cure: give it {metres(overlap.due)} m."
        )
        yield fault if overlap in witnesses else fault._replace(cause=(overlap.kind, overlap.due))
    for number, length in rows["too_short"]:
        overlap = case.overlap_of[number]
        message = f"The {overlap_name(case, overlap)} is {metres(length)} m long, where the rules ask for"
        message += f" {metres(overlap.due)} m.{witnesses.get(overlap, '')} Cure: lengthen it."
        yield _of_overlap("unsafe", "overlap-too-short", case, overlap, message)
    for number, length in rows["cut_short"]:
        overlap = case.overlap_of[number]
        message = (
            f"A buffer leaves the {overlap_name(case, overlap)} {metres(length)} m of its {metres(overlap.due)} m."
        )
        yield _of_overlap("note", "short-overlap", case, overlap, message)
    for number, length in rows["too_long"]:
        overlap = case.overlap_of[number]
        if overlap.kind == "train" or any(entry.kind or entry.routes for entry in overlap.entries):
            message = (
                f"The {overlap_name(case, overlap)} is {metres(length)} m long, where {metres(overlap.due)} m would do."
            )
            fault = _of_overlap("restrictive", "overlap-too-long", case, overlap, message)
            yield fault._replace(cause=overlap.due, subject=f"{fault.subject} ({metres(length)} m)")


def _options(case: Case, rows: Atoms) -> Iterator[Fault]:
    def fault(severity: Severity, check: str, number: int, name: str, fault_is: str) -> Fault:
        overlap = case.overlap_of[number]
        option = overlap.options[number]
        message = f"Option {option.id} of the {overlap_name(case, overlap)} {fault_is}"
        return _of_overlap(severity, check, case, overlap, message, name, source=option.source)

    for number, name, position in rows["unlocked_in_overlap"]:
        fault_is = f"runs over {element(case, name)} without locking it so. Cure: {locking(case, name, position)}."
        yield fault("unsafe", "missing-lock", number, name, fault_is)
    for number, section in rows["unwatched"]:
        fault_is = f"lets a train come while a vehicle stands in {section}. Cure: require {section} clear."
        yield fault("unsafe", "missing-clear", number, section, fault_is)
    for number, section in rows["unclaimed_first"]:
        fault_is = f"does not claim its first section, as the rules ask. Cure: claim {section}."
        yield fault("unsafe", "missing-claim", number, section, fault_is)
    for number, name in rows["needless_entry"]:
        if name in case.overlap_of[number].claims[number] and name in case.site.sections.names:
            yield fault("restrictive", "needless-claim", number, name, f"claims {name}, which no overrun reaches.")
        elif name in case.network.points or name in case.network.derailers:
            fault_is = f"locks {element(case, name)}, which no overrun reaches."
            yield fault("restrictive", "needless-lock", number, name, fault_is)
