"""SWTbahn does not say what is left and what is right. A flat model railway does, but for its mirror image."""

from collections.abc import Iterable, Mapping, Sequence
from typing import cast

import networkx


def mirrored(rims: Mapping[str, Sequence[str]], links: Iterable[tuple[str, str]]) -> set[str]:
    """The elements to turn over so that no two tracks cross. Each rim has an element's connectors, clockwise."""
    graph: networkx.Graph[str] = networkx.Graph()
    for element, rim in rims.items():
        connectors = [f"{element}.{name}" for name in rim]
        graph.add_edges_from((element, connector) for connector in connectors)
        networkx.add_cycle(graph, connectors)
    graph.add_edges_from(links)
    flat, embedding = networkx.check_planarity(graph)
    if not flat:
        return set()
    turned = set()
    for element, rim in rims.items():
        clockwise = list(cast("networkx.PlanarEmbedding[str]", embedding).neighbors_cw_order(element))
        if clockwise[(clockwise.index(f"{element}.{rim[0]}") + 1) % len(rim)] != f"{element}.{rim[1]}":
            turned.add(element)
    # Of the two mirror images, the one in which the first element is as written.
    return set(rims) - turned if next(iter(rims), "") in turned else turned
