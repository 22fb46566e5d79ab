"""Binds a rulebook to a layout. The result is orders: facts that each remember their statement."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from lark import Token

from ..asp import Word, fact
from ..formats.syntax import unquote
from ..model.errors import InputError, Problem, suggest
from ..model.findings import CHECKS, Finding
from ..model.layout import LEGS
from ..model.table import KINDS, REGIMES
from .catalogue import Catalogue, Member, Ranks
from .checks import Check, compile_check
from .rulebook import Rulebook, Ruling
from .selectors import SELECTORS, Compiler, Selection
from .statements import Node, Statement, child, keyword, subtrees, words
from .values import LENGTH, OPTION_LIMIT, OVERLAP_TYPE, TIME, ValueType

_OVERLAP_VALUES: dict[str, ValueType] = {
    "length": LENGTH,
    "type": OVERLAP_TYPE,
    "release": TIME,
    "options": OPTION_LIMIT,
}
_GIVING = ("always_gives", "always_passes", "gives_or_passes", "gives_and_passes")
_MAX_PAIRS = 1_000_000


class Order(NamedTuple):
    arguments: tuple[Any, ...]
    statement: Statement


@dataclass(frozen=True)
class Orders:
    """Orders by predicate; docs/predicates.md lists them. `awaits_ranks` says that some need the routes ranked."""

    rulebook: Rulebook
    given: dict[str, list[Order]] = field(default_factory=lambda: defaultdict(list))
    checks: list[Check] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    awaits_ranks: bool = False

    def __getitem__(self, predicate: str) -> list[Order]:
        return self.given.get(predicate, [])

    def facts(self, *predicates: str, about: Container[Any] | None = None) -> str:
        """The orders, each with its `file:line` last; with `about`, only those whose first argument is in it."""
        return "".join(
            fact(predicate, *arguments, str(statement.source))
            for predicate in predicates
            for arguments, statement in self[predicate]
            if about is None or arguments[0] in about
        )

    def waives(self, finding: Finding) -> bool:
        """A finding is waived at the first of its elements, which is the one that it is about."""
        return any((finding.check, *finding.elements[:1]) == order.arguments for order in self["waived"])


def bind(rulebook: Rulebook, catalogue: Catalogue, first: Ranks | None = None, final: Ranks | None = None) -> Orders:
    """`forbid` selects by the `first` ranks, other statements by the `final` ones. Without them they only wait."""
    binder = _Binder(rulebook, catalogue, first, final)
    for statement in rulebook.statements:
        binder.take(statement)
    return binder.orders()


def extra_destinations(rulebook: Rulebook) -> str:
    """These facts change which routes there are, so they are needed before anything can be bound."""
    statements = (statement for statement in rulebook.statements if statement.verb == "destination")
    return "".join(
        fact("extra_destination", unquote(name), str(s.source)) for s in statements for name in _destination_names(s)
    )


def _destination_names(statement: Statement) -> list[Token]:
    names = child(subtrees(statement.body)[0], "names")
    return words(names) if names else []


class _Binder:
    def __init__(self, rulebook: Rulebook, catalogue: Catalogue, first: Ranks | None, final: Ranks | None) -> None:
        self._rulebook, self._catalogue, self._first, self._final = rulebook, catalogue, first, final
        self._given: dict[str, list[Order]] = defaultdict(list)
        self._rulings: dict[tuple[Any, ...], list[Ruling[Any]]] = defaultdict(list)
        self._lets: dict[str, Selection] = {}
        self._checks: list[Check] = []
        self._problems: list[Problem] = []
        self._awaits_ranks = False
        self._statement = next(rulebook.statements)

    def take(self, statement: Statement) -> None:
        self._statement = statement
        if statement.verb not in ("use", "include", "set"):
            handler: Callable[[Node], None] = getattr(self, f"_{statement.verb}")
            try:
                handler(statement.body)
            except InputError as error:
                self._problems += error.problems

    def orders(self) -> Orders:
        for (predicate, *subject), ruling in self._rulebook.strongest(self._rulings, self._problems).items():
            if predicate == "preferred":
                self._given[predicate] += [Order((route,), ruling.statement) for route in ruling.value]
            else:
                self._given[predicate].append(Order((*subject, ruling.value), ruling.statement))
        return Orders(self._rulebook, self._given, self._checks, self._problems, self._awaits_ranks)

    # One method per statement of the grammar.

    def _let(self, body: Node) -> None:
        (name,), (node,) = words(body), subtrees(body)
        if name in self._lets or any(name in members for members in self._catalogue.members.values()):
            raise InputError(f"the name {name} is already in use", self._statement.place(name))
        self._lets[str(name)] = selection = self._compiler().selector(node)
        self._members(selection, node)

    def _forbid(self, body: Node) -> None:
        self._give("forbidden", self._routes(subtrees(body)[0]))

    def _prefer(self, body: Node) -> None:
        (node,) = subtrees(body)
        selection = self._compiler().selector(node, "route")
        if selection.ranked:
            raise InputError("`prefer` decides the ranks, so it cannot select by them", self._statement.place(node))
        relations = defaultdict(list)
        for number in self._members(selection, node):
            relations[self._catalogue.routes[number].relation].append(number)
        for relation, numbers in relations.items():
            self._rule("preferred", [relation], tuple(numbers), not child(node, "where"))

    def _prefer_trough(self, body: Node) -> None:
        fork, return_point = (self._compiler().name(token, "point") for token in words(body))
        self._rule("preferred_leg", [(fork, return_point)], Word(keyword(child(body, "leg"))), True)

    def _exclude(self, body: Node) -> None:
        pairs = {(min(pair), max(pair)): None for pair in self._pairs(body)}
        self._given["kept_apart"] += [Order(pair, self._statement) for pair in pairs]

    def _require(self, body: Node) -> None:
        for regime, pair in product(self._regimes(body, REGIMES), self._pairs(body)):
            self._given["required"].append(Order((*pair, regime), self._statement))

    def _overlap(self, body: Node) -> None:
        signals, precise = self._elements(body)
        if not_via := child(body, "not_via"):
            point, leg = self._compiler().name(words(not_via)[0], "point"), Word(keyword(child(not_via, "leg")))
            self._give(
                "overlap_not_via", signals, self._kinds(body, KINDS), self._regimes(body, REGIMES), [point], [leg]
            )
            return
        (aspect,) = subtrees(body, *_OVERLAP_VALUES)
        value = _OVERLAP_VALUES[aspect.data].read(self._statement.amount(subtrees(aspect)[0]))
        kinds, regimes = self._kinds(body, KINDS), self._regimes(body, REGIMES)
        if aspect.data == "length":  # a plain length is a train's, in the short regime; the long one is never shorter
            kinds = self._kinds(body, ["train"])
            regimes = self._regimes(body, ["short"] if kinds == ["train"] else REGIMES)
        self._rule(f"ordered_{aspect.data}", product(signals, kinds, regimes), value, precise)

    def _flank(self, body: Node) -> None:
        points, precise = self._elements(body)
        mode = Word(subtrees(body, *_GIVING)[0].data)
        self._rule("flank_mode", product(points, self._legs(body), self._kinds(body, KINDS)), mode, precise)

    def _no_flank(self, body: Node) -> None:
        self._give("seeks_no_flank", self._elements(body)[0], self._legs(body), self._kinds(body, KINDS))

    def _destination(self, body: Node) -> None:
        if child(subtrees(body)[0], "where") or not (names := _destination_names(self._statement)):
            raise InputError("this makes new routes, so name each signal", self._statement.place(body))
        for token in names:
            if self._catalogue.network.signals[self._compiler().name(token, "signal")].signal.main:
                raise InputError(
                    f"train routes end at {token} already: it is a main signal", self._statement.place(token)
                )

    def _no_destination(self, body: Node) -> None:
        self._give("no_destination", self._elements(body)[0], self._kinds(body, KINDS))

    def _allow(self, body: Node) -> None:
        self._give("opposing_shunts", self._elements(body)[0])

    def _close(self, body: Node) -> None:
        self._give(f"closed_{subtrees(body)[0].data.removesuffix('s')}", self._elements(body)[0])

    def _clamp(self, body: Node) -> None:
        points, precise = self._elements(body)
        self._rule("clamped", product(points), self._legs(body)[0], precise)

    def _waive(self, body: Node) -> None:
        (name,) = words(body)
        if name.lower() not in CHECKS:
            raise InputError(f"there is no finding {name}", self._statement.place(name), suggest(name, CHECKS))
        self._give("waived", [name.lower()], self._elements(body)[0])

    def _check(self, body: Node) -> None:
        title, (test,) = unquote(words(body)[0]), subtrees(body)
        check = compile_check(title, test, self._statement, self._compiler, self._regimes(test, REGIMES))
        if test.data != "count":  # a check of nothing could not fail
            self._members(check.subjects, subtrees(test)[0])
        self._checks.append(check)

    # What the statements have in common.

    def _compiler(self) -> Compiler:
        return Compiler(self._statement, self._catalogue, self._lets)

    def _members(self, selection: Selection, node: Node) -> tuple[Any, ...]:
        ranks = self._first if self._statement.verb in ("forbid", "let") else self._final
        if selection.ranked and ranks is None:
            self._awaits_ranks = True
            return ()
        members = selection.members(self._catalogue, ranks)
        if not members and not self._statement.bundled:
            raise InputError(f"this matches no {selection.domain}", self._statement.place(node))
        return members

    def _routes(self, node: Node) -> tuple[int, ...]:
        return self._members(self._compiler().selector(node, "route"), node)

    def _elements(self, body: Node) -> tuple[tuple[str, ...], bool]:
        (node,) = subtrees(body, *SELECTORS)
        selection = self._compiler().selector(node)
        return self._members(selection, node), selection.precise

    def _pairs(self, body: Node) -> list[tuple[int, int]]:
        sides = []
        for node in subtrees(body, *SELECTORS):
            try:
                sides.append(self._routes(node))
            except InputError as error:
                self._problems += error.problems
        if len(sides) < 2:
            return []
        if len(sides[0]) * len(sides[1]) > _MAX_PAIRS:
            raise InputError(f"this makes more than the limit of {_MAX_PAIRS:,} pairs", self._statement.source)
        pairs = [(route, other) for route in sides[0] for other in sides[1] if route != other]
        if all(sides) and not pairs:
            raise InputError("both sides are the same route", self._statement.source)
        return pairs

    def _kinds(self, body: Node, default: Iterable[str]) -> list[Word]:
        given = [keyword(node, 1) for node in subtrees(body, "for_kind")]
        return [Word(kind) for kind in given or default]

    def _regimes(self, body: Node, default: Iterable[str]) -> list[Word]:
        given = [keyword(node, 1) for node in subtrees(body, "regime")]
        return [Word(regime) for regime in (REGIMES if "both" in given else given or default)]

    def _legs(self, body: Node) -> list[Word]:
        leg = keyword(child(body, "leg"))
        return [Word(name) for name in ([leg] if leg else LEGS)]

    def _give(self, predicate: str, *choices: Iterable[Member]) -> None:
        self._given[predicate] += [Order(arguments, self._statement) for arguments in product(*choices)]

    def _rule(self, predicate: str, subjects: Iterable[tuple[Any, ...]], value: object, precise: bool) -> None:
        """Says something of each subject that another statement might say differently."""
        for subject in subjects:
            self._rulings[predicate, *subject].append(Ruling(value, self._statement, precise))
