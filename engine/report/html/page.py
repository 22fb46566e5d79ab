"""Gathers what the script of a page needs, as compact JSON, and fills the template."""

import json
from collections.abc import Hashable, Iterable, Sequence
from functools import cache
from typing import Generic, NamedTuple, TypedDict, TypeVar

from markupsafe import Markup

from ...formats.files import File
from ...model.table import Flank, Overlap, Positions, Regime
from .. import cover, templates
from ..drawing import Schematic
from ..drawing.overlays import Overlay
from ..drawing.schematic import STYLES, UNDER_TRACKS
from ..exchange_sheets import names, positions
from ..matrices import CONFLICT_KEY
from ..tabular import Sheet

_Value = TypeVar("_Value", bound=Hashable)
_OptionPairs = tuple[tuple[str | None, str | None], ...]
_NEVER_IN_A_SCRIPT = {ord(letter): f"\\u{ord(letter):04x}" for letter in "<>&\u2028\u2029"}


class Cause(NamedTuple):
    """A line of a `why`: the sentence, where its rule stands, and the elements to frame on the drawing."""

    sentence: str
    source: str = ""
    elements: tuple[str, ...] = ()
    by_overlap: bool = False


class Subject(NamedTuple):
    """What a remark or a row is about, and so lights on the drawing. `option` is an overlap with one of its options."""

    routes: tuple[str, ...] = ()
    elements: tuple[str, ...] = ()
    option: tuple[Overlap, int] | None = None


class Remark(NamedTuple):
    """Something to read before the tables. A `grave` one is marked on the drawing from the start."""

    label: str
    text: str
    source: str = ""
    subject: Subject = Subject()
    grave: bool = False


class _DrawnOption(TypedDict):
    id: str
    text: str
    overlay: int


class _DrawnOverlap(TypedDict):
    regime: Regime
    length: float
    options: list[_DrawnOption]


class _Pool(Generic[_Value]):
    """Numbers values, so that the page holds each only once."""

    def __init__(self) -> None:
        self.numbers: dict[_Value, int] = {}

    def __call__(self, value: _Value) -> int:
        return self.numbers.setdefault(value, len(self.numbers))


