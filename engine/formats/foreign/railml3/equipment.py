"""What stands along the tracks of a railML 3 file."""

from collections.abc import Iterator

from ....model.layout import (
    Border,
    Buffer,
    Derailer,
    Detector,
    LevelCrossing,
    Platform,
    Signal,
    Zone,
)
from ....model.wording import tidy
from ...xml_file import Element, flag, refs, title, word
from ..rails import ROUNDING
from ..section_names import SectionWish
from .net import Net, Spot, label

_MAIN = ("main", "entry", "exit", "block", "junction", "intermediate", "intermediateStop", "combined")
_ROLES = dict.fromkeys(_MAIN, "main") | {
    "shunting": "shunt",
    "barrage": "shunt",
    "distant": "distant",
    "repeater": "repeater",
}


def read(net: Net) -> None:
    _ends(net)
    _signals(net)
    source = net.xml.source
    for element, spot in _placed(net, "trainDetectionElement"):
        if not word(element, "type").lower().endswith("clearancepoint"):
            spot.rail.things.append(Detector(net.tag(element), spot.at, source=source(element)))
    for element, spot in _placed(net, "derailerIS"):
        spot.rail.things.append(Derailer(net.tag(element), spot.at, spot.direction, source=source(element)))
    for element in net.all("levelCrossingIS"):
        tag = net.tag(element)
        for spot in net.spots(element):
            spot.rail.things.append(LevelCrossing(tag, spot.at, source=source(element)))
    for element in (*net.all("platform"), *net.all("platformEdge")):
        tag = net.tag(element)
        for stretch in net.stretches(element):
            stretch.rail.platforms.append(Platform(tag, stretch.start, stretch.end, source=source(element)))
    spots = net.spots_of_sections()
    for element in net.xml.root.iter("tvdSection"):
        limits = refs(element, "hasDemarcatingTraindetector") + refs(element, "hasDemarcatingBufferstop")
        limits += refs(element, "hasDemarcatingOpenEnd")
        net.draft.sections.append(
            SectionWish(net.tag(element), source(element), limits, spots.get(word(element, "id")))
        )
    _gradients(net)
    _speeds(net)


def _placed(net: Net, tag: str) -> Iterator[tuple[Element, Spot]]:
    return ((element, spot) for element in net.all(tag) if (spot := net.spot(element)))


def _ends(net: Net) -> None:
    draft, stopped = net.draft, set()
    for element, (rail, at, _) in _placed(net, "bufferStop"):
        tag = net.tag(element)
        draft.buffer(Buffer(tag, **net.node_fields(element, tag)), rail, at)
        stopped.add(min(rail.start, rail.end, key=lambda end: abs(end.at - at)))
    for element in net.all("border"):
        for rail, at, _ in net.spots(element):
            for end in (rail.start, rail.end):
                if abs(end.at - at) <= ROUNDING and draft.is_free(end) and end not in stopped:
                    tag = net.tag(element)
                    draft.join(Border(tag, **net.node_fields(element, tag)), end=end)
                    break


def _signals(net: Net) -> None:
    interlocked = net.xml.root.find(".//signalIL") is not None
    shunt_starts = _shunt_starts(net)
    for element in net.all("signalIS"):
        assets, faces = net.assets(element), element.findall("isTrainMovementSignal")
        functions = [word(asset, "function") for asset in assets] + [word(face, "type") for face in faces]
        roles = {_ROLES[function] for function in functions if function in _ROLES}
        if any(word(part, "id") in shunt_starts for part in (element, *assets)):
            roles.add("shunt")
        other_purpose = not faces and any(child.tag[:2] == "is" and child.tag != "isValid" for child in element)
        governs = bool(assets) if interlocked else not other_purpose or element.find("isEtcsSignal") is not None
        if not roles and (any(functions) or not governs):
            text = "Boards, and signals of no stated function outside the interlocking, are left out: {}."
            net.draft.notes.add(text, label(element) or word(element, "id"))
        elif spot := net.spot(element):
            if spot.direction is None:
                raise net.xml.error(element, f"{title(element)} lacks an applicationDirection: normal or reverse")
            tag = net.tag(element)
            if not roles:
                net.draft.notes.add("No function is given for signal {}: taken as a main signal.", tag)
            flags = dict.fromkeys(roles or ["main"], True) | {
                "virtual": any(flag(asset, "isVirtual") for asset in assets)
            }
            spot.rail.things.append(Signal(tag, spot.at, spot.direction, source=net.xml.source(element), **flags))


def shunting_route_types(root: Element) -> set[str]:
    return {word(kind, "id") for kind in root.iter("hasRouteType") if word(kind, "genericRouteType") == "shunting"}


def _shunt_starts(net: Net) -> set[str]:
    """A signal has one function, so only its routes show that a main signal also governs shunting."""
    shunting = shunting_route_types(net.xml.root)
    routes = [route for route in net.xml.root.iter("route") if shunting & set(refs(route, "handlesRouteType"))]
    return {ref for route in routes for ref in refs(route, "routeEntry/refersTo")}


def _gradients(net: Net) -> None:
    curves = list(net.xml.root.iter("gradientCurve"))
    for curve in curves:
        slope = net.xml.optional_number(curve, "gradient") or 0
        for stretch in net.stretches(curve) if slope else ():
            value = tidy(slope * (stretch.direction or stretch.sense))
            stretch.rail.gradients.append(Zone(value, stretch.start, stretch.end, source=net.xml.source(curve)))
    if not curves:
        net.draft.notes.add("The file gives no gradients: all track is taken as level.")


def _speeds(net: Net) -> None:
    for section in net.all("speedSection"):
        if flag(section, "isTemporary"):
            net.draft.notes.add("Temporary speed restrictions are left out: {}.", word(section, "id"))
        elif speed := net.xml.optional_number(section, "maxSpeed"):
            for rail, start, end, _, direction in net.stretches(section):
                rail.speeds.append(Zone(tidy(speed), start, end, direction, source=net.xml.source(section)))
