"""What a table adds to the drawing: routes, flank protection and overlaps, as path data by style."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from ...model.layout import Port
from ...model.table import Flank, Overlap, Positions, Regime, Table
from ...survey.network import Path, Span, mm
from . import symbols
from .atlas import Atlas
from .figures import Figure
from .geometry import Box, Line, circle, pill, stroke

Style = Literal[
    "spot-area", "claim", "clear", "flank", "overlap", "route", "route-end", "overlap-end", "pass-on",
    "flank-limit", "flank-open", "held", "spot",
]  # fmt: skip
Overlay = dict[Style, str]

_STANDING: tuple[Style, ...] = ("overlap-end", "pass-on", "flank-open")


class _Search(NamedTuple):
    """A way out from a route to what the table names as its protection, with the points passed on the way."""

    path: Path
    ends_at: Literal["mark", "point", "open"]


class Overlays:
    def __init__(self, atlas: Atlas, figures: Sequence[Figure]) -> None:
        self._atlas, self._network = atlas, atlas.site.network
        self._figures = {(figure.kind, figure.name): figure for figure in figures}
        self._searched: dict[tuple[Span, _Search], Overlay] = {}

    @cached_property
    def sections(self) -> Mapping[str, str]:
        return self._atlas.sections()

    def route(self, start: str, destination: str, points: Positions, flank: Flank) -> Overlay:
        """Empty if there is no such path, as may happen in somebody else's table."""
        path = self._trace(start, destination, points)
        if path is None:
            return {}
        corners = self._atlas.path(path, to_node=destination not in self._network.signals)
        line = Line(corners)
        ends = circle(corners[0], 5) + (symbols.arrow(line.pose(line.length - 7), 9) if line.length else "")
        held = [("signal", flank.signals), ("derailer", flank.derailers), ("point", flank.points)]
        shapes: Overlay = {
            "route": stroke(corners),
            "route-end": ends,
            "clear": self._sections(flank.clear),
            "held": "".join(self._ring(kind, name) for kind, names in held for name in names),
        }
        return merged([shapes, *self._flank(path, flank)])

    def overlap(self, overlap: Overlap) -> list[Overlay]:
        """One overlay for each option: its overruns, where they end, and what it claims and locks."""
        if overlap.signal not in self._network.signals:
            return [{} for _ in overlap.options]
        overruns = list(self._network.paths(self._network.ahead_of(overlap.signal), mm(overlap.length)))
        overlays = []
        for option in overlap.options:
            taken = [run for run in overruns if all(option.points.get(p, leg) == leg for p, leg in run.points.items())]
            ends = [self._atlas.pose(last.track, last.end, last.direction) for last in (run.spans[-1] for run in taken)]
            shapes: Overlay = {
                "overlap": "".join(stroke(self._atlas.path(run)) for run in taken),
                "overlap-end": "".join(map(symbols.overlap_end, ends)),
                "claim": self._sections(option.sections),
                "held": "".join(self._ring("point", name) for name in option.flank_points),
            }
            overlays.append(merged([shapes]))
        return overlays

    def standing(self, table: Table, regime: Regime) -> Overlay:
        """What the plan shows with no route chosen: all overlap ends, pass-on arrows and open flanks."""
        overlays = [
            shapes for overlap in table.overlaps if overlap.regime == regime for shapes in self.overlap(overlap)
        ]
        for route in table.routes:
            notable = route.flank.passed_on or route.flank.open
            if notable and (path := self._trace(route.start, route.destination, route.points)):
                overlays += self._flank(path, route.flank)
        return {style: shape for style, shape in merged(overlays).items() if style in _STANDING}

    def spot(self, name: str) -> Overlay:
        """Points out whatever has this name."""
        rings = "".join(
            self._ring(kind, name, 3) for kind in ("point", "signal", "derailer", "level-crossing", "button")
        )
        is_track = name in self._network.tracks and name not in self._network.inner_tracks
        area = self.sections.get(name) or (self._atlas.track(name) if is_track and not rings else "")
        return merged([{"spot": rings, "spot-area": area}])

    def _ring(self, kind: str, name: str, wider: int = 0) -> str:
        """A signal is ringed together with its name, which lies too close to it for a line between them."""
        figure = self._figures.get((kind, name))
        if figure and kind == "signal":
            return pill(Box.around(figure.box.corners, 1 + wider))
        place = self._atlas.node(name) if kind == "point" else figure and figure.anchor
        return circle(place, 8 + wider) if place else ""

    def _sections(self, names: Iterable[str]) -> str:
        return "".join(self.sections.get(name, "") for name in names)

    def _trace(self, start: str, destination: str, points: Positions) -> Path | None:
        return self._network.trace(start, destination, points) if start in self._network.signals else None

    def _flank(self, path: Path, flank: Flank) -> Iterator[Overlay]:
        for passage in path.passages:
            for port in self._network.nodes[passage.node].ports:
                if port not in (passage.entry, passage.exit):
                    first = self._network.leave(Port(passage.node, port))
                    for search in self._searches(first, flank, {way.node for way in path.passages}):
                        if (first, search) not in self._searched:
                            self._searched[first, search] = self._search_shapes(search)
                        yield self._searched[first, search]

    def _searches(self, first: Span, flank: Flank, own: set[str]) -> Iterator[_Search]:
        """Follows the table outward; it decides nothing."""
        stack, seen = [Path((first,))], {first}
        while stack:
            path = stack.pop()
            span = path.spans[-1]
            if stops := self._guards(span, flank):
                last = span._replace(end=min(stops, key=span.distance))
                yield _Search(Path((*path.spans[:-1], last), path.passages), "mark")
                continue
            node, port = self._network.arrival(span)
            at_leg = port in ("left", "right")
            if node in flank.open:
                yield _Search(path, "open")
                continue
            if at_leg and node in flank.points:
                yield _Search(path, "point")
            if node not in own and (not at_leg or node in flank.passed_on):
                for way in self._network.passages(Port(node, port)):
                    if (onward := self._network.after(way)) not in seen:
                        seen.add(onward)
                        stack.append(Path((*path.spans, onward), (*path.passages, way)))

    def _guards(self, span: Span, flank: Flank) -> list[int]:
        posts = [post for post in self._network.signals_on(span) if post.signal.direction != span.direction]
        derailers = self._network.tracks[span.track].derailers
        held = [post.at for post in posts if post.signal.name in flank.signals]
        return held + [mm(derailer.at) for derailer in derailers if derailer.name in flank.derailers]

    def _search_shapes(self, search: _Search) -> Overlay:
        path = search.path
        corners = self._atlas.path(path, from_node=True, to_node=search.ends_at != "mark")
        line = Line(corners) if corners else None
        if not line or not line.length:
            return {}
        shapes: Overlay = {"flank": stroke(corners), "pass-on": ""}
        if search.ends_at == "open":
            shapes["flank-open"] = symbols.open_flank(line.pose(line.length - 14))
        else:
            shapes["flank-limit"] = symbols.flank_limit(line.pose(line.length - 26 * (search.ends_at == "point")))
        for way, span in zip(path.passages, path.spans[1:], strict=True):
            if way.exit == "tip" and (onward := self._atlas.corners(span, True, True)):
                shapes["pass-on"] += symbols.arrow(Line(onward).pose(9), 5)
        return shapes


def merged(overlays: Iterable[Overlay]) -> Overlay:
    """All shapes of each style, each once."""
    shapes: dict[Style, dict[str, None]] = defaultdict(dict)
    for overlay in overlays:
        for style, shape in overlay.items():
            shapes[style].update(dict.fromkeys(shape.split("M")[1:]))
    return {style: "".join(f"M{piece}" for piece in pieces) for style, pieces in shapes.items() if pieces}
