"""The finished drawing, as SVG."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import get_args

from ...model.errors import InputError, suggest
from ...model.layout import Layout
from ...model.table import Regime, Table
from ...survey.site import Site
from .. import templates
from .atlas import Atlas
from .figures import figures
from .geometry import Box, number
from .legend import legend
from .overlays import Overlay, Overlays, Style, merged

STYLES: tuple[Style, ...] = get_args(Style)
"""From the bottom layer up."""

UNDER_TRACKS = STYLES.index("route-end")
_MARGIN = 16
_TITLE_HEIGHT = 34
_LEAST_WIDTH = 560


class Schematic:
    def __init__(
        self, layout: Layout, buttons: Mapping[str, Sequence[str]] | None = None, compact: bool = False
    ) -> None:
        self.layout = layout
        self.atlas = Atlas(Site(layout), buttons or {}, compact)
        self.figures, self.box = figures(self.atlas)
        self.overlays = Overlays(self.atlas, self.figures)

    def used(self) -> Iterator[str]:
        """The entries of the legend that the layout needs."""
        yield from (figure.kind for figure in self.figures)
        yield from (role for signal in self.layout.signals for role in signal.roles)
        yield from ("shunt-only" for track in self.layout.tracks if track.shunt_only)

    def document(self, overlay: Overlay, caption: str = "") -> str:
        """A file of its own, with title and legend."""
        title = f"{self.layout.name}: {caption}" if caption else self.layout.name
        left, top, right, bottom = self.box
        right = max(right, left + _LEAST_WIDTH, left + 9 * len(title))
        keys = list(legend({*self.used(), *overlay}, left, bottom + _MARGIN, right - left))
        page = Box.around([(left, top - _TITLE_HEIGHT), (right, keys[-1].box.bottom if keys else bottom)], _MARGIN)
        return self._render("document", page=page, overlay=overlay, title=title, keys=keys) + "\n"

    def inline(self) -> str:
        """For a web page, whose script fills the two empty layers."""
        return self._render("inline", page=Box.around(self.box.corners, _MARGIN), title=self.layout.name)

    def inline_legend(self, styles: Collection[str]) -> list[str]:
        keys = [key for name in dict.fromkeys([*self.used(), *styles]) for key in legend([name], 0, 0, 0)]
        return [self._render("key", key=key) for key in keys]

    def _render(self, part: str, **values: object) -> str:
        tracks = [(track, self.atlas.track(track.name)) for track in self.layout.tracks] if part != "key" else []
        return templates.render(
            "report/drawing/schematic.svg.j2",
            part=part,
            tracks=tracks,
            figures=self.figures,
            under=STYLES[:UNDER_TRACKS],
            over=STYLES[UNDER_TRACKS:],
            number=number,
            **values,
        ).strip()


def draw(
    layout: Layout,
    table: Table | None = None,
    route: str | None = None,
    regime: Regime = "short",
    compact: bool = False,
) -> str:
    """The layout as SVG. A table adds buttons, overlap ends and flank marks, or else all that one route holds.

    In a `compact` drawing, a track is only as long as what stands on it needs.
    """
    if table is None:
        return Schematic(layout, compact=compact).document({})
    if route is not None and route not in table.by_id:
        raise InputError(f"there is no route {route}", help=suggest(route, table.by_id))
    schematic = Schematic(layout, table.buttons, compact)
    if route is None:
        return schematic.document(schematic.overlays.standing(table, regime))
    chosen = table.by_id[route]
    overlap = table.overlap_of(chosen, regime)
    shapes = [schematic.overlays.route(chosen.start, chosen.destination, chosen.points, chosen.flank)]
    shapes += schematic.overlays.overlap(overlap) if overlap else []
    return schematic.document(merged(shapes), f"route {route}, {regime} overlaps")
