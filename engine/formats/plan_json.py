"""Reads the JSON of `plan`. Keys that it does not know are skipped, and most that it knows may be missing."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

from ..model.errors import InputError, Source
from ..model.findings import SEVERITIES, Finding
from ..model.layout import LEGS
from ..model.stated import StatedConflict, StatedOption, StatedOverlap, StatedRoute, StatedTable, Topic
from ..model.table import (
    KINDS,
    REGIMES,
    Compound,
    Conflict,
    Dropped,
    Fallback,
    Flank,
    Kind,
    Option,
    Overlap,
    Reason,
    Regime,
    Relaxation,
    Route,
    Row,
    Swing,
    Table,
    Trough,
)
from ..model.wording import counted, listed, tidy
from . import json_file
from .files import File
from .syntax import MAX_NUMBER

FORMAT = 1

_Word = TypeVar("_Word", bound=str)
_Value = TypeVar("_Value")
_ROUTE_KEYS: dict[Topic, str] = {"sections": "sections", "derailers": "derailers"}
_FLANK_KEYS: dict[Topic, str] = {
    "flank points": "points",
    "flank signals": "signals",
    "flank derailers": "derailers",
    "flank sections": "clear",
    "fallbacks": "fallback",
}


class _Node:
    """A JSON value and its place, such as `routes[3].flank`. A missing value reads as an empty one."""

    __slots__ = ("path", "value")

    def __init__(self, value: Any, path: str) -> None:
        self.value, self.path = value, path

    def __bool__(self) -> bool:
        return self.value is not None

    def __getitem__(self, key: str) -> "_Node":
        return _Node(self._as(dict, "an object", {}).get(key), f"{self.path}.{key}")

    def __iter__(self) -> Iterator["_Node"]:
        return (_Node(item, f"{self.path}[{index}]") for index, item in enumerate(self._as(list, "a list", [])))

    @property
    def source(self) -> Source:
        return Source(self.path.replace("\0.", ", ").rstrip("\0"))

    def refused(self, expected: str) -> InputError:
        found = "nothing" if self.value is None else json.dumps(self.value, ensure_ascii=False)[:40]
        return InputError(f"expected {expected}, but found {found}", self.source)

    def each(self, read: Callable[["_Node"], _Value]) -> dict[str, _Value]:
        return {key: read(self[key]) for key in self._as(dict, "an object", {})}

    def name(self, default: str | None = None) -> str:
        return str(self.value) if type(self.value) is int else str(self._as(str, "a name", default))

    def names(self) -> tuple[str, ...]:
        if type(self.value) is list and all(type(item) is str for item in self.value):
            return tuple(self.value)
        return tuple(item.name() for item in self)

    def word(self, choices: tuple[_Word, ...], default: _Word | None = None) -> _Word:
        typed = self.value.strip().lower() if isinstance(self.value, str) else default if not self else None
        if found := next((choice for choice in choices if choice == typed), None):
            return found
        raise self.refused(listed(choices, "or"))

    def positions(self) -> dict[str, str]:
        return self.each(lambda leg: leg.word(LEGS))

    def number(self) -> Any:
        value = 0 if self.value is None else self.value
        if isinstance(value, str) and re.fullmatch(r"[0-9]{1,6}(\.[0-9]+)?", value):
            value = tidy(float(value))
        if type(value) not in (int, float) or not 0 <= value <= MAX_NUMBER:
            raise self.refused(f"a number from 0 to {MAX_NUMBER:,}")
        return value

    def _as(self, wanted: type, noun: str, default: Any) -> Any:
        value = default if self.value is None else self.value
        if not isinstance(value, wanted):
            raise self.refused(noun)
        return value


def is_plan(file: File) -> bool:
    """For a file that is JSON. RailJSON has routes too, but also track sections."""
    ascii_text = file.data.replace(b"\0", b"")
    return b'"routes"' in ascii_text and b'"track_sections"' not in ascii_text


def read_table(file: File) -> Table:
    root = _parsed(file)
    routes = tuple(_route(node) for node in root["routes"])
    if repeated := [name for name, times in Counter(route.id for route in routes).items() if times > 1]:
        raise InputError(f"two routes are called {repeated[0]}", root["routes"].source)
    return Table(
        root["station"].name(""),
        root["sections"].names(),
        routes,
        tuple(_overlap(node, regime) for node in root["overlaps"] for regime in _regimes_of(node)),
        {regime: tuple(map(_conflict, nodes)) for regime, nodes in _conflict_lists(root).items()},
        tuple(map(_compound, root["compounds"])),
        tuple(map(_trough, root["troughs"])),
        tuple(map(_trough, root["shunt_troughs"])),
        _buttons(root),
        _supplements(root),
        tuple(map(_dropped, root["dropped"])),
        tuple(Relaxation(*_statement(node)) for node in root["relaxations"]),
        root["warnings"].names(),
        tuple(map(_finding, root["findings"])),
    )


def read_stated(file: File) -> StatedTable:
    """What no route has a key for counts as not stated. What only some routes lack, they leave out."""
    root = _parsed(file)
    nodes = list(root["routes"])
    omits = {topic for topic, key in _ROUTE_KEYS.items() if not any(node[key] for node in nodes)}
    omits |= {topic for topic, key in _FLANK_KEYS.items() if not any(node["flank"][key] for node in nodes)}
    whole: tuple[Topic, ...] = ("overlaps", "conflicts")
    omits |= {topic for topic in whole if not root[topic]}
    lists = _conflict_lists(root)
    overlaps = tuple(map(_stated_overlap, root["overlaps"]))
    conflicts = tuple(
        StatedConflict(*_pair(node), regime, _unless(node), node.source) for regime in lists for node in lists[regime]
    )
    regimes = tuple(regime for regime in REGIMES if regime in (lists or {entry.regime for entry in overlaps}))
    notes = []
    if relaxations := list(root["relaxations"]):
        notes.append(f"The plan has {counted(len(relaxations), 'relaxation')}, which count only if --rules gives them.")
    routes = tuple(map(_stated_route, nodes))
    return StatedTable(routes, overlaps, conflicts, False, regimes, frozenset(omits), tuple(notes), file.name)


def _parsed(file: File) -> _Node:
    root = _Node(json_file.parse(json_file.checked_text(file), file.name), f"{file.name}\0")
    if root["format"].value not in (None, FORMAT, str(FORMAT)):
        raise root["format"].refused(f"format {FORMAT}")
    if not root["routes"]:
        raise root["routes"].refused("a list of routes")
    return root


def _route(node: _Node) -> Route:
    start, destination, flank = node["start"].name(), node["destination"].name(), node["flank"]
    name = node["id"].name("")
    implied: Kind = "shunt" if name.endswith(":shunt") else "train"
    kind = node["kind"].word(KINDS, implied)
    rank = node["rank"].number()
    return Route(
        name or f"{start}-{destination}" + f".{rank + 1}" * (rank > 0) + ":shunt" * (kind == "shunt"),
        kind,
        start,
        destination,
        rank,
        node["level"].number(),
        node["via"].names(),
        node["points"].positions(),
        node["sections"].names(),
        node["derailers"].names(),
        node["speed"].number(),
        node["length"].number(),
        Flank(
            flank["points"].positions(),
            flank["passable"].names(),
            flank["fallback"].each(_fallback),
            *(flank[key].names() for key in ("signals", "derailers", "clear", "passed_on", "open")),
        ),
    )


def _fallback(node: _Node) -> Fallback:
    return Fallback(node["points"].positions(), *(node[key].names() for key in ("signals", "derailers", "clear")))


def _stated_route(node: _Node) -> StatedRoute:
    route = _route(node)
    kind = route.kind if node["kind"] or route.kind == "shunt" else None
    locking = route.points, route.sections, route.derailers, route.flank
    default = route.default if node["rank"] else None
    return StatedRoute(route.id, route.start, route.destination, kind, *locking, default, source=node.source)


def _regimes_of(overlap: _Node) -> tuple[Regime, ...]:
    return (overlap["regime"].word(REGIMES),) if overlap["regime"] else REGIMES


def _overlap(node: _Node, regime: Regime) -> Overlap:
    signal = node["signal"].name()
    options = (
        Option(
            option["id"].name(f"{signal}/{number}"),
            option["points"].positions(),
            option["flank_points"].positions(),
            *(option[key].names() for key in ("derailers", "sections", "clear")),
        )
        for number, option in enumerate(node["options"], 1)
    )
    return Overlap(
        signal,
        node["kind"].word(KINDS, "train"),
        regime,
        node["length"].number(),
        tuple(options),
        node["type"].name("per_overrun"),
        node["release"].number(),
        node["proven"].value is not False,
        tuple(Swing(swing["old"].name(), swing["new"].name(), swing["throw"].positions()) for swing in node["swings"]),
    )


def _stated_overlap(node: _Node) -> StatedOverlap:
    overlap = _overlap(node, _regimes_of(node)[0])
    options = tuple(
        StatedOption(
            option.id, option.points, option.flank_points, option.derailers, option.sections, option.clear, at.source
        )
        for option, at in zip(overlap.options, node["options"], strict=True)
    )
    stated = StatedOverlap(overlap.signal, options, overlap.length, overlap.kind, overlap.regime, source=node.source)
    missing: dict[str, Any] = {key: None for key in ("length", "kind", "regime") if not node[key]}
    return replace(stated, **missing)


def _conflict_lists(root: _Node) -> dict[Regime, _Node]:
    return {_Node(key, nodes.path).word(REGIMES): nodes for key, nodes in root["conflicts"].each(lambda n: n).items()}


def _pair(conflict: _Node) -> tuple[str, str]:
    routes = conflict["routes"].names()
    if len(routes) != 2:
        raise conflict["routes"].refused("two routes")
    return routes[0], routes[1]


def _unless(conflict: _Node) -> tuple[tuple[str | None, str | None], ...]:
    pairs = []
    for node in conflict["unless"] if conflict.value.get("unless") else ():
        options = [option.name() if option else None for option in node]
        if len(options) != 2:
            raise node.refused("two options")
        pairs.append((options[0], options[1]))
    return tuple(pairs)


def _conflict(node: _Node) -> Conflict:
    reasons = tuple(Reason(reason["rule"].name(), reason["elements"].names()) for reason in node["reasons"])
    return Conflict(_pair(node), node["type"].word(("simple", "special"), "special"), reasons, _unless(node))


def _compound(node: _Node) -> Compound:
    ends = node["start"].name(), node["destination"].name(), node["kind"].word(KINDS, "train")
    return Compound(
        *ends, node["level"].number(), node["rank"].number(), node["routes"].names(), node["type"].name("default")
    )


def _trough(node: _Node) -> Trough:
    return Trough(node["return"].name(), node["fork"].name(), node["barred"].word(LEGS), node["criterion"].name(""))


def _buttons(root: _Node) -> Mapping[str, tuple[str, ...]]:
    return {name: root["button_tracks"][name].names() for name in root["buttons"].names()}


def _supplements(root: _Node) -> dict[str, tuple[Row, ...]]:
    """Every further key that holds a list of objects."""
    known = {field.name for field in fields(Table)}
    return {
        key: tuple(row.each(_cell) for row in root[key])
        for key, rows in root.value.items()
        if key not in known and isinstance(rows, list) and all(isinstance(row, dict) for row in rows)
    }


def _cell(node: _Node) -> object:
    return tuple(node.value) if isinstance(node.value, list) else node.value


def _statement(node: _Node) -> tuple[str, str, str]:
    return node["statement"].name(""), node["source"].name(""), node["reason"].name("")


def _dropped(node: _Node) -> Dropped:
    route = _route(node)
    return Dropped(route.id, route.kind, route.start, route.destination, route.points, *_statement(node))


def _finding(node: _Node) -> Finding:
    words = node["check"].name(), node["message"].name()
    source = Source(place) if (place := node["source"].name("")) else None
    return Finding(node["severity"].word(SEVERITIES), *words, node["routes"].names(), node["elements"].names(), source)
