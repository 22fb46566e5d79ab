"""Chooses the options of one group of overlaps, and finds what they exclude."""

import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import permutations
from typing import NamedTuple

from ..asp import Atoms, Program, Word, fact, facts
from ..model.table import Option, Overlap, Swing
from ..model.wording import in_order, natural
from ..survey.network import metres
from .basis import Basis
from .exclusions import Exclusions, Pair
from .facts import grouped
from .lengths import Demand
from .overruns import Tree

ANALYSIS = ("terms", "pairs", "contact", "overrun", "encounter")
PROGRAMS = (*ANALYSIS, "overlap")
CONFLICT_PROGRAMS = ("overlap_conflict",)
PURE_TYPES = ("route", "distance")
SOLVER_OPTIONS = ("--opt-strategy=usc",)

Destination = tuple[Demand, Tree]


class Party(NamedTuple):
    """A route that a group's overlaps may concern: its facts, and its own overlap."""

    route: int
    locks: str
    passable: str
    footprint: frozenset[str]
    destination: Destination | None


class Group(NamedTuple):
    """Overlaps that can meet, and the routes around them. `required` pairs count even if nothing relates them."""

    basis: Basis
    local: tuple[Destination, ...]
    parties: tuple[Party, ...]
    exclusions: tuple[tuple[int, Exclusions], ...]
    required: tuple[Pair, ...]
    orders: str

    def facts(self) -> str:
        independent = list(self._independent())
        involved = {route for pair in independent for route in pair}
        parties = [party for party in self.parties if party.route in involved or party.destination in self.local]
        text = [self.orders, fact("in_regime", Word(self.local[0][0].regime)), facts("required", self.required)]
        for demand, tree in dict.fromkeys([*self.local, *filter(None, (party.destination for party in parties))]):
            text += [tree.facts, fact("type", tree.root, demand.type), fact("limit", tree.root, demand.limit)]
        for route, locks, passable, _, destination in parties:
            text += [locks, passable, self.basis.ways[route].geometry if route in involved else ""]
            text.append(fact("overlap_of", route, destination[1].root) if destination else "")
        branches = [branch for _, tree in self.local for branch in tree.branches]
        elements = in_order(element for _, tree in self.local for element in tree.order)
        text += [facts("number", ((name, n) for n, name in enumerate(names))) for names in (branches, elements)]
        text += [facts("local", ((tree.root,) for _, tree in self.local)), facts("independent", independent)]
        return "".join(text)

    def _independent(self) -> Iterator[Pair]:
        """Of the pairs that no lock or section keeps apart, those that an overlap could affect."""
        cell_of, exclusions, reach = self.basis.cell_of, dict(self.exclusions), self._reach()
        for destination, elements in reach.items():
            meeting = {other for other, theirs in reach.items() if not elements.isdisjoint(theirs)}
            near = [p.route for p in self.parties if p.destination in meeting or not elements.isdisjoint(p.footprint)]
            for route in (party.route for party in self.parties if party.destination == destination):
                for other in dict.fromkeys([*near, *(sum(pair) - route for pair in self.required if route in pair)]):
                    pair = (route, other) if route < other else (other, route)
                    if route != other and pair not in exclusions[cell_of[pair[0]]].firm:
                        yield route, other

    def _reach(self) -> dict[Destination, set[str]]:
        """What each overlap could claim or lock: its own elements, and the facing points of those that it meets."""
        return {
            (demand, tree): set(tree.order).union(
                *(other.facing for _, other in self.local if not tree.order.keys().isdisjoint(other.order))
            )
            for demand, tree in self.local
        }


class Obstacle(NamedTuple):
    """What keeps a pair apart while its routes have these options; None stands for any."""

    first: str | None
    second: str | None
    element: str


@dataclass(frozen=True, eq=False)
class Choice:
    """`facts` state the options, and `branches` locate them.

    `obstacles` are by the cell of a pair's lower route. `never` has the pairs that each pure type would forbid.
    """

    overlaps: dict[Demand, Overlap]
    branches: dict[str, str]
    facts: str
    atoms: Atoms
    usable: dict[int, tuple[str, ...]] = field(default_factory=dict)
    obstacles: dict[int, dict[Pair, list[Obstacle]]] = field(default_factory=dict)
    never: dict[str, set[Pair]] = field(default_factory=dict)


