"""Puts the verdicts on single overlaps into words."""

from collections.abc import Iterator

from ..asp import Atoms
from ..model.findings import Severity
from ..survey.network import metres
from .case import Case, Overlap
from .faults import Fault
from .ground import Ground
from .phrases import collision, element, locking, overlap_name


def faults(case: Case, ground: Ground, rows: Atoms, pairs: Atoms) -> Iterator[Fault]:
    yield from _lengths(case, ground, rows, pairs)
    yield from _options(case, rows)


def _fault(severity: Severity, check: str, case: Case, overlap: Overlap, text: str, *names: str) -> Fault:
    """`text` has `{}` where it first names the overlap."""
    name, routes, elements = (
        overlap_name(case, overlap),
        tuple(row.id for row in overlap.rows),
        (overlap.signal, *names),
    )
    return Fault(
        severity, check, elements, f"the {name}", text.replace("{}", name, 1), routes, elements, overlap.source
    )


def _lengths(case: Case, ground: Ground, rows: Atoms, pairs: Atoms) -> Iterator[Fault]:
    lacking = {case.overlap_of[number] for number, *_ in (*rows["no_overlap"], *rows["too_short"])}
    witnesses: dict[Overlap, str] = {}
    for first, second, regime, _, _, overrun, way in pairs["overrun_unclaimed"] if lacking else ():
        found = collision(case, ground, (first, second), regime, overrun, way)
        witnesses.setdefault(found.overlap, f" {found.sentence}")
    for (number,) in rows["no_overlap"]:
        overlap = case.overlap_of[number]
        text = f"The {{}} is missing.{witnesses.get(overlap, '')} Cure: give it {metres(overlap.due)} m."
        fault = _fault("unsafe", "missing-overlap", case, overlap, text)
        yield fault if overlap in witnesses else fault._replace(cause=(overlap.kind, overlap.due))
    for number, length in rows["too_short"]:
        overlap = case.overlap_of[number]
        text = f"The {{}} is {metres(length)} m long, where the rules ask for {metres(overlap.due)} m."
        text += f"{witnesses.get(overlap, '')} Cure: lengthen it."
        yield _fault("unsafe", "overlap-too-short", case, overlap, text)
    for number, length in rows["cut_short"]:
        overlap = case.overlap_of[number]
        text = f"A buffer leaves the {{}} {metres(length)} m of its {metres(overlap.due)} m."
        yield _fault("note", "short-overlap", case, overlap, text)
    for number, length in rows["too_long"]:
        overlap = case.overlap_of[number]
        text = f"The {{}} is {metres(length)} m long, where {metres(overlap.due)} m would do."
        fault = _fault("restrictive", "overlap-too-long", case, overlap, text)
        yield fault._replace(cause=overlap.due, subject=f"{fault.subject} ({metres(length)} m)")


def _options(case: Case, rows: Atoms) -> Iterator[Fault]:
    def fault(severity: Severity, check: str, number: int, name: str, fault_is: str) -> Fault:
        overlap = case.overlap_of[number]
        option = overlap.options[number]
        found = _fault(severity, check, case, overlap, f"of the {{}} {fault_is}", name)
        return found._replace(message=f"Option {option.id} {found.message}", source=option.source or overlap.source)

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
        if name in case.overlap_of[number].claims[number] and name in case.sections:
            yield fault("restrictive", "needless-claim", number, name, f"claims {name}, which no overrun reaches.")
        elif name in case.network.points or name in case.network.derailers:
            fault_is = f"locks {element(case, name)}, which no overrun reaches."
            yield fault("restrictive", "needless-lock", number, name, fault_is)
