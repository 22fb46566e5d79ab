"""Single faults, and how those of one cause become one finding."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from ..model.errors import Source
from ..model.findings import SEVERITIES, Finding, Severity
from ..model.wording import listed, natural

_MOST_NAMED = 50


class Fault(NamedTuple):
    """Faults of one check and one `cause` are told once: the first in full, the others by their `subject`."""

    severity: Severity
    check: str
    cause: Hashable
    subject: str
    message: str
    routes: tuple[str, ...] = ()
    elements: tuple[str, ...] = ()
    source: Source | None = None


def grouped(faults: Iterable[Fault], waives: Callable[[Finding], bool]) -> list[Finding]:
    """A waiver is tried on each fault alone, so that it hides none of the others in a group."""
    faults = (fault for fault in faults if not waives(_finding([fault])))
    groups: dict[tuple[Severity, str, Hashable], list[Fault]] = defaultdict(list)
    for fault in sorted(faults, key=lambda fault: (natural(fault.subject), fault.message)):
        groups[fault.severity, fault.check, fault.cause].append(fault)
    return sorted(map(_finding, groups.values()), key=lambda found: (SEVERITIES.index(found.severity), found.check))


def some(names: Iterable[str]) -> str:
    """The names as a list in a sentence, cut short if there are very many."""
    shown = list(dict.fromkeys(names))
    if len(shown) > _MOST_NAMED + 1:
        shown[_MOST_NAMED:] = [f"{len(shown) - _MOST_NAMED:,} more"]
    return listed(shown)


def _finding(group: list[Fault]) -> Finding:
    first = group[0]
    others = [fault.subject + _cell(fault) for fault in group if fault.subject != first.subject]
    message = first.message + (f"\nThe same goes for {some(others)}." if others else "")
    routes = tuple(dict.fromkeys(route for fault in group for route in fault.routes))
    elements = tuple(dict.fromkeys(element for fault in group for element in fault.elements))
    return Finding(first.severity, first.check, message, routes, elements, first.source)


def _cell(fault: Fault) -> str:
    _, found, cell = fault.source.file.rpartition(", cell ") if fault.source else ("", "", "")
    return f" ({cell})" if found else ""
