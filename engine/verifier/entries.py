"""What is wrong with a table's entries as they are written: names, repeats, ends, and the conflict list."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator
from functools import partial
from itertools import pairwise

from ..model.errors import Source, suggest
from ..model.stated import StatedConflict, StatedRoute, Topic
from ..model.table import Fallback, Flank, Regime
from ..model.wording import counted, listed
from .case import Case, Row
from .faults import Fault, some
from .phrases import over

_MOST_SUGGESTIONS = 50
_UNCHECKED: dict[Topic, str] = {
    "sections": "sections (those on each path are assumed)",
    "trailing points": "trailing points (those on each path are assumed)",
    "derailers": "derailers on the way",
    "flank points": "flank points",
    "flank signals": "flank signals",
    "flank derailers": "flank derailers",
    "flank sections": "sections clear for flank protection",
    "fallbacks": "fallbacks",
    "overlaps": "overlaps",
    "conflicts": "a conflict list (the rows alone are judged)",
}

Pair = tuple[int, int]


def faults(case: Case) -> Iterator[Fault]:
    yield from _unknown_names(case)
    yield from _repeats(case)
    for route in case.lost:
        if route.start in case.network.signals and route.destination in case.ends | case.network.signals.keys():
            message = f"{route.id} is not connected: no path like it leads from {route.start} to {route.destination}."
            ends = route.start, route.destination
            yield Fault("inconsistent", "no-path", ends, route.id, message, (route.id,), ends, route.source)
    for row in case.rows:
        yield from _against_the_terms(case, row)
    yield from _against_the_possible(case)
    yield from _unchecked(case)


def _unknown_names(case: Case) -> Iterator[Fault]:
    network = case.network
    known: dict[str, Collection[str]] = {
        "signal": network.signals,
        "destination": case.ends | network.signals.keys(),
        "point": network.points,
        "section": set(case.site.sections.names),
        "derailer": network.derailers,
        "route": {route.id for route in case.table.routes},
    }
    hints: dict[tuple[str, str], str] = {}
    for kind, names, subject, route, source in _mentions(case):
        for name in (name for name in names if name not in known[kind]):
            if (kind, name) not in hints:
                hints[kind, name] = suggest(name, known[kind]) if len(hints) < _MOST_SUGGESTIONS else ""
            where = "table" if kind == "route" else "layout"
            message = f"The {where} has no {kind} {name}, which {subject} names. {hints[kind, name]}".strip()
            place = route.cells.get(name) or route.cells.get(f"{kind}s") or route.cells.get(kind) if route else None
            routes = (route.id,) if route else ()
            yield Fault(
                "inconsistent", "unknown-element", (kind, name), subject, message, routes, (name,), place or source
            )


def _mentions(case: Case) -> Iterator[tuple[str, Iterable[str], str, StatedRoute | None, Source | None]]:
    for route in case.table.routes:
        flanks: list[Flank | Fallback] = [route.flank, *route.flank.fallback.values()]
        named = [("signal", [route.start]), ("destination", [route.destination]), ("point", list(route.points))]
        named += [("section", list(route.sections)), ("derailer", list(route.derailers))]
        named += [("point", list(route.flank.passable))]
        for flank in flanks:
            named += [("point", list(flank.points)), ("signal", list(flank.signals))]
            named += [("derailer", list(flank.derailers)), ("section", list(flank.clear))]
        yield from ((kind, names, route.id, route, route.source) for kind, names in named)
    for overlap in case.table.overlaps:
        subject = f"the overlap of {overlap.signal}"
        yield "destination", [overlap.signal], "an overlap", None, overlap.source
        yield "route", overlap.routes, subject, None, overlap.source
        for option in overlap.options:
            source = option.source or overlap.source
            yield "point", [*option.points, *option.flank_points], subject, None, source
            yield "section", [*(option.sections or ()), *option.clear], subject, None, source
            yield "derailer", option.derailers, subject, None, source
    ids = {route.id for route in case.table.routes}
    for conflict in case.table.conflicts:
        if conflict.route not in ids or conflict.other not in ids:
            subject = f"the conflict of {conflict.route} with {conflict.other}"
            yield "route", [conflict.route, conflict.other], subject, None, conflict.source


def _repeats(case: Case) -> Iterator[Fault]:
    repeat = partial(Fault, "inconsistent", "duplicate")
    ids = set[str]()
    for route in case.table.routes:
        if route.id in ids:
            yield repeat(route.id, route.id, f"Two routes are called {route.id}.", (route.id,), (), route.source)
        ids.add(route.id)
    firsts: dict[Hashable, Row] = {}
    for row in case.rows:
        options = {
            str((o.points, o.sections, entry.length))
            for h in row.overlaps.values()
            for entry in h.entries
            for o in entry.options
        }
        first = firsts.setdefault((row.kind, row.route.start, row.route.destination, row.path, frozenset(options)), row)
        if first.id != row.id:
            message = f"{row.id} is the same route as {first.id}."
            yield repeat(first.id, row.id, message, (row.id, first.id), (), row.route.source)
    for overlap in case.overlaps:
        for name, times in Counter(option.id for option in overlap.options.values()).items():
            if times > 1:
                message = f"The overlap of {overlap.signal} has {times} options called {name}."
                yield repeat((overlap.signal, name), name, message, (), (overlap.signal,), overlap.source)


def _against_the_terms(case: Case, row: Row) -> Iterator[Fault]:
    route, terms = row.route, case.terms
    for verb, name, allowed in (("start", route.start, terms.starts), ("end", route.destination, terms.ends)):
        if name not in allowed[row.kind]:
            message = f"{row.id} is a {row.kind} route, and those do not {verb} at {name}."
            yield Fault("inconsistent", "wrong-end", (verb, name), row.id, message, (row.id,), (name,), route.source)
    for track in {span.track for span in row.path.spans} & terms.avoided[row.kind]:
        message = f"{row.id} sends a train over track {track}, which is for shunting only. Remove the route."
        yield Fault("unsafe", "forbidden-route", track, row.id, message, (row.id,), (track,), route.source)
    if passed := _passed(case, row):
        message = f"{row.id} runs past {listed(passed)}. It is judged as one route, with no overlap behind these."
        yield Fault("note", "compound-route", None, row.id, message, (row.id,), tuple(passed), route.source)


def _passed(case: Case, row: Row) -> list[str]:
    """The signals on a route's way at which it might have ended."""
    ends = case.place_of(row.route.start), case.place_of(row.route.destination)
    return [
        post.signal.name
        for span in row.path.spans
        for post in case.network.signals_on(span)
        if post.signal.direction == span.direction and post.signal.name in case.terms.ends[row.kind]
        if case.place_of(post.signal.name) not in ends
    ]


