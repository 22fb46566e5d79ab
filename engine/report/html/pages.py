"""What goes on the page of a plan, of a verified table, and of a difference."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ...explain.catalogue import reason_sentences
from ...formats.files import File
from ...model.difference import Change, Difference
from ...model.findings import SEVERITIES, Finding
from ...model.layout import Layout
from ...model.stated import StatedOverlap, StatedRoute, StatedTable
from ...model.table import Flank, Option, Overlap, Reason, Regime, Table
from ...model.wording import counted, listed
from .. import difference as difference_text
from .. import exchange_sheets
from .. import findings as findings_text
from ..drawing import Schematic
from ..matrices import conflict_mark
from ..tabular import Sheet
from .page import Cause, Page, Remark, Subject
from .subjects import named_in, of_rows


def plan_page(layout: Layout, table: Table, inputs: Sequence[File] = ()) -> str:
    page = _table_page(table.station, layout, table)
    page.remarks += _finding_remarks(table.findings)
    for entry in table.relaxations:
        text = f"{entry.statement}: {entry.reason}".removesuffix(": ")
        page.remarks.append(Remark("relaxation", text, entry.source, named_in(entry.statement, table)))
    page.remarks += [Remark("warning", text, "", named_in(text, table)) for text in table.warnings]
    for gone in table.dropped:
        text = f"{gone.id}, by {gone.statement}: {gone.reason}".removesuffix(": ")
        page.add_route(f"{gone.id} (dropped)", (gone.start, gone.destination), gone.points, Flank())
        page.remarks.append(Remark("dropped route", text, gone.source, Subject((f"{gone.id} (dropped)",))))
    counts = {"route": table.routes, "relaxation": table.relaxations, "warning": table.warnings}
    summary = ", ".join(counted(len(things), noun) for noun, things in counts.items())
    failed = f" {findings_text.summary(table.findings)}" if table.findings else ""
    return page.render(f"{summary}.{failed}", "Read first", inputs)


def findings_page(layout: Layout, stated: StatedTable, findings: Sequence[Finding], inputs: Sequence[File] = ()) -> str:
    """The table as it was stated, with what is wrong with it."""
    regimes = stated.regimes or ("short",)
    page = Page(f"{layout.name}: verification", Schematic(layout), regimes)
    for route in stated.routes:
        overlaps = [
            _drawable(overlap, regime)
            for overlap in stated.overlaps
            for regime in regimes
            if _serves(overlap, route) and overlap.regime in (regime, None)
        ]
        page.add_route(route.id, (route.start, route.destination), route.points, route.flank, overlaps)
    for conflict in stated.conflicts:
        why = page.explanation([Cause("The table says so.", str(conflict.source or stated.file))])
        mark = "c" if conflict.unless else "•"
        for regime in (regime for regime in regimes if conflict.regime in (regime, None)):
            page.add_conflict(regime, (conflict.route, conflict.other), mark, why, conflict.unless)
    page.conflict_key = "•: listed as a conflict. c: unless certain overlap options are chosen."
    page.add_sheet(_stated_routes(stated.routes))
    page.remarks += _finding_remarks(findings)
    return page.render(findings_text.summary(findings), "Findings", inputs)


def difference_page(
    difference: Difference,
    old: Table | None,
    new: Table | None,
    old_layout: Layout | None,
    new_layout: Layout | None,
    inputs: Sequence[File] = (),
) -> str:
    """The new revision with its changes. A route that is gone is drawn where its track is still there."""
    title = f"{difference.old} → {difference.new}"
    layout = new_layout or old_layout
    page = _table_page(title, layout, new) if new else Page(title, Schematic(layout) if layout else None, ("short",))
    renamed = {(rename.kind, rename.old): rename.new for rename in difference.renames if new_layout}
    removed = {route for change in difference.changes if change.action == "removed" for route in change.routes}
    for route in (route for route in (old.routes if old else ()) if route.id in removed):
        start, destination = (_new_name(renamed, end) for end in (route.start, route.destination))
        points = {renamed.get(("point", point), point): leg for point, leg in route.points.items()}
        page.add_route(f"{route.id} (removed)", (start, destination), points, Flank())
    page.remarks += map(_change_remark, difference.changes)
    for rename in difference.renames:
        page.remarks.append(
            Remark("renamed", f"{rename.kind} {rename.old} → {rename.new}", "", Subject((), (rename.new,)))
        )
    return page.render(difference_text.summary(difference), "Changes", inputs)


def _table_page(title: str, layout: Layout | None, table: Table) -> Page:
    schematic = Schematic(layout, table.buttons) if layout else None
    page = Page(title, schematic, tuple(table.conflicts) or ("short",))
    for route in table.routes:
        overlaps = filter(None, (table.overlap_of(route, regime) for regime in table.conflicts))
        page.add_route(route.id, (route.start, route.destination), route.points, route.flank, overlaps)
    page.chains += [compound.routes for compound in table.compounds if compound.rank == 0]
    if schematic:
        for regime in table.conflicts:
            page.add_standing(regime, schematic.overlays.standing(table, regime))
    _add_conflicts(page, table)
    _add_sheets(page, table)
    return page


def _add_sheets(page: Page, table: Table) -> None:
    page.add_sheet(exchange_sheets.routes(table))
    others = exchange_sheets.overlaps(table), exchange_sheets.fallbacks(table), *exchange_sheets.other_sheets(table)
    for sheet in others:
        if sheet.name not in ("relaxations", "dropped"):  # a plan's page has these as remarks
            page.add_sheet(sheet, of_rows(table, sheet.name))
    conditional = {regime: tuple(c for c in found if c.unless) for regime, found in table.conflicts.items()}
    listing = exchange_sheets.conflicts(replace(table, conflicts=conditional))
    page.add_sheet(replace(listing, title="Conditional conflicts"), [Subject(row[:2]) for row in listing.rows])


def _add_conflicts(page: Page, table: Table) -> None:
    sentences, whys = reason_sentences(), dict[tuple[Reason, ...], int]()
    points = {point for route in table.routes for point in (*route.points, *route.flank.points)} - {*table.sections}

    def cause(reason: Reason) -> Cause:
        """An overlap's elements mix points with sections, and a bare number would not say which it is."""
        (sentence, source), by_overlap = sentences[reason.rule], reason.rule == "overlap"
        names = [f"point {name}" if by_overlap and name in points else name for name in reason.elements]
        return Cause(sentence.format(elements=listed(names)), source, reason.elements, by_overlap)

    for regime, conflicts in table.conflicts.items():
        for conflict in conflicts:
            if conflict.reasons not in whys:
                whys[conflict.reasons] = page.explanation(map(cause, conflict.reasons))
            why = whys[conflict.reasons]
            page.add_conflict(regime, conflict.routes, conflict_mark(conflict), why, conflict.unless)


