"""The result of `diff`, for a terminal and as JSON."""

import json
import textwrap
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from itertools import groupby

from ..model.difference import Change, Difference
from ..model.wording import counted
from .terminal import WIDTH, printable

_SIGNS = {"added": "+", "removed": "-", "changed": "~"}
_HEADINGS = {"less restrictive": "Less restrictive", "more restrictive": "More restrictive", "neutral": "Other changes"}


def as_text(difference: Difference) -> str:
    paragraphs = [
        [_HEADINGS[effect], *map(_entry, changes)]
        for effect, changes in groupby(difference.changes, key=lambda change: change.effect)
    ]
    if difference.renames:
        paragraphs.append(["Renamed", *(f"  {r.kind} {r.old} → {r.new}" for r in difference.renames)])
    return printable("\n\n".join([*map("\n".join, paragraphs), summary(difference)])) + "\n"


def as_json(difference: Difference) -> str:
    result: dict[str, object] = {
        action: [asdict(change) for change in difference.changes if change.action == action] for action in _SIGNS
    }
    result |= {"renamed": dict(_renamed(difference)), "renamed_routes": dict(difference.routes)}
    return json.dumps(result, indent=2, ensure_ascii=False) + "\n"


def summary(difference: Difference) -> str:
    loosened = sum(change.effect == "less restrictive" for change in difference.changes)
    changes = counted(len(difference.changes), "change") + f" ({loosened:,} less restrictive)" * bool(
        difference.changes
    )
    return f"{changes}, {counted(len(difference.renames), 'rename')}." if difference else "No difference."


def _entry(change: Change) -> str:
    subject = "" if change.subject == "layout" else f"{change.subject} "
    text = f"{_SIGNS[change.action]} {subject}{change.name}" + ": " * bool(change.details) + "; ".join(change.details)
    return textwrap.fill(text, WIDTH, initial_indent="  ", subsequent_indent="      ", break_on_hyphens=False)


def _renamed(difference: Difference) -> Iterator[tuple[str, str]]:
    """A key has its kind in front only where two kinds of element had that name."""
    uses = Counter(rename.old for rename in difference.renames)
    return ((r.old if uses[r.old] == 1 else f"{r.kind} {r.old}", r.new) for r in difference.renames)
