"""What stands along the tracks of a railML 2 file."""

from collections.abc import Iterator, Mapping

from ....model.layout import BACKWARD, FORWARD, Derailer, Detector, Direction, LevelCrossing, Platform, Signal
from ...xml_file import Element, XmlFile, flag, refs, word
from ..draft import Draft
from ..rails import Rail
from ..section_names import SectionWish
from .topology import position, tag_of

ONE_WAY: dict[str, Direction] = {"up": FORWARD, "down": BACKWARD}
ANY_WAY: dict[str, Direction | None] = {**ONE_WAY, "both": None, "unknown": None, "none": None, "": None}

_ROLE_OF_TYPE = {"main": "main", "combined": "main", "shunting": "shunt", "distant": "distant", "repeater": "repeater"}
_MAIN_FUNCTIONS = ("home", "exit", "blocking", "intermediate")


def read(xml: XmlFile, draft: Draft, rails: Mapping[Element, Rail]) -> None:
    for track, rail in rails.items():
        for element in _in_service(draft, track, "signals/signal"):
            _signal(xml, draft, element, rail)
        for element in _in_service(draft, track, "trainDetectionElements/*"):
            if element.tag in ("trainDetector", "trackCircuitBorder"):
                at = position(xml, element, rail)
                rail.things.append(Detector(tag_of(draft, element), at, source=xml.source(element)))
        for element in _in_service(draft, track, "derailers/derailer"):
            tag, at = tag_of(draft, element), position(xml, element, rail)
            if (direction := xml.choice(element, "dir", ANY_WAY)) is None and word(element, "dir") != "both":
                draft.notes.add("No direction is given for derailer {}: taken to act both ways.", tag)
            rail.things.append(Derailer(tag, at, direction, source=xml.source(element)))
        for element in track.iterfind("trackElements/levelCrossings/levelCrossing"):
            at = position(xml, element, rail)
            rail.things.append(LevelCrossing(tag_of(draft, element), at, source=xml.source(element)))
        for element in track.iterfind("trackElements/platformEdges/platformEdge"):
            at, length = xml.number(element, "pos"), xml.optional_number(element, "length") or 0
            rail.platforms.append(Platform(tag_of(draft, element), at, at + length, source=xml.source(element)))
    for area in xml.root.iter("area"):
        if word(area, "type") == "trackSection":
            draft.sections.append(SectionWish(tag_of(draft, area), xml.source(area), refs(area, "isLimitedBy")))


def _in_service(draft: Draft, track: Element, path: str) -> Iterator[Element]:
    """What is disabled protects nothing and detects nothing."""
    for element in track.iterfind(f"ocsElements/{path}"):
        states = element.findall("states/state")
        if states and all(flag(state, "disabled") for state in states):
            draft.notes.add("What the file marks as disabled is left out: {}.", _name(element))
        else:
            yield element


def _signal(xml: XmlFile, draft: Draft, element: Element, rail: Rail) -> None:
    kind = word(element, "type").lower()
    role = _ROLE_OF_TYPE.get(kind, "main" if not kind and word(element, "function") in _MAIN_FUNCTIONS else "")
    if not role:
        draft.notes.add("Boards and signals that govern no movement are left out: {}.", _name(element))
        return
    at, direction = position(xml, element, rail), xml.choice(element, "dir", ONE_WAY)
    rail.things.append(Signal(tag_of(draft, element), at, direction, source=xml.source(element), **{role: True}))


def _name(element: Element) -> str:
    return word(element, "name") or word(element, "id") or element.tag
