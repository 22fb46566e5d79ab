"""The layout of a SWTbahn model railway: blocks, points and crossings, each made of detection segments."""

import re
from collections.abc import Iterator

from ....model.errors import suggest
from ....model.layout import BACKWARD, FORWARD, Buffer, Crossing, Detector, Point, Signal, Slip
from ....model.wording import tidy
from ..draft import Draft
from ..rails import End
from ..section_names import SectionWish
from .hands import mirrored
from .syntax import Group, Word

_POINT_PORTS = {"stem": "tip", "straight": "left", "side": "right"}
_CROSSING_PORTS = {"down1": "a1", "down2": "a2", "up2": "b1", "up1": "b2"}
_MIRROR = {"tip": "tip", "left": "right", "right": "left", "a1": "a2", "a2": "a1", "b1": "b2", "b2": "b1"}
_ROLES = {"entry": "main", "exit": "main", "block": "main", "halt": "main", "shunting": "main", "distant": "distant"}
_LENGTH = re.compile(r"([0-9]{1,6}(?:[.,][0-9]+)?)(mm|cm|m)")
_METRES_PER_UNIT = {"mm": 0.1, "cm": 1, "m": 100}
"""The model is read at a scale of 1:100."""


class Track:
    """`_ends` has each connector, such as `block1.up`, with its end of a rail and the segment there."""

    def __init__(self, module: Group, draft: Draft) -> None:
        self._draft = draft
        self._lengths = {
            name.text: _length(length) for g in module.each("segments") for name, length in g.around("length", 2)
        }
        self._ends: dict[str, tuple[End, str]] = {}
        self._named: set[str] = set()
        links = [link for group in module.each("layout") for link in group.around("--", 1)]
        blocks = [block for group in module.each("blocks", "platforms") for block in self._blocks(group)]
        for name, segments in blocks:
            self._block(name, segments)
        junctions = list(_junctions(module, {word.text for link in links for word in link}))
        rims = {name.text: list(_POINT_PORTS if kind is Point else _CROSSING_PORTS) for kind, name, _ in junctions}
        through = [(f"{name.text}.down", f"{name.text}.up") for name, _ in blocks]
        turned = mirrored(rims, [*through, *((first.text, second.text) for first, second in links)])
        for kind, name, segment in junctions:
            self._junction(kind, name, segment, name.text in turned)
        for first, second in links:
            if "." in first.text and "." in second.text:
                self._link(first, second)
        kinds = {name.text: kind for g in module.each("signals") for kind in _ROLES for _, name in g.around(kind, 0)}
        for link in links:
            signal, place = sorted(link, key=lambda word: "." in word.text)
            if "." not in signal.text:
                self._signal(signal, place, kinds)
        draft.notes.add("The model is read at 1:100, so a centimetre counts as a metre.")

    def _blocks(self, group: Group) -> Iterator[tuple[Word, list[Word]]]:
        """A name, then `overlap` and `main` with their segments, from the lower end to the upper."""
        words = group.words
        starts = [
            index
            for index, word in enumerate(words[:-1])
            if words[index + 1].text in ("overlap", "main") and words[index - 1].text not in ("overlap", "main")
            if word.text not in self._lengths
        ]
        for start, end in zip(starts, [*starts[1:], len(words)], strict=False):
            own = words[start + 1 : end]
            limits = {index + step for index, word in enumerate(own) if word.text == "limit" for step in (0, 1)}
            rest = [word for index, word in enumerate(own) if index not in limits]
            yield words[start], [word for word in rest if word.text not in ("overlap", "main", "reversed", "km/h")]

    def _block(self, name: Word, segments: list[Word]) -> None:
        if not segments:
            raise name.error(f"{name.text} lacks its segments")
        rail = self._draft.rail(self._draft.tag(name.text), 0, sum(map(self._length_of, segments)), name.source)
        at = 0.0
        for segment in segments:
            if at:
                rail.things.append(Detector("", at, source=segment.source))
            self._section(segment, rail.start, at + self._length_of(segment) / 2)
            at += self._length_of(segment)
        self._connector(name, "down", rail.start, segments[0])
        self._connector(name, "up", rail.end, segments[-1])

    def _junction(self, kind: type[Point | Slip | Crossing], name: Word, segment: Word, turned: bool) -> None:
        """It stands in the middle of its segment, and its clearance marks at the ends."""
        arm, ends = tidy(self._length_of(segment) / 2), {}
        for connector, port in (_POINT_PORTS if kind is Point else _CROSSING_PORTS).items():
            rail = self._draft.rail(self._draft.tag(f"{name.text}/{connector}"), 0, arm, name.source)
            self._connector(name, connector, rail.end, segment)
            self._section(segment, rail.start, arm / 2)
            ends[_MIRROR[port] if turned else port] = rail.start
        tag = self._draft.tag(name.text)
        if kind is Crossing:
            self._draft.join(Crossing(tag, clearance=arm, source=name.source), **ends)
            return
        fields = self._draft.dimensions(tag, arm, None)
        if kind is Point:
            fields["straight"] = "right" if turned else "left"
        self._draft.join(kind(tag, source=name.source, **fields), **ends)
        self._draft.notes.add("The file has no left and right. They are chosen so that the tracks lie flat.")
        if kind is Slip:
            self._draft.notes.add("Double slips with one drive are read as two halves that move alone: {}.", tag)

    def _link(self, first: Word, second: Word) -> None:
        (near, near_segment), (far, far_segment) = self._end(first), self._end(second)
        self._draft.link(near, far, first.text.replace(".", "/"), first.source)
        if near_segment != far_segment:
            near.rail.things.append(Detector("", near.at, source=first.source))

    def _signal(self, name: Word, place: Word, kinds: dict[str, str]) -> None:
        """It stands where trains leave its block. A halt signal at a dead end is the buffer."""
        if name.text not in kinds:
            raise name.error(f"there is no signal {name.text[:40]}", suggest(name.text, kinds))
        end, tag = self._end(place)[0], self._draft.tag(name.text)
        if kinds[name.text] == "halt" and self._draft.is_free(end):
            self._draft.join(Buffer(tag, source=name.source), end=end)
            return
        if kinds[name.text] == "shunting":
            self._draft.notes.add("Shunting signals start routes like any other, so count as main signals: {}.", tag)
        direction, role = BACKWARD if end.direction == FORWARD else FORWARD, {_ROLES[kinds[name.text]]: True}
        end.rail.things.append(Signal(tag, end.at, direction, source=name.source, **role))

    def _section(self, segment: Word, end: End, at: float) -> None:
        if segment.text not in self._named:
            self._named.add(segment.text)
            self._draft.sections.append(SectionWish(self._draft.tag(segment.text), segment.source, spot=(end.rail, at)))

    def _connector(self, name: Word, port: str, end: End, segment: Word) -> None:
        if self._ends.setdefault(f"{name.text}.{port}", (end, segment.text))[0] is not end:
            raise name.error(f"{name.text} is declared twice")

    def _end(self, word: Word) -> tuple[End, str]:
        if word.text not in self._ends:
            raise word.error(f"there is no connector {word.text[:40]}", suggest(word.text, self._ends))
        return self._ends[word.text]

    def _length_of(self, segment: Word) -> float:
        if segment.text not in self._lengths:
            raise segment.error(f"there is no segment {segment.text[:40]}", suggest(segment.text, self._lengths))
        return self._lengths[segment.text]


def _junctions(module: Group, connectors: set[str]) -> Iterator[tuple[type[Point | Slip | Crossing], Word, Word]]:
    """Each with its name and its segment. Only its connectors show that a point is a double slip."""
    for group in module.each("points"):
        for name, segment in group.around("segment", 2):
            slip = any(f"{name.text}.{connector}" in connectors for connector in _CROSSING_PORTS)
            yield Slip if slip else Point, name, segment
    for group in module.each("crossings"):
        yield from ((Crossing, name, segment) for name, segment in group.around("segment", 1))


def _length(word: Word) -> float:
    found = _LENGTH.fullmatch(word.text.lower())
    if not found or not (length := tidy(float(found[1].replace(",", ".")) * _METRES_PER_UNIT[found[2]])):
        raise word.error(f"expected a length above 0, such as 12.5cm, not {word.text[:40]}")
    return length
