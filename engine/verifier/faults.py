"""Single faults, and how those of one cause become one finding."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple

from ..model.errors import Source
from ..model.findings import SEVERITIES, Finding, Severity
from ..model.wording import natural, some
from .case import named

_MOST_NAMED = 50


class Fault(NamedTuple):
    """Faults of one check and one `cause` are told once: the first in full, the others by their `subject`.

    A fault of two routes has the second as its `partner`.
    """

    severity: Severity
    check: str
    cause: Hashable
    subject: str
    message: str
    routes: tuple[str, ...] = ()
    elements: tuple[str, ...] = ()
    source: Source | None = None
    partner: str = ""


def of_routes(
    severity: Severity,
    check: str,
    cause: Hashable,
    message: str,
    routes: tuple[str, ...],
    elements: tuple[str, ...] = (),
    source: Source | None = None,
) -> Fault:
    """A fault of one route, or of two."""
    subject, partner, *_ = *map(named, routes), ""
    return Fault(severity, check, cause, subject, message, routes, elements, source, partner)


def grouped(faults: Iterable[Fault], waives: Callable[[Finding], bool]) -> list[Finding]:
    """A waiver is tried on each fault alone, so that it hides none of the others in a group."""
    faults = (fault for fault in faults if not waives(_finding([fault])))
    groups: dict[tuple[Severity, str, Hashable], list[Fault]] = defaultdict(list)
    for fault in sorted(faults, key=lambda fault: (natural(fault.subject), natural(fault.partner), fault.message)):
        groups[fault.severity, fault.check, fault.cause].append(fault)
    return sorted(map(_finding, groups.values()), key=lambda found: (SEVERITIES.index(found.severity), found.check))


def _finding(group: list[Fault]) -> Finding:
    first = group[0]
    message = re.sub("^route ", "Route ", first.message)
    if others := list(_others(group)):
        message += f"\nThe same goes for {some(others, _MOST_NAMED)}."
    routes = tuple(dict.fromkeys(route for fault in group for route in fault.routes))
    elements = tuple(dict.fromkeys(element for fault in group for element in fault.elements))
    return Finding(first.severity, first.check, message, routes, elements, first.source)


def _others(group: list[Fault]) -> Iterator[str]:
    """`A with B, C, D with E`: a subject is not repeated for each of its partners."""
    told, subject = {(group[0].subject, group[0].partner)}, None
    for fault in group:
        if (fault.subject, fault.partner) not in told:
            told.add((fault.subject, fault.partner))
            names = [fault.partner] if fault.subject == subject else [fault.subject, fault.partner]
            yield " with ".join(filter(None, names)) + _cell(fault)
            subject = fault.subject


def _cell(fault: Fault) -> str:
    _, found, cell = fault.source.file.rpartition(", cell ") if fault.source else ("", "", "")
    return f" ({cell})" if found else ""