def choose(group: Group, swinging: bool, deadline: float | None) -> Choice:
    text, atoms, proven = group.facts(), None, False
    if deadline is None or time.monotonic() < deadline:
        program = Program(PROGRAMS, text, options=SOLVER_OPTIONS)
        atoms, proven = program.optimise(deadline)
    if atoms is None or not proven:
        hurried = Program(PROGRAMS, text + "hurry.", options=SOLVER_OPTIONS) if atoms is None else program
        program, atoms = hurried, atoms or hurried.answer()
        proven = not any(demand.type == "optimised" for demand, _ in group.local) and not atoms["limited"]
    choice = _read(group, atoms, swinging, proven)
    program.extend((*CONFLICT_PROGRAMS, "tables/gain"), choice.facts)
    atoms = program.answer()
    _add_obstacles(group, choice, atoms)
    for pure in PURE_TYPES:
        choice.never[pure] = {(min(pair), max(pair)) for pair in atoms[f"never_by_{pure}"]}
    return choice


def _read(group: Group, atoms: Atoms, swinging: bool, proven: bool) -> Choice:
    chosen, claims, locks, turns = (grouped(atoms[name]) for name in ("option", "claims", "lock", "turns"))
    covered, clear = grouped((branch, run) for run, branch in atoms["offered"]), grouped(atoms["must_be_clear"])
    overlaps, branches, text = {}, {}, []
    for demand, tree in group.local:

        def outward(element: str, tree: Tree = tree) -> tuple[int, tuple[str, str]]:
            return tree.order[element], natural(element)

        options = []
        for number, branch in enumerate(sorted(chosen[tree.root], key=tree.branches.index), 1):
            name = f"{demand.signal}/{number}{':shunt' * (demand.kind == 'shunt')}"
            held = sorted(locks[branch], key=lambda lock: outward(lock[0]))
            option = Option(
                name,
                points={point: str(leg) for point, leg in held if leg != "off"},
                flank_points={point: str(leg) for point, leg in sorted(turns[branch], key=lambda t: natural(t[0]))},
                derailers=tuple(derailer for derailer, position in held if position == "off"),
                sections=tuple(sorted(claims[branch], key=outward)),
                clear=tuple(sorted({section for run in covered[branch] for section in clear[run]}, key=outward)),
            )
            options.append(option)
            branches[name] = branch
            text += [
                fact("offers", tree.root, name),
                facts("covers", ((name, run) for run in sorted(covered[branch]))),
                facts("option_claims", ((name, section) for section in option.sections)),
                facts("option_locks", ((name, *lock) for lock in held + sorted(turns[branch]))),
            ]
        overlaps[demand] = as_overlap(demand, tuple(options), proven, _swings(options) if swinging else ())
    return Choice(overlaps, branches, "".join(text), atoms)


def as_overlap(
    demand: Demand, options: tuple[Option, ...] = (), proven: bool = True, swings: tuple[Swing, ...] = ()
) -> Overlap:
    signal, kind, regime, length, sort, release, _ = demand
    return Overlap(signal, kind, regime, metres(length), options, str(sort), metres(release), proven, swings)


def _swings(options: list[Option]) -> tuple[Swing, ...]:
    locks = {option.id: {**option.points, **option.flank_points} for option in options}
    return tuple(
        Swing(old, new, {point: leg for point, leg in locks[new].items() if locks[old].get(point) != leg})
        for old, new in permutations(locks, 2)
    )


def _add_obstacles(group: Group, choice: Choice, atoms: Atoms) -> None:
    unusable = set(atoms["unusable"])
    for route, *_, destination in group.parties:
        if destination and (overlap := choice.overlaps.get(destination[0])):
            choice.usable[route] = tuple(option.id for option in overlap.options if (route, option.id) not in unusable)
    found: dict[Pair, list[Obstacle]] = defaultdict(list)
    for route, other, option, element in atoms["hinders"]:
        if route < other:
            found[route, other].append(Obstacle(option, None, element))
        else:
            found[other, route].append(Obstacle(None, option, element))
    for route, other, *obstacle in atoms["collide"]:
        found[route, other].append(Obstacle(*obstacle))
    for pair, obstacles in found.items():
        choice.obstacles.setdefault(group.basis.cell_of[pair[0]], {})[pair] = obstacles