def _against_the_possible(case: Case) -> Iterator[Fault]:
    stated = {case.identity(row): row for row in case.rows}
    dropped = {case.identity_of(*route): statement for route, statement in case.orders["dropped"]}
    for row, statement in ((stated[way], dropped[way]) for way in stated if way in dropped):
        message = f"{row.id} is in the table, but {statement.source} takes it away: {statement.text}"
        yield Fault("unsafe", "forbidden-route", statement, row.id, message, (row.id,), (), row.route.source)
    parts = defaultdict(list)
    for row in case.rows:
        for ends in pairwise([row.route.start, *_passed(case, row), row.route.destination]):
            parts[case.identity_of(row.kind, *ends)].append(row.path.points.items())
    for route in case.terms.possible_routes:
        if route.kind == "shunt" and "shunt routes" in case.table.omits:
            continue
        covered = any(route.points.items() <= points for points in parts[case.identity_of(*route.relation)])
        if route.path.length and not covered and case.identity_of(*route.relation, route.points.items()) not in dropped:
            name = f"{route.start}-{route.destination}{over(route.path)}"
            message = f"The layout offers a {route.kind} route that the table lacks: {name}."
            yield Fault("restrictive", "missing-route", route.kind, name, message, (), (route.start, route.destination))


def _unchecked(case: Case) -> Iterator[Fault]:
    irrelevant = {
        "derailers": not case.network.derailers,
        "flank derailers": not case.network.derailers,
        "fallbacks": not any(row.fallbacks for row in case.rows),
    }
    counts = Counter(topic for row in case.rows for topic in row.omits)
    topics = [
        words + (f" for {counted(counts[topic], 'route')}" if counts[topic] < len(case.rows) else "")
        for topic, words in _UNCHECKED.items()
        if counts[topic] and not irrelevant.get(topic)
    ]
    if topics:
        yield Fault("note", "unchecked", None, "", f"Not checked, as the table does not state them: {some(topics)}.")


