"""The commands of `lockwright shell`. Any other line is a statement of the rules language."""

import shlex
from collections.abc import Callable

import click

from ..model.errors import Error, InputError
from ..overrides.statements import chunks
from ..report import explanation, findings, settings, table_text
from ..session import Session
from . import options

HELP = """\
Type a statement of the rules language, such as: forbid route from A to V2
  why ROUTE [ROUTE]          why ROUTE --element NAME
  why --from A --to B        why --overlap SIGNAL
  table [NAME]               the tables, or one of them
  check                      faults, and checks that fail
  rules                      the statements so far
  settings                   the settings in force
  undo                       take back the last statement
  save FILE                  write the statements as a rules file
  quit
"""
QUESTIONS = {"--element": "element", "--from": "start", "--to": "destination", "--overlap": "overlap"}
QUITTING = ("quit", "exit")


class Shell:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.commands: dict[str, Callable[[list[str]], str]] = {
            "why": self._why,
            "table": lambda words: table_text.as_text(session.table(), " ".join(words) or None),
            "check": lambda _: findings.as_text(session.check()),
            "rules": lambda _: f"{session.text or '# No statements yet.'}\n",
            "settings": lambda _: settings.as_text(session.rulebook),
            "undo": lambda _: f"Undone: {session.undo()}.\n",
            "save": self._save,
            "help": lambda _: HELP,
        }

    def run(self, line: str) -> bool:
        """Answers one line, and says whether it was good. A bad one changes nothing."""
        try:
            options.emit(self._answer(line), None)
        except Error as error:
            click.echo(f"error: {error}", err=True)
            return False
        return True

    def run_script(self, text: str) -> int:
        """Goes on after a bad line, as at the prompt. The result is the exit code."""
        good = True
        for _, line in chunks(text):
            if line.strip().lower() in QUITTING:
                break
            good &= self.run(line)
        return options.BAD_INPUT if not good else options.FINDING if self.session.failures else 0

    def _answer(self, line: str) -> str:
        verb, _, rest = " ".join(line.split()).partition(" ")
        verb = verb.lower()
        # `check` alone is the command; with a title it is the statement.
        if verb in self.commands and not (verb == "check" and rest and not rest.startswith("#")):
            return self.commands[verb](_words(rest))
        known = self.session.failures
        summary = str(self.session.add(line))
        fresh = [finding for finding in self.session.failures if finding not in known]
        return f"{summary[0].upper()}{summary[1:]}.\n{findings.as_text(fresh) if fresh else ''}"

    def _why(self, words: list[str]) -> str:
        routes, question, rest = [], {}, iter(words)
        for word in rest:
            key = QUESTIONS.get(word) or QUESTIONS.get(f"--{word}")
            if key:
                question[key] = next(rest, None)
            else:
                routes.append(word)
        return explanation.as_text(self.session.why(*routes, **question))

    def _save(self, words: list[str]) -> str:
        if len(words) != 1:
            raise InputError("save takes the name of one file")
        self.session.save(words[0])
        return f"Saved {words[0]}.\n"


def _words(text: str) -> list[str]:
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.quotes = True, "", '"'  # backslashes and primes occur in names
    try:
        return list(lexer)
    except ValueError:
        raise InputError("the quotation is never closed") from None
