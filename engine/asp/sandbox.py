"""Runs a program that somebody else wrote: in a process of its own, with no scripts, no files and bounded effort."""

import json
import re
import signal
import subprocess
import sys
from contextlib import suppress
from typing import Any

import clingo

MAX_SECONDS = 10
MAX_BYTES = 2**30

_DIRECTIVE = re.compile(r"#\s*(script|include|program)")
_LINE_COMMENT = re.compile(r"^[ \t]*%(?!\*)(?!.*\*%).*", re.MULTILINE)
_UNFIT = re.compile(
    r'"(?:\\.|[^"\\\n])*+"|%\*(?s:.*?)(?:\*%|\Z)|%.*|(?P<letter>[^\0-\x7f])|\b(?P<number>[1-9][0-9]{9,})'
)
_LARGEST = 2**31 - 1
_MESSAGE = re.compile(r"<block>:(\d+):(\d+)\S*: \w+: (.*)", re.DOTALL)
_TOO_BIG = f"the program takes more than the limit of {MAX_SECONDS} s or {MAX_BYTES >> 30} GiB to ground and solve"


class RefusedError(Exception):
    def __init__(self, cause: str, line: int = 0, column: int = 0) -> None:
        super().__init__(cause)
        self.line, self.column = line, column


def run_untrusted(program: str, facts: str, outputs: tuple[tuple[str, int], ...]) -> list[list[Any]]:
    """The atoms with the `outputs` signatures, each as its name and arguments."""
    _inspect(program)
    try:
        task = json.dumps([program, facts, outputs])
        command = [sys.executable, "-P", __file__]
        done = subprocess.run(command, input=task, capture_output=True, text=True, timeout=MAX_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise RefusedError(_TOO_BIG) from None
    if -done.returncode in (signal.SIGFPE, signal.SIGSEGV):
        raise RefusedError("the solver broke down on the program: a term is nested too deeply, or a number overflows")
    if done.returncode:
        raise RefusedError(_TOO_BIG)
    result: tuple[list[list[Any]], str] = json.loads(done.stdout)
    atoms, complaint = result
    if placed := _MESSAGE.match(complaint):
        raise RefusedError(" ".join(placed[3].split()), int(placed[1]), int(placed[2]))
    if complaint:
        raise RefusedError(" ".join(complaint.split()))
    return atoms


def _inspect(program: str) -> None:
    """Refuses what clingo would run, skip or misread without a word."""
    code = _LINE_COMMENT.sub("", program)

    def refusal(cause: str, offset: int) -> RefusedError:
        return RefusedError(cause, code.count("\n", 0, offset) + 1, offset - code.rfind("\n", 0, offset))

    if found := _DIRECTIVE.search(code):
        raise refusal(f"#{found[1]} is not allowed in an included program", found.start())
    for found in _UNFIT.finditer(code):
        if found["letter"]:
            raise refusal(f'{found[0]!r} may only stand between plain quotes (")', found.start())
        if found["number"] and float(found[0]) > _LARGEST:
            raise refusal(f"the number is larger than the limit of {_LARGEST:,}", found.start())


def _solve(program: str, facts: str, outputs: list[tuple[str, int]]) -> tuple[list[list[Any]], str]:
    """The atoms, and a complaint. Even a remark of clingo's counts as one: a misspelt predicate would never fire."""
    messages: list[str] = []
    control = clingo.Control(["2", "--opt-mode=ignore"], logger=lambda _, message: messages.append(message))
    try:
        control.add("base", [], program)
        control.add("base", [], facts)
        control.ground([("base", [])])
    except (RuntimeError, UnicodeError) as error:
        messages.append(str(error))
    if messages:
        return [], messages[0]
    with control.solve(yield_=True) as models:
        answers = [list(model.symbols(atoms=True)) for model in models]
    if len(answers) != 1:
        return [], f"the program must have one answer, but has {'several' if answers else 'none'}"
    wanted = [atom for atom in sorted(answers[0]) if any(atom.match(*signature) for signature in outputs)]
    names = {name for name, _ in outputs}
    for name, arity, _ in control.symbolic_atoms.signatures:
        if name in names and (name, arity) not in map(tuple, outputs):
            return [], f"{name} does not take {arity} arguments"
    return [[atom.name, *map(_plain, atom.arguments)] for atom in wanted], ""


def _plain(symbol: clingo.Symbol) -> int | str:
    if symbol.type == clingo.SymbolType.Number:
        return symbol.number
    return symbol.string if symbol.type == clingo.SymbolType.String else str(symbol)


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):  # not every system can bound memory; the time limit still holds
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MAX_BYTES, MAX_BYTES))
    json.dump(_solve(*json.load(sys.stdin)), sys.stdout)