class Listing:
    """The conflict list by pairs of route numbers, the lower first. A pair that is listed one way counts as listed."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self.faults: list[Fault] = []
        self.entries: dict[Regime, dict[Pair, StatedConflict]] = {regime: {} for regime in case.regimes}
        self.unless: dict[Regime, dict[Pair, set[Pair]]] = {regime: defaultdict(set) for regime in case.regimes}
        self._answered: set[tuple[Regime, Pair]] = set()
        for conflict in case.table.conflicts:
            row, other = case.by_id.get(conflict.route), case.by_id.get(conflict.other)
            if row and row is other:
                self._report(
                    "self-exclusion", conflict, f"{row.id} is listed as conflicting with itself.", None, row.id
                )
            elif row and other:
                for regime in (conflict.regime,) if conflict.regime else case.regimes:
                    self._take(conflict, row, other, regime)
        if case.table.conflicts_per_route:
            self._one_way()

    def _one_way(self) -> None:
        """Each is told with the route that has the most of them."""
        lists = self.entries.items()
        lone = [
            entry
            for regime, entries in lists
            for pair, entry in entries.items()
            if (regime, pair) not in self._answered
        ]
        counts = Counter(name for entry in lone for name in (entry.route, entry.other))
        for entry in lone:
            message = f"{entry.route} lists {entry.other} as a conflict, but {entry.other} does not list {entry.route}."
            cause = max(entry.route, entry.other, key=counts.__getitem__)
            self._report("one-way-conflict", entry, message, cause, f"{entry.route} with {entry.other}")

    def _take(self, conflict: StatedConflict, row: Row, other: Row, regime: Regime) -> None:
        if regime not in self.entries:
            return
        in_order = row.number < other.number
        pair = (row.number, other.number) if in_order else (other.number, row.number)
        earlier = self.entries[regime].setdefault(pair, conflict)
        if earlier.route != conflict.route:
            self._answered.add((regime, pair))
        elif earlier is not conflict:
            message = f"The conflict of {row.id} with {other.id} is listed twice."
            self._report("duplicate", conflict, message, "conflict", f"{row.id} with {other.id}")
        for names in conflict.unless:
            mine, theirs = (
                self._option(conflict, of, regime, name) for of, name in zip((row, other), names, strict=True)
            )
            if mine is not None and theirs is not None:
                self.unless[regime][pair].add((mine, theirs) if in_order else (theirs, mine))

    def _option(self, conflict: StatedConflict, row: Row, regime: Regime, name: str | None) -> int | None:
        options = row.overlaps[regime].options if regime in row.overlaps else {}
        found = next((n for n, option in options.items() if option.id == name), None) if options or name else 0
        if found is None and "overlaps" not in row.omits:
            message = f"A conflict gives {row.id} the option {name or 'of no overlap'}, which it does not have."
            self._report(
                "unknown-element", conflict, message, ("option", name), f"{conflict.route} with {conflict.other}"
            )
        return 0 if found is None and "overlaps" in row.omits else found

    def _report(self, check: str, conflict: StatedConflict, message: str, cause: Hashable, subject: str) -> None:
        routes = tuple(dict.fromkeys((conflict.route, conflict.other)))
        self.faults.append(Fault("inconsistent", check, cause, subject, message, routes, (), conflict.source))
