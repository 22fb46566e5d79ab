"""Compares two tables entry by entry, with the old one put into the new names."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..model.difference import EFFECTS, Change, Effect, Subject
from ..model.table import REGIMES, Conflict, Fallback, Flank, Option, Overlap, Positions, Regime, Route, Table
from ..model.wording import in_order, listed, natural, tidy

_Detail = tuple[Effect, str]
_Pair = tuple[str, str]
_Exceptions = frozenset[tuple[str, str]]


class Translation(NamedTuple):
    """New names by kind and old name. Buffers and borders count as signals."""

    names: Mapping[tuple[str, str], str]

    def name(self, kind: str, name: str) -> str:
        return self.names.get((kind, name), name)

    def phrases(self, verb: str, kind: str, names: Iterable[str]) -> set[str]:
        return {verb.format(f"{kind} {self.name(kind, name)}") for name in names}

    def locks(self, verb: str, positions: Positions) -> set[str]:
        return {verb.format(f"point {self.name('point', point)} {leg}") for point, leg in positions.items()}

    def relation(self, route: Route) -> tuple[str, str, str]:
        return route.kind, self.name("signal", route.start), self.name("signal", route.destination)

    def way(self, option: Option) -> str:
        """What tells an option from its siblings, whatever their ids."""
        return listed(in_order(self.locks("{}", option.points))) or "no point"


_SAME = Translation({})


class Comparison:
    """`successors` gives the new id of each old route that is still there."""

    def __init__(self, old: Table, new: Table, translation: Translation) -> None:
        self._old, self._new, self._translation = old, new, translation
        self.successors = self._paired_routes()

    def changes(self) -> Iterator[Change]:
        yield from self._routes()
        yield from self._overlaps()
        yield from self._conflicts()
        before, after = ({entry.statement for entry in table.relaxations} for table in (self._old, self._new))
        yield from (Change("less restrictive", "added", "relaxation", statement) for statement in after - before)
        yield from (Change("more restrictive", "removed", "relaxation", statement) for statement in before - after)

    def _paired_routes(self) -> dict[str, str]:
        """A route stays itself if points are laid into its way or taken out, but not if it takes another leg."""
        variants = defaultdict(list)
        for route in self._new.routes:
            variants[_SAME.relation(route)].append(route)
        tests: list[Callable[[Positions, Positions], bool]] = [
            lambda old, new: old == new,
            lambda old, new: all(new.get(point, leg) == leg for point, leg in old.items()),
        ]
        successors: dict[str, str] = {}
        for fits in tests:
            for route in (route for route in self._old.routes if route.id not in successors):
                points = {self._translation.name("point", point): leg for point, leg in route.points.items()}
                free = variants[self._translation.relation(route)]
                if found := [other for other in free if fits(points, other.points)]:
                    best = min(found, key=lambda other: len(other.points.keys() ^ points.keys()))
                    successors[route.id] = best.id
                    free.remove(best)
        return {route.id: successors[route.id] for route in self._old.routes if route.id in successors}

    def _routes(self) -> Iterator[Change]:
        kept = set(self.successors.values())
        for route in (route for route in self._new.routes if route.id not in kept):
            yield Change("less restrictive", "added", "route", route.id, _way_of(route), (route.id,))
        for route in self._old.routes:
            if route.id not in self.successors:
                yield Change("more restrictive", "removed", "route", route.id, _way_of(route), (route.id,))
                continue
            now = self._new.by_id[self.successors[route.id]]
            details = _gains_and_losses(_duties(route, self._translation), _duties(now, _SAME))
            was, shared = (
                n.phrases("{}", "point", r.flank.passable) for n, r in ((self._translation, route), (_SAME, now))
            )
            details += [("less restrictive", f"{point} is now passable") for point in in_order(shared - was)]
            details += [("more restrictive", f"{point} is no longer passable") for point in in_order(was - shared)]
            if now.speed != route.speed:
                effect: Effect = "less restrictive" if now.speed > route.speed else "more restrictive"
                details.append((effect, f"speed {tidy(route.speed)} → {tidy(now.speed)} km/h"))
            if now.length != route.length:
                details.append(("neutral", f"length {tidy(route.length)} → {tidy(now.length)} m"))
            if (now.rank, now.level) != (route.rank, route.level):
                details.append(("neutral", f"{_standing(route)} → {_standing(now)}"))
            if _buttons(route, self._translation) != _buttons(now, _SAME):
                details.append(("neutral", f"buttons {listed(route.via) or 'none'} → {listed(now.via) or 'none'}"))
            yield from _changed("route", now.id, details, (now.id,))

    def _overlaps(self) -> Iterator[Change]:
        old = {(self._translation.name("signal", o.signal), o.kind, o.regime): o for o in self._old.overlaps}
        new = {(o.signal, o.kind, o.regime): o for o in self._new.overlaps}
        still_reached = {(route.destination, route.kind) for route in self._new.routes}
        for key in old.keys() | new.keys():
            signal, kind, regime = key
            name = f"{signal} ({kind}, {regime} regime)"
            if regime not in self._regimes():
                continue
            if key in old and key in new:
                yield from _changed("overlap", name, list(self._overlap_details(old[key], new[key])))
            elif key in new:
                yield Change("more restrictive", "added", "overlap", name, (f"{tidy(new[key].length)} m",))
            else:
                effect: Effect = "less restrictive" if (signal, kind) in still_reached else "neutral"
                yield Change(effect, "removed", "overlap", name, (f"{tidy(old[key].length)} m",))

    def _regimes(self) -> list[Regime]:
        """Those that both tables were planned for."""
        old, new = ({*table.conflicts} or {*REGIMES} for table in (self._old, self._new))
        return [regime for regime in REGIMES if regime in (old & new or old | new)]

    def _overlap_details(self, old: Overlap, new: Overlap) -> Iterator[_Detail]:
        for trait, unit in (("length", "m"), ("release", "s")):
            if (was := getattr(old, trait)) != (now := getattr(new, trait)):
                effect: Effect = "less restrictive" if now < was else "more restrictive"
                yield effect, f"{trait} {tidy(was)} → {tidy(now)} {unit}"
        before = {self._translation.way(option): _claims(option, self._translation) for option in old.options}
        after = {_SAME.way(option): _claims(option, _SAME) for option in new.options}
        for way in in_order([*before, *after]):
            if way in before and way in after:
                prefix = f"with {way}: " if len(after) > 1 else ""
                yield from ((effect, prefix + text) for effect, text in _gains_and_losses(before[way], after[way]))
            elif way in after:
                yield "less restrictive" if before else "more restrictive", f"has a new option, which locks {way}"
            else:
                yield "more restrictive" if after else "less restrictive", f"has lost the option that locks {way}"

    def _conflicts(self) -> Iterator[Change]:
        """Those of a route that came or went are part of that change."""
        found: dict[tuple[_Pair, _Exceptions | None, _Exceptions | None], list[Regime]] = defaultdict(list)
        kept = {route: route for route in self.successors.values()}
        for regime in self._regimes():
            old = _exclusions(self._old, regime, self.successors, self._translation)
            new = _exclusions(self._new, regime, kept, _SAME)
            for pair in old.keys() | new.keys():
                if old.get(pair) != new.get(pair):
                    found[pair, old.get(pair), new.get(pair)].append(regime)
        for (pair, was, now), regimes in found.items():
            name = " and ".join(pair) + (f" ({regimes[0]} regime)" if len(regimes) == 1 else "")
            if now is None:
                yield Change("less restrictive", "removed", "conflict", name, routes=pair)
            elif was is None:
                yield Change("more restrictive", "added", "conflict", name, routes=pair)
            else:
                allowed = [
                    {f"stand together with overlaps over {a} and over {b}" for a, b in side} for side in (was, now)
                ]
                details: list[_Detail] = [("less restrictive", f"may now {text}") for text in allowed[1] - allowed[0]]
                details += [("more restrictive", f"may no longer {text}") for text in allowed[0] - allowed[1]]
                yield from _changed("conflict", name, sorted(details), pair)


def _exclusions(table: Table, regime: Regime, ids: Mapping[str, str], names: Translation) -> dict[_Pair, _Exceptions]:
    ways = {
        (o.kind, option.id): names.way(option) for o in table.overlaps if o.regime == regime for option in o.options
    }

    def entry(conflict: Conflict) -> tuple[_Pair, _Exceptions]:
        first, second = (table.by_id[route] for route in conflict.routes)
        unless = [
            (ways.get((first.kind, a or ""), "no point"), ways.get((second.kind, b or ""), "no point"))
            for a, b in conflict.unless
        ]
        if natural(ids[first.id]) <= natural(ids[second.id]):
            return (ids[first.id], ids[second.id]), frozenset(unless)
        return (ids[second.id], ids[first.id]), frozenset((b, a) for a, b in unless)

    return dict(entry(c) for c in table.conflicts.get(regime, ()) if c.routes[0] in ids and c.routes[1] in ids)


def _protection(flank: Flank | Fallback, names: Translation, purpose: str) -> set[str]:
    return (
        names.locks(f"locks {{}} {purpose}", flank.points)
        | names.phrases(f"holds {{}} {purpose}", "signal", flank.signals)
        | names.phrases(f"locks {{}} {purpose}", "derailer", flank.derailers)
        | names.phrases(f"needs {{}} clear {purpose}", "section", flank.clear)
    )


def _duties(route: Route, names: Translation) -> set[str]:
    """All that a route imposes, as phrases."""
    return (
        names.locks("locks {}", route.points)
        | names.phrases("uses {}", "section", route.sections)
        | names.phrases("locks {} off the rail", "derailer", route.derailers)
        | _protection(route.flank, names, "for its flank")
    ).union(*(_protection(fallback, names, "as a fallback") for fallback in route.flank.fallback.values()))


def _claims(option: Option, names: Translation) -> set[str]:
    return (
        names.phrases("claims {}", "section", option.sections)
        | names.phrases("needs {} clear", "section", option.clear)
        | names.phrases("locks {} off the rail", "derailer", option.derailers)
        | names.locks("locks {} for its flank", option.flank_points)
    )


def _gains_and_losses(old: set[str], new: set[str]) -> list[_Detail]:
    losses: list[_Detail] = [("less restrictive", f"no longer {phrase}") for phrase in in_order(old - new)]
    return [*losses, *(("more restrictive", f"now {phrase}") for phrase in in_order(new - old))]


def _changed(subject: Subject, name: str, details: Sequence[_Detail], routes: tuple[str, ...] = ()) -> Iterator[Change]:
    """One detail that loosens makes the whole change less restrictive."""
    if ordered := sorted(details, key=lambda detail: EFFECTS.index(detail[0])):
        yield Change(ordered[0][0], "changed", subject, name, tuple(text for _, text in ordered), routes)


def _way_of(route: Route) -> tuple[str, ...]:
    return (f"over {listed(f'{point} {leg}' for point, leg in route.points.items())}",) if route.points else ()


def _standing(route: Route) -> str:
    return "default" if route.default else f"detour (rank {route.rank}, level {route.level})"


def _buttons(route: Route, names: Translation) -> set[frozenset[str]]:
    return {frozenset(names.name("point", point) for point in button.split("/")) for button in route.via}
