"""Writes railML 3.1: the layout, and the interlocking if there is a table."""

from ...model.layout import Layout
from ...model.table import Table
from ...survey.site import Site
from .annex import add_annex
from .assets import add_assets
from .document import Document
from .infrastructure import add_infrastructure
from .routes import add_routes
from .signalling import add_signal_plan, add_types


def write(layout: Layout, table: Table | None = None) -> str:
    site = Site(layout)
    # A table rests on its sections, so the detectors that were assumed for it are written too.
    with_sections = table is not None or not site.sections.assumed
    document = Document()
    station = add_infrastructure(document, site, with_sections)
    assets = add_assets(document, site, with_sections, with_routes=table is not None)
    if table is not None:
        add_routes(document, assets, site, table)
        add_signal_plan(document, site, table)
        add_types(document, table)
        add_annex(station, table)
    return document.text()
