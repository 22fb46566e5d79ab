"""A result as one web page that needs no other file."""

from functools import partial

from ...report import templates
from ..results import Study
from ..station import StationStudy
from .data import Result
from .scales import histograms
from .summary import summarise


def as_html(result: Result) -> str:
    page = partial(templates.render, "outage/output/page.html.j2", summary=summarise(result, in_full=True))
    if isinstance(result, StationStudy):
        return page(chart=None, histograms=[], notes=result.notes) + "\n"
    from .chart import WIDTH, chart  # needs the extra, which a station study does without

    bars = histograms(result) if isinstance(result, Study) else []
    return page(chart=chart(result), width=WIDTH, histograms=bars, notes=result.network.notes) + "\n"
