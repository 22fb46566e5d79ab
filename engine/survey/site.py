"""Everything that is measured once per layout."""

from ..model.layout import Layout
from .clearance import Clearances
from .network import Network, Path
from .sections import Sections
from .speeds import Speeds


class Site:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.network = Network(layout)
        self.sections = Sections(self.network)
        self.clearances = Clearances(self.network)
        self.speeds = Speeds(self.network)

    def reach(self, path: Path) -> list[str]:
        """The sections that a path runs in, and those of the nodes whose marks it lies inside, in travel order."""
        found: dict[str, None] = {}
        for index, span in enumerate(path.spans):
            zones = [zone for zone in self.clearances.zones.get(span.track, ()) if zone.depth(span) > 0]
            behind = [zone.port.node for zone in zones if zone.span.direction == span.direction]
            ahead = [zone.port.node for zone in zones if zone.span.direction != span.direction]
            if index and self.network.nodes[node := path.passages[index - 1].node].kind != "joint":
                behind.insert(0, node)
            found |= dict.fromkeys(self.sections.of_node[node] for node in behind)
            found |= dict.fromkeys(section for section, _ in self.sections.along(span))
            found |= dict.fromkeys(self.sections.of_node[node] for node in ahead)
        run = self.sections.visits(path)
        in_travel_order = iter(run)  # a mark can be entered before a section that lies short of its node
        return [next(in_travel_order) if section in run else section for section in found]

    def derailers_on(self, path: Path) -> list[str]:
        found = []
        for span in path.spans:
            derailers = sorted(self.network.tracks[span.track].derailers, key=lambda item: item.at * span.direction)
            found += [item.name for item in derailers if span.low <= round(item.at * 1000) <= span.high]
        return list(dict.fromkeys(found))
