"""What stands in the way of a `require`: the fewest statements and facts of the layout, and what would lift it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from ..model.errors import InputError
from ..model.explanation import Explanation
from ..model.findings import Finding
from ..model.wording import listed
from ..overrides.statements import Statement
from ..solve.planner import Plan, Planner
from ..solve.requirements import Requirement
from .pairs import why_pair
from .phrases import Phrases
from .remedies import REMEDY

_MOST_EXPLAINED = 3
_INNOCENT = ("use", "let", "check", "waive")


def unmet(planner: Planner, plan: Plan) -> Iterator[Finding]:
    """One finding for each statement; or one for each regime, if it fails in them for different causes."""
    failing: dict[tuple[Statement, str], list[Requirement]] = defaultdict(list)
    for requirement in (r for r in plan.requirements if r.regime in plan.regimes and not _is_met(plan, r)):
        failing[requirement.statement, requirement.regime].append(requirement)
    regimes: dict[tuple[Statement, tuple[str, ...], str], list[str]] = defaultdict(list)
    for (statement, regime), requirements in failing.items():
        ids, lines = Phrases(plan).ids, []
        names = [[ids[route] for route in requirement.pair] for requirement in requirements]
        for requirement, pair in list(zip(requirements, names, strict=True))[:_MOST_EXPLAINED]:
            lines += [f"{' and '.join(pair)} cannot stand together, given:", *_clash(planner, plan, requirement)]
        if len(requirements) > _MOST_EXPLAINED:
            lines.append(f"Nor can {len(requirements) - _MOST_EXPLAINED} more pairs.")
        routes = tuple(dict.fromkeys(name for pair in names for name in pair))
        regimes[statement, routes, "\n".join(lines)].append(regime)
    for (statement, routes, causes), its_regimes in regimes.items():
        message = f"The requirement fails with {listed(its_regimes)} overlaps.\n{causes}"
        yield Finding("inconsistent", "require", message, routes, (), statement.source)


def _is_met(plan: Plan, requirement: Requirement) -> bool:
    if any(route not in plan.live for route in requirement.pair):
        return False
    conflict = plan.conflict(requirement.pair, requirement.regime)
    return conflict is None or bool(conflict.unless)


def _clash(planner: Planner, plan: Plan, requirement: Requirement) -> Iterator[str]:
    rulebook = plan.orders.rulebook
    suspects = [
        s for s in rulebook.statements if not s.bundled and s.verb not in _INNOCENT and s is not requirement.statement
    ]

    def replanned(kept: list[Statement]) -> Plan:
        return planner.plan(rulebook.without(set(suspects) - set(kept)), [requirement.regime])

    def still_fails(kept: list[Statement]) -> bool:
        try:
            return not _is_met(replanned(kept), requirement)
        except InputError:
            return False

    guilty = _minimal(suspects, [], still_fails)
    minimal = replanned(guilty)
    phrases = Phrases(minimal)
    steps = [step for reason in _sufficient(minimal, phrases, requirement) for step in reason.walk()]
    causes = [*map(phrases.statement, guilty), *(step for step in steps if step.rule in ("layout", "setting"))]
    yield from dict.fromkeys(f"  {cause.claim} ({cause.source})" for cause in causes)
    yield f"Fix: {' Or: '.join(_fixes(steps, guilty))}"


def _sufficient(plan: Plan, phrases: Phrases, requirement: Requirement) -> Sequence[Explanation]:
    """One exclusion of the routes is enough. So is a danger, without the claims and locks that follow from it."""
    pair, reasons = requirement.pair, why_pair(plan, phrases, *requirement.pair).because
    if plan.interlock.reasons(pair):
        return reasons[:1]
    steps = [step for reason in reasons for step in reason.because]
    if not any(step.rule.startswith("endangers") for step in steps):
        return reasons
    return [step for step in steps if not step.source.startswith("rules/overlap_conflict.lp")]


def _fixes(steps: list[Explanation], guilty: list[Statement]) -> Iterator[str]:
    moves = [
        step.claim.replace("They could run together if", "They would, if") for step in steps if step.rule == REMEDY
    ]
    yield from moves
    yield from (f"Take out `{statement.text}` ({statement.source})." for statement in guilty)
    if not moves and not guilty:
        yield "Only another track layout, or other routes, would let them."


def _minimal(
    suspects: list[Statement], kept: list[Statement], fails: Callable[[list[Statement]], bool]
) -> list[Statement]:
    """The suspects that are needed beside `kept` for the failure, found by halving (QuickXplain)."""
    if not suspects or fails(kept):
        return []
    if len(suspects) == 1:
        return suspects
    first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
    needed = _minimal(second, kept + first, fails)
    return _minimal(first, kept + needed, fails) + needed
