"""The nodes of a railML 3 file. Net relations make them; switches and crossings name and measure them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from networkx.utils import UnionFind

from ....model.layout import LEGS, Crossing, Joint, Node, Point, Slip, ThreeWay
from ....model.table import Positions
from ....model.wording import tidy
from ...xml_file import Element, refs, title, word
from ..draft import Imported
from ..meetings import Meeting, Pair, Shape, pair, shape_of
from ..rails import End
from ..turnouts import half_towards
from .net import Net, label

_DURATION = re.compile(r"PT(?:(\d{1,4})M)?(?:(\d{1,4}(?:\.\d+)?)S)?")
_BRANCHES = ("leftBranch", "rightBranch", "straightBranch", "turningBranch")


@dataclass
class _Place:
    """Where net elements meet, with the relations, switches and crossings that the file has there."""

    meeting: Meeting = field(default_factory=Meeting)
    relations: list[Element] = field(default_factory=list)
    elements: list[Element] = field(default_factory=list)


class Nodes:
    def __init__(self, net: Net) -> None:
        self._net, self._xml, self._draft = net, net.xml, net.draft
        self._pairs: dict[str, Pair] = {}
        self._drives: dict[str, tuple[str, int | None, dict[str, str]]] = {}
        self._marks = self._clearance_marks()
        places = self._places()
        for element in (*net.all("switchIS"), *net.all("crossing")):
            if place := next((places[end] for end in self._ends_at(element) if end in places), None):
                place.elements.append(element)
            elif any(net.spots(element)):
                raise self._xml.error(element, f"{title(element)} lacks the net relations that join its tracks")
        for place in {id(place): place for place in places.values()}.values():
            self._node(place)

    def position(self, imported: Imported, switch: str, leg: str) -> Positions:
        """What it means that a switch, by its id in the interlocking or the infrastructure, lies left or right."""
        if switch not in self._drives:
            return {switch: leg}
        tag, half, legs = self._drives[switch]
        node = imported.nodes[tag]
        name = node.half_names[half] if half is not None and isinstance(node, Slip | ThreeWay) else node.name
        return {name: legs.get(leg, leg)}

    def _places(self) -> dict[End, _Place]:
        related: list[tuple[Element, End, End]] = []
        groups: UnionFind[End] = UnionFind()
        for relation in self._xml.root.iterfind(".//netRelations/netRelation"):
            first, second = (self._end(relation, side) for side in "AB")
            if first and second:
                related.append((relation, first, second))
                self._pairs[word(relation, "id")] = pair(first, second)
                groups.union(first, second)
        by_root: dict[End, _Place] = defaultdict(_Place)
        for relation, *ends in related:
            place = by_root[groups[ends[0]]]
            place.relations.append(relation)
            place.meeting.ends += [end for end in dict.fromkeys(ends) if end not in place.meeting.ends]
            if len(place.meeting.ends) > len(Crossing.ports):
                raise self._xml.error(relation, f"{title(relation)} brings more than four track ends together")
            ways = self._xml.choice(relation, "navigability", {"Both": 2, "AB": 1, "BA": 1, "None": 0})
            (place.meeting.runs if ways else place.meeting.beside).add(pair(*ends))
            if ways == 1:
                self._draft.notes.add("One-way relations are taken as open both ways: {}.", word(relation, "id"))
        return {end: place for place in by_root.values() if place.meeting.runs for end in place.meeting.ends}

    def _end(self, relation: Element, side: str) -> End | None:
        ref = self._xml.required(self._xml.child(relation, f"element{side}"), "ref")
        if ref not in self._net.declared:
            raise self._xml.error(relation, f"{title(relation)} refers to netElement {ref}, which is not declared")
        if (rail := self._net.rails.get(ref)) is None:
            return None
        return rail.end if self._xml.number(relation, f"positionOn{side}") else rail.start

    def _ends_at(self, element: Element) -> Iterator[End]:
        for child in element:
            yield from self._pairs.get(word(child, "netRelationRef") or word(child, "ref"), ())
        for rail, at, _ in self._net.spots(element):
            yield rail.start if at <= rail.length / 2 else rail.end

    def _node(self, place: _Place) -> None:
        place.elements.sort(key=lambda element: bool(word(element, "belongsToParent")))
        element = next(iter(place.elements), place.relations[0])
        assets = [asset for part in place.elements for asset in self._net.assets(part) if asset.tag == "switchIL"]
        self._gather_hints(place, assets)
        shape = shape_of(place.meeting, title(element), self._xml.source(element))
        tag = self._net.tag(element)
        if shape.guessed:
            text = "The file does not say which tracks lie left and right at {}: taken in the order given."
            self._draft.notes.add(text, tag)
        fields = shape.fields | self._dimensions(tag, shape, place, assets)
        if shape.kind in (Slip, ThreeWay):
            fields["halves"] = self._halves(tag, shape, assets)
        elif shape.kind is Point:
            self._drives |= {word(part, "id"): (tag, None, {}) for part in (*place.elements, *assets)}
        node: Node = shape.kind(tag, **fields, **self._net.node_fields(element, tag))
        self._draft.join(node, **shape.ports)

    def _gather_hints(self, place: _Place, assets: list[Element]) -> None:
        meeting = place.meeting
        if len(meeting.ends) == 2:
            return
        meeting.bearings = {end: angle for end in meeting.ends if (angle := self._net.bearing(end)) is not None}
        for element in place.elements:
            runs = {name: self._pairs.get(word(element.find(name), "netRelationRef")) for name in _BRANCHES[:2]}
            for hand, run in zip((meeting.left, meeting.right), runs.values(), strict=True):
                hand.update(end for end in run or () if len(meeting.reached_from(end)) == 1)
            for branch in self._straight_branches(element):
                meeting.straight.add(self._pairs.get(word(branch, "netRelationRef"), frozenset()))
            for asset in self._net.assets(element):
                for side in ("Left", "Right"):
                    ends = [self._branch_end(asset, f"branch{line}{side}", meeting.ends) for line in ("Up", "Down")]
                    if ends[0] and ends[1] and len(meeting.beside) != 2:
                        meeting.beside = {pair(ends[0], ends[1])}
        if not meeting.left and not meeting.right:
            for asset in assets:
                meeting.left.update(filter(None, [self._branch_end(asset, "branchLeft", meeting.ends)]))
                meeting.right.update(filter(None, [self._branch_end(asset, "branchRight", meeting.ends)]))

    def _straight_branches(self, switch: Element) -> list[Element]:
        """Radii tell best. `continueCourse` only names the main track, which is straight unless a radius denies it."""
        if straight := switch.findall("straightBranch"):
            return straight
        branches = {leg: branch for leg in LEGS if (branch := switch.find(f"{leg}Branch")) is not None}
        radii = {leg: self._xml.optional_number(branch, "radius") for leg, branch in branches.items()}
        if len(level := [leg for leg in branches if radii[leg] == 0]) == 1:
            return [branches[level[0]]]
        return [branch for leg, branch in branches.items() if leg == word(switch, "continueCourse") and not radii[leg]]

    def _branch_end(self, asset: Element, branch: str, ends: list[End]) -> End | None:
        """A branch is given as a net element or a track."""
        members = {member for ref in refs(asset, branch) for member in self._net.members.get(ref, [ref])}
        found = [end for end in ends if end.rail.tag in members]
        return found[0] if len(found) == 1 else None

    def _halves(self, tag: str, shape: Shape, assets: list[Element]) -> tuple[str, str] | None:
        port_of = {end: port for port, end in shape.ports.items()}
        halves: dict[int, Element] = {}
        for order, asset in enumerate(assets[:2]):
            ends = {leg: self._branch_end(asset, f"branch{leg.title()}", list(port_of)) for leg in LEGS}
            ports = {leg: port_of[end] for leg, end in ends.items() if end}
            if shape.kind is ThreeWay:
                half, legs = (int(ports["left"] != "left") if "left" in ports else order), {}
            else:
                settings = {leg: half_towards(shape.fields["double"], port) for leg, port in ports.items()}
                half = next((half for half, _ in settings.values()), order)
                legs = {str(leg): str(ours) for leg, (_, ours) in settings.items()}
            halves[half] = asset
            self._drives[word(asset, "id")] = (tag, half, legs)
        if len(halves) < 2 or not all(map(label, halves.values())):
            return None
        first, second = (self._draft.tag(word(halves[half], "id"), label(halves[half])) for half in (0, 1))
        return first, second

    def _dimensions(self, tag: str, shape: Shape, place: _Place, assets: list[Element]) -> dict[str, Any]:
        if shape.kind is Joint:
            return {}
        stated = [value for element in place.elements for value in self._net.numbers(element, "clearance")]
        marked = [self._marks.get(end) for port, end in shape.ports.items() if port != "tip"]
        clearance = max(filter(None, stated), default=None) or max(filter(None, marked), default=None)
        if shape.kind is Crossing:
            return {"clearance": self._draft.clearance(tag, clearance)}
        curved = [
            branch
            for element in place.elements
            for branch in element
            if branch.tag in _BRANCHES and branch not in self._straight_branches(element)
        ]
        speeds = [self._xml.optional_number(b, speed) for b in curved for speed in ("branchingSpeed", "joiningSpeed")]
        times = [_seconds(word(asset, "maxThrowTime") or word(asset, "typicalThrowTime")) for asset in assets]
        fields = self._draft.dimensions(tag, clearance, min(filter(None, speeds), default=None))
        return fields | {"throw_time": max(filter(None, times), default=None)}

    def _clearance_marks(self) -> dict[End, float]:
        """How far from the nearer end of its net element each clearance point lies."""
        marks = {}
        for element in self._net.all("trainDetectionElement"):
            if word(element, "type").lower().endswith("clearancepoint"):
                for rail, at, _ in self._net.spots(element):
                    end = rail.start if at <= rail.length / 2 else rail.end
                    marks[end] = abs(at - end.at)
        return marks


def _seconds(duration: str) -> float | None:
    found = _DURATION.fullmatch(duration)
    return tidy(int(found[1] or 0) * 60 + float(found[2] or 0)) if found else None
