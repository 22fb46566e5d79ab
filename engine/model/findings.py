"""What `check` and `verify` report."""

from dataclasses import dataclass
from typing import Literal

from .errors import Source

Severity = Literal["unsafe", "inconsistent", "restrictive", "note"]
SEVERITIES: tuple[Severity, ...] = ("unsafe", "inconsistent", "restrictive", "note")

CHECKS = (
    "detector-inside-clearance",
    "missing-claim",
    "missing-clear",
    "missing-flank",
    "missing-overlap",
    "missing-route",
    "needless-claim",
    "needless-lock",
    "needless-section",
    "no-detector",
    "no-detectors",
    "no-route",
    "no-signals",
    "open-flank",
    "overlap-too-long",
    "overlap-too-short",
    "protection-inside-clearance",
    "short-overlap",
    "unreachable",
)
"""The kinds of finding that a rules file can waive."""


@dataclass(frozen=True)
class Finding:
    """`check` names the kind of finding, in lower case with hyphens: `open-flank`."""

    severity: Severity
    check: str
    message: str
    routes: tuple[str, ...] = ()
    elements: tuple[str, ...] = ()
    source: Source | None = None

    @property
    def fails(self) -> bool:
        return self.severity in ("unsafe", "inconsistent")
