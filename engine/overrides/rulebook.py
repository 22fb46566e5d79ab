"""Rules files with all that they `use`: their statements, which beats which, and the settings that result."""

import os
from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from textwrap import dedent
from typing import Generic, NamedTuple, TypeVar

from ..asp import fact
from ..formats import files
from ..formats.files import File
from ..formats.syntax import unquote
from ..model.errors import InputError, LimitError, Problem, Source, suggest
from .settings import SETTINGS, Value
from .statements import VERBS, Statement, parse_file, subtrees, words

DEFAULT_PROFILE = "mav"
PROFILES = "lockwright.rules.profiles"
MAX_USE_DEPTH = 20
TYPED = "session"
"""What messages call statements that were typed, and so have no file."""

RulesArgument = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")


class Ruling(NamedTuple, Generic[_Value]):
    """What one statement says of one thing. A higher `precision` means that it names the thing more directly."""

    value: _Value
    statement: Statement
    precision: int = 0


@dataclass(frozen=True, eq=False)
class Chapter:
    """One rules file. `used` has the files that it builds on, directly or not."""

    file: File
    statements: tuple[Statement, ...]
    used: tuple["Chapter", ...] = ()
    bundled: bool = False
    programs: dict[Statement, File] = field(default_factory=dict)

    def beats(self, other: "Chapter") -> bool:
        return other in self.used or (other.bundled and not self.bundled)


@dataclass(frozen=True, eq=False)
class Rulebook:
    """Chapters come after those that they use. `unread` are the problems met in reading them."""

    chapters: tuple[Chapter, ...]
    unread: tuple[Problem, ...] = ()

    @cached_property
    def chapter_of(self) -> dict[Statement, Chapter]:
        return {statement: chapter for chapter in self.chapters for statement in chapter.statements}

    @property
    def statements(self) -> Iterator[Statement]:
        return iter(self.chapter_of)

    @cached_property
    def by_source(self) -> dict[str, Statement]:
        return {str(statement.source): statement for statement in self.statements}

    @property
    def files(self) -> list[File]:
        return [file for chapter in self.chapters for file in (chapter.file, *chapter.programs.values())]

    @property
    def settings(self) -> dict[str, Ruling[Value]]:
        return self._settled[0]

    @property
    def problems(self) -> list[Problem]:
        """All that is wrong, as far as can be told without a layout."""
        return [*self.unread, *self._settled[1]]

    def checked(self) -> "Rulebook":
        if self.problems:
            raise InputError.of(in_file_order(self.problems))
        return self

    def beneath(self, chapter: Chapter) -> "Rulebook":
        """The profile against which a chapter's statements are measured."""
        return Rulebook(tuple(other for other in self.chapters if chapter.beats(other)))

    def without(self, statements: Container[Statement]) -> "Rulebook":
        lessened: dict[Chapter, Chapter] = {}
        for chapter in self.chapters:
            lessened[chapter] = replace(
                chapter,
                statements=tuple(statement for statement in chapter.statements if statement not in statements),
                used=tuple(lessened[used] for used in chapter.used),
                programs={
                    statement: file for statement, file in chapter.programs.items() if statement not in statements
                },
            )
        return Rulebook(tuple(lessened.values()))

    def number(self, name: str) -> int:
        value = self.settings[name].value
        assert isinstance(value, int), name
        return value

    def facts(self, *prefixes: str) -> str:
        """`setting(Name, Value)`, or `setting(Name, Place, Value)` for a list, of the names that start so."""
        return "".join(text for name, text in self._setting_facts.items() if name.startswith(prefixes or ""))

    @cached_property
    def _setting_facts(self) -> dict[str, str]:
        return {
            name: "".join(fact("setting", name, *row) for row in rows)
            for name, (value, _, _) in self.settings.items()
            for rows in [enumerate(value, 1) if isinstance(value, tuple) else [(value,)]]
        }

    def strongest(
        self, rulings: dict[_Key, list[Ruling[_Value]]], problems: list[Problem], *, file_first: bool = False
    ) -> dict[_Key, Ruling[_Value]]:
        """The ruling that prevails for each key. Contradictions of equal standing go to `problems`."""
        chosen = {}
        for key, rivals in rulings.items():
            for narrowed in (self._from_top_files, _most_precise)[:: 1 if file_first else -1]:
                rivals = narrowed(rivals)
            chosen[key] = first = rivals[0]
            problems += [_contradiction(first, other) for other in rivals if other.value != first.value]
        return chosen

    def _from_top_files(self, rivals: list[Ruling[_Value]]) -> list[Ruling[_Value]]:
        chapters = {self.chapter_of[rival.statement] for rival in rivals}
        return [rival for rival in rivals if not any(c.beats(self.chapter_of[rival.statement]) for c in chapters)]

    @cached_property
    def _settled(self) -> tuple[dict[str, Ruling[Value]], list[Problem]]:
        rulings: dict[str, list[Ruling[Value]]] = defaultdict(list)
        problems: list[Problem] = []
        for statement in (statement for statement in self.statements if statement.verb == "set"):
            try:
                name, value = setting_of(statement)
            except InputError as error:
                problems += error.problems
                continue
            rulings[name].append(Ruling(value, statement, 1))
            for narrower in (other for other, setting in SETTINGS.items() if setting.general == name):
                rulings[narrower].append(Ruling(value, statement, 0))
        chosen = self.strongest(rulings, problems, file_first=True)
        return {name: chosen[name] for name in SETTINGS}, problems