def _finding_remarks(findings: Iterable[Finding]) -> Iterator[Remark]:
    for finding in sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity)):
        source = f"{finding.check}, {finding.source}" if finding.source else finding.check
        yield Remark(
            finding.severity, finding.message, source, Subject(finding.routes, finding.elements), finding.fails
        )


def _change_remark(change: Change) -> Remark:
    subject = "" if change.subject == "layout" else f"{change.subject} "
    details = "; ".join(change.details)
    text = f"{change.action.capitalize()} {subject}{change.name}: {details}".removesuffix(": ")
    gone = change.action == "removed" and change.subject == "route"
    routes = tuple(f"{route} (removed)" for route in change.routes) if gone else change.routes
    elements = named_in(details if routes else f"{change.name} {details}").elements
    return Remark(change.effect, text, "", Subject(routes, elements), change.effect == "less restrictive")


def _new_name(renamed: dict[tuple[str, str], str], end: str) -> str:
    return next((renamed[kind, end] for kind in ("signal", "buffer", "border") if (kind, end) in renamed), end)


def _serves(overlap: StatedOverlap, route: StatedRoute) -> bool:
    fits = overlap.signal == route.destination and overlap.kind in (None, route.kind or "train")
    return fits and (not overlap.routes or route.id in overlap.routes)


def _drawable(overlap: StatedOverlap, regime: Regime) -> Overlap:
    options = (Option(o.id, o.points, o.flank_points, o.derailers, o.sections or (), o.clear) for o in overlap.options)
    return Overlap(overlap.signal, overlap.kind or "train", regime, overlap.length or 0, tuple(options))


def _stated_routes(routes: Sequence[StatedRoute]) -> Sheet:
    columns = ("Route", "Kind", "Start", "Destination", *exchange_sheets.LOCK_COLUMNS)
    rows = [(r.id, r.kind or "", r.start, r.destination, *exchange_sheets.locks(r)) for r in routes]
    return Sheet("routes", "Routes", columns, lambda: rows)
