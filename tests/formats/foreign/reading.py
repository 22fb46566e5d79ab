"""What the tests of the foreign readers share."""

import pytest

from lockwright.formats import foreign_tables, layouts, station_writer
from lockwright.formats.files import File
from lockwright.model.errors import InputError
from lockwright.survey.network import Network
from support import layout_of


def file_of(content):
    return File("input", content.encode() if isinstance(content, str) else content)


def load(content):
    """The layout, which must also survive being written as `.station`."""
    layout = layouts.read(file_of(content))
    assert layout_of(station_writer.write(layout)) == layout
    return layout


def table_of(content):
    return foreign_tables.read(file_of(content), load(content))


def refusal(content):
    with pytest.raises(InputError) as caught:
        table_of(content)
    return str(caught.value)


def node(layout, name):
    return next(node for node in layout.nodes if node.name == name)


def track(layout, name):
    return next(track for track in layout.tracks if track.name == name)


def neighbours(layout, name):
    """Per port of a node, the next node that is no joint."""
    ends = {}
    for own in layout.tracks:
        ends |= {own.start: own.end, own.end: own.start}
    joints = {node.name for node in layout.nodes if node.kind == "joint"}
    found = {}
    for port, far in ends.items():
        while port.node == name and far.node in joints:
            far = ends[far._replace(name="b" if far.name == "a" else "a")]
        if port.node == name:
            found[port.name] = far.node
    return found


def noted(result, words):
    return sum(words in note for note in result.notes) == 1


def leads_there(layout, route):
    """Whether a stated route's points take it to its destination, and none of them lies against it."""
    path = Network(layout).trace(route.start, route.destination, route.points)
    return path is not None and route.points.items() <= path.points.items()
