"""Checks a selector's names, types and units, and compiles it to ASP."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from lark import Token

from ..asp import Word, derive, term
from ..formats.syntax import unquote
from ..model.errors import InputError, Problem, suggest
from ..model.wording import listed
from .catalogue import ATTRIBUTES, Attribute, Catalogue, Member, Ranks
from .statements import Node, Statement, child, keyword, subtrees, tokens_of, words
from .values import Quantity

SELECTORS = ("routes", "reference", "signals", "named_signals", "points", "sections", "tracks", "others")

_DOMAINS = {"routes": "route", "named_signals": "signal", "others": "element"}
_OPERATORS = {"==": "=", "≤": "<=", "≥": ">=", "≠": "!="}
_INTERNAL = {("route", "name"), ("route", "left"), ("route", "right")}


@dataclass
class Selection:
    """A compiled selector. It is `precise` if it names its members, and `ranked` if it needs the routes' ranks."""

    domain: str
    goal: str = ""
    rules: list[str] = field(default_factory=list)
    attributes: set[str] = field(default_factory=set)
    precise: bool = True
    ranked: bool = False

    def members(self, catalogue: Catalogue, ranks: Ranks | None = None) -> tuple[Member, ...]:
        program = "\n".join([*self.rules, f"selected(Member) :- {self.goal}.", "#show selected/1."])
        names = sorted({"name", *self.attributes})
        key = (program, *(catalogue.facts(self.domain, name, ranks or {}) for name in names))
        if key not in catalogue.selections:
            found = {member for (member,) in derive((), "".join(key))["selected"]}
            catalogue.selections[key] = tuple(member for member in catalogue.members[self.domain] if member in found)
        return catalogue.selections[key]


def operator(token: str) -> str:
    return _OPERATORS.get(token, str(token))


