"""What the two small languages share: loading a grammar, quoting, numbers, and wording a syntax error."""

import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from importlib import resources
from pathlib import Path

from lark import Lark, Token, Tree, UnexpectedInput
from lark.exceptions import UnexpectedToken
from lark.lark import PostLex
from lark.parsers.lalr_interactive_parser import InteractiveParser

from ..model.errors import InputError, LimitError, Source, suggest
from ..model.wording import listed

MAX_STATEMENT_LENGTH = 10_000
MAX_NUMBER = 1_000_000

_OPENING_QUOTES = "\"“„”‘'"
_DESCRIPTIONS = {
    "NAME": "a name",
    "QUOTED": "text in quotes",
    "NUMBER": "a number",
    "DECIMAL": "a number",
    "PORT": "a port",
    "COMPARISON": "a comparison",
    "AND_ROUTES": "and",
    "IN_REGIME": "in",
    "$END": "the end of the line",
}
_MOST_ALTERNATIVES = 12


class _WholeWords(PostLex):
    """Lets a name be read anywhere, so that a keyword never matches just the beginning of a longer word."""

    always_accept = ("NAME",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        return stream


@cache
def _parser(grammar: str) -> Lark:
    text = (resources.files("lockwright.grammar") / grammar).read_text("utf-8")
    return Lark(text, parser="lalr", postlex=_WholeWords(), keep_all_tokens=True, cache=_cache_file(grammar))


def _cache_file(grammar: str) -> str | bool:
    """Building a parser takes longer than planning a small station. Lark builds anew if the file is stale or broken."""
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lockwright"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return False
    return str(folder / f"{grammar}.{sys.implementation.cache_tag}")


def parse_statement(grammar: str, text: str, source: Source) -> Tree[Token]:
    """Parses one statement, which starts at `source` and may have several lines. The tree keeps every token."""
    if len(text) > MAX_STATEMENT_LENGTH:
        raise LimitError(f"the statement is longer than the limit of {MAX_STATEMENT_LENGTH:,} characters", source)
    try:
        return _parser(grammar).parse(text)
    except UnexpectedInput as error:
        raise _syntax_error(grammar, error, text, source) from None


def place_of(offset: int, text: str, source: Source) -> Source:
    """The place of a character of a statement that starts at `source`."""
    row = text.count("\n", 0, offset)
    return Source(source.file, source.line + row, offset - text.rfind("\n", 0, offset), text.split("\n")[row])


def keywords(grammar: str) -> list[str]:
    words = (terminal.pattern.value for terminal in _parser(grammar).terminals if terminal.pattern.type == "str")
    return sorted(word for word in words if word[0].isalpha())


def _syntax_error(grammar: str, error: UnexpectedInput, text: str, source: Source) -> InputError:
    expected = _expected(grammar, error)
    choices = listed(expected, "or")
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        place = place_of(error.token.end_pos or 0, text, source)
        return InputError(f"the statement ends too soon: expected {choices}", place)
    place = place_of(error.pos_in_stream or 0, text, source)
    word = error.token[:40] if isinstance(error, UnexpectedToken) else text[error.pos_in_stream or 0]
    word = "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in word)
    if word in _OPENING_QUOTES:
        return InputError("the quotation is never closed", place)
    hint = suggest(word, (choice for choice in expected if " " not in choice))
    if len(expected) > _MOST_ALTERNATIVES:
        return InputError(f"unexpected {word}", place, hint or f"Expected {choices}.")
    return InputError(f"expected {choices}, not {word}", place, hint)


def _expected(grammar: str, error: UnexpectedInput) -> list[str]:
    patterns = {terminal.name: terminal.pattern.value for terminal in _parser(grammar).terminals}
    parser: InteractiveParser = error.interactive_parser
    words = {_DESCRIPTIONS.get(name) or patterns[name] for name in parser.accepts()}  # type: ignore[no-untyped-call]
    if _DESCRIPTIONS["NAME"] in words:
        words.discard(_DESCRIPTIONS["QUOTED"])
    return sorted(words, key=lambda word: (" " in word, word))


def unquote(token: Token) -> str:
    if token.type != "QUOTED":
        return str(token)
    return re.sub(r'\\(["\\])', r"\1", token[1:-1]) if token[0] == '"' else token[1:-1]


def quote(text: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", text.replace("\n", " ").replace("\r", " ")) + '"'


def number(token: str, source: Source) -> float:
    """The value of a NUMBER, which may have a decimal comma."""
    if re.fullmatch(r"[-+−–]?[1-9]\d{0,2},\d{3}", token):
        whole, decimal = token.replace(",", ""), token.replace(",", ".")
        raise InputError(f"{token} is ambiguous", source, f"Write {whole} or {decimal}.")
    value = float(token.replace(",", ".").replace("−", "-").replace("–", "-"))
    if abs(value) > MAX_NUMBER:
        raise LimitError(f"the number is larger than the limit of {MAX_NUMBER:,}", source)
    return value
