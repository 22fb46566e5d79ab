"""Writes railML 3.1: the layout, and the interlocking if there is a table."""

from ...model.layout import Layout
from ...model.table import Table
from ...survey.site import Site
from .assets import add_assets
from .document import Document
from .infrastructure import add_infrastructure
from .routes import add_routes


def write(layout: Layout, table: Table | None = None) -> str:
    site = Site(layout)
    # A table rests on its sections, so the detectors that were assumed for it are written too.
    with_sections = table is not None or not site.sections.assumed
    document = Document()
    add_infrastructure(document, site, with_sections)
    assets = add_assets(document, site, with_sections)
    if table is not None:
        add_routes(document, assets, site, table)
    return document.text()
