"""Finds the path that a row stands for, even where the row is wrong."""

from heapq import heappop, heappush
from itertools import count

from ..model.stated import StatedRoute
from ..survey.network import Passage, Path, Span
from ..survey.site import Site

_WRONG_POINT, _UNLOCKED_POINT, _PASSED_SIGNAL, _UNLISTED_SECTION = 3, 2, 2, 1
_HOPELESS = 150


def path_of(site: Site, route: StatedRoute) -> Path | None:
    """The path from start to destination that disagrees least with the row; None if no path comes near it."""
    locks = {**route.flank.points, **route.points}
    path = site.network.trace(route.start, route.destination, locks)
    if path and all(locks.get(way.node, way.leg) == way.leg for way in path.passages if way.leg):
        return path
    return _nearest(site, route, locks)


def _nearest(site: Site, route: StatedRoute, locks: dict[str, str]) -> Path | None:
    network, sections = site.network, set(route.sections)
    goal = network.signals.get(route.destination)

    def along(span: Span) -> int:
        passed = [p for p in network.signals_on(span) if p.signal.direction == span.direction and p.signal.main]
        unlisted = [name for name, _ in site.sections.along(span) if sections and name not in sections]
        return _PASSED_SIGNAL * len(passed) + _UNLISTED_SECTION * len(unlisted)

    def through(way: Passage) -> int:
        if not way.leg or locks.get(way.node) == way.leg:
            return 0
        return _WRONG_POINT if way.node in locks else _UNLOCKED_POINT

    order, seen = count(), set[Span]()
    queue = [(0, next(order), False, Path((network.ahead_of(route.start),)))]
    while queue:
        cost, _, arrived, path = heappop(queue)
        span = path.spans[-1]
        if arrived:
            return path
        if cost > _HOPELESS or (path.passages and span in seen):
            continue
        seen |= {span} if path.passages else set()
        on_goal = goal and (goal.track, goal.signal.direction) == (span.track, span.direction)
        if goal and on_goal and (span.distance(goal.at) > 0 or path.passages):
            last = span._replace(end=goal.at)
            heappush(queue, (cost + along(last), next(order), True, Path((*path.spans[:-1], last), path.passages)))
            continue
        port, cost = network.arrival(span), cost + along(span)
        if not goal and port.node == route.destination:
            heappush(queue, (cost, next(order), True, path))
        for way in network.passages(port):
            longer = Path((*path.spans, network.after(way)), (*path.passages, way))
            heappush(queue, (cost + through(way), next(order), False, longer))
    return None
