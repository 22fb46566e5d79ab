"""Python values as clingo text, and back. One string each way costs far less than a call per symbol."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import clingo

Atoms = dict[str, list[tuple[Any, ...]]]
"""The arguments of each shown atom, by predicate. A predicate with no atoms gives an empty list."""

_LARGEST = 2**31 - 1
_TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|[^(),"]+|\)')
_PUNCTUATION = re.compile(r"[(),]")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\0": " "})


class Word(str):
    """A constant of our own vocabulary, such as `left`. Any other string is a user's name, and is quoted."""

    __slots__ = ()


@lru_cache(maxsize=1 << 17, typed=True)
def term(value: str | int) -> str:
    if isinstance(value, Word):
        return value
    if isinstance(value, str):
        return f'"{value.translate(_ESCAPES)}"'
    return str(max(-_LARGEST, min(int(value), _LARGEST)))  # clingo's numbers wrap round silently


def fact(predicate: str, *arguments: str | int) -> str:
    return f"{predicate}({','.join(map(term, arguments))})." if arguments else f"{predicate}."


def facts(predicate: str, rows: Iterable[Iterable[str | int]]) -> str:
    return "".join(f"{predicate}({','.join(map(term, row))})." for row in rows)


class _Values(dict[str, Any]):
    def __missing__(self, token: str) -> Any:
        if token[0] == '"':
            value: Any = re.sub(r"\\(.)", lambda escape: "\n" if escape[1] == "n" else escape[1], token[1:-1])
        else:
            value = int(token) if token.lstrip("-").isdigit() else Word(token)
        self[token] = value
        return value


def parse(symbols: Iterable[clingo.Symbol]) -> Atoms:
    """Reads flat atoms: each has at least one argument, and each argument is a number, a string or a constant."""
    values = _Values({")": None})
    tokens = list(map(values.__getitem__, _tokens(str(clingo.Tuple_(list(symbols)))[1:-1].removesuffix(","))))
    atoms: Atoms = defaultdict(list)
    start = 0
    while start < len(tokens):
        end = tokens.index(None, start)
        atoms[tokens[start]].append(tuple(tokens[start + 1 : end]))
        start = end + 1
    return atoms


def _tokens(text: str) -> list[str]:
    """Names, arguments and closing brackets. Splitting is far quicker, and is right unless a name has punctuation."""
    if not text or "\\" in text or _PUNCTUATION.search("".join(text.split('"')[1::2])):
        return _TOKEN.findall(text)
    return text.replace("(", ",").replace(")", ",)").split(",")