class Page:
    def __init__(self, title: str, schematic: Schematic | None, regimes: Sequence[Regime]) -> None:
        self.remarks: list[Remark] = []
        self.conflict_key = CONFLICT_KEY
        self.chains: list[tuple[str, ...]] = []
        self._title, self._schematic, self._regimes = title, schematic, regimes
        self._sheets: list[tuple[Sheet, Sequence[Subject]]] = []
        self._routes: list[dict[str, object]] = []
        self._route_numbers: dict[str, int] = {}
        self._starts: list[str] = []
        self._standing: dict[Regime, int] = {}
        self._conflicts: dict[Regime, list[int | str]] = {regime: [] for regime in regimes}
        self._overlap_numbers: dict[str, int] = {}
        self._overlaps: list[_DrawnOverlap] = []
        self._shapes, self._causes, self._whys = _Pool[str](), _Pool[Cause](), _Pool[tuple[int, ...]]()
        self._unless, self._overlays = _Pool[_OptionPairs](), _Pool[tuple[tuple[str, int], ...]]()
        self._spot = cache(self._find_spot)

    def add_sheet(self, sheet: Sheet, subjects: Sequence[Subject] = ()) -> None:
        """`subjects` has one entry for each row, or none."""
        self._sheets.append((sheet, subjects))

    def add_route(
        self,
        id: str,
        ends: tuple[str, str],
        points: Positions,
        flank: Flank,
        overlaps: Iterable[Overlap] = (),
    ) -> None:
        """The rows of the sheet `routes` belong to the first routes added, in order."""
        overlay = self._schematic.overlays.route(*ends, points, flank) if self._schematic else {}
        self._route_numbers.setdefault(id, len(self._routes))
        self._starts.append(ends[0])
        numbers = [self._overlap(overlap) for overlap in overlaps]
        self._routes.append({"id": id, "ends": ends, "overlay": self._pooled(overlay), "overlaps": numbers})

    def add_conflict(self, regime: Regime, routes: tuple[str, str], mark: str, why: int, unless: _OptionPairs) -> None:
        """`why` is a number from `explanation`."""
        one, other = (self._route_numbers.get(route) for route in routes)
        if one is not None and other is not None:
            self._conflicts[regime] += (one, other, mark, why, self._unless(unless))

    def explanation(self, causes: Iterable[Cause]) -> int:
        return self._whys(tuple(map(self._causes, causes)))

    def add_standing(self, regime: Regime, overlay: Overlay) -> None:
        self._standing[regime] = self._pooled(overlay)

    def render(self, summary: str, remarks_title: str, inputs: Sequence[File]) -> str:
        remarks = [self._remark(remark) for remark in self.remarks]
        causes = [(c.sentence, c.source, self._spots(c.elements), c.by_overlap) for c in self._causes.numbers]
        sheets = [
            {
                "name": s.name,
                "title": s.title,
                "columns": s.columns,
                "rows": s.rows,
                "subjects": [*map(self._lit, about)],
            }
            for s, about in self._sheets
        ]
        data = {
            "regimes": self._regimes,
            "layers": [STYLES[:UNDER_TRACKS], STYLES[UNDER_TRACKS:]],
            "routes": self._routes,
            "chains": [self._numbers(chain) for chain in self.chains],
            "overlaps": self._overlaps,
            "standing": self._standing,
            "conflicts": self._conflicts,
            "whys": list(self._whys.numbers),
            "causes": causes,
            "unless": list(self._unless.numbers),
            "remarks": remarks,
            "sheets": sheets,
            "overlays": [dict(overlay) for overlay in self._overlays.numbers],
            "shapes": list(self._shapes.numbers),
        }
        schematic = self._schematic
        return templates.render(
            "report/html/page.html.j2",
            title=self._title,
            summary=summary,
            regimes=self._regimes,
            remarks_title=remarks_title,
            remarks=self.remarks,
            sheets=[sheet for sheet, _ in self._sheets],
            has_conflicts=any(self._conflicts.values()),
            conflict_key=self.conflict_key,
            drawing=Markup(schematic.inline()) if schematic else "",
            legend=[Markup(key) for key in schematic.inline_legend([*STYLES, "second"])] if schematic else [],
            maker=cover.maker(),
            inputs=cover.fingerprints(inputs),
            data=Markup(json.dumps(data, ensure_ascii=False, separators=(",", ":")).translate(_NEVER_IN_A_SCRIPT)),
        )

    def _overlap(self, overlap: Overlap) -> int:
        if (key := repr(overlap)) not in self._overlap_numbers:
            self._overlap_numbers[key] = len(self._overlaps)
            overlays = self._schematic.overlays.overlap(overlap) if self._schematic else [{}] * len(overlap.options)
            options: list[_DrawnOption] = []
            for option, overlay in zip(overlap.options, overlays, strict=True):
                parts = {
                    "locks": positions(option.points),
                    "flank": positions(option.flank_points),
                    "derailers off": names(option.derailers),
                    "claims": names(option.sections),
                    "clear": names(option.clear),
                }
                text = "; ".join(f"{label} {value}" for label, value in parts.items() if value)
                options.append({"id": option.id, "text": text or "holds nothing", "overlay": self._pooled(overlay)})
            self._overlaps.append({"regime": overlap.regime, "length": overlap.length, "options": options})
        return self._overlap_numbers[key]

    def _remark(self, remark: Remark) -> dict[str, object]:
        routes, spots = self._lit(remark.subject)
        starts = [self._starts[route] for route in routes[:2]]
        return {"routes": routes, "spots": spots or self._spots(starts), "grave": remark.grave}

    def _lit(self, subject: Subject) -> tuple[list[int], list[int]]:
        """Its routes, and its other overlays."""
        spots = self._spots(subject.elements)
        if subject.option:
            overlap, index = subject.option
            spots.append(self._overlaps[self._overlap(overlap)]["options"][index]["overlay"])
        return self._numbers(subject.routes), spots

    def _spots(self, elements: Iterable[str]) -> list[int]:
        return [spot for spot in map(self._spot, dict.fromkeys(elements)) if spot is not None]

    def _find_spot(self, name: str) -> int | None:
        overlay = self._schematic.overlays.spot(name) if self._schematic else {}
        return self._pooled(overlay) if overlay else None

    def _numbers(self, routes: Iterable[str]) -> list[int]:
        return [self._route_numbers[route] for route in routes if route in self._route_numbers]

    def _pooled(self, overlay: Overlay) -> int:
        return self._overlays(tuple((style, self._shapes(shape)) for style, shape in overlay.items()))
