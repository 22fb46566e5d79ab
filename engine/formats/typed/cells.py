"""What engineers type into a cell: names, lists and the positions of points."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from ...model.errors import InputError, Source
from ...model.layout import Border, Buffer, Layout
from ...survey.network import Network
from ...survey.sections import Sections

ElementKind = Literal["point", "section", "signal", "derailer", "end"]

_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_NOTHING = {"", "-", "--", "none", "n/a", "nil", "."}
_MEANINGS = {
    "left": "left l lh links bal",
    "right": "right rh rechts jobb",
    "normal": "normal n + plus straight egyenes",
    "reverse": "reverse reversed rev - minus diverging kitérő",
    "r": "r",
}
_MEANING_OF = {word: meaning for meaning, words in _MEANINGS.items() for word in words.split()}
_POSITION = "|".join(map(re.escape, sorted(_MEANING_OF, key=lambda word: -len(word))))
_NAME_FIRST = re.compile(rf"(?P<name>.+?)[\s:=/(\[]*(?P<word>{_POSITION})[)\]]?", re.IGNORECASE)
_SIGN_FIRST = re.compile(r"(?P<word>[+-])\s*(?P<name>.+)")
_QUOTED = r'"(?:""|[^"])*"'
_ITEM = re.compile(rf"(?:{_QUOTED}|[^,;\n])+")
_WORD = re.compile(rf"(?:{_QUOTED}|\S)+")
_NOUN = re.compile(r"(point|points|switch|section|signal|derailer)\s+(.+)", re.IGNORECASE)
_KIND_OF_NOUN = {"points": "point", "switch": "point"}
_BETWEEN_ENDS = re.compile(r"\s*(?:->|=>|[-→>/_]|\sto\s)\s*")
_ROUTE_SUFFIX = re.compile(r"(\.\d+)?(:shunt)?$")
_LONGEST_ITEM = 200


class Lock(NamedTuple):
    """A point and its position as typed; `meaning` is a key of `_MEANINGS`."""

    point: str
    meaning: str
    source: Source


def is_nothing(cell: str) -> bool:
    return cell.translate(_DASHES).casefold() in _NOTHING


def meaning_of(word: str) -> str | None:
    return _MEANING_OF.get(word.translate(_DASHES).casefold())


def items(cell: str) -> list[str]:
    return [] if is_nothing(cell) else [item for found in _ITEM.findall(cell) if (item := found.strip())]


def words(item: str) -> list[str]:
    return _WORD.findall(item)


def unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, name) else name


def loosely(name: str) -> str:
    """What is left of a name when letter case, the kind of dash and leading zeros do not count."""
    return re.sub(r"^0+(?=\d+$)", "", name.translate(_DASHES).casefold())


class Spellings:
    """Finds a name as it is spelt, or else the only one that is spelt loosely like it."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._loose: dict[str, list[str]] = defaultdict(list)
        for name in self._exact:
            self._loose[loosely(name)].append(name)

    def find(self, typed: str) -> str | None:
        if typed in self._exact:
            return typed
        near = self._loose.get(loosely(unquoted(typed)), [])
        return unquoted(typed) if unquoted(typed) in self._exact else near[0] if len(near) == 1 else None

    def spelt(self, typed: str) -> str:
        """An unknown name is kept, for the verifier to report."""
        return self.find(typed) or unquoted(typed)

    def listed(self, cell: str) -> tuple[str, ...]:
        """Blanks part two names only where the whole is no name."""
        found = ([item] if self.find(item) else words(item) for item in items(cell))
        return tuple(self.spelt(name) for names in found for name in names)


