"""Finds the tables in a grid by their headers, and says what each column holds."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

from ...model.errors import InputError
from ..delimited import folded
from .cells import Names
from .grids import Grid, Line

Content = Literal["routes", "matrix", "more", "fallbacks", "overlaps", "conflicts", "conflict matrix"]

_HEADINGS = {
    "route": "route, routes, id, route id, route name, route no, route number, route 1, route a, first route,"
    " fahrstrasse, vágányút",
    "number": "no, nr, number, name",
    "kind": "kind, class, route type, route kind, route class, movement, art",
    "type": "type",
    "start": "start, from, entry, entrance, origin, source, start signal, entry signal, from signal, von",
    "destination": "destination, dest, to, exit, end, target, destination signal, exit signal, end signal, to signal,"
    " ziel, nach, cél",
    "rank": "rank",
    "level": "level",
    "default": "default",
    "points": "points, point, switches, turnouts, route points, point positions, switch positions, points locked,"
    " locked points, locks, weichen, váltók",
    "points normal": "points normal, normal, normal points, switches normal",
    "points reverse": "points reverse, reverse, reverse points, switches reverse",
    "points left": "points left, left, switches left",
    "points right": "points right, right, switches right",
    "sections": "sections, section, track sections, track circuits, tracks, tracks clear, sections clear, segments,"
    " route sections, tvd sections, claims, claimed sections, abschnitte, szakaszok",
    "derailers": "derailers, derailer, derailers off, gleissperren",
    "flank": "flank, flank protection, protection, flankenschutz, oldalvédelem",
    "flank points": "flank points, flank switches, flank locks, flank protection points",
    "flank signals": "flank signals, signals, signals held, held signals, signals at stop, signals at danger,"
    " flank protection signals",
    "flank derailers": "flank derailers, derailers on, flank protection derailers",
    "clear": "clear, flank clear, flank sections, flank tracks, flank protection sections",
    "passable": "passable, flank passable, passable points",
    "passable point": "passable point",
    "fallback points": "fallback points",
    "fallback signals": "fallback signals",
    "fallback derailers": "fallback derailers",
    "fallback clear": "fallback clear",
    "overlap": "overlap, overlaps, durchrutschweg",
    "overlap length": "overlap length",
    "overlap points": "overlap points, overlap switches",
    "overlap sections": "overlap sections, overlap tracks, overlap track circuits",
    "signal": "signal",
    "regime": "regime",
    "length": "length",
    "option": "option, option id",
    "conflicts": "conflicts, conflict, conflicts with, conflicting routes, conflicting route, excludes, exclusions,"
    " excluded routes, opposing routes, incompatible routes, ausschlüsse",
    "other route": "other route, other, route 2, route b, second route, with",
    "unless": "unless",
    "remark": "remark, remarks, note, notes, comment, comments, description, reason, reasons, via, speed, release",
}
_FIELD_OF = {folded(heading): name for name, headings in _HEADINGS.items() for heading in headings.split(",")}
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_OTHER_TABLES = re.compile(
    r"(dropped|compound) routes|^dropped|^compounds|approach sections|level crossings|destination exclusions"
    r"|double-protecting",
    re.IGNORECASE,
)
_LOCKING = {"points", "sections", "points normal", "points reverse", "points left", "points right"}
_GROUPS = {"points", "sections", "derailers", "flank", "flank points", "flank signals", "overlap", "conflicts"}


class Column(NamedTuple):
    """`field` is a key of `_HEADINGS`, or empty. `group` is the field of a heading that spans several columns."""

    number: int
    heading: str
    field: str
    group: str


@dataclass
class Block:
    """One table: a header and the rows below it."""

    content: Content
    grid: Grid
    columns: list[Column]
    title: str
    lines: list[Line] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.index = {column.field: column.number for column in reversed(self.columns) if column.field}


@lru_cache(maxsize=1 << 14)
def field_of(heading: str) -> str:
    return _FIELD_OF.get(folded(heading)) or _FIELD_OF.get(folded(_UNIT.sub("", heading)), "")


def blocks(grid: Grid, names: Names) -> Iterator[Block]:
    block: Block | None = None
    title, position = "", 0
    while position < len(grid.lines):
        line = grid.lines[position]
        is_row = block and not title and _only_remarks_like_headings(line, block)
        found, height = (None, 1) if is_row else _header(grid, position, names, title or grid.sheet)
        position += height
        if found:
            block, title = found, ""
            if not _OTHER_TABLES.search(block.title) and not _OTHER_TABLES.search(grid.sheet):
                yield block
        elif _is_title(line, block, names):
            title = " ".join(line.cells).strip()
        elif title and _is_other_header(line, names):
            block, title = None, ""
        elif block:
            _refuse_overflow(block, line)
            block.lines.append(line)
            title = ""


def _only_remarks_like_headings(line: Line, block: Block) -> bool:
    """A row may say `route` or `signal` under Type or Remark, and begins no new table by that."""
    free = {"type", "kind", "remark"} | (set() if "matrix" in block.content else {""})
    columns = {column.number for column in block.columns if column.field in free and (column.number or column.field)}
    like_headings = {number for number, cell in enumerate(line.cells) if field_of(cell)}
    return bool(like_headings) and like_headings <= columns


def _is_title(line: Line, block: Block | None, names: Names) -> bool:
    """A lone cell is a title or a remark, unless it names a route or carries on the row above. So is a total."""
    if folded(line.cells[0]) in ("total", "totals"):
        return True
    if sum(map(bool, line.cells)) > 1:
        return False
    if block is None:
        return True
    first = min(block.index.values(), default=0)
    return len(line.cells) - 1 <= first and not (block.content != "conflicts" and names.ends_of(line.cells[-1]))


def _is_other_header(line: Line, names: Names) -> bool:
    """Below a title, the table above may go on. Its rows name something, where a header has only words."""
    if any(names.kinds_of(cell) or names.ends_of(cell) for cell in line.cells):
        return False
    return any(map(field_of, line.cells)) or not any(letter.isdigit() for letter in "".join(line.cells))


def _refuse_overflow(block: Block, line: Line) -> None:
    if not block.grid.sheet and len(line.cells) > block.columns[-1].number + 1:
        place = block.grid.place(line, len(line.cells) - 1)
        raise InputError("the row has more cells than the header", place, "Put quotes around a cell that holds a list.")


def _header(grid: Grid, position: int, names: Names, title: str) -> tuple[Block | None, int]:
    """The table whose header begins at a line, and how many lines that takes."""
    upper, *below = grid.lines[position : position + 3]
    if corner := _matrix_corner(upper, below):
        columns = [Column(corner - 1, "", "route", "")]
        columns += [Column(number, cell, "", "") for number, cell in enumerate(upper.cells) if number >= corner]
        return Block("conflict matrix", grid, columns, title), 1
    if not any(map(field_of, upper.cells)):
        return None, 1
    readings = [(_columns(Line(0, []), upper), 1)]
    if below and _is_second_header_line(upper, below[0]):
        readings.insert(0, (_columns(upper, below[0]), 2))
    for columns, height in readings:
        if content := _content(columns, names):
            _refuse_repeats(grid, grid.lines[position + height - 1], columns)
            return Block(content, grid, columns, title), height
    return None, 1


def _matrix_corner(header: Line, below: list[Line]) -> int:
    """The first column of a square table, whose rows begin as its columns do; 0 if there is none."""
    for corner in range(1, min(len(header.cells) - 1, 4)) if len(below) == 2 else ():
        label, *ids = header.cells[corner - 1 :]
        begins_alike = [line.at(corner - 1) for line in below] == ids[:2] and not any(header.cells[: corner - 1])
        if (
            begins_alike
            and all(ids)
            and len({label, *ids}) > len(ids)
            and (len(ids) > 2 or not label or field_of(label))
        ):
            return corner
    return 0


def _is_second_header_line(upper: Line, lower: Line) -> bool:
    """Either line may hold `Route`, `From` and `To`; the other one is empty there."""
    keys = {"route", "number", "start", "destination", "signal"}
    in_upper, in_lower = ([n for n, cell in enumerate(line.cells) if field_of(cell) in keys] for line in (upper, lower))
    if in_upper:
        return all(lower.at(number) in ("", upper.at(number)) for number in in_upper)
    return bool(in_lower) and any(field_of(cell) in _GROUPS for cell in upper.cells[in_lower[0] + 1 :])


def _columns(upper: Line, lower: Line) -> list[Column]:
    columns, group = [], ""
    for number in range(max(len(upper.cells), len(lower.cells))):
        group, heading = upper.at(number) or group, lower.at(number)
        if not heading:
            heading, group = upper.at(number), ""
        name = (group and field_of(f"{group} {heading}")) or field_of(heading)
        if heading:
            columns.append(Column(number, heading, name, field_of(group) if field_of(group) in _GROUPS else ""))
    found = {column.field for column in columns}
    stand_ins = {"number": "route", "type": "kind"} | ({"signal": "start"} if "destination" in found else {})
    if {"signal", "overlap"} <= found and not found & {"route", "destination"}:
        stand_ins = {"overlap": "length"}
    if found & {"option", "regime"}:
        stand_ins.pop("type", None)
    return [
        column._replace(field=meant) if (meant := stand_ins.get(column.field)) and meant not in found else column
        for column in columns
    ]


def _content(columns: list[Column], names: Names) -> Content | None:
    found = {column.field for column in columns}
    if {"route", "passable point"} <= found:
        return "fallbacks"
    if "signal" in found and found & {"option", "length", "overlap length"} and not found & {"route", "destination"}:
        return "overlaps" if found & {"option", *_LOCKING, "overlap sections"} else None
    if "route" in found or {"start", "destination"} <= found:
        if any(names.kinds_of(column.heading) for column in columns if not column.field) and not found & _LOCKING:
            return "matrix"
        if found & _LOCKING:
            return "routes"
        if "route" in found and found & {"conflicts", "other route"}:
            return "routes" if {"start", "destination"} <= found else "conflicts"
        if "route" in found and any(name.startswith(("flank", "overlap")) for name in found):
            return "more"
    return None


def _refuse_repeats(grid: Grid, line: Line, columns: list[Column]) -> None:
    seen: dict[str, Column] = {}
    for column in columns:
        if column.field not in ("", "number", "type", "remark") and seen.setdefault(column.field, column) != column:
            cause = f"the columns {seen[column.field].heading!r} and {column.heading!r} mean the same"
            raise InputError(cause, grid.place(line, column.number), "Rename or remove one of them.")
