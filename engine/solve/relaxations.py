"""Finds the statements that make a table less safe than the profile beneath them."""

from collections.abc import Callable, Iterator
from functools import partial

from ..model.errors import InputError, Problem
from ..model.table import Relaxation
from ..overrides import Orders, Rulebook
from ..overrides.orders import Order
from ..overrides.rulebook import Chapter, setting_of
from ..overrides.settings import SETTINGS
from ..overrides.statements import Statement
from ..overrides.values import LENGTH, TIME
from .lengths import Demand

_ALWAYS = {
    "seeks_no_flank": "it leaves a flank unprotected",
    "opposing_shunts": "it allows a conflict",
    "waived": "it waives a finding",
}
_OVERLAP_VALUES = {"ordered_length": ("length", LENGTH), "ordered_release": ("release", TIME)}

Baseline = Callable[[Rulebook], tuple[Orders, list[Demand]]]


def relaxations(orders: Orders, baseline: Baseline) -> tuple[list[Relaxation], list[Problem]]:
    """Those with a reason, and a problem for each without. `baseline` binds another rulebook to the same layout."""
    found: dict[Statement, str] = {}
    for chapter in (chapter for chapter in orders.rulebook.chapters if not chapter.bundled):
        beneath = orders.rulebook.beneath(chapter)
        for statement, why in (*_settings(chapter, beneath), *_orders(chapter, orders, partial(baseline, beneath))):
            found.setdefault(statement, why)
    statements = [statement for statement in orders.rulebook.statements if statement in found]
    hint = 'Give the reason after it: because "..."'
    return (
        [Relaxation(s.text, str(s.source), s.reason) for s in statements if s.reason],
        [Problem(f"this relaxes the profile: {found[s]}", s.source, hint) for s in statements if not s.reason],
    )


def _settings(chapter: Chapter, beneath: Rulebook) -> Iterator[tuple[Statement, str]]:
    for statement in (statement for statement in chapter.statements if statement.verb == "set"):
        try:
            name, value = setting_of(statement)
        except InputError:
            continue  # the rulebook reports it
        before = beneath.settings[name]
        if SETTINGS[name].relaxes(value, before.value):
            yield statement, f"{before.statement.source} has {SETTINGS[name].show(before.value)}"


def _orders(
    chapter: Chapter, orders: Orders, baseline: Callable[[], tuple[Orders, list[Demand]]]
) -> Iterator[tuple[Statement, str]]:
    def given(predicate: str) -> list[Order]:
        return [order for order in orders[predicate] if orders.rulebook.chapter_of[order.statement] is chapter]

    for predicate, why in _ALWAYS.items():
        yield from ((statement, why) for _, statement in given(predicate))
    if modes := given("flank_mode"):
        before = {arguments[:-1]: arguments[-1] for arguments, _ in baseline()[0]["flank_mode"]}
        for (*subject, mode), statement in modes:
            earlier = before.get(tuple(subject), "gives_or_passes")
            if mode != earlier and (mode == "always_passes" or earlier in ("always_gives", "gives_and_passes")):
                yield statement, f"point {subject[0]} gives less flank protection"
    for predicate, (field, quantity) in _OVERLAP_VALUES.items():
        if ordered := given(predicate):
            due = {demand[:3]: getattr(demand, field) for demand in baseline()[1]}
            for (signal, kind, regime, value), statement in ordered:
                if value < (least := due.get((signal, kind, regime), 0)):
                    yield statement, f"the {regime} overlap at {signal} has a {field} of {quantity.show(least)} there"