class Names:
    """The elements of a layout."""

    def __init__(self, layout: Layout) -> None:
        self.network = network = Network(layout)
        ends = [name for name, node in network.nodes.items() if isinstance(node, Border | Buffer)]
        self.of: dict[ElementKind, Spellings] = {
            "point": Spellings(network.points),
            "section": Spellings(Sections(network).names),
            "signal": Spellings(network.signals),
            "derailer": Spellings(network.derailers),
            "end": Spellings([*network.signals, *ends]),
        }

    def kinds_of(self, typed: str) -> dict[ElementKind, str]:
        """What `3` or `point 3` may name."""
        found: dict[ElementKind, str] = {
            kind: name for kind, names in self.of.items() if kind != "end" and (name := names.find(typed))
        }
        if not found and (parts := _NOUN.fullmatch(typed)):
            noun = _KIND_OF_NOUN.get(parts[1].lower(), parts[1].lower())
            return {kind: names.spelt(parts[2]) for kind, names in self.of.items() if kind == noun}
        return found

    def ends_of(self, route: str) -> tuple[str, str] | None:
        """The start and the destination in a name such as `A-V1` or `A → V1`."""
        for name in dict.fromkeys((route, _ROUTE_SUFFIX.sub("", route, 1))) if len(route) < _LONGEST_ITEM else ():
            for gap in _BETWEEN_ENDS.finditer(name.translate(_DASHES)):
                start, end = self.of["signal"].find(name[: gap.start()]), self.of["end"].find(name[gap.end() :])
                if start and end:
                    return start, end
        return None

    def lock(self, item: str, source: Source) -> Lock | None:
        """`3 left`, `3L`, `3+` or `+3`. Brackets around it, which mark a flank lock, may stay."""
        item = item[1:-1].strip() if item[0] + item[-1] in ("()", "[]") else item
        if len(item) > _LONGEST_ITEM or self.of["point"].find(item):
            return None
        readings = [
            (parts["name"], meaning)
            for pattern in (_NAME_FIRST, _SIGN_FIRST)
            if (parts := pattern.fullmatch(item) or pattern.fullmatch(item.translate(_DASHES)))
            and (meaning := meaning_of(parts["word"]))
        ]
        known = [(found["point"], meaning) for name, meaning in readings if "point" in (found := self.kinds_of(name))]
        unknown = [(unquoted(name), meaning) for name, meaning in readings if len(words(name)) == 1]
        return next((Lock(name, meaning, source) for name, meaning in known + unknown), None)

    def locks(self, cell: str, source: Source) -> Iterator[Lock]:
        for item in items(cell):
            rest = [item] if self.lock(item, source) else words(item)
            while rest:
                taken = 2 if len(rest) > 1 and meaning_of(rest[1].strip("()[]")) else 1
                if not (lock := self.lock(" ".join(rest[:taken]), source)):
                    cause = f"{item[:40]!r} is not a point with its position"
                    raise InputError(cause, source, "Write it as `3 left`, `3L`, `3N` or `3+`.")
                yield lock
                del rest[:taken]


class Notation:
    """Turns typed positions into legs. `R` is right beside `L`, and reverse beside `N`; normal is the straight leg."""

    def __init__(self, network: Network, locks: Iterable[Lock]) -> None:
        self._points = network.points
        used = {lock.meaning for lock in locks}
        by_side, by_setting = "left" in used, "normal" in used
        self._r = None if by_side == by_setting else "right" if by_side else "reverse"
        self.assumes_normal_is_straight = bool(used & {"normal", "reverse"})

    def leg(self, lock: Lock) -> str:
        meaning = self._r or "r" if lock.meaning == "r" else lock.meaning
        if meaning in ("left", "right"):
            return meaning
        if lock.point not in self._points:
            return "right"  # the verifier reports the unknown point, whatever its position
        straight = self._points[lock.point].straight
        if meaning == "r" and straight != "left":
            cause = f"R at point {lock.point} may mean right or reverse, and the rest of the table does not tell which"
            raise InputError(cause, lock.source, "Write `right` or `reverse`.")
        if straight is None:
            cause = f"point {lock.point} has no straight leg, so its {meaning} position is unknown"
            raise InputError(cause, lock.source, "Write `left` or `right`.")
        return straight if meaning == "normal" else "right" if straight == "left" else "left"
