"""Measures what routes have in common, and has them judged in pairs."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property

from ..asp import Atoms, Word, derive, facts
from ..survey.network import Span, mm
from .batches import judged
from .case import Case, Overlap, Row
from .conflict_list import Listing
from .ground import Ground
from .sheet import Sheet, guards

_PROGRAMS = ("verify/locking", "verify/pairs")
_TOPICS = ("sections", "conflicts", "simple conflicts", "conditional conflicts")


def judge(case: Case, batches: list[list[Row]], ground: Ground, listing: Listing, rows: Atoms) -> Atoms:
    """`rows` is the judgement of the single rows, on which this one builds."""
    writer = _Writer(case, ground, listing, rows)
    named = [[row for row in batch if case.by_id[row.id] is row] for batch in batches]
    return judged("pairs", lambda own: derive(_PROGRAMS, writer.facts(own)), named)


class _Writer:
    def __init__(self, case: Case, ground: Ground, listing: Listing, rows: Atoms) -> None:
        self._case, self._ground, self._listing = case, ground, listing
        self._derived: dict[tuple[str, int], list[tuple[str, ...]]] = defaultdict(list)
        for predicate in ("implied_lock", "implied_section", "left_out", "trusted_flank", "open_flank", "out_of_reach"):
            for number, *rest in rows[predicate]:
                self._derived[predicate, number].append(tuple(rest))
        self._opposing = {order.arguments[0] for order in case.orders["opposing_shunts"]}
        self._kept_apart = set(self._ordered_apart())
        self._partners: dict[int, set[int]] = defaultdict(set)
        for first, second in self._kept_apart.union(*listing.entries.values()):
            self._partners[first].add(second)

    def _with_neighbours(self, own: list[Row]) -> list[Row]:
        """The routes, and all that they have anything in common with."""
        if len(own) == len(self._case.by_id):
            return own
        members = set(own).union(*(self._sharers[key] for key in {key for row in own for key in self._keys(row)}))
        members |= {self._case.row_of[other] for row in own for other in self._partners[row.number]}
        return sorted(members, key=lambda row: row.number)

    @cached_property
    def _sharers(self) -> dict[Hashable, set[Row]]:
        sharers = defaultdict(set)
        for row in self._case.by_id.values():
            for key in self._keys(row):
                sharers[key].add(row)
        return sharers

    def _keys(self, row: Row) -> Iterator[Hashable]:
        """All through which the route can bear on another."""
        route, case = row.route, self._case
        yield from (*route.sections, *route.points, *route.derailers, case.place_of(route.start))
        for guard, flank in guards(row):
            yield from (*flank.points, *flank.derailers, *map(case.place_of, flank.signals))
            for predicate in ("implied_lock", "implied_section", "trusted_flank"):
                yield from (name for name, *_ in self._derived.get((predicate, guard), ()))
        ways = [row.number]
        for overlap in row.overlaps.values():
            ways += [run.number for run in overlap.overruns]
            for number, option in overlap.options.items():
                yield from (*overlap.claims[number], *option.points, *option.flank_points, *option.derailers)
        yield from (spot.section for way in ways for spot in self._ground.of_way[way])

    def facts(self, own: list[Row]) -> str:
        case, sheet, members = self._case, Sheet(), self._with_neighbours(own)
        overlaps = dict.fromkeys(overlap for row in members for overlap in row.overlaps.values())
        whole = {overlap for row in own for overlap in row.overlaps.values()}
        for row in members:
            self._route(sheet, row)
        for overlap in overlaps:
            self._overlap(sheet, overlap, with_all_rivals=overlap in whole)
        self._spots(sheet, {row.number for row in members} | {run.number for o in overlaps for run in o.overruns})
        sheet.add("option", 0, 0)
        stated = facts("states", [(topic,) for topic in _TOPICS if topic not in case.table.omits])
        given = case.orders.rulebook.facts("overlap.") + case.orders.facts("clamped")
        return given + stated + str(sheet) + "".join(self._pairs({row.number for row in members}))

    def _route(self, sheet: Sheet, row: Row) -> None:
        case, number, route = self._case, row.number, row.route
        sheet.route(row)
        sheet.add("start_place", number, case.place_of(route.start))
        sheet.add("end_place", number, case.place_of(route.destination))
        sheet.each("uses", number, route.sections)
        sheet.each("ends_inside", number, self._around_the_destination(row))
        for predicate, meaning in (("implied_lock", "locks"), ("implied_section", "uses"), ("left_out", "left_out")):
            for arguments in self._derived.get((predicate, number), ()):
                sheet.add(meaning, number, *arguments)
        for element, position in self._derived.get(("trusted_flank", number), ()):
            if position == "stop":
                sheet.add("on_trust_holds", number, case.place_of(element))
            else:
                sheet.add("on_trust", number, element, position)
        for guard, flank in guards(row):
            sheet.each("holds_place", guard, map(case.place_of, flank.signals))
        for guard, (point, _) in row.fallbacks.items():
            sheet.add("fallback", guard, number, point)
            if ("open_flank", guard) in self._derived or ("out_of_reach", guard) in self._derived:
                sheet.add("open_fallback", guard)
        for regime in case.regimes:
            sheet.add("has", number, Word(regime), row.overlaps[regime].number if regime in row.overlaps else 0)
        for span in row.path.spans if self._opposing else ():
            for section in self._opposing.intersection(dict(case.site.sections.along(span))):
                sheet.add("runs_along", number, section, span.track, span.direction)

    def _around_the_destination(self, row: Row) -> Iterable[str]:
        last, site = row.path.spans[-1], self._case.site
        marks = site.clearances.on(Span(last.track, last.end, last.end, last.direction))
        around = self._case.section_around.get(row.route.destination)
        return filter(None, [around, *(site.sections.of_node[port.node] for port in marks)])

    def _overlap(self, sheet: Sheet, overlap: Overlap, *, with_all_rivals: bool) -> None:
        sheet.options(overlap)
        if not overlap.options:
            sheet.add("option", overlap.number, 0)
        if "overlaps" in overlap.omits:
            sheet.add("unstated", overlap.number)
        is_longer = any(mm(entry.length or 0) > overlap.due for entry in overlap.entries)
        if overlap.type == "optimised" and with_all_rivals and not is_longer:
            sheet.add("optimised", overlap.number)
        for run in overlap.overruns:
            for passage in (passage for passage in run.path.passages if passage.facing):
                sheet.add("faces", run.number, passage.node, Word(passage.exit))

    def _spots(self, sheet: Sheet, ways: set[int]) -> None:
        numbered = self._ground.numbered
        for way in ways:
            sheet.each("occupies", way, [numbered[spot] for spot in self._ground.of_way[way]])
        for spot in {spot for way in ways for spot in self._ground.of_way[way]}:
            sheet.add("touching", numbered[spot], numbered[spot.counterpart])
            sheet.add("lies_in", numbered[spot], spot.section)

    def _pairs(self, members: set[int]) -> Iterator[str]:
        """Written by hand, as there may be millions."""
        lists = [(regime, self._listing.entries[regime], self._listing.unless[regime]) for regime in self._case.regimes]
        for pair in ((one, other) for one in members for other in self._partners[one] & members):
            first, second = pair
            if pair in self._kept_apart:
                yield f"kept_apart({first},{second})."
            if all(pair in entries and pair not in unless for _, entries, unless in lists):
                yield f"listed({first},{second})."
                continue
            for regime, _, unless in (entry for entry in lists if pair in entry[1]):
                yield f"listed({first},{second},{regime})."
                yield from (f"unless({first},{second},{regime},{a},{b})." for a, b in unless.get(pair, ()))

    def _ordered_apart(self) -> Iterator[tuple[int, int]]:
        stated = {self._case.identity(row): row.number for row in self._case.by_id.values()}
        for routes, _ in self._case.orders["kept_apart"]:
            first, second = (stated.get(self._case.identity_of(*route)) for route in routes)
            if first and second:
                yield min(first, second), max(first, second)
