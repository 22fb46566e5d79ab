"""What `diff` reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Effect = Literal["less restrictive", "more restrictive", "neutral"]
EFFECTS: tuple[Effect, ...] = ("less restrictive", "more restrictive", "neutral")
Action = Literal["added", "removed", "changed"]
Subject = Literal["route", "overlap", "conflict", "layout", "relaxation"]


@dataclass(frozen=True, slots=True)
class Change:
    """One thing that differs. `details` are phrases such as `no longer holds signal K2`.

    `name` is as in the new revision, or as in the old one for what was removed.
    """

    effect: Effect
    action: Action
    subject: Subject
    name: str
    details: tuple[str, ...] = ()
    routes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Rename:
    """`kind` is `signal`, `point`, `section` and so on."""

    kind: str
    old: str
    new: str


@dataclass(frozen=True)
class Difference:
    """`changes` are in the order of `EFFECTS`. `routes` gives the new id of each route that has another one now."""

    old: str
    new: str
    changes: tuple[Change, ...] = ()
    renames: tuple[Rename, ...] = ()
    routes: Mapping[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.changes or self.renames)
