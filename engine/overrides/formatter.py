"""Lays a `.rules` file out in the one standard way. Comments and line breaks stay where the author put them."""

import re

from lark import Token

from ..formats.files import File
from ..formats.syntax import quote, unquote
from ..model.errors import InputError
from .statements import Statement, joined, parse_file, tokens_of

_CONTINUATION = "    "


def formatted(file: File) -> str:
    statements, problems = parse_file(file)
    if problems:
        raise InputError.of(problems)
    lines = [line.strip() for line in file.text().split("\n")]
    for statement in statements:
        first, laid_out = statement.source.line - 1, _lines(statement)
        lines[first : first + len(laid_out)] = laid_out
    body = re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n")
    return f"{body}\n" if body else ""


def _lines(statement: Statement) -> list[str]:
    tokens, lines = tokens_of(statement.tree), []
    for row, written in enumerate(statement.written.split("\n"), 1):
        own = [token for token in tokens if token.line == row]
        comment = written[(own[-1].end_column or 1) - 1 if own else 0 :].strip()
        line = "  ".join(filter(None, [joined(list(map(_plainly_quoted, own))), comment]))
        lines.append(_CONTINUATION + line if row > 1 and line else line)
    return lines


def _plainly_quoted(token: Token) -> Token:
    return token.update(value=quote(unquote(token))) if token.type == "QUOTED" else token
