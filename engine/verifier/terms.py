"""What the rules in force ask of any table on this layout."""

from ..asp import Word, derive, facts
from ..model.table import KINDS, Kind, Regime
from ..overrides import Orders
from ..survey import candidates
from ..survey.approaches import bounds_behind, fall
from ..survey.network import Network

_APPROACHES: dict[Kind, str] = {"train": "braking_distance", "shunt": "overlap.shunt.approach"}


class Terms:
    """`due` gives the length and the type of each overlap."""

    def __init__(self, network: Network, orders: Orders) -> None:
        self._network, self._most_variants = network, orders.rulebook.number("routes.max_variants")
        given = orders.rulebook.facts("routes.", "overlap.") + orders.facts("ordered_length", "ordered_type")
        atoms = derive(["verify/terms"], given + _measures(network, orders))
        self.starts, self.ends, self.avoided = (
            {kind: {name for of, name in atoms[predicate] if of == kind} for kind in KINDS}
            for predicate in ("may_start", "may_end", "avoids")
        )
        types = {tuple(key): str(value) for *key, value in atoms["due_type"]}
        self.due: dict[tuple[str, Kind, Regime], tuple[int, str]] = {
            (signal, kind, regime): (length, types[signal, kind, regime])
            for signal, kind, regime, length in atoms["due"]
        }

    def possible_routes(self, kinds: list[Kind]) -> list[candidates.Candidate]:
        terms = [
            candidates.Terms(kind, list(self.starts[kind]), dict.fromkeys(self.ends[kind], 0), self.avoided[kind])
            for kind in kinds
        ]
        return candidates.candidates(self._network, terms, self._most_variants)


def _measures(network: Network, orders: Orders) -> str:
    roles = [(name, Word(role)) for name, post in network.signals.items() for role in post.signal.roles]
    roles = [(name, role) for name, role in roles if role in ("main", "shunt")]
    signals = dict(roles)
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
