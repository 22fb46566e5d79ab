"""What the rules in force ask of any table on this layout."""

from functools import cached_property

from ..asp import Atoms, Word, derive, facts
from ..model.table import KINDS, Kind, Regime
from ..overrides import Orders, bind
from ..overrides.catalogue import Catalogue
from ..overrides.orders import extra_destinations
from ..survey import candidates
from ..survey.approaches import bounds_behind, fall
from ..survey.network import Network, mm
from ..survey.site import Site

_Due = dict[tuple[str, Kind, Regime], tuple[int, str]]
_APPROACHES: dict[Kind, str] = {"train": "braking_distance", "shunt": "overlap.shunt.approach"}


class Terms:
    def __init__(self, site: Site, orders: Orders) -> None:
        self._site, self._rulebook = site, orders.rulebook
        self._given = orders.rulebook.facts("routes.", "overlap.") + extra_destinations(orders.rulebook)
        self._given += _measures(site.network, orders)
        atoms = self._derive(orders)
        self.starts, self.ends, self.optional_ends, self.avoided = (
            {kind: {name for of, name in atoms[predicate] if of == kind} for kind in KINDS}
            for predicate in ("may_start", "may_end", "may_also_end", "closed_to")
        )
        self._usable_lengths: dict[str, int] = dict(atoms["usable_length"])
        self._due: dict[float | None, _Due] = {None: _due(atoms)}

    def due(self, speed: float | None = None) -> _Due:
        """The length and the type of each overlap, for routes that approach at no more than `speed`."""
        if speed is not None and speed not in self._due:
            braking_distance = self._rulebook.number("braking_distance")
            catalogue = Catalogue(self._site, self.possible_routes, self._usable_lengths, braking_distance)
            speeds = catalogue.approach_speeds
            speeds.update({signal: min(fastest, mm(speed)) for signal, fastest in speeds.items()})
            self._due[speed] = _due(self._derive(bind(self._rulebook, catalogue)))
        return self._due[speed]

    @cached_property
    def possible_routes(self) -> list[candidates.Candidate]:
        terms = [
            candidates.Terms(
                kind,
                list(self.starts[kind]),
                dict.fromkeys(self.ends[kind], 0),
                self.avoided[kind],
                self.optional_ends[kind],
            )
            for kind in KINDS
        ]
        return candidates.candidates(self._site.network, terms, self._rulebook.number("routes.max_variants"))

    @cached_property
    def possible_from(self) -> dict[str, list[candidates.Candidate]]:
        by_start: dict[str, list[candidates.Candidate]] = {}
        for route in self.possible_routes:
            by_start.setdefault(route.start, []).append(route)
        return by_start

    def _derive(self, orders: Orders) -> Atoms:
        return derive(["verify/terms"], self._given + orders.facts("ordered_length", "ordered_type"))


def _due(atoms: Atoms) -> _Due:
    types = {tuple(key): str(value) for *key, value in atoms["due_type"]}
    return {
        (signal, kind, regime): (length, types[signal, kind, regime]) for signal, kind, regime, length in atoms["due"]
    }


def _measures(network: Network, orders: Orders) -> str:
    signals = {name: post.signal for name, post in network.signals.items() if post.signal.main or post.signal.shunt}
    roles = [(name, Word(role)) for name, signal in signals.items() for role in signal.roles]
    ends = [(name, Word(node.kind)) for name, node in network.nodes.items() if node.kind in ("buffer", "border")]
    behind = [(name, Word(what), distance) for name in signals for what, _, distance in bounds_behind(network, name)]
    falls = [
        (name, Word(kind), fall(network, name, orders.rulebook.number(setting)))
        for name in signals
        for kind, setting in _APPROACHES.items()
    ]
    shunt_only = [(name,) for name, track in network.tracks.items() if track.shunt_only]
    return (
        facts("signal", roles)
        + facts("line_end", ends)
        + facts("met_behind", behind)
        + facts("falls", falls)
        + facts("shunt_only", shunt_only)
    )
