"""The shell at a terminal: history, and completion of names and keywords."""

import re
from collections.abc import Iterator
from pathlib import Path

import click
from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from ..formats.syntax import keywords
from ..overrides.catalogue import ATTRIBUTES
from ..overrides.settings import SETTINGS
from ..overrides.statements import GRAMMAR, VERBS, is_remark
from ..report.tabular import sheets
from .shell import QUESTIONS, QUITTING, Shell


class Words(Completer):
    """Offers what fits after the words so far."""

    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterator[Completion]:
        *before, begun = re.split(r"[\s(,]+", document.text_before_cursor.lstrip())
        for word in dict.fromkeys(self._choices([word.lower() for word in before])):
            if word.lower().startswith(begun.lower()):
                yield Completion(word, -len(begun))

    def _choices(self, before: list[str]) -> list[str]:
        session = self._shell.session
        network, sections = session.site.network, list(session.site.sections.names)
        places = [*network.signals, *(name for name, node in network.nodes.items() if node.ports == ("end",))]
        match before:
            case []:
                return sorted({*VERBS, *self._shell.commands, *QUITTING})
            case ["set"]:
                return list(SETTINGS)
            case ["table"]:
                return [sheet.name for sheet in sheets(session.table())]
            case [*_, "point" | "points"]:
                return list(network.points)
            case [*_, "section" | "sections"]:
                return sections
            case [*_, "track" | "tracks"]:
                return [track.name for track in session.layout.tracks]
            case [*_, "from" | "to" | "signal" | "--from" | "--to" | "--overlap"]:
                return places
            case [*_, "--element"]:
                return [*network.points, *network.signals, *network.derailers, *sections]
            case ["why", *_]:
                return [*session.table().by_id, *(route.id for route in session.table().dropped), *QUESTIONS]
        return [*keywords(GRAMMAR), *(name for known in ATTRIBUTES.values() for name in known), *places]


def converse(shell: Shell) -> None:
    prompt: PromptSession[str] = PromptSession(history=_history(), completer=Words(shell), complete_while_typing=False)
    click.echo(f"{shell.session.layout.name}: {len(shell.session.table().routes)} routes. Type help for the commands.")
    while True:
        try:
            line = prompt.prompt("lockwright> ")
            if line.strip().lower() in QUITTING:
                return
            if not is_remark(line):
                shell.run(line)
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _history() -> History:
    file = Path(click.get_app_dir("lockwright")) / "history"
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    except OSError:  # a read-only home is no reason to refuse work
        return InMemoryHistory()
    return FileHistory(file)
