"""Train detection in a PlanPro file, as sections that meet at one detector each."""

import math
from collections import defaultdict
from dataclasses import replace

from ....model.layout import Detector, Signal
from ...xml_file import Element
from ..draft import Draft
from ..rails import Rail
from ..section_names import SectionWish
from .objects import Objects, guid, label, reference
from .topology import Stretch, Topology

_SURVEY_ERROR = 0.1
"""Metres by which two measurements of one spot differ."""
_SHORT_OVERLAP = 10
"""Metres of track that two sections may share without that becoming a section of its own."""


def read(objects: Objects, topology: Topology, draft: Draft) -> None:
    """The signals must be on the rails already."""
    parts: dict[Rail, list[Stretch]] = defaultdict(list)
    for section in objects.all("Gleis_Abschnitt"):
        own = [part for part in topology.stretches(section) if draft.holds(part.rail)]
        for part in own:
            parts[part.rail].append(part)
        if own:
            rail, low, high = max(own, key=lambda part: part.high - part.low)
            tag = draft.tag(guid(section), label(section), guid(section)[:8])
            draft.sections.append(SectionWish(tag, objects.xml.source(section), spot=(rail, (low + high) / 2)))
    detectors: dict[Rail, list[Detector]] = defaultdict(list)
    for component in objects.all("FMA_Komponente"):
        for rail, at, _ in topology.spots(component):
            within = any(part.low + _SURVEY_ERROR < at < part.high - _SURVEY_ERROR for part in parts[rail])
            if within and not _ends_a_section(objects, component):
                continue  # between two track circuits that report as one section
            tag = draft.tag(guid(component), label(component), guid(component)[:8])
            detectors[rail].append(Detector(tag, at, source=objects.xml.source(component)))
    for rail, found in detectors.items():
        signals = [thing.at for thing in rail.things if isinstance(thing, Signal) and not thing.virtual]
        for detector in _boundaries(found, parts[rail], draft):
            beside = (at for at in signals if abs(at - detector.at) < _SURVEY_ERROR)
            rail.things.append(replace(detector, at=next(beside, detector.at)))


def _ends_a_section(objects: Objects, component: Element) -> bool:
    sides = [objects.get(side.findtext("Wert", "").strip().upper()) for side in component.iter("ID_FMAgrenze")]
    sections = [reference(side, "ID_Gleis_Abschnitt") for side in sides if side is not None]
    return bool(sections) and len(set(sections)) == len(sections)


def _boundaries(detectors: list[Detector], parts: list[Stretch], draft: Draft) -> list[Detector]:
    def covering(low: float, high: float) -> int:
        return sum(part.low <= low and high <= part.high for part in parts)

    boundaries: list[Detector] = []
    for detector in sorted(detectors, key=lambda detector: detector.at):
        at = detector.at
        last = boundaries[-1].at if boundaries else -math.inf
        if at - last < _SHORT_OVERLAP and covering(last + _SURVEY_ERROR, at - _SURVEY_ERROR) > 1:
            boundaries[-1] = replace(detector, at=(last + at) / 2)
            draft.notes.add("Sections that overlap are taken to meet half way, at {}.", detector.name)
        else:
            boundaries.append(detector)
    return boundaries
