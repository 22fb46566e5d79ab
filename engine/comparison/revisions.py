"""The whole comparison: pairs the elements, and then compares what the tables say of them."""

from collections.abc import Iterator
from typing import NamedTuple

from ..model.difference import EFFECTS, Change, Difference, Rename
from ..model.layout import Layout
from ..model.table import Table
from ..model.wording import natural
from . import graphs
from .graphs import Graph, Vertex
from .matching import Pairs, match
from .tables import Comparison, Translation

_NOT_ELEMENTS = ("route", "option", "inner track")
_SUBJECTS = ("relaxation", "route", "overlap", "conflict", "layout")
_COLUMN_OF = {"border": "signal", "buffer": "signal", "destination": "signal"}


class Revision(NamedTuple):
    """A table, and the layout that it was planned from if that is known."""

    name: str
    table: Table
    layout: Layout | None = None


def diff(old: Revision, new: Revision) -> Difference:
    if old.layout and new.layout:
        before, after = graphs.of_layout(old.layout), graphs.of_layout(new.layout)
    else:
        before, after = graphs.of_table(old.table), graphs.of_table(new.table)
    pairs = match(before, after)
    comparison = Comparison(old.table, new.table, _translation(before, after, pairs))
    changes = list(comparison.changes())
    if old.layout and new.layout:
        changes += _layout_changes(before, after, pairs)
    changes.sort(key=lambda c: (EFFECTS.index(c.effect), _SUBJECTS.index(c.subject), natural(c.name), c.details))
    renames = [Rename(a.kind, a.name, b.name) for a, b in pairs.items() if a != b and a.kind not in _NOT_ELEMENTS]
    renames.sort(key=lambda rename: (rename.kind, natural(rename.old)))
    routes = {route: successor for route, successor in comparison.successors.items() if route != successor}
    return Difference(old.name, new.name, tuple(changes), tuple(renames), routes)


def _translation(before: Graph, after: Graph, pairs: Pairs) -> Translation:
    """An element that is gone must not be taken for the one that has its name now."""
    passed_on = set(pairs.values())
    return Translation(
        {
            (_COLUMN_OF.get(vertex.kind, vertex.kind), vertex.name): (
                pairs[vertex].name if vertex in pairs else f"{vertex.name} (old)"
            )
            for vertex in before.traits
            if vertex in pairs or vertex in passed_on
        }
    )


def _layout_changes(before: Graph, after: Graph, pairs: Pairs) -> Iterator[Change]:
    paired = set(pairs.values())
    for vertex in (vertex for vertex in after.traits if vertex not in paired and vertex.kind not in _NOT_ELEMENTS):
        yield Change("neutral", "added", "layout", " ".join(vertex))
    for vertex in (vertex for vertex in before.traits if vertex.kind not in _NOT_ELEMENTS):
        if vertex not in pairs:
            yield Change("neutral", "removed", "layout", " ".join(vertex))
        elif details := tuple(_details(before, after, pairs, vertex)):
            yield Change("neutral", "changed", "layout", " ".join(pairs[vertex]), details)


def _details(before: Graph, after: Graph, pairs: Pairs, vertex: Vertex) -> Iterator[str]:
    for trait, was in before.traits[vertex].items():
        if (now := after.traits[pairs[vertex]][trait]) != was:
            yield trait.replace("_", " ") + (f" {was} → {now}" if isinstance(was, str) else " differ")
    if vertex.kind in ("track", "signal", "derailer"):
        ways = ("joins", "faces")
        links = {(label, pairs.get(other)) for label, other in before.edges[vertex] if label.startswith(ways)}
        for label, other in sorted(set(after.edges[pairs[vertex]]) - links):
            if label.startswith(ways):
                verb, _, port = label.partition(" ")
                yield f"now {verb} {other.name}" + ("" if port in ("", "end") else f".{port}")
