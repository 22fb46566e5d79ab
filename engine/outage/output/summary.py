"""The results in words and ranked tables, as both the terminal and the web page show them."""

from collections.abc import Sequence
from typing import NamedTuple

from ...model.wording import counted, listed, some
from ..network import ADJECTIVES, MEASURES, UNITS, Measure, Network
from ..results import Change, Cut, Detour, Gain, Impact, Relief, Scenario, Study
from ..station import Effect, StationStudy
from .data import Result

_MOST_NAMED = 4


class Row(NamedTuple):
    cells: Sequence[str]
    mark: str = ""  # what it stands for on the map


class Ranking(NamedTuple):
    title: str
    columns: Sequence[str]
    figures: range  # the columns that hold numbers
    rows: Sequence[Row]


class Summary(NamedTuple):
    title: str
    paragraphs: list[str]
    rankings: list[Ranking]


def summarise(result: Result, in_full: bool = False) -> Summary:
    """`in_full` names every relation that a failure in a station affects."""
    match result:
        case Study():
            summary = _study(result)
        case Scenario():
            summary = _scenario(result)
        case Relief():
            summary = _relief(result)
        case StationStudy():
            summary = _station(result, in_full)
    return summary._replace(rankings=[ranking for ranking in summary.rankings if ranking.rows])


def described(network: Network, impact: Impact) -> list[str]:
    """An impact in sentences."""
    cut = impact.cut
    sentences = [f"Cut off: {_cut_off(network, cut)}. Connections lost: {counted(cut.pairs, 'pair')}."]
    sentences = sentences if cut.pairs else ["No pair loses its connection."]
    return sentences + [_changed(impact.worse[measure], measure, "worse") for measure in MEASURES]


def _changed(change: Change, measure: Measure, adjective: str) -> str:
    subject = f"The {ADJECTIVES[measure]} way gets {adjective} for"
    if not change.pairs:
        return f"{subject} no pair."
    mean = f"{change.mean:,.1f} {UNITS[measure]}"
    return f"{subject} {counted(change.pairs, 'pair')}, by {mean} on average ({_percent(change)} %)."


def _percent(change: Change) -> str:
    return "-" if change.percent is None else f"{change.percent:,.1f}"


def _cut_off(network: Network, cut: Cut) -> str:
    names, more = list(map(network.label, cut.names[:_MOST_NAMED])), cut.stations - _MOST_NAMED
    return listed([*names, f"{more:,} more"] if more > 0 else names)


def _size(network: Network) -> str:
    sided = any(side for line in network.lines for side in line.sides)
    reversal = f"A reversal takes {network.reversal:g} min." if sided and network.reversal else "Reversing is free."
    return f"{counted(len(network.stations), 'station')} and {counted(len(network.lines), 'section')}. {reversal}"


def _ranked(keys: Sequence[float]) -> list[int]:
    """The elements whose key is above 0, the greatest first."""
    return sorted((element for element, key in enumerate(keys) if round(key, 3) > 0), key=lambda n: -round(keys[n], 3))


def _study(study: Study) -> Summary:
    network, impacts = study.network, study.impacts

    def row(element: int, *cells: str) -> Row:
        return Row([network.titles[element], *cells], f"e{element}")

    def detours(measure: Measure) -> Ranking:
        changes, unit = [impact.worse[measure] for impact in impacts], UNITS[measure]
        rows = [
            row(n, f"{changes[n].pairs:,}", f"{changes[n].mean:,.1f}", _percent(changes[n]), f"{changes[n].total:,.0f}")
            for n in _ranked([change.total for change in changes])
        ]
        columns = ["Station or section", "Worse pairs", f"Mean +{unit}", "+%", f"Total +{unit}"]
        return Ranking(f"Losses that add most {measure}", columns, range(1, 5), rows)

    cuts = [impact.cut for impact in impacts]
    rows = [row(n, f"{cuts[n].pairs:,}", _cut_off(network, cuts[n])) for n in _ranked([c.pairs for c in cuts])]
    cutting = Ranking("Losses that cut the network", ["Station or section", "Cut pairs", "Cut off"], range(1, 2), rows)
    stations = sum(bool(cut.pairs) for cut in cuts[: len(network.stations)])
    weak = f"{counted(stations, 'station')} and {counted(len(rows) - stations, 'section')}"
    paragraphs = [_size(network), f"Single points of failure: {weak}."]
    return Summary(f"Outages in {network.name}", paragraphs, [cutting, *map(detours, MEASURES)])


