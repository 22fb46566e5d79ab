"""The approach sections of each start signal."""

from collections import defaultdict

from ...asp import Word, derive, fact, facts
from ...model.table import Row
from ...model.wording import natural
from ...survey.approaches import sections_within
from ...survey.network import metres, mm
from ..basis import Basis
from ..planner import Plan

_LENGTHS = ("braking_distance", "approach.sighting_distance", "overlap.shunt.approach")


def approach_sections(plan: Plan) -> list[Row]:
    rulebook = plan.orders.rulebook
    settings = rulebook.facts(*_LENGTHS, "approach.release_delay", "shunting.speed")
    rows = plan.memo(_approaches, plan.basis, settings, sum(map(rulebook.number, _LENGTHS)))
    starts = {(route.start, route.kind) for route in map(plan.basis.routes.__getitem__, plan.standings)}
    return [row for row in rows if (row["signal"], row["kind"]) in starts]


def _approaches(basis: Basis, settings: str, horizon: int) -> list[Row]:
    site, starts = basis.site, [(signal, Word(kind)) for kind, terms in basis.terms.items() for signal in terms.starts]
    behind = {signal: sections_within(site, site.network.behind(signal), horizon) for signal, _ in starts}
    text = [settings, facts("may_start", starts)]
    for signal, found in behind.items():
        text.append(facts("behind", ((signal, *entry) for entry in found.items())))
        text.append(fact("line_speed", signal, mm(site.speeds.line_speed(site.network.signals[signal].track))))
    atoms, sections = derive(("tables/approach",), "".join(text)), defaultdict(list)
    for signal, kind, section in atoms["approach_section"]:
        sections[signal, kind].append((behind[signal][section], natural(section), section))
    return [
        {
            "signal": signal,
            "kind": str(kind),
            "length": metres(length),
            "sections": tuple(section for *_, section in sorted(sections[signal, kind])),
            "release_delay": metres(delay),
            "reason": f"{kind}_approach",
        }
        for signal, kind, length, delay in sorted(
            atoms["approach"], key=lambda row: (row[1] == "shunt", natural(row[0]))
        )
    ]
