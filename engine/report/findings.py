"""Findings of `check` and `verify`, for a terminal and as JSON."""

import json
import textwrap
from collections import Counter
from collections.abc import Sequence

from ..model.findings import SEVERITIES, Finding
from ..model.wording import counted
from .terminal import WIDTH, printable


def as_text(findings: Sequence[Finding]) -> str:
    """A paragraph per finding, the gravest first, and a count."""
    gravest_first = sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))
    return "\n\n".join([*map(_paragraph, gravest_first), summary(findings)]) + "\n"


def as_json(findings: Sequence[Finding]) -> str:
    entries = [
        {
            "severity": finding.severity,
            "check": finding.check,
            "routes": finding.routes,
            "elements": finding.elements,
            "message": finding.message,
            "source": str(finding.source) if finding.source else None,
        }
        for finding in findings
    ]
    return json.dumps({"findings": entries}, indent=2, ensure_ascii=False) + "\n"


def summary(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.severity for finding in findings)
    parts = [
        counted(counts[severity], "note") if severity == "note" else f"{counts[severity]:,} {severity}"
        for severity in SEVERITIES
        if counts[severity]
    ]
    return f"{counted(len(findings), 'finding')}: {', '.join(parts)}." if findings else "No findings."


def _paragraph(finding: Finding) -> str:
    heading = f"{finding.severity}: {finding.check}" + (f" ({finding.source})" if finding.source else "")
    wrapper = textwrap.TextWrapper(WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join([printable(heading), *map(wrapper.fill, printable(finding.message).split("\n"))])
