"""What one edit of the rules did to the table."""

from dataclasses import dataclass

from .table import Route, Table
from .wording import counted


@dataclass(frozen=True)
class Changes:
    """Routes are given by id. `conflicts` is the change in the number of conflicts, by regime."""

    dropped: tuple[str, ...]
    added: tuple[str, ...]
    reranked: tuple[str, ...]
    relocked: tuple[str, ...]
    overlaps: int
    conflicts: dict[str, int]
    buttons: bool
    relaxations: int
    failures: int

    @classmethod
    def between(cls, old: Table, new: Table) -> "Changes":
        before, after = ({_identity(route): route for route in table.routes} for table in (old, new))
        pairs = [(before[key], route) for key, route in after.items() if before.get(key, route) is not route]
        overlaps = [{(o.signal, o.kind, o.regime): o for o in table.overlaps} for table in (old, new)]
        return cls(
            dropped=tuple(route.id for key, route in before.items() if key not in after),
            added=tuple(route.id for key, route in after.items() if key not in before),
            reranked=tuple(now.id for then, now in pairs if (then.rank, then.level) != (now.rank, now.level)),
            relocked=tuple(now.id for then, now in pairs if (then.flank, then.sections) != (now.flank, now.sections)),
            overlaps=sum(overlaps[0].get(key, overlap) != overlap for key, overlap in overlaps[1].items()),
            conflicts={regime: len(found) - len(old.conflicts[regime]) for regime, found in new.conflicts.items()},
            buttons=old.buttons != new.buttons,
            relaxations=len(new.relaxations) - len(old.relaxations),
            failures=len(new.findings) - len(old.findings),
        )

    def __str__(self) -> str:
        routes = (
            (self.dropped, "dropped"),
            (self.added, "added"),
            (self.reranked, "ranked anew"),
            (self.relocked, "locked anew"),
        )
        parts = [f"{counted(len(ids), 'route')} {verb}" for ids, verb in routes if ids]
        parts += [f"{counted(self.overlaps, 'overlap')} changed"] * bool(self.overlaps)
        if len(set(self.conflicts.values())) == 1:
            parts += _more_or_fewer(min(self.conflicts.values()), "conflict")
        else:
            parts += [
                f"{part} ({regime})" for regime, n in self.conflicts.items() for part in _more_or_fewer(n, "conflict")
            ]
        parts += ["other detour buttons"] * self.buttons
        parts += _more_or_fewer(self.relaxations, "relaxation") + _more_or_fewer(self.failures, "failed check")
        return ", ".join(parts) or "no change to routes, overlaps or conflicts"


def _identity(route: Route) -> tuple[object, ...]:
    """A route is what it is, whatever its id."""
    return route.kind, route.start, route.destination, *route.points.items()


def _more_or_fewer(change: int, noun: str) -> list[str]:
    return [f"{counted(abs(change), noun)} {'more' if change > 0 else 'fewer'}"] if change else []
