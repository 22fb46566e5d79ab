"""Why an overlap is as it is. Each choice is undone in a second solve, to see what that would cost."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

from ..asp import Atoms, Program, derive, fact
from ..model.errors import InputError, suggest
from ..model.explanation import Explanation
from ..model.table import Option
from ..model.wording import counted, listed, some
from ..solve.lengths import Demand
from ..solve.overlap_group import ANALYSIS, PROGRAMS, SOLVER_OPTIONS
from ..solve.overruns import turns_of
from ..solve.planner import Plan
from ..survey.network import metres
from .catalogue import named
from .phrases import Phrases
from .retrace import Retrace

_MOST_NAMED = 3


def why_overlap(plan: Plan, phrases: Phrases, signal: str) -> Explanation:
    known = plan.brief.catalogue.members["destination"]
    if signal not in known:
        raise InputError(f"there is no signal {signal}", help=suggest(signal, known))
    rule = named("overlap_length", "train_overlap")
    demands = [demand for overlaps in plan.overlaps.values() for demand in overlaps.demands if demand.signal == signal]
    if not demands:
        cause = "no route ends there" if signal in plan.basis.network.signals else "buffers and borders have none"
        return Explanation(f"{signal} has no overlap: {cause}.", rule.name, rule.source)
    because = tuple(plan.memo.share_out("overlaps", [partial(_overlap, plan, phrases, demand) for demand in demands]))
    return Explanation(f"The overlaps behind {signal}.", rule.name, rule.source, because)


def _overlap(plan: Plan, phrases: Phrases, demand: Demand) -> Explanation:
    trace = Retrace(plan, phrases)
    trace.lengths([(demand.signal, demand.kind)])
    causes = [*trace.explain(*trace.derived("length", *demand[:3]))]
    claim = f"For a {demand.kind}, the {demand.regime} overlap is {metres(demand.length)} m long"
    if demand.length:
        prober = _Prober(plan, phrases, demand)
        causes += [*trace.explain(*trace.derived("has", *demand[:3], "type")), *prober.reasons()]
        claim += f", with {counted(len(prober.options), 'option')}"
    return replace(causes[0], claim=f"{claim}.", because=tuple(causes))


class _Prober:
    def __init__(self, plan: Plan, phrases: Phrases, demand: Demand) -> None:
        overlaps = plan.overlaps[demand.regime]
        self._network, self._phrases, self._demand = plan.basis.network, phrases, demand
        self._site = plan.basis.site
        self._tree = overlaps.destinations[demand.signal, demand.kind][1]
        self._group, self._choice = overlaps.choice_of(demand)
        self.options = self._choice.overlaps[demand].options

    @cached_property
    def _facts(self) -> str:
        return self._group.facts()

    @cached_property
    def _analysis(self) -> Atoms:
        return derive(ANALYSIS, self._facts + "#show threatens_route/2. #show threatens_overrun/2. #show faces/3.")

    def reasons(self) -> Iterator[Explanation]:
        split = {branch for (branch,) in self._choice.atoms["split"]}
        forks = {branch[: len(branch) - len(self._demand.signal) - 2]: branch for branch in self._tree.branches[1:]}
        for stem, following in forks.items():
            branch, point = f"{stem}:{self._demand.signal}", list(turns_of(self._network, following))[-1][0]
            yield self._directional(branch, point) if branch in split else self._free(point)
        for option in self.options:
            yield from self._claims(option)
            yield from (self._flank_lock(option, point, leg) for point, leg in option.flank_points.items())

    def _directional(self, branch: str, point: str) -> Explanation:
        claim = f"Point {point} stays directional"
        if self._demand.type != "optimised":
            return _by("fixed_direction", f"{claim}: the type {self._demand.type} has an option for each overrun.")
        return self._undone(claim, "Left free", "direction_lock", f":- {fact('split', branch)}")

    def _free(self, point: str) -> Explanation:
        return _by("fewest_options", f"Point {point} is left free: the overlap is safe whichever way it lies.")

    def _claims(self, option: Option) -> Iterator[Explanation]:
        branch = self._choice.branches[option.id]
        runs = sorted(run for run, its in self._choice.atoms["offered"] if its == branch)
        reached = {section: run for run in runs for section in self._site.reach(self._tree.overruns[run])}
        for section, run in reached.items():
            if section not in option.sections:
                claim = f"Option {option.id} drops its claim on {section}"
                yield self._undone(claim, "If kept", "pull_back", f":- not {fact('claimed', run, section)}")
        threats = [pair for name in ("threatens_route", "threatens_overrun") for pair in self._analysis[name]]
        endangered = list(dict.fromkeys(self._phrases.mover(party) for run, party in threats if run in runs))
        if option.sections and self._demand.type == "optimised":
            cause = f"it must keep out {some(sorted(endangered))}" if endangered else "that costs nothing"
            yield _by("nothing_endangers", f"Option {option.id} claims {listed(option.sections)}: {cause}.")

    def _flank_lock(self, option: Option, point: str, leg: str) -> Explanation:
        runs = {run for run, branch in self._choice.atoms["offered"] if branch == self._choice.branches[option.id]}
        turned = {run for run, its_point, its_leg in self._analysis["faces"] if its_point == point and its_leg != leg}
        others = sorted(
            {other for run, other in self._analysis["threatens_overrun"] if run in runs and other in turned}
        )
        whom = some(list(map(self._phrases.mover, others)))
        claim = f"Option {option.id} locks point {point} {leg}, which turns away {whom}."
        return _by("overlap_flank_lock", claim)

    def _undone(self, claim: str, otherwise: str, rule: str, constraint: str) -> Explanation:
        probe = Program(PROGRAMS, f"{self._facts}probe. {constraint}", options=SOLVER_OPTIONS)
        before, after = self._choice.atoms, probe.optimise().atoms
        if after is None:
            return _by(rule, f"{claim}: no safe table within the limits does otherwise.")
        for predicate, its_rule, verb in (("lost", "nothing_lost", "lose"), ("needless", "fewest_needless", "forbid")):
            if pairs := sorted(set(after[predicate]) - set(before[predicate]), key=str):
                costs = [
                    _by(
                        its_rule,
                        f"{otherwise}, it would {verb} {self._phrases.mover(run)} beside {self._phrases.mover(party)}.",
                    )
                    for run, party in pairs[:_MOST_NAMED]
                ]
                return _by(rule, f"{claim}, for the sake of {counted(len(pairs), 'harmless pair')}.", *costs)
        for predicate, noun in (("option", "directional option"), ("turns", "flank lock")):
            if (more := len(after[predicate]) - len(before[predicate])) > 0:
                return _by(rule, f"{claim}. {otherwise}, the table would need {counted(more, f'more {noun}')}.")
        return _by(rule, f"{claim}. {otherwise}, the table would be no better.")


def _by(rule: str, claim: str, *because: Explanation) -> Explanation:
    return Explanation(claim, rule, named("overlap", rule).source, because)
