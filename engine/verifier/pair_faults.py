"""Puts the verdicts on pairs of routes into words."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

from ..asp import Atoms
from ..model.findings import Severity
from ..model.table import Regime
from ..model.wording import listed
from .case import Case, Row
from .conflict_list import Listing, Pair
from .faults import Fault, of_routes
from .ground import Ground
from .phrases import collision, overlap_name

_REASONS = {
    "section": "both need section {}",
    "lock": "they lock {} differently",
    "signal": "one starts at a signal that the other holds",
}


class _Verdict(NamedTuple):
    """`detail` has the remaining arguments of the first atom about the pair."""

    regimes: list[Regime]
    detail: tuple[Any, ...]


def faults(case: Case, ground: Ground, listing: Listing, rows: Atoms, pairs: Atoms) -> Iterator[Fault]:
    yield from _PairFaults(case, ground, listing).of(rows, pairs)
    yield from _missing_claims(case, ground, pairs)
    for number, regime in pairs["no_usable_option"]:
        row = case.row_of[number]
        overlap = row.overlaps[regime]
        message = f"Each option of the {overlap_name(case, overlap)} needs a lock that {row.name} has otherwise."
        yield of_routes("inconsistent", "self-exclusion", row.id, message, (row.id,), (), overlap.source)
    for option, section, *numbers in pairs["idle_claim"]:
        overlap, (row, other) = case.overlap_of[option], map(case.row_of.__getitem__, numbers)
        message = (
            f"The {overlap_name(case, overlap)} claims {section} and so keeps {row.name} from {other.name},"
            " though no overrun can touch a movement there. It could end before that section."
        )
        elements, source = (overlap.signal, section), overlap.options[option].source or overlap.source
        yield of_routes("restrictive", "needless-claim", elements, message, (row.id, other.id), elements, source)


def _missing_claims(case: Case, ground: Ground, pairs: Atoms) -> Iterator[Fault]:
    for first, second, regime, mine, theirs, overrun, way in pairs["overrun_unclaimed"]:
        row, other, overlap, section, sentence = collision(case, ground, (first, second), regime, overrun, way)
        sides = [(overlap, theirs if way == first else mine)]
        sides += [(other.overlaps[regime], theirs)] if way not in (first, second) else []
        lacking = [(overlap, option) for overlap, option in sides if section not in overlap.claims.get(option, ())]
        if not all(overlap.options for overlap, _ in lacking):
            continue  # the missing overlap is the finding
        cures = [f"option {each.options[option].id} ({overlap_name(case, each)})" for each, option in lacking]
        cure = f"claim {section} in {' and in '.join(cures)}" if cures else f"list {section} for {other.name}"
        message = f"The rows let {row.name} and {other.name} stand together. {sentence} Cure: {cure}."
        overlap, option = (lacking or sides)[0]
        elements, source = (overlap.signal, section), overlap.options[option].source if option else None
        yield of_routes(
            "unsafe", "missing-claim", elements, message, (row.id, other.id), elements, source or overlap.source
        )


class _PairFaults:
    """Faults that the conflict list would cure. Each is told with the route that has the most of its kind."""

    def __init__(self, case: Case, ground: Ground, listing: Listing) -> None:
        self._case, self._ground, self._listing = case, ground, listing

    def of(self, rows: Atoms, pairs: Atoms) -> Iterator[Fault]:
        dangers = dict(self._dangers(pairs))
        has_list = "conflicts" not in self._case.table.omits
        # With no list, the section that a row leaves out is the one finding.
        told = set() if has_list else set(rows["missing_section"])
        for pair, owner in _owners(dangers):
            verdict, witness, elements = dangers[pair]
            if told.isdisjoint(product(pair, elements)):
                text = f"{'conflict list' if has_list else 'table'} lets {self._both(pair, owner)} stand together."
                text += f" {witness} Cure: list them as a conflict."
                yield self._fault("unsafe", "missing-conflict", pair, owner, verdict, text, elements)
        looser = {pair: verdict for pair, verdict in _verdicts(pairs["list_looser"]).items() if pair not in dangers}
        reasons = {(first, second): (what, name) for first, second, what, name in reversed(pairs["parted_by"])}
        for pair, owner in _owners(looser):
            what, name = reasons.get(pair, ("signal", ""))
            text = f"rows keep {self._both(pair, owner)} apart, as {_REASONS[what].format(name)}."
            text += " The conflict list does not."
            yield self._fault("inconsistent", "conflicts-disagree", pair, owner, looser[pair], text)
        stricter = _verdicts(pairs["list_stricter"])
        for pair, owner in _owners(stricter):
            text = (
                f"conflict list keeps {self._both(pair, owner)} apart, though their rows agree and they cannot touch."
            )
            yield self._fault("restrictive", "needless-conflict", pair, owner, stricter[pair], text)

    def _dangers(self, pairs: Atoms) -> Iterator[tuple[Pair, tuple[_Verdict, str, tuple[str, ...]]]]:
        """Each with its witness and its place. Of several for one pair, the plainest comes last."""
        for pair, verdict in _verdicts(pairs["not_kept_apart"]).items():
            yield pair, (verdict, "The rules keep them apart.", ())
        for pair, verdict in _verdicts(pairs["flank_contested"]).items():
            witness = f"Each needs point {verdict.detail[0]} for its flank, and neither has a closed fallback."
            yield pair, (verdict, witness, verdict.detail)
        for pair, verdict in _verdicts(pairs["overrun_unlisted"]).items():
            found = collision(self._case, self._ground, pair, verdict.regimes[0], *verdict.detail)
            yield pair, (verdict, found.sentence, (found.section,))
        for pair, verdict in _verdicts(pairs["routes_meet"]).items():
            spot = self._ground.contacts(*pair)[0]
            yield pair, (verdict, f"They meet {self._ground.where(spot)}.", (spot.section,))

    def _rows(self, pair: Pair, owner: int) -> list[Row]:
        return [self._case.row_of[number] for number in (pair if owner == pair[0] else pair[::-1])]

    def _both(self, pair: Pair, owner: int) -> str:
        return " and ".join(row.name for row in self._rows(pair, owner))

    def _fault(
        self,
        severity: Severity,
        check: str,
        pair: Pair,
        owner: int,
        verdict: _Verdict,
        text: str,
        elements: tuple[str, ...] = (),
    ) -> Fault:
        """`text` goes on from the word `the`."""
        row, other = self._rows(pair, owner)
        some_regimes = set(verdict.regimes) != set(self._case.regimes)
        message = f"In the {listed(verdict.regimes)} regime, the {text}" if some_regimes else f"The {text}"
        entry = self._listing.entries[verdict.regimes[0]].get(pair)
        source = entry.source if entry and entry.source else row.place("conflicts")
        return of_routes(severity, check, owner, message, (row.id, other.id), elements, source)


def _verdicts(atoms: Iterable[tuple[Any, ...]]) -> dict[Pair, _Verdict]:
    found: dict[Pair, _Verdict] = {}
    for first, second, regime, *detail in atoms:
        verdict = found.setdefault((first, second), _Verdict([], tuple(detail)))
        if regime not in verdict.regimes:
            verdict.regimes.append(regime)
    return found


def _owners(pairs: Iterable[Pair]) -> Iterator[tuple[Pair, int]]:
    ordered = sorted(pairs)
    counts = Counter(number for pair in ordered for number in pair)
    return ((pair, max(pair, key=counts.__getitem__)) for pair in ordered)
