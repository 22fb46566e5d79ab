"""What `import lockwright` offers. Every command is a thin call of it."""

import os
from typing import TYPE_CHECKING

from .formats import files, layouts
from .model.findings import SEVERITIES, Finding
from .model.layout import Layout
from .model.stated import StatedTable
from .model.table import Regime, Table
from .overrides import RulesArgument, load_rules
from .session import Session as Session
from .solve.planner import Planner
from .survey.faults import faults

if TYPE_CHECKING:
    from .comparison import Revision
    from .model.difference import Difference

_Path = str | os.PathLike[str]


def load(path: _Path) -> Layout:
    """Reads a layout in any supported format, or `example:NAME`."""
    return layouts.read(files.read(path))


def load_table(path: _Path, layout: Layout) -> StatedTable:
    """Reads anybody's table for a layout."""
    from .formats import tables

    return tables.read(files.read(path), layout)


def plan(
    layout: Layout, rules: RulesArgument = None, *, regime: Regime | None = None, time_limit: float | None = None
) -> Table:
    """Derives the table. `rules` are files, profiles or statements. `time_limit` bounds the optimisation."""
    return Session(layout, rules, regime=regime, time_limit=time_limit).table()


def check(layout: Layout | _Path, rules: RulesArgument = None) -> list[Finding]:
    """Faults of a layout, and the checks of the rules that fail. Given a file, it also lists what `load` refuses."""
    if not isinstance(layout, Layout):
        layout = layouts.read_unchecked(files.read(layout))
    if broken := faults(layout):
        return broken
    if not any(signal.main or signal.shunt for signal in layout.signals):
        return [Finding("inconsistent", "no-signals", "The layout has no main or shunt signals, so it has no routes.")]
    return sorted(Session(layout, rules).check(), key=lambda finding: SEVERITIES.index(finding.severity))


def verify(layout: Layout, table: Table | StatedTable, rules: RulesArgument = None) -> list[Finding]:
    """Judges a table against the geometry, under the same settings but by rules of its own."""
    from . import verifier

    return verifier.verify(layout, table, Planner(layout).brief(load_rules(rules)).spelled_out())


def load_revision(path: _Path, rules: RulesArgument = None) -> "Revision":
    """A plan as it is, or a layout with its plan."""
    from .comparison import Revision
    from .formats import plan_json, tables

    file = files.read(path)
    if tables.is_plan(file):
        return Revision(file.name, plan_json.read_table(file))
    layout = layouts.read(file)
    return Revision(file.name, plan(layout, rules), layout)


def diff(
    old: "Layout | Table | Revision", new: "Layout | Table | Revision", rules: RulesArgument = None
) -> "Difference":
    """Compares two layouts, planned under the same rules, or two tables."""
    from . import comparison

    def revision(given: "Layout | Table | Revision") -> "Revision":
        if isinstance(given, Layout):
            return comparison.Revision(given.file or given.name, plan(given, rules), given)
        return comparison.Revision(given.station, given) if isinstance(given, Table) else given

    return comparison.diff(revision(old), revision(new))
