"""Splits a `.rules` file into statements and parses them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from lark import Token, Tree

from ..formats.files import File, refuse_larger
from ..formats.syntax import parse_statement, place_of, unquote
from ..model.errors import InputError, LimitError, Problem, Source
from .values import Amount

GRAMMAR = "rules.lark"
MAX_BYTES = 2 * 2**20
MAX_NESTING = 50
MAX_STATEMENTS = 10_000
VERBS = (
    *("allow", "check", "clamp", "close", "exclude", "forbid", "include", "let", "overlap", "point", "points"),
    *("prefer", "require", "set", "signal", "signals", "use", "waive"),
)

Node = Tree[Token]
_WORDS = ("NAME", "QUOTED", "DECIMAL")


@dataclass(frozen=True, eq=False)
class Statement:
    """`written` is its lines as they stand in the file. `bundled` says that it comes from a bundled profile."""

    tree: Node
    written: str
    source: Source
    bundled: bool = False
    derived_reason: str = ""

    @property
    def body(self) -> Node:
        return subtrees(self.tree)[0]

    @property
    def verb(self) -> str:
        return str(self.body.data)

    @property
    def reason(self) -> str:
        because = child(self.tree, "because")
        return unquote(words(because)[0]).strip() if because and not self.derived_reason else self.derived_reason

    @property
    def text(self) -> str:
        """The statement on one line, without its reason."""
        return joined(tokens_of(self.body))

    def giving(self, reason: str) -> "Statement":
        """An `include`, with the reason that its program gives for one order."""
        return replace(self, derived_reason=reason)

    def place(self, part: Token | Node) -> Source:
        token = part if isinstance(part, Token) else tokens_of(part)[0]
        return place_of(token.start_pos or 0, self.written, self.source)

    def amount(self, node: Node) -> Amount:
        first, *rest = words(node)
        unit = rest[0] if rest else ""
        return Amount(unquote(first), str(unit), self.place(first), self.place(rest[0] if rest else first))


def tokens_of(node: Node) -> list[Token]:
    return list(node.scan_values(lambda value: isinstance(value, Token)))


def words(node: Node) -> list[Token]:
    """The names and values directly in a node, without keywords."""
    return [part for part in node.children if isinstance(part, Token) and part.type in _WORDS]


def subtrees(node: Node, *kinds: str) -> list[Node]:
    return [part for part in node.children if isinstance(part, Tree) and (not kinds or part.data in kinds)]


def child(node: Node, *kinds: str) -> Node | None:
    return next(iter(subtrees(node, *kinds)), None)


def keyword(node: Node | None, index: int = 0) -> str | None:
    return tokens_of(node)[index].lower() if node else None


def joined(tokens: list[Token]) -> str:
    """Tokens in the canonical spelling and spacing."""
    text = ""
    for token in tokens:
        tight = not text or text.endswith("(") or token.type in ("RPAR", "COMMA", "COLON")
        text += ("" if tight else " ") + (token if token.type in _WORDS else token.lower())
    return text


def is_remark(line: str) -> bool:
    return not line.strip() or line.lstrip().startswith("#")


def chunks(text: str) -> Iterator[tuple[int, str]]:
    """Each statement's first line number and its lines. A line continues it if indented further than the first."""
    start, margin, lines = 0, 0, list[str]()
    for number, line in enumerate(text.split("\n"), 1):
        indent = len(line.expandtabs()) - len(line.expandtabs().lstrip())
        if is_remark(line) or (lines and indent > margin):
            lines += [line] if lines else []
            continue
        if lines:
            yield start, _without_trailing_remarks(lines)
        start, margin, lines = number, indent, [line]
    if lines:
        yield start, _without_trailing_remarks(lines)


def _without_trailing_remarks(lines: list[str]) -> str:
    while is_remark(lines[-1]):
        lines.pop()
    return "\n".join(lines)


def parse_file(file: File, *, bundled: bool = False) -> tuple[list[Statement], list[Problem]]:
    refuse_larger(file, MAX_BYTES, "a rules file")
    return parse(file.text(), file.name, bundled=bundled)


def parse(text: str, file: str, *, bundled: bool = False) -> tuple[list[Statement], list[Problem]]:
    """The statements that parse, and the problems of the others."""
    statements, problems = list[Statement](), list[Problem]()
    for count, (line, written) in enumerate(chunks(text), 1):
        source = Source(file, line, 0, written.split("\n")[0])
        if count > MAX_STATEMENTS:
            raise LimitError(f"the file has more than the limit of {MAX_STATEMENTS:,} statements", source)
        try:
            tree = parse_statement(GRAMMAR, written, source)
            if _depth(tree) > MAX_NESTING:
                raise LimitError(f"the statement is nested deeper than the limit of {MAX_NESTING}", source)
            statements.append(Statement(tree, written, source, bundled))
        except InputError as error:
            problems += map(_with_hint, error.problems)
    return statements, problems


def _depth(tree: Node) -> int:
    depth, level = 0, [tree]
    while level:
        depth, level = depth + 1, [part for node in level for part in subtrees(node)]
    return depth


def _with_hint(problem: Problem) -> Problem:
    """Routes are often named by their id, which the language does not allow."""
    text = problem.source.text if problem.source else ""
    if match := re.search(r"\broutes?\s+(\w+)-(\w+)", text, re.IGNORECASE):
        hint = f"Ids shift when the layout changes. Select a route by what it is: route from {match[1]} to {match[2]}"
        return Problem(problem.cause, problem.source, hint)
    return problem