def setting_of(statement: Statement) -> tuple[str, Value]:
    token = words(statement.body)[0]
    name = token.lower()
    if name not in SETTINGS:
        raise InputError(f"there is no setting {token}", statement.place(token), suggest(name, SETTINGS))
    setting, amounts = SETTINGS[name], [statement.amount(node) for node in subtrees(statement.body)]
    values = tuple(map(setting.type.read, amounts))
    if len(values) > 1 and not setting.several:
        raise InputError(f"{name} takes one value", amounts[1].source)
    for index, amount in enumerate(amounts):
        if values[index] in values[:index]:
            raise InputError(f"{amount} is listed twice", amount.source)
    return name, values if setting.several else values[0]


def in_file_order(problems: Iterable[Problem]) -> list[Problem]:
    return sorted(problems, key=lambda problem: (problem.source.file, problem.source.line) if problem.source else ())


def _most_precise(rivals: list[Ruling[_Value]]) -> list[Ruling[_Value]]:
    best = max(rival.precision for rival in rivals)
    return [rival for rival in rivals if rival.precision == best]


def _contradiction(first: Ruling[_Value], second: Ruling[_Value]) -> Problem:
    other = f"{first.statement.source}: {first.statement.text}"
    return Problem("this contradicts a statement of equal standing", second.statement.source, f"The other is {other}")


def load_rules(rules: RulesArgument = None) -> Rulebook:
    """Reads rules files, `example:NAME`, profiles by name, and statements as text. The result may have `problems`."""
    loader, texts = _Loader(), []
    for given in [rules] if isinstance(rules, str | os.PathLike) else rules or ():
        name = os.fspath(given)
        if isinstance(given, str) and _is_text(given):
            texts.append(dedent(given))
        elif name.replace("-", "").isalnum() and not os.path.isfile(name):  # noqa: PTH113, as it never raises
            loader.take(_profile(name.lower()))
        else:
            loader.open(name)
    return with_text(loader.rulebook(), TYPED, "\n".join(texts)) if texts else loader.rulebook()


def _is_text(given: str) -> bool:
    first, space, _ = given.strip().partition(" ")
    looks_so = not first or "\n" in given or (bool(space) and first.lower() in (*VERBS, "#"))
    return looks_so and not os.path.isfile(given)  # noqa: PTH113


def with_text(rulebook: Rulebook, name: str, text: str) -> Rulebook:
    """The rulebook with one more file, not on disk, that uses all the others."""
    loader = _Loader(rulebook.chapters)
    loader.take(loader.chapter(File(name, text.encode(errors="replace")), Path(), rulebook.chapters))
    return Rulebook(loader.rulebook().chapters, (*rulebook.unread, *loader.problems))


@cache
def _profile(name: str) -> Chapter:
    file = files.bundled(PROFILES, name, ".rules", "rules file or profile")
    statements, problems = parse_file(file, bundled=True)
    assert not problems, problems
    used = [_profile(unquote(words(statement.body)[0])) for statement in statements if statement.verb == "use"]
    return Chapter(file, tuple(statements), _with_their_own(used), bundled=True)


def _with_their_own(used: Iterable[Chapter]) -> tuple[Chapter, ...]:
    return tuple(dict.fromkeys(chapter for direct in used for chapter in (*direct.used, direct)))


class _Loader:
    def __init__(self, known: Iterable[Chapter] = ()) -> None:
        self.problems: list[Problem] = []
        self._chapters = dict.fromkeys([_profile(DEFAULT_PROFILE), *known])
        self._read = {Path(chapter.file.name).resolve(): chapter for chapter in known if not chapter.bundled}
        self._opening: dict[Path, str] = {}

    def rulebook(self) -> Rulebook:
        return Rulebook(tuple(self._chapters), tuple(self.problems))

    def take(self, chapter: Chapter) -> Chapter:
        self._chapters |= dict.fromkeys((*chapter.used, chapter))
        return chapter

    def open(self, name: str) -> Chapter:
        file, path = files.read(name, ".rules"), Path(name).resolve()
        if name.startswith(files.EXAMPLE_PREFIX):
            file = file._replace(name=name)  # a saved session must find it again
        if path in self._opening:
            raise InputError(f"the files use each other in a cycle: {' → '.join([*self._opening.values(), name])}")
        if len(self._opening) >= MAX_USE_DEPTH:
            raise LimitError(f"`use` is nested deeper than the limit of {MAX_USE_DEPTH} files")
        if path not in self._read:
            self._opening[path] = name
            try:
                self._read[path] = self.chapter(file, Path(name).parent)
            finally:
                del self._opening[path]
        return self.take(self._read[path])

    def chapter(self, file: File, folder: Path, implied: Iterable[Chapter] = ()) -> Chapter:
        statements, problems = parse_file(file)
        self.problems += problems
        used, programs = list(implied), {}
        for statement in (statement for statement in statements if statement.verb in ("use", "include")):
            token = words(statement.body)[0]
            name = unquote(token)
            path = name if name.startswith(files.EXAMPLE_PREFIX) else str(folder / name)
            try:
                if statement.verb == "include":
                    programs[statement] = files.read(path, ".lp")
                elif token.type == "QUOTED" or "." in name:
                    used.append(self.open(path))
                else:
                    used.append(self.take(_profile(name.lower())))
            except InputError as error:
                self.problems += [_placed(problem, statement.place(token)) for problem in error.problems]
        return Chapter(file, tuple(statements), _with_their_own(used), programs=programs)


def _placed(problem: Problem, source: Source) -> Problem:
    if problem.source and problem.source.line:
        return problem
    return Problem(f"{problem.source}: {problem.cause}" if problem.source else problem.cause, source, problem.help)
