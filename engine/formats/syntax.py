"""What the two small languages share: loading a grammar, quoting, numbers, and wording a syntax error."""

import re
from functools import cache
from importlib import resources

from lark import Lark, Token, Tree, UnexpectedInput
from lark.exceptions import UnexpectedToken

from ..model.errors import InputError, Source, suggest
from ..model.wording import listed

MAX_LINE_LENGTH = 10_000
MAX_NUMBER = 1_000_000

_OPENING_QUOTES = "\"“„”‘'"
_DESCRIPTIONS = {"NAME": "a name", "QUOTED": "text in quotes", "NUMBER": "a number", "$END": "the end of the line"}
_MOST_ALTERNATIVES = 12


@cache
def _parser(grammar: str) -> Lark:
    return Lark((resources.files("lockwright.grammar") / grammar).read_text("utf-8"), parser="lalr")


def parse_statement(grammar: str, text: str, source: Source) -> Tree[Token]:
    """Parses one statement, which starts at `source` and may have several lines."""
    if len(text) > MAX_LINE_LENGTH:
        raise InputError(f"the statement is longer than the limit of {MAX_LINE_LENGTH:,} characters", source)
    try:
        return _parser(grammar).parse(text)
    except UnexpectedInput as error:
        raise _syntax_error(grammar, error, text, source) from None


def keywords(grammar: str) -> list[str]:
    terminals = _parser(grammar).terminals
    return sorted(filter(None, (_keyword(terminal.pattern.value) for terminal in terminals)))


def _keyword(pattern: str) -> str:
    word = pattern.removesuffix(r"\b")
    return word if re.fullmatch(r"[a-z][a-z/-]*", word) else ""


def _syntax_error(grammar: str, error: UnexpectedInput, text: str, source: Source) -> InputError:
    at_end = isinstance(error, UnexpectedToken) and error.token.type == "$END"
    offset = (error.token.end_pos or 0) if isinstance(error, UnexpectedToken) and at_end else error.pos_in_stream or 0
    start = offset
    while not at_end and start and text[start - 1].isalpha() and text[offset : offset + 1].isalpha():
        start -= 1  # a keyword matched the beginning of a longer word
    lines = text.split("\n")
    row = text.count("\n", 0, start)
    place = Source(source.file, source.line + row, start - text.rfind("\n", 0, start), lines[row])
    expected = _expected(grammar, error)
    if at_end:
        return InputError(f"the statement ends too soon: expected {listed(expected, 'or')}", place)
    word = text[start:].split(maxsplit=1)[0] if text[start:].strip() else text[start:]
    if word[0] in _OPENING_QUOTES and not isinstance(error, UnexpectedToken):
        return InputError("the quotation is never closed", place)
    hint = suggest(word, (choice for choice in expected if " " not in choice))
    if start < offset or len(expected) > _MOST_ALTERNATIVES:
        choices = f"Expected {listed(expected, 'or')}." if start == offset else ""
        return InputError(f"unexpected {word[:40]}", place, hint or choices)
    return InputError(f"expected {listed(expected, 'or')}, not {word[:40]}", place, hint)


def _expected(grammar: str, error: UnexpectedInput) -> list[str]:
    parser = getattr(error, "interactive_parser", None)
    names = parser.accepts() if parser else getattr(error, "allowed", None) or ()
    patterns = {terminal.name: terminal.pattern for terminal in _parser(grammar).terminals}
    words = set()
    for name in names:
        if name in _DESCRIPTIONS:
            words.add(_DESCRIPTIONS[name])
        elif patterns[name].type == "str":
            words.add(patterns[name].value)
        else:
            words.add(_keyword(patterns[name].value) or f"a {name.lower().replace('_', ' ')}")
    if "a name" in words:
        words.discard(_DESCRIPTIONS["QUOTED"])
    return sorted(words, key=lambda word: (" " in word, word))


def unquote(token: Token) -> str:
    if token.type != "QUOTED":
        return str(token)
    return re.sub(r'\\(["\\])', r"\1", token[1:-1]) if token[0] == '"' else token[1:-1]


def quote(text: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", " ".join(text.splitlines())) + '"'


def number(token: Token, source: Source) -> float:
    """The value of a NUMBER, which may have a decimal comma."""
    if re.fullmatch(r"[-+−]?[1-9]\d{0,2},\d{3}", token):
        whole, decimal = token.replace(",", ""), token.replace(",", ".")
        raise InputError(f"{token} is ambiguous", source, f"Write {whole} or {decimal}.")
    value = float(token.replace(",", ".").replace("−", "-"))
    if abs(value) > MAX_NUMBER:
        raise InputError(f"the number is larger than the limit of {MAX_NUMBER:,}", source)
    return value
