"""Fills the templates of the documents. Every value is escaped, so users' names stay text."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..formats.xml_text import xml_safe


def render(template: str, **values: object) -> str:
    """Templates are named by their path in the package. In them, `source(path)` gives a script or a style sheet."""
    return xml_safe(_environment().get_template(template).render(values))


@cache
def _environment() -> Environment:
    loader = PackageLoader("lockwright", "")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals["source"] = lambda name: Markup(loader.get_source(environment, name)[0])
    return environment
