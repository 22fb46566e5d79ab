"""Puts the verdicts on pairs of routes into words."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..asp import Atoms
from ..model.findings import Severity
from ..model.table import Regime
from .case import Case
from .entries import Listing, Pair
from .faults import Fault
from .ground import Ground
from .phrases import collision, in_regime, overlap_name


class _Verdict(NamedTuple):
    """`detail` has the remaining arguments of the first atom about the pair."""

    regimes: list[Regime]
    detail: tuple[Any, ...]


def faults(case: Case, ground: Ground, listing: Listing, pairs: Atoms) -> Iterator[Fault]:
    yield from _PairFaults(case, ground, listing).of(pairs)
    yield from _missing_claims(case, ground, pairs)
    for number, regime in pairs["no_usable_option"]:
        row = case.row_of[number]
        message = (
            f"Each option of the {overlap_name(case, row.overlaps[regime])} needs a lock that {row.id} has otherwise."
        )
        yield Fault(
            "inconsistent", "self-exclusion", row.id, row.id, message, (row.id,), (), row.overlaps[regime].source
        )
    for option, section, number, other in pairs["idle_claim"]:
        overlap, routes = case.overlap_of[option], (case.row_of[number].id, case.row_of[other].id)
        message = (
            f"The {overlap_name(case, overlap)} claims {section} and so keeps {routes[0]} from {routes[1]}, though"
        )
        message += " no overrun can touch a movement there. It could end before that section."
        elements, source = (overlap.signal, section), overlap.options[option].source or overlap.source
        yield Fault("restrictive", "needless-claim", elements, " with ".join(routes), message, routes, elements, source)


def _missing_claims(case: Case, ground: Ground, pairs: Atoms) -> Iterator[Fault]:
    for first, second, regime, mine, theirs, overrun, way in pairs["overrun_unclaimed"]:
        found = collision(case, ground, (first, second), regime, overrun, way)
        sides = [(found.overlap, theirs if way == first else mine)]
        sides += [(found.other.overlaps[regime], theirs)] if way not in (first, second) else []
        section = found.spots[0].section
        lacking = [(overlap, option) for overlap, option in sides if section not in overlap.claims.get(option, ())]
        if lacking and not all(overlap.options for overlap, _ in lacking):
            continue  # the missing overlap is the finding
        cures = [f"{overlap.options[option].id} ({overlap_name(case, overlap)})" for overlap, option in lacking]
        cure = (
            f"claim {section} in option {' and in option '.join(cures)}"
            if cures
            else f"list {section} for {found.other.id}"
        )
        overlap, option = (lacking or sides)[0]
        routes = found.row.id, found.other.id
        message = f"The rows let {routes[0]} and {routes[1]} stand together. {found.sentence} Cure: {cure}."
        source = overlap.options[option].source if option else None
        elements = overlap.signal, section
        yield Fault(
            "unsafe",
            "missing-claim",
            elements,
            " with ".join(routes),
            message,
            routes,
            elements,
            source or overlap.source,
        )


class _PairFaults:
    """Faults that the conflict list would cure. Each is told with the route that has the most of its kind."""

    def __init__(self, case: Case, ground: Ground, listing: Listing) -> None:
        self._case, self._ground, self._listing = case, ground, listing

    def of(self, pairs: Atoms) -> Iterator[Fault]:
        case, ground = self._case, self._ground
        unsafe: dict[Pair, tuple[_Verdict, str, tuple[str, ...]]] = {}
        for pair, verdict in _verdicts(pairs["not_kept_apart"]).items():
            unsafe[pair] = verdict, "The rules keep them apart.", ()
        for pair, verdict in _verdicts(pairs["flank_contested"]).items():
            (point,) = verdict.detail
            unsafe[pair] = (
                verdict,
                f"Each needs point {point} for its flank, and neither has a closed fallback.",
                (point,),
            )
        for pair, verdict in _verdicts(pairs["overrun_unlisted"]).items():
            found = collision(case, ground, pair, verdict.regimes[0], *verdict.detail)
            unsafe[pair] = verdict, found.sentence, (found.spots[0].section,)
        for pair, verdict in _verdicts(pairs["routes_meet"]).items():
            spot = ground.contacts(*pair)[0]
            unsafe[pair] = verdict, f"They meet {ground.where(spot)}.", (spot.section,)
        judge = "table" if "conflicts" in case.table.omits else "conflict list"
        for pair, owner in _owners(unsafe):
            verdict, witness, elements = unsafe[pair]
            text = f"The {judge} lets {{}} stand together. {{}} Cure: list them as a conflict."
            yield self._fault("unsafe", "missing-conflict", pair, owner, verdict, text, witness)._replace(
                elements=elements
            )
        looser = {pair: verdict for pair, verdict in _verdicts(pairs["list_looser"]).items() if pair not in unsafe}
        for pair, owner in _owners(looser):
            text = "The rows keep {} apart where the conflict list does not."
            yield self._fault("inconsistent", "conflicts-disagree", pair, owner, looser[pair], text)
        stricter = _verdicts(pairs["list_stricter"])
        for pair, owner in _owners(stricter):
            text = "The conflict list keeps {} apart, though their rows agree and they cannot touch."
            yield self._fault("restrictive", "needless-conflict", pair, owner, stricter[pair], text)

    def _fault(
        self, severity: Severity, check: str, pair: Pair, owner: int, verdict: _Verdict, text: str, *more: str
    ) -> Fault:
        row, other = (self._case.row_of[number] for number in (pair if owner == pair[0] else pair[::-1]))
        entry = self._listing.entries[verdict.regimes[0]].get(pair)
        message = text.format(f"{row.id} and {other.id}", *more)
        if regime := in_regime(self._case, verdict.regimes):
            message = f"{regime.strip().capitalize()}, t{message[1:]}"
        source = entry.source if entry and entry.source else row.place("conflicts")
        return Fault(severity, check, owner, f"{row.id} with {other.id}", message, (row.id, other.id), (), source)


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
