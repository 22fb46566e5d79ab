"""A dispatching study as one HTML file that needs nothing else."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from ..report.templates import xml_safe
from . import diagram, output
from .result import Dispatch


def as_html(result: Dispatch) -> str:
    environment = Environment(
        loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    page = environment.get_template("page.html.j2").render(
        station=result.traffic.railway.table.station,
        headline=output.headline(result),
        comparison=output.comparison(result.outcome),
        grids=output.grids(result),
        diagram=diagram.Diagram(result),
        width=diagram.WIDTH,
        left=diagram.LEFT,
        right=diagram.RIGHT,
    )
    return xml_safe(page) + "\n"
