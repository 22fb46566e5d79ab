"""A table's routes as a whole: those given twice, those that the rules do not allow, and what is left out."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from functools import partial
from itertools import pairwise

from ..model.stated import Topic
from ..model.wording import counted, listed, some
from .case import Case, Row
from .faults import Fault, of_routes
from .phrases import over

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


def faults(case: Case) -> Iterator[Fault]:
    yield from _repeats(case)
    for row in case.rows:
        yield from _against_the_terms(case, row)
    yield from _against_the_possible(case)
    yield from _unchecked(case)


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
            message = f"{row.name} is the same route as {first.name}."
            yield repeat(first.id, row.name, message, (row.id, first.id), (), row.route.source)
    for overlap in case.overlaps:
        for name, times in Counter(option.id for option in overlap.options.values()).items():
            if times > 1:
                message = f"The overlap of {overlap.signal} has {times} options called {name}."
                yield repeat((overlap.signal, name), name, message, (), (overlap.signal,), overlap.source)


def _against_the_terms(case: Case, row: Row) -> Iterator[Fault]:
    route, terms = row.route, case.terms
    may_start = route.start in terms.starts[row.kind]
    may_end = route.destination in terms.ends[row.kind] or route.destination in terms.optional_ends[row.kind]
    for verb, name, allowed in (("start", route.start, may_start), ("end", route.destination, may_end)):
        if not allowed:
            message = f"{row.name} is a {row.kind} route, and those do not {verb} at {name}."
            if (verb, row.kind) == ("end", "train") and name in terms.ends["shunt"]:
                message += f" If that is meant, say so in a rules file: signal {name} is a destination for train"
            yield of_routes("inconsistent", "wrong-end", (verb, name), message, (row.id,), (name,), route.source)
    for track in {span.track for span in row.path.spans} & terms.avoided[row.kind]:
        message = f"{row.name} sends a train over track {track}, which is for shunting only. Remove the route."
        yield of_routes("unsafe", "forbidden-route", track, message, (row.id,), (track,), route.source)
    if passed := _passed(case, row):
        message = f"{row.name} runs past {listed(passed)}. It is judged as one route, with no overlap behind these."
        yield of_routes("note", "compound-route", None, message, (row.id,), tuple(passed), route.source)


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
        message = f"{row.name} is in the table, but {statement.source} takes it away: {statement.text}"
        yield of_routes("unsafe", "forbidden-route", statement, message, (row.id,), (), row.route.source)
    parts = defaultdict(list)
    for row in case.rows:
        for ends in pairwise([row.route.start, *_passed(case, row), row.route.destination]):
            parts[row.kind, *map(case.place_of, ends)].append(row.path.points.items())
    for route in case.terms.possible_routes:
        if route.kind == "shunt" and "shunt routes" in case.table.omits:
            continue
        alike = parts[route.kind, case.place_of(route.start), case.place_of(route.destination)]
        covered = any(route.points.items() <= points for points in alike)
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
        yield Fault("note", "unchecked", None, "", f"Not checked, as the table does not state them: {listed(topics)}.")
    if names := case.table.left_out:
        message = f"Not checked, as the reader had to leave out {counted(len(names), 'route')}: {some(names)}."
        yield Fault("note", "unchecked", "routes", "", message, names)
