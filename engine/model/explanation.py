"""The answer to a `why`."""

from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Explanation:
    """A claim, the rule and `file:line` it comes from, and its causes. Only the root for two routes has `conflict`."""

    claim: str
    rule: str = ""
    source: str = ""
    because: tuple["Explanation", ...] = ()
    conflict: bool | None = None

    def walk(self) -> Iterator["Explanation"]:
        yield self
        for cause in self.because:
            yield from cause.walk()
