"""Runs the ASP programs that rules files `include`. They can take routes away, keep them apart, and object."""

from ..asp import Word, facts
from ..asp.sandbox import RefusedError, run_untrusted
from ..model.errors import Problem, Source
from ..overrides import Orders
from ..overrides.catalogue import Catalogue
from ..overrides.orders import Order
from ..survey.network import mm
from .basis import Basis
from .memo import Memo

OUTPUTS = (("forbid", 2), ("exclude", 3), ("violation", 1), ("violation", 2))


def with_programs(memo: Memo, basis: Basis, catalogue: Catalogue, orders: Orders) -> Orders:
    """Adds what the programs derive to the orders, or what is wrong with them to their problems."""
    for chapter in orders.rulebook.chapters:
        for statement, file in chapter.programs.items():
            text = file.text()
            try:
                atoms = memo(run_untrusted, text, memo(_vocabulary, basis, catalogue), OUTPUTS)
            except RefusedError as error:
                line = text.split("\n")[error.line - 1 : error.line]
                place = Source(file.name, error.line, error.column, "".join(line))
                orders.problems.append(Problem(str(error), place))
                return orders  # each further one might take as long to refuse
            for predicate, *routes, reason in atoms:
                if any(route not in catalogue.members["route"] for route in routes) or len(set(routes)) < len(routes):
                    cause = f"{predicate} takes the numbers of distinct routes, not {', '.join(map(str, routes))}"
                    orders.problems.append(Problem(cause, Source(file.name)))
                    break
                derived = statement.giving(str(reason))
                name = {"forbid": "forbidden", "exclude": "kept_apart"}.get(str(predicate), "violation")
                orders.given[name].append(Order(tuple(sorted(routes)), derived))
    return orders


def _vocabulary(basis: Basis, catalogue: Catalogue) -> str:
    """The documented input predicates, each declared even if it has no facts."""
    network, ways = basis.network, list(enumerate(basis.ways))
    rows: dict[str, list[tuple[str | int, ...]]] = {
        "route/2": [(n, Word(way.route.kind)) for n, way in ways],
        "starts/2": [(n, way.route.start) for n, way in ways],
        "ends/2": [(n, way.route.destination) for n, way in ways],
        "runs_over/3": [(n, point, Word(leg)) for n, way in ways for point, leg in way.route.points.items()],
        "uses/2": [(n, section) for n, way in ways for section in way.sections],
        "on_track/2": [(n, span.track) for n, way in ways for span in way.route.path.spans],
        "length/2": [(n, way.route.path.length) for n, way in ways],
        "speed/2": [(n, catalogue.speed(way.route)) for n, way in ways],
        "role/2": [(name, Word(role)) for name, post in network.signals.items() for role in post.signal.roles],
        "point/2": [(name, mm(point.diverging)) for name, point in network.points.items()],
        "straight/2": [(name, Word(point.straight)) for name, point in network.points.items() if point.straight],
        "section/2": list(catalogue.section_lengths.items()),
        "section_of/2": [(name, basis.site.sections.of_node[name]) for name in network.points],
        "platform/2": [(item.name, track.name) for track in network.tracks.values() for item in track.platforms],
    }
    return "".join(f"#defined {name}.{facts(name.split('/')[0], found)}" for name, found in rows.items())
