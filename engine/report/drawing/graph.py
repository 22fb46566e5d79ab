"""The layout as the drawing sees it: turnouts stay whole, and plain line between them is one edge."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Literal

from ...model.layout import Crossing, Joint, Node, Port, Slip
from ...survey.network import Network, Span, mm

Shape = Literal["node", "turn", "bridge"]


@dataclass(eq=False)
class End:
    """Where an edge meets a vertex. `rise` is how it leaves on the page: -1 upward, 0 level, 1 downward."""

    port: str = ""
    rise: int = 0
    vertex: "Vertex" = field(init=False, repr=False)
    edge: "Edge" = field(init=False, repr=False)

    @property
    def other(self) -> "End":
        return self.edge.head if self is self.edge.tail else self.edge.tail

    @property
    def across(self) -> "End":
        """Where the track goes on, beyond a diamond, a bridge or a turn."""
        ends = self.vertex.ends
        return ends[ends.index(self) - len(ends) // 2]

    @property
    def faces_east(self) -> bool:
        return self in self.vertex.sides[1]


@dataclass(eq=False)
class Vertex:
    """A node, or else a `turn` (where the drawing doubles back) or a `bridge` (where two tracks pass unconnected).

    Each side lists its ends from left to right as seen from the vertex. The second side is drawn to the east.
    """

    sides: tuple[list[End], list[End]]
    node: Node | None = None
    shape: Shape = "node"
    natural_x: float = 0
    level: int = 0
    x: int = 0

    def __post_init__(self) -> None:
        for end in self.ends:
            end.vertex = self

    @property
    def ends(self) -> list[End]:
        """Clockwise."""
        return self.sides[0] + self.sides[1]

    @property
    def west(self) -> list[End]:
        """From the top down."""
        return self.sides[0][::-1]

    @property
    def east(self) -> list[End]:
        """From the top down."""
        return self.sides[1]

    @property
    def is_scissors(self) -> bool:
        """Whether it is the middle of an X, in which both tracks slant."""
        return len(self.ends) == 4 and all(end.rise for end in self.ends)

    def rotate(self) -> None:
        self.sides = self.sides[1], self.sides[0]

    def mirror(self) -> None:
        for side in self.sides:
            side.reverse()


@dataclass(eq=False)
class Edge:
    """`spans` run from tail to head. Once the graph is oriented, that is from west to east."""

    tail: End
    head: End
    spans: list[Span]
    level: int = 0
    diagonal: bool = False

    def __post_init__(self) -> None:
        self.tail.edge = self.head.edge = self

    @property
    def length(self) -> int:
        return sum(span.length for span in self.spans)

    def measured(self) -> Iterator[tuple[Span, int]]:
        """Each span, with its distance from the tail."""
        return zip(self.spans, accumulate((span.length for span in self.spans), initial=0), strict=False)

    def reverse(self) -> None:
        self.tail, self.head = self.head, self.tail
        self.spans = [Span(s.track, s.end, s.start, -1 if s.direction > 0 else 1) for s in reversed(self.spans)]

    def split(self, distance: int) -> tuple[End, End]:
        """Cuts the edge, which keeps its tail. Returns the loose ends: its own new head, and the tail of the rest."""
        index = 0
        while distance > self.spans[index].length:
            distance -= self.spans[index].length
            index += 1
        first = self.spans[index].cut(distance)
        rest = Edge(End(), self.head, [self.spans[index]._replace(start=first.end), *self.spans[index + 1 :]])
        self.spans, self.head = [*self.spans[:index], first], End()
        self.head.edge = self
        return self.head, rest.tail


def edges_of(vertices: list[Vertex]) -> list[Edge]:
    return [end.edge for vertex in vertices for end in vertex.ends if end is end.edge.tail]


def components(network: Network) -> Iterator[list[Vertex]]:
    """The connected parts of the layout, in the order of their first nodes in the file."""
    seen: set[Vertex] = set()
    for first in _vertices(network):
        if first not in seen:
            seen.add(first)
            part = [first]
            for vertex in part:
                for neighbour in (end.other.vertex for end in vertex.ends):
                    if neighbour not in seen:
                        seen.add(neighbour)
                        part.append(neighbour)
            yield part


def _vertices(network: Network) -> list[Vertex]:
    leaving: dict[Port, tuple[Span, Port]] = {}
    for track in network.layout.tracks:
        leaving[track.start] = Span(track.name, 0, mm(track.length), 1), track.end
        leaving[track.end] = Span(track.name, mm(track.length), 0, -1), track.start
    ends: dict[Port, End] = {}
    drawn: set[str] = set()

    def add_vertices(nodes: list[Node]) -> list[Vertex]:
        ends.update({Port(node.name, port): End(port) for node in nodes for port in node.ports})
        for start in (Port(node.name, port) for node in nodes for port in node.ports):
            span, port = leaving[start]
            if span.track not in drawn:
                spans = [span]
                while port not in ends:
                    span, port = leaving[Port(port.node, "b" if port.name == "a" else "a")]
                    spans.append(span)
                drawn.update(span.track for span in spans)
                Edge(ends[start], ends[port], spans)
        return [_vertex(node, [ends[Port(node.name, port)] for port in node.ports]) for node in nodes]

    vertices = add_vertices([node for node in network.layout.nodes if node.hint or not isinstance(node, Joint)])
    for node in network.layout.nodes:
        if isinstance(node, Joint) and leaving[Port(node.name, "a")][0].track not in drawn:
            vertices += add_vertices([node])  # a ring of plain line
    return vertices


def _vertex(node: Node, ends: list[End]) -> Vertex:
    first_side = 2 if isinstance(node, Crossing | Slip) else 1
    return Vertex((ends[:first_side], ends[first_side:]), node)
