"""Round steps for figures that span orders of magnitude: the map's colours and the histograms' bars."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..network import MEASURES, UNITS
from ..results import Study

_MOST_BARS = 9


class Scale(NamedTuple):
    """Grade 0 is for nothing at all; grade 1 lies below the first limit, and so on."""

    limits: Sequence[float]

    @classmethod
    def up_to(cls, values: Iterable[float], grades: int, steps: Sequence[int] = (1, 3), least: float = 0) -> "Scale":
        """The top grade holds the greatest value. No limit is `least` or lower."""
        greatest = max(values, default=0)
        ladder = (float(f"{step}e{power}") for power in range(-1, 16) for step in steps)
        return cls([limit for limit in ladder if least < limit <= greatest][1 - grades :])

    def grade(self, value: float) -> int:
        return bisect_right(self.limits, round(value, 6)) + 1 if value else 0

    @property
    def labels(self) -> list[str]:
        """One for each grade from 1 up."""
        if not self.limits:
            return ["any"]
        limits = list(map(short, self.limits))
        return [f"< {limits[0]}", *(f"{low}–{high}" for low, high in pairwise(limits)), f"≥ {limits[-1]}"]


class Bar(NamedTuple):
    label: str
    stations: int
    sections: int


class Histogram(NamedTuple):
    title: str
    bars: list[Bar]

    @property
    def tallest(self) -> int:
        return max(max(bar.stations, bar.sections) for bar in self.bars)


def short(value: float) -> str:
    factor, suffix = next(
        pair for pair in ((1e9, "G"), (1e6, "M"), (1e3, "k"), (1, "")) if value >= pair[0] or not pair[1]
    )
    return f"{value / factor:g}{suffix}"


def histograms(study: Study) -> list[Histogram]:
    """How many losses have which effect. Those with none are left out."""
    series: dict[str, list[float]] = {"Pairs cut": [impact.cut.pairs for impact in study.impacts]}
    series["Pairs slower"] = [impact.worse["time"].pairs for impact in study.impacts]
    for measure in MEASURES:
        changes = [impact.worse[measure] for impact in study.impacts]
        series[f"Mean increase in {measure}, {UNITS[measure]}"] = [change.mean for change in changes]
        series[f"Increase in {measure}, %"] = [change.percent or 0 for change in changes]
    count = len(study.network.stations)
    return [Histogram(title, _bars(values, count)) for title, values in series.items() if any(values)]


def _bars(values: Sequence[float], stations: int) -> list[Bar]:
    scale = Scale.up_to(values, _MOST_BARS, (1, 2, 5), least=min(filter(None, values)))
    one, other = (Counter(map(scale.grade, part)) for part in (values[:stations], values[stations:]))
    return [Bar(label, one[grade], other[grade]) for grade, label in enumerate(scale.labels, 1)]
