"""The remaining tables of a design review. Each row gives the rule that put it there as its `reason`."""

from ...model.table import Row
from ..planner import Plan
from .gain import gain
from .level_crossings import level_crossings
from .points import double_protection, point_tables
from .routes import aspects, automatic_working, destination_exclusions
from .signals import approach_sections


def supplements(plan: Plan) -> dict[str, tuple[Row, ...]]:
    tables = {
        "gain": gain(plan),
        "aspects": aspects(plan),
        "destination_exclusions": destination_exclusions(plan),
        "double_protection": double_protection(plan),
        **point_tables(plan),
        "approach_sections": approach_sections(plan),
        "automatic_working": automatic_working(plan),
        "level_crossings": level_crossings(plan),
    }
    return {name: tuple(rows) for name, rows in tables.items()}
