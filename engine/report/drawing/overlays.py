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
from .geometry import Box, Line, circle, frame, stroke

Style = Literal[
    "spot-area", "claim", "clear", "flank", "overlap", "route", "route-end", "overlap-end", "pass-on",
    "flank-limit", "flank-open", "held", "spot",
]  # fmt: skip
Overlay = dict[Style, str]

_STANDING: tuple[Style, ...] = ("overlap-end", "pass-on", "flank-open")
_Ending = Literal["signal", "derailer", "point", "open"]
_SHORT_OF: dict[_Ending, int] = {"signal": 0, "derailer": 15, "point": 28, "open": 14}
"""How far before its end a flank gets its sign, to stay clear of the symbol there."""


class _Search(NamedTuple):
    """A way out from a route to what the table names as its protection, with the points passed on the way."""

    path: Path
    ends_at: _Ending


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
            "held": "".join(self._frame(kind, name) for kind, names in held for name in names),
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
                "held": "".join(self._frame("point", name) for name in option.flank_points),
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
        frames = "".join(
            self._frame(kind, name, 4)
            for kind in ("point", "signal", "derailer", "level-crossing", "button", "buffer", "border")
        )
        is_track = name in self._network.tracks and name not in self._network.inner_tracks
        area = self.sections.get(name) or (self._atlas.track(name) if is_track and not frames else "")
        return merged([{"spot": frames, "spot-area": area}])

    def _frame(self, kind: str, name: str, margin: int = 2) -> str:
        """An element is framed together with its name, which lies too close to it for a line between them."""
        whole = self._network.whole.get(name) if kind == "point" else None
        figure = self._figures.get((kind, whole.name if whole else name))
        return frame(Box.around(figure.box.corners, margin)) if figure else ""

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
            if guards := self._guards(span, flank):
                at = min(guards, key=span.distance)
                yield _Search(Path((*path.spans[:-1], span._replace(end=at)), path.passages), guards[at])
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

    def _guards(self, span: Span, flank: Flank) -> dict[int, _Ending]:
        posts = [post for post in self._network.signals_on(span) if post.signal.direction != span.direction]
        derailers = self._network.tracks[span.track].derailers
        held: dict[int, _Ending] = {post.at: "signal" for post in posts if post.signal.name in flank.signals}
        return held | {mm(derailer.at): "derailer" for derailer in derailers if derailer.name in flank.derailers}

    def _search_shapes(self, search: _Search) -> Overlay:
        path = search.path
        pieces = self._atlas.pieces(path, from_node=True, to_node=search.ends_at in ("point", "open"))
        line = Line([corner for piece in pieces for corner in piece]) if pieces else None
        if not line or not line.length:
            return {}
        # Track by track, so that the dots of two searches that run together fall on each other.
        shapes: Overlay = {"flank": "".join(map(stroke, pieces)), "pass-on": ""}
        end = line.pose(line.length - _SHORT_OF[search.ends_at])
        if search.ends_at == "open":
            shapes["flank-open"] = symbols.open_flank(end)
        else:
            shapes["flank-limit"] = symbols.flank_limit(end)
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