def _scenario(scenario: Scenario) -> Summary:
    network = scenario.network
    title = f"{network.name} without {listed(network.titles[element] for element in scenario.removed)}"
    paragraphs = [_size(network), *described(network, scenario.impact)]
    return Summary(title, paragraphs, [_detours(scenario, measure) for measure in MEASURES])


def _detours(scenario: Scenario, measure: Measure, when: str = "") -> Ranking:
    label, unit = scenario.network.label, UNITS[measure]

    def cells(detour: Detour) -> list[str]:
        before, after = detour
        new = [station for station in dict.fromkeys(after.stations) if station not in before.stations]
        spaced = new if len(new) <= _MOST_NAMED else [new[len(new) * step // 4] for step in (1, 2, 3)]
        way = ", ".join(map(label, spaced)) or "another line between the same stations"
        reversing = f"; reverses at {some(list(map(label, after.reversals)))}" if after.reversals else ""
        pair = f"{label(before.stations[0])} - {label(before.stations[-1])}"
        return [pair, f"{before.cost:,.1f}", f"{after.cost:,.1f}", way + reversing]

    rows = [Row(cells(detour), f"{measure}{n}") for n, detour in enumerate(scenario.detours[measure])]
    columns = ["Between", f"Was {unit}", f"Now {unit}", "By way of"]
    return Ranking(f"Detours that add most {measure}{when}", columns, range(1, 3), rows)


def _relief(relief: Relief) -> Summary:
    today, planned = summarise(relief.today), relief.planned
    paragraphs = [*today.paragraphs, _gain(relief.network, relief.gain)]
    if isinstance(planned, Scenario):
        paragraphs.append(" ".join(["The same loss, once built:", *described(planned.network, planned.impact)]))
        return Summary(today.title, paragraphs, [_detours(planned, measure, ", once built") for measure in MEASURES])
    pairs = list(relief.pairs())

    def relieved(title: str, unit: str, figures: Sequence[tuple[float, float]]) -> Ranking:
        rows = [
            Row([relief.today.network.titles[n], *(f"{figure:,.0f}" for figure in figures[n])], f"e{n}")
            for n in _ranked([before - after for before, after in figures])
        ]
        return Ranking(title, ["Station or section", f"{unit} today", f"{unit} once built"], range(1, 3), rows)

    rankings = [relieved("Losses that would cut less", "Cut pairs", [(a.cut.pairs, b.cut.pairs) for a, b in pairs])]
    for measure in MEASURES:
        totals = [(before.worse[measure].total, after.worse[measure].total) for before, after in pairs]
        rankings.append(relieved(f"Losses that would add less {measure}", f"Total +{UNITS[measure]}", totals))
    return Summary(f"{today.title}, with planned lines", paragraphs, rankings)


def _gain(network: Network, gain: Gain) -> str:
    lines = some(network.titles[-len(gain.lines) :])
    joined = [f"Newly connected: {counted(gain.joined_pairs, 'pair')}."] if gain.joined_pairs else []
    better = [_changed(gain.better[measure], measure, "better") for measure in MEASURES]
    return " ".join([f"With {lines} built and nothing closed:", *joined, *better])


def _station(study: StationStudy, in_full: bool) -> Summary:
    def parted(effect: Effect) -> list[str]:
        regimes: dict[str, list[str]] = {}
        for regime, pairs in effect.parted.items():
            for one, other in pairs:
                regimes.setdefault(f"{one} + {other}", []).append(regime)
        return [pair if len(which) == len(effect.parted) else f"{pair} ({which[0]})" for pair, which in regimes.items()]

    def harm(effect: Effect) -> tuple[int, ...]:
        trains = sum(relation.kind == "train" for relation in effect.lost)
        return trains, len(effect.lost), len(effect.detour_only), len(parted(effect))

    def cell(items: Sequence[object]) -> str:
        names = list(map(str, items))
        return f"{len(names)}: {listed(names) if in_full else some(names)}" if names else "-"

    harmful = sorted((effect for effect in study.effects if any(harm(effect))), key=harm, reverse=True)
    rows = [Row([str(e.failure), cell(e.lost), cell(e.detour_only), cell(parted(e))]) for e in harmful]
    columns = ["Failure", "Relations lost", "Detour only", "No longer together"]
    harmless = len(study.effects) - len(harmful)
    size = f"{counted(len(study.relations), 'relation')} and {counted(len(study.effects), 'failure')}"
    paragraphs = [f"{size}{f', of which {harmless:,} without effect' if harmless else ''}."]
    return Summary(
        f"Failures in {study.name}", paragraphs, [Ranking("Failures, the worst first", columns, range(0), rows)]
    )
