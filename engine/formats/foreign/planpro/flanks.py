"""PlanPro states flank protection once per point and position. A route has that of all its points."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ....model.table import Fallback, Flank, Positions
from ....model.wording import in_order
from ...xml_file import Element
from ..draft import Imported
from ..notes import Notes
from ..turnouts import OTHER_LEG
from .objects import Objects, guid, reference, value
from .topology import LEG_OF_WORD


@dataclass
class _Measures:
    points: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    signals: list[str] = field(default_factory=list)
    derailers: list[str] = field(default_factory=list)
    clear: list[str] = field(default_factory=list)


class Flanks:
    """`entries` has the file's protection by the point that asks for it and the position in which it does."""

    def __init__(self, objects: Objects, imported: Imported, shoes: Mapping[str, list[str]], notes: Notes) -> None:
        self._objects, self._imported, self._shoes, self._notes = objects, imported, shoes, notes
        self._vacancy = objects.grouped("Fla_Freimelde_Zuordnung", "ID_Fla_Schutz")
        self._double = {imported.name(reference(e, "ID_W_Element")): e for e in objects.all("Fla_Zwieschutz")}
        self._must_be_clear: dict[tuple[str, str], list[str]] = {
            (imported.name(guid(point)), leg): self._fouling(point, other_leg)
            for point in objects.all("W_Kr_Gsp_Element")
            for leg, other_leg in OTHER_LEG.items()
        }
        self.entries: dict[tuple[str, str], list[Element]] = defaultdict(list)
        for entry in objects.all("Fla_Schutz"):
            if leg := LEG_OF_WORD.get(value(entry, "Fahrt_Ueber")):
                self.entries[imported.name(reference(entry, "ID_Anforderer_Element")), leg].append(entry)

    def of(self, way: Positions) -> Flank:
        asked = [entry for position in way.items() for entry in self.entries.get(position, ())]
        own = [(point, leg) for point, legs in self._measures(asked).points.items() if len(legs) > 1 for leg in legs]
        found = self._measures(asked + [entry for request in own for entry in self._remote(*request)])
        points = {point: self._held(point, legs) for point, legs in found.points.items() if point not in way}
        passable = [point for point in points if self._gives_way(point, points[point])]
        remote = {point: self._measures(self._remote(point, points[point])) for point in passable}
        fallbacks = {
            point: Fallback(
                {name: self._held(name, legs) for name, legs in measures.points.items()},
                in_order(measures.signals),
                in_order(measures.derailers),
                in_order(measures.clear),
            )
            for point, measures in remote.items()
        }
        fouling = [section for position in way.items() for section in self._must_be_clear.get(position, ())]
        lists = (found.signals, found.derailers, found.clear + fouling)
        return Flank(points, in_order(passable), fallbacks, *map(in_order, lists))

    def _gives_way(self, point: str, leg: str) -> bool:
        """With no remote protection for this position, the point is locked like any other."""
        return value(self._double.get(point), "Zwieschutz_Art") == "echt" and bool(self._remote(point, leg))

    def _fouling(self, point: Element, other_leg: str) -> list[str]:
        """The section beyond a detector inside the point's mark. A check that depends on a position is not read."""
        check = next(point.iter(f"GZ_Freimeldung_{other_leg[0].upper()}"), None)
        section = reference(self._objects.get(reference(check, "ID_Element")), "ID_Gleis_Abschnitt")
        return [self._imported.name(section)] if section and value(check, "Element_Lage")[-1:] not in ("L", "R") else []

    def _held(self, point: str, legs: set[str]) -> str:
        """Asked for both ways, a point is locked in the position for which the file names a lock."""
        return min(legs, key=lambda leg: ("Verschluss" not in self._measure(point, leg), leg))

    def _measure(self, point: str, leg: str) -> str:
        return value(self._double.get(point), f"Massnahme_{leg[0].upper()}")

    def _remote(self, point: str, leg: str) -> list[Element]:
        """What protects in the place of a double-protecting point."""
        entry = self._objects.get(reference(self._double.get(point), f"ID_Fla_Schutz_{leg[0].upper()}"))
        return [entry] if entry is not None and "Fernschutz" in self._measure(point, leg) else []

    def _measures(self, entries: Iterable[Element]) -> _Measures:
        found, name, waiting, seen = _Measures(), self._imported.name, list(entries), set()
        while waiting:
            if (entry := waiting.pop()) in seen:
                continue
            seen.add(entry)
            if signal := reference(entry, "ID_Fla_Signal"):
                found.signals.append(name(signal))
            if (element := reference(entry, "ID_Fla_W_Gsp_Element")) in self._shoes:
                found.derailers += map(name, self._shoes[element])
            elif element:
                leg = self._objects.required(entry, "Fla_W_Lage")
                if leg not in LEG_OF_WORD:
                    raise self._objects.xml.error(entry, f"Fla_W_Lage must be links or rechts, not {leg[:40]}")
                found.points[name(element)].add(LEG_OF_WORD[leg])
            if value(entry, "Fla_Verzicht") == "true":
                asker = name(reference(entry, "ID_Anforderer_Element"))
                self._notes.add("The file waives flank protection at {}.", asker)
            for condition in self._vacancy.get(guid(entry), ()):
                if value(condition, "Fla_Raum_Freimeldung") == "true":
                    detection = self._objects.target(condition, "ID_FMA_Anlage")
                    found.clear.append(name(reference(detection, "ID_Gleis_Abschnitt")))
            onward = [f"ID_Fla_Weitergabe_{side}" for side in ("L", "R", "EKW")]
            waiting += [self._objects.target(entry, field) for field in onward if value(entry, field)]
        return found
