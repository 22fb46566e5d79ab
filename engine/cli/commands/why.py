from typing import TYPE_CHECKING

import click

from .. import options

if TYPE_CHECKING:
    from ...model.table import Regime

_FORMATS = ("table", "json")


@click.command("why")
@click.argument("layout")
@click.argument("routes", nargs=-1, metavar="[ROUTE [ROUTE]]")
@click.option("--element", metavar="NAME", help="Why the route locks, holds or needs this, or why not.")
@click.option("--from", "start", metavar="SIGNAL", help="With --to: why there is no such route.")
@click.option("--to", "destination", metavar="PLACE", help="A signal, a buffer or a border.")
@click.option("--overlap", metavar="SIGNAL", help="Why the overlap behind this signal is as it is.")
@click.option("--depth", type=click.IntRange(min=0), metavar="N", help="Show only so many levels of causes.")
@options.rules_option
@options.regime_option
@options.output_options(*_FORMATS)
def command(
    layout: str,
    routes: tuple[str, ...],
    depth: int | None,
    rules: tuple[str, ...],
    regime: "Regime | None",
    form: str | None,
    output: str | None,
    **question: str | None,
) -> None:
    """Explain a route, a conflict or an overlap.

    With one route: why it is the default, a detour or dropped. With two: why they exclude each other, or why not.
    """
    from ...api import Session, load
    from ...report import explanation

    as_json = options.chosen_format(form, output, _FORMATS) == "json"
    answer = Session(load(layout), rules, regime=regime).why(*routes, **question)
    options.emit(explanation.as_json(answer) if as_json else explanation.as_text(answer, depth), output)
