"""A result as one web page that needs no other file."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from .data import Result
from .results import Study
from .scales import histograms
from .station import StationStudy
from .summary import summarise


def as_html(result: Result) -> str:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    template, summary = environment.get_template("page.html.j2"), summarise(result, in_full=True)
    if isinstance(result, StationStudy):
        return template.render(summary=summary, chart=None, histograms=[], notes=result.notes)
    from .chart import WIDTH, chart  # needs the extra, which a station study does without

    return template.render(
        summary=summary,
        chart=chart(result),
        width=WIDTH,
        histograms=histograms(result) if isinstance(result, Study) else [],
        notes=result.network.notes,
    )
