"""Runs stages again, on a few facts, and keeps which rule fired on what. Explanations are shortest proofs in it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import clingo

from ..asp import Program
from ..model.explanation import Explanation
from .catalogue import Rule, glossary_of, rules_of
from .phrases import Phrases


class _Firing(NamedTuple):
    rule: Rule
    causes: list[clingo.Symbol]
    values: list[clingo.Symbol]


class Trace:
    """An atom that one stage derives and the next takes as a fact links the two."""

    def __init__(self, phrases: Phrases) -> None:
        self._phrases = phrases
        self._firings: dict[clingo.Symbol, list[_Firing]] = defaultdict(list)
        self._glossary: dict[tuple[str, int], tuple[list[str], str]] = {}
        self._shortest: dict[clingo.Symbol, _Firing] | None = None

    def run(self, files: Sequence[str], facts: str) -> None:
        rules = {source: rule for file in files for source, rule in rules_of(file).items()}
        program = Program(files, facts + "".join(rule.witness for rule in rules.values()))
        for atom in program.control.symbolic_atoms.by_signature("fired", 4):
            source, head, causes, values = atom.symbol.arguments
            self._firings[head].append(_Firing(rules[source.string], causes.arguments, values.arguments))
        for file in files:
            self._glossary |= glossary_of(file)
        self._shortest = None

    def derived(self, predicate: str, *pattern: object) -> list[clingo.Symbol]:
        """The derived atoms whose arguments begin with the pattern, in which None matches anything."""
        return sorted(
            atom
            for atom in self._firings
            if atom.name == predicate and len(atom.arguments) >= len(pattern)
            if all(want in (None, value(given)) for want, given in zip(pattern, atom.arguments, strict=False))
        )

    def explain(self, *atoms: clingo.Symbol) -> tuple[Explanation, ...]:
        """The named steps that lead to the atoms. What has been said once is not said again."""
        said: set[object] = set()
        return tuple(step for atom in atoms for step in self._steps(atom, said))

    def _steps(self, atom: clingo.Symbol, said: set[object]) -> Iterator[Explanation]:
        if atom in said:
            return
        said.add(atom)
        firing = self._proofs().get(atom)
        if firing is None:
            variables, sentence = self._glossary.get((atom.name, len(atom.arguments)), ([], ""))
            if sentence and (leaf := self._phrases.fact(sentence, _bound(variables, atom.arguments))):
                yield leaf
            return
        causes = tuple(step for cause in firing.causes for step in self._steps(cause, said))
        if not (rule := firing.rule).name:
            yield from causes
            return
        claim = self._phrases.sentence(rule.sentence, _bound(rule.variables, firing.values))
        yield Explanation(claim, rule.name, rule.source, causes)

    def _proofs(self) -> dict[clingo.Symbol, _Firing]:
        """Round by round, each atom takes the first firing whose causes are all proven. So no proof is circular."""
        if self._shortest is None:
            self._shortest = {}
            waiting = {
                atom: sorted(firings, key=lambda firing: (firing.rule.source, firing.causes))
                for atom, firings in self._firings.items()
            }
            while ready := {
                atom: firing
                for atom, firings in waiting.items()
                if (firing := next((f for f in firings if not any(cause in waiting for cause in f.causes)), None))
            }:
                self._shortest |= ready
                waiting = {atom: firings for atom, firings in waiting.items() if atom not in ready}
        return self._shortest


def value(symbol: clingo.Symbol) -> Any:
    if symbol.type == clingo.SymbolType.Number:
        return symbol.number
    return symbol.string if symbol.type == clingo.SymbolType.String else str(symbol)


def _bound(variables: list[str], symbols: Sequence[clingo.Symbol]) -> dict[str, Any]:
    return dict(zip(variables, map(value, symbols), strict=True))
