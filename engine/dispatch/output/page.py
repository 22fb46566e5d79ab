"""A dispatching study as one HTML file that needs nothing else."""

from ...report import templates
from ..result import Dispatch
from . import diagram, summary


def as_html(result: Dispatch) -> str:
    page = templates.render(
        "dispatch/output/page.html.j2",
        station=result.traffic.railway.table.station,
        headline=summary.headline(result),
        comparison=summary.comparison(result.outcome),
        grids=summary.grids(result),
        diagram=diagram.Diagram(result),
        width=diagram.WIDTH,
        left=diagram.LEFT,
        right=diagram.RIGHT,
    )
    return page + "\n"
