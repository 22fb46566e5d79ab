"""Reads the rule files as data: each rule with its place, its name and its sentence."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import count

from clingo import ast

from ..asp import source_of

_NAME = re.compile(r"%@ (\w+): (.*)")
_GLOSS = re.compile(r"^%= (\w+)\(([^)]*)\): (.*)", re.MULTILINE)
_FIELD = re.compile(r"\{(\w+)(?::\w+)?\}")
_NARROWING = ("near(", "pair(", "relates(")  # these only say where to look, and are no cause
_ANONYMOUS = re.compile(r"(?<![\w\"])_(?![\w\"])")


@dataclass(frozen=True)
class Rule:
    """A rule with no name is a step that an explanation passes over. `witness` records each firing of the rule."""

    name: str
    sentence: str
    source: str
    witness: str

    @property
    def variables(self) -> list[str]:
        return list(dict.fromkeys(_FIELD.findall(self.sentence)))


@cache
def rules_of(file: str) -> dict[str, Rule]:
    """The rules that derive an atom, by `file:line`."""
    text, found = source_of(file), {}
    lines = text.split("\n")
    statements: list[ast.AST] = []
    ast.parse_string(text, statements.append)
    for statement in (statement for statement in statements if statement.ast_type == ast.ASTType.Rule):
        line = statement.location.begin.line
        named = _NAME.match(lines[line - 2])
        name, sentence = named.groups() if named else ("", "")
        source = f"rules/{file}.lp:{line}"
        found[source] = Rule(name, sentence, source, _witness(statement, source, sentence))
    return found


@cache
def glossary_of(file: str) -> dict[tuple[str, int], tuple[list[str], str]]:
    """The variables and the sentence of each input, by name and arity."""
    entries = ((name, arguments.split(", "), sentence) for name, arguments, sentence in _GLOSS.findall(source_of(file)))
    return {(name, len(variables)): (variables, sentence) for name, variables, sentence in entries}


def named(file: str, name: str) -> Rule:
    return next(rule for rule in rules_of(file).values() if rule.name == name)


def reason_sentences() -> dict[str, tuple[str, str]]:
    """For each rule that a conflict can cite: a sentence with `{elements}` in it, and the rule's `file:line`."""
    reasons = ("point", "derailer", "section", "ground", "held_signal", "no_fallback", "statement")
    rules = [named("exclusion", name) for name in reasons]
    found = {rule.name: (_FIELD.sub("{elements}", rule.sentence), rule.source) for rule in rules}
    overlap = "An overlap claims or locks {elements}, which the other movement needs."
    return found | {"overlap": (overlap, named("overlap_conflict", "overlap").source)}


def _witness(rule: ast.AST, source: str, sentence: str) -> str:
    """`fired(Source, Head, Causes, Values)` under the rule's own body."""
    if not _is_atom(rule.head) or not rule.body:
        return ""
    fresh = (f"Any{number}" for number in count())
    body, causes = [], []
    for literal in rule.body:
        text = str(literal)
        if _is_atom(literal):
            text = _ANONYMOUS.sub(lambda _: next(fresh), text)
            # A pool would name alternatives that did not hold.
            causes += [text] if ";" not in text and not text.startswith(_NARROWING) else []
        body.append(text)
    values = dict.fromkeys(_FIELD.findall(sentence))
    return f'fired("{source}",{rule.head},{_tuple(causes)},{_tuple(list(values))}) :- {"; ".join(body)}.'


def _is_atom(literal: ast.AST) -> bool:
    positive = literal.ast_type == ast.ASTType.Literal and literal.sign == ast.Sign.NoSign
    return bool(positive and literal.atom.ast_type == ast.ASTType.SymbolicAtom)


def _tuple(terms: list[str]) -> str:
    return f"({','.join(terms)}{',' * (len(terms) == 1)})"
