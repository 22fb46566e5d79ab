"""Measures each route, its flanks and its overlaps, and has them judged one by one."""

from collections.abc import Iterator
from itertools import count, groupby

from ..asp import Atoms, Word, derive
from ..model.layout import Port
from ..survey.network import Path, Span, mm
from .batches import judged
from .case import Case, Overlap, Row
from .sheet import OFF, Sheet, guards

_PROGRAMS = ("verify/locking", "verify/path", "verify/flank", "verify/overlap")
_ORDERS = ("seeks_no_flank", "flank_mode", "clamped", "closed_point")


def judge(case: Case, batches: list[list[Row]]) -> Atoms:
    track = Sheet()
    outside = _Places(case, track).outside
    given = case.orders.rulebook.facts("routes.", "flank.", "overlap.") + case.orders.facts(*_ORDERS) + str(track)
    return judged("rows", lambda rows: derive(_PROGRAMS, given + _facts(case, rows, outside)), batches)


def _facts(case: Case, rows: list[Row], outside: dict[Port, int]) -> str:
    sheet = Sheet()
    relations: dict[tuple[str, str, str], int] = {}
    for row in rows:
        _route(case, sheet, row)
        _flanks(case, sheet, row, outside)
        if row.route.default:
            relation = relations.setdefault((row.kind, row.route.start, row.route.destination), len(relations))
            sheet.add("default", row.number, relation)
    for overlap in dict.fromkeys(overlap for row in rows for overlap in row.overlaps.values()):
        if "overlaps" not in overlap.omits:
            _overlap(case, sheet, overlap)
    return str(sheet)


def _passes(case: Case, sheet: Sheet, way: int, path: Path) -> None:
    for passage in path.passages:
        if leg := passage.leg:
            sheet.add("passes", way, passage.node, Word(leg), Word("facing" if passage.facing else "trailing"))
    for derailer in case.site.derailers_on(path) if case.network.derailers else ():
        sheet.add("passes", way, derailer, OFF, Word("derailer"))


def _route(case: Case, sheet: Sheet, row: Row) -> None:
    number, route, sections = row.number, row.route, case.site.sections
    sheet.route(row)
    sheet.add("starts", number, route.start)
    sheet.each("lists", number, route.sections)
    sheet.each("unstated", number, sorted(row.omits))
    _passes(case, sheet, number, row.path)
    for section, length in sections.visits(row.path).items():
        sheet.add("runs_in", number, section, length)
    passed = {way.node for way in row.path.passages if case.network.nodes[way.node].kind != "joint"}
    sheet.each("crosses_node_in", number, {sections.of_node[node] for node in passed})
    sheet.each("fouls", number, {sections.of_node[port.node] for port in case.site.clearances.entered(row.path)})
    sheet.each("signal_inside", number, filter(None, map(case.section_around.get, (route.start, route.destination))))
    for overlap in (overlap for overlap in row.overlaps.values() if "overlaps" in overlap.omits):
        for run in overlap.overruns:
            sheet.each("beyond", number, [*run.sections, *run.path.points])


def _flanks(case: Case, sheet: Sheet, row: Row, outside: dict[Port, int]) -> None:
    for node, entry, way_out in row.path.passages:
        for port in (port for port in case.network.nodes[node].ports if port not in (entry, way_out)):
            sheet.add("side", row.number, node, Word(port), outside[Port(node, port)])
    for guard, (point, _) in row.fallbacks.items():
        sheet.add("fallback", guard, row.number, point, outside[Port(point, "tip")])
    for guard, flank in guards(row):
        sheet.each("holds", guard, flank.signals)
        sheet.each("clear", guard, flank.clear)


def _overlap(case: Case, sheet: Sheet, overlap: Overlap) -> None:
    sheet.add("overlap", overlap.number, Word(overlap.kind), Word(overlap.type), overlap.due)
    sheet.options(overlap)
    sheet.each("stated_length", overlap.number, [mm(e.length) for e in overlap.entries if e.length is not None])
    sheet.each("signal_inside", overlap.number, filter(None, [case.section_around.get(overlap.signal)]))
    sheet.each("unstated", overlap.number, sorted(overlap.omits))
    if not any(entry.kind or entry.routes for entry in overlap.entries):
        sheet.add("for_any_kind", overlap.number)
    for number, option in overlap.options.items():
        sheet.each("clear", number, option.clear)
    for run in overlap.overruns:
        _passes(case, sheet, run.number, run.path)
        end = case.network.nodes[case.network.arrival(run.path.spans[-1]).node]
        if run.path.length < overlap.due and end.kind == "buffer":
            sheet.add("ends_at_buffer", run.number, run.path.length)


class _Places:
    """Writes the track as a graph of places, walked outward. `outside` gives the first place beyond each port."""

    def __init__(self, case: Case, sheet: Sheet) -> None:
        self._case, self._sheet, self._numbers = case, sheet, count()
        network = case.network
        self.outside = {port: next(self._numbers) for port in network.ports()}
        for port, first in self.outside.items():
            self._walk(network.leave(port), first)
        for point in network.points:
            sheet.add("in_section", point, case.site.sections.of_node[point])

    def _walk(self, span: Span, place: int) -> None:
        network, sheet, here = self._case.network, self._sheet, span.start
        for at, found in groupby(sorted(self._protectors(span)), key=lambda item: item[0]):
            offset = span.start + at * span.direction
            self._step(place, span._replace(start=here, end=offset))
            for _, predicate, name in found:
                sheet.add(predicate, place, name)
            self._marks(place, span._replace(start=offset))
            sheet.add("next", place, later := next(self._numbers))
            place, here = later, offset
        self._step(place, span._replace(start=here))
        port = network.arrival(span)
        node = network.nodes[port.node]
        if port.name in ("left", "right"):
            sheet.add("leg", place, port.node, Word(port.name))
        elif port.name == "end":
            sheet.add("end", place, port.node, Word(node.kind))
        sheet.each("next", place, [self.outside[Port(way.node, way.exit)] for way in network.passages(port)])

    def _protectors(self, span: Span) -> Iterator[tuple[int, str, str]]:
        """What acts on movement against the span, with its distance along it."""
        for post in self._case.network.signals_on(span):
            if (
                post.signal.direction != span.direction
                and (post.signal.main or post.signal.shunt)
                and not post.signal.virtual
            ):
                yield span.distance(post.at), "stop_signal", post.signal.name
        for derailer in self._case.network.tracks[span.track].derailers:
            if derailer.direction != span.direction:
                yield span.distance(mm(derailer.at)), "derailer", derailer.name

    def _step(self, place: int, span: Span) -> None:
        self._sheet.add("step", place, span.length)
        for section, length in self._case.site.sections.along(span):
            self._sheet.add("step_in", place, section, length)

    def _marks(self, place: int, beyond: Span) -> None:
        site = self._case.site
        for zone in site.clearances.zones.get(beyond.track, ()):
            inside = zone.span.direction == beyond.direction and zone.depth(beyond) > 0
            if inside and (section := site.sections.first(beyond)):
                self._sheet.add("within_mark", place, zone.port.node, section)
