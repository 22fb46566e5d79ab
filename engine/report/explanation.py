"""An explanation for a terminal and as JSON."""

import json
import textwrap
from collections.abc import Iterator
from pathlib import PurePath

from ..model.explanation import Explanation
from .terminal import WIDTH, printable

_NARROWEST_CLAIM = 30


def as_text(explanation: Explanation, depth: int | None = None) -> str:
    """The conclusion first, then its causes down to `depth`, each with its `file:line` on the right."""
    return "".join(f"{printable(line).rstrip()}\n" for line in _lines(explanation, "", "", depth))


def as_json(explanation: Explanation) -> str:
    return json.dumps(_plain(explanation), indent=2, ensure_ascii=False) + "\n"


def _plain(step: Explanation) -> dict[str, object]:
    verdict = {} if step.conflict is None else {"conflict": step.conflict}
    return {
        "claim": step.claim,
        **verdict,
        "rule": step.rule,
        "source": step.source,
        "because": [*map(_plain, step.because)],
    }


def _lines(step: Explanation, first: str, rest: str, depth: int | None) -> Iterator[str]:
    source = step.source if len(step.source) < WIDTH // 3 else PurePath(step.source).name
    room = max(WIDTH - len(rest) - len(source) - 2, _NARROWEST_CLAIM)
    head, *more = textwrap.wrap(step.claim, room, break_on_hyphens=False) or [""]
    yield f"{first}{head:<{room}}  {source}"
    causes = step.because if depth != 0 else ()
    yield from (f"{rest}{line}" for line in more)
    for index, cause in enumerate(causes, 1):
        branch, stem = ("└─ ", "   ") if index == len(causes) else ("├─ ", "│  ")
        yield from _lines(cause, rest + branch, rest + stem, depth and depth - 1)
