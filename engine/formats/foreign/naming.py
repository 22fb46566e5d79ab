"""Gives each element of a foreign file a name of its own: the file's name where that is unique, or else its id."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

LONGEST_NAME = 100


class Names:
    """Elements go by a tag until the whole file is read. An element's tag is its id, unless that is used twice."""

    def __init__(self) -> None:
        self.given: dict[str, str] = {}
        self.ambiguous: set[str] = set()
        self._wishes: dict[str, list[str]] = {}
        self._uses: Counter[str] = Counter()
        self._numbered: Counter[str] = Counter()
        self._taken: dict[str, set[str]] = defaultdict(set)

    def tag(self, id: str, *wishes: str | None) -> str:
        """`wishes` are names in order of preference."""
        id = id or "unnamed"
        self._uses[id] += 1
        tag = id if self._uses[id] == 1 else f"{id}\0{self._uses[id]}"
        self._wishes[tag] = [*filter(None, (plain(wish or "") for wish in wishes)), plain(id) or "unnamed"]
        return tag

    def short(self, tag: str) -> str:
        """What to call an element before names are settled."""
        return min(self._wishes[tag][-1], self._wishes[tag][0], key=len)

    def settle(self, tags: Iterable[str], spaces: Sequence[str], quietly: bool = False) -> None:
        """Names elements of one kind, so that no name occurs twice in any of the name spaces."""
        waiting = [tag for tag in dict.fromkeys(tags) if tag not in self.given]
        wanted = Counter(wish for tag in waiting for wish in set(self._wishes[tag]))
        for tag in waiting:
            first, *_ = wishes = self._wishes[tag]
            unique = (wish for wish in wishes if wanted[wish] == 1 and self._is_free(wish, spaces))
            self.given[tag] = self.reserve(next(unique, wishes[-1]), spaces)
            if self.given[tag] != first and not quietly:
                self.ambiguous.add(first)

    def reserve(self, wish: str, spaces: Sequence[str]) -> str:
        """The name, numbered if it is taken."""
        name = wish
        while not self._is_free(name, spaces):
            self._numbered[wish] += 1
            name = f"{wish}~{self._numbered[wish] + 1}"
        for space in spaces:
            self._taken[space].add(name)
        return name

    def _is_free(self, name: str, spaces: Sequence[str]) -> bool:
        return not any(name in self._taken[space] for space in spaces)


def plain(name: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in name[: LONGEST_NAME * 4])
    return " ".join(unicodedata.normalize("NFC", printable).split())[:LONGEST_NAME].strip()
