"""What the signals show, and the kinds of aspect, route and level crossing that the rest of the file refers to."""

from collections.abc import Iterator
from typing import cast

from ...model.table import KINDS, Table
from ...survey.site import Site
from .assets import place_id
from .document import Document, add, add_designated

_ROUTE_TYPES = {"train": "normal", "shunt": "shunting"}
_GENERIC_ASPECTS = {"stop": "closed", "line speed": "proceed"}


def add_signal_plan(document: Document, site: Site, table: Table) -> None:
    """One relation for each route and each aspect that its destination may show."""
    id, interlocking = document.id, document.root[-1]
    if not (relations := list(_aspect_relations(table))):
        return
    box = add_designated(add(interlocking, "signalBoxes"), "signalBox", table.station, id=id("signalBox"))
    plan = add(box, "implementsSignalplan", id=id("signalPlan"))
    for name, shown, announced in relations:
        route = table.by_id[name]
        speeds = {"passingSpeed": _speed(shown), "expectingSpeed": _speed(announced)}
        relation = add(plan, "aspectRelation", id=id("aspectRelation"), **speeds)
        for tag, signal, aspect in (
            ("masterAspect", route.destination, announced),
            ("slaveAspect", route.start, shown),
        ):
            if aspect:
                entry = add(relation, tag)
                add(entry, "refersToSignal", ref=place_id(document, site, signal, "train"))
                add(entry, "showsAspect", ref=id("aspect", aspect))
        add(relation, "appliesToRoute", ref=id("route", name))


def add_types(document: Document, table: Table) -> None:
    id = document.id
    manager = add(add(document.root[-1], "specificIMs"), "specificIM", id=id("manager"))
    add(manager, "ownsSetsOfAssets", ref=id("assets", "all"))
    types = add(manager, "usesTypes")
    used = (aspect for _, *aspects in _aspect_relations(table) for aspect in aspects if aspect)
    for aspect in dict.fromkeys([*_GENERIC_ASPECTS, *used]):
        generic = _GENERIC_ASPECTS.get(aspect, "limitedProceed")
        add_designated(types, "hasAspect", aspect, id=id("aspect", aspect), genericAspect=generic)
    for kind in KINDS:
        add(types, "hasRouteType", id=id("routeType", kind), genericRouteType=_ROUTE_TYPES[kind])
    add(types, "hasLevelCrossingType", id=id("levelCrossingType", "controlled"), controlType="fullControlled")


def _aspect_relations(table: Table) -> Iterator[tuple[str, str, str]]:
    """A route, what its start shows, and what that announces: nothing, before a buffer or a border."""
    for row in table.supplements.get("aspects", ()):
        for announced in cast(tuple[str, ...], row["announces"]) or ("",):
            yield str(row["route"]), str(row["shows"]), announced


def _speed(aspect: str) -> float | None:
    return 0 if aspect == "stop" else float(aspect.removesuffix(" km/h")) if aspect.endswith(" km/h") else None