class Compiler:
    """Compiles the selectors of one statement. `lets` are the selections that have names."""

    def __init__(self, statement: Statement, catalogue: Catalogue, lets: dict[str, Selection]) -> None:
        self._statement, self._catalogue, self._lets = statement, catalogue, lets
        self._problems: list[Problem] = []
        self._selection = Selection("")

    def selector(self, node: Node, expected: str | None = None, also: Node | None = None) -> Selection:
        """The selection of a selector, narrowed by the condition `also`."""
        domain = _DOMAINS.get(node.data, node.data.removesuffix("s"))
        if node.data == "reference":
            domain = self._let(words(node)[0], expected).domain
        self._selection = selection = Selection(domain, precise=bool(child(node, "names")))
        parts = [*self._parts(node), *([self._condition(also)] if also else [])]
        selection.goal = ", ".join(['has(Member,"name",_)', *parts])
        if self._problems:
            raise InputError.of(self._problems)
        return selection

    def name(self, token: Token, domain: str) -> str:
        """One element, named outright."""
        name, known = unquote(token), self._catalogue.members[domain]
        if name not in known:
            raise InputError(f"there is no {domain} {name}", self._statement.place(token), suggest(name, known))
        return name

    def _let(self, token: Token, expected: str | None) -> Selection:
        place = self._statement.place(token)
        if token not in self._lets:
            hint = suggest(token, [*self._lets, "route", "routes"])
            if ends := re.fullmatch(r"(\w+)-(\w+).*", token):
                hint = f"Select a route by what it is: route from {ends[1]} to {ends[2]}"
            raise InputError(f"nothing is called {token} by an earlier `let`", place, hint)
        let = self._lets[token]
        if expected and let.domain != expected and (let.domain, expected) != ("signal", "destination"):
            raise InputError(f"{token} stands for {let.domain}s, but {expected}s are needed here", place)
        return let

    def _parts(self, node: Node) -> Iterator[str]:
        if node.data == "reference":
            yield self._taken_over(self._lets[words(node)[0]])
        for part in subtrees(node):
            if part.data == "kind":
                yield self._has("kind", term(Word(keyword(part))))
            elif part.data == "names":
                yield self._among("name", words(part))
            elif part.data in ("origin", "target"):
                yield self._among("start" if part.data == "origin" else "destination", words(subtrees(part)[0]))
            else:
                self._selection.precise = False
                yield self._condition(subtrees(part)[0] if part.data == "where" else part)

    def _taken_over(self, let: Selection) -> str:
        """A named selection is compiled in, not looked up, so that it sees the same ranks as the rest."""
        selection = self._selection
        selection.rules, selection.attributes, selection.ranked = list(let.rules), set(let.attributes), let.ranked
        return let.goal

    def _condition(self, node: Node) -> str:
        """A body literal that holds for each `Member` that meets the condition."""
        parts = subtrees(node)
        try:
            if node.data == "group":
                return self._condition(parts[0])
            if node.data == "either":
                return self._rule(*map(self._condition, parts))
            if node.data == "both":
                return self._rule(", ".join(map(self._condition, parts)))
            if node.data == "negation":
                return self._negated(self._condition(parts[0]))
            if node.data == "via":
                return self._via(node)
            return self._test(node)
        except InputError as error:
            self._problems += error.problems
            return "#false"

    def _via(self, node: Node) -> str:
        if self._selection.domain != "route":
            raise InputError("only routes run via a point", self._statement.place(node))
        return self._among(keyword(child(node, "leg")) or "point", words(subtrees(node)[0]))

    def _test(self, node: Node) -> str:
        subject, *operands = subtrees(node)
        name, attribute = self._attribute(subject)
        if (attribute.type is None) != (node.data == "flag"):
            cause = f"{name} is true or false by itself" if operands else f"{name} must be compared with something"
            raise InputError(cause, self._statement.place(subject))
        if attribute.type is None:
            return self._has(name, "1")
        sign = operator(str(node.children[1])) if node.data == "comparison" else "!=" if node.data == "absence" else "="
        if isinstance(attribute.type, Quantity):
            if node.data != "comparison":
                raise InputError(f"{name} is {attribute.type.noun}: compare it", self._statement.place(subject))
            bound = attribute.type.read(self._statement.amount(operands[0]))
            return self._rule(f"{self._has(name, 'Value')}, Value {sign} {term(bound)}")
        if sign not in ("=", "!="):
            raise InputError(f"{name} has no order: use =, != or in", self._statement.place(node.children[1]))
        if node.data == "comparison" and len(words(operands[0])) > 1:
            raise InputError(f"unexpected {words(operands[0])[1]}", self._statement.place(words(operands[0])[1]))
        test = self._among(name, words(operands[0]))
        return test if sign == "=" else self._negated(test)

    def _attribute(self, node: Node) -> tuple[str, Attribute]:
        domain, name = self._selection.domain, " ".join(tokens_of(node)).lower()
        known = [other for other in ATTRIBUTES[domain] if (domain, other) not in _INTERNAL]
        if name not in known:
            hint = f"{suggest(name, known)} It has: {listed(known)}.".strip()
            raise InputError(f"a {domain} has no {name}", self._statement.place(node), hint)
        return name, ATTRIBUTES[domain][name]

    def _among(self, name: str, tokens: list[Token]) -> str:
        values: list[Member] = []
        for token in tokens:
            try:
                values += self._values(token, ATTRIBUTES[self._selection.domain][name])
            except InputError as error:
                self._problems += error.problems
        label = len(self._selection.rules)
        self._selection.rules.append("".join(f"wanted({label},{term(value)})." for value in values))
        return self._rule(f"{self._has(name, 'Value')}, wanted({label},Value)")

    def _values(self, token: Token, attribute: Attribute) -> list[Member]:
        if not isinstance(attribute.type, str):
            assert attribute.type
            return [attribute.type.read(self._statement.amount(Node("amount", [token])))]
        domain, known = attribute.type, self._catalogue.members[attribute.type]
        if token.type != "QUOTED" and token in self._lets:
            let = self._let(token, domain)
            self._selection.precise &= let.precise
            return list(let.members(self._catalogue))
        if token.type == "QUOTED" or token in known or not set(token) & set("*?"):
            return [self.name(token, domain)]
        self._selection.precise = False
        matches = [name for name in known if fnmatchcase(name, token.replace("[", "[[]"))]
        if not matches and not self._statement.bundled:
            raise InputError(f"{token} matches no {domain}", self._statement.place(token), suggest(token, known))
        return matches

    def _has(self, name: str, value: str) -> str:
        self._selection.attributes.add(name)
        self._selection.ranked |= ATTRIBUTES[self._selection.domain][name].ranked
        return f"has(Member,{term(name)},{value})"

    def _negated(self, literal: str) -> str:
        return self._rule(f'has(Member,"name",_), not {self._rule(literal)}')

    def _rule(self, *bodies: str) -> str:
        head = f"meets{len(self._selection.rules)}(Member)"
        self._selection.rules.append("".join(f'{head} :- has(Member,"name",_), {body}.' for body in bodies))
        return head
