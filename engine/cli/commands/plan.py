from typing import TYPE_CHECKING, Literal, get_args

import click

from .. import options
from ..interrupt import abrupt_on_interrupt

if TYPE_CHECKING:
    from ...model.table import Regime

_Format = Literal["table", "json", "csv", "xlsx", "railml", "html"]
_FORMATS: tuple[_Format, ...] = get_args(_Format)
_JSON_KEYS = {"flank": "routes", "swings": "overlaps"}


@click.command("plan")
@click.argument("layout")
@options.rules_option
@options.regime_option
@click.option("--table", "only", metavar="NAME", help="Just one table: routes, flank, overlaps, conflicts and so on.")
@click.option(
    "--time-limit", type=click.FloatRange(min=0), metavar="SECONDS", help="Bound the optimisation of overlaps."
)
@options.output_options(*_FORMATS)
def command(
    layout: str,
    rules: tuple[str, ...],
    regime: "Regime | None",
    only: str | None,
    time_limit: float | None,
    form: str | None,
    output: str | None,
) -> None:
    """Derive the interlocking tables of a layout."""
    from ...formats import files, layouts
    from ...report import tabular
    from ...session import Session

    form, file = options.chosen_format(form, output, _FORMATS), files.read(layout)
    with abrupt_on_interrupt():
        session = Session(layouts.read(file), rules, regime=regime, time_limit=time_limit)
        table = session.table()
    only = only and tabular.sheet(table, only).name
    if form == "table":
        from ...report import table_text

        options.emit(table_text.as_text(table, only), output)
    elif form == "json":
        from ...report import table_json

        options.emit(table_json.parts(table, only and _JSON_KEYS.get(only, only)), output)
    else:
        from ...report import documents

        options.emit(documents.render(form, session.layout, table, [file, *session.rulebook.files], only), output)
    options.warn(table.warnings)
    if table.findings:
        from ...report import findings

        click.echo(findings.as_text(table.findings), err=True, nl=False)
        raise SystemExit(options.FINDING)
