"""`lockwright draw`."""

import click

from ...model.table import REGIMES, Regime
from ..options import chosen_format, emit, rules_option, warn


@click.command("draw")
@click.argument("source", metavar="LAYOUT")
@click.option("--route", metavar="ROUTE", help="Show this route with its flank protection and overlap.")
@click.option("--regime", type=click.Choice(REGIMES), default="short", help="Whose overlaps to show. Default: short.")
@click.option("--bare", is_flag=True, help="Draw the layout alone, without planning it.")
@click.option("--compact", is_flag=True, help="Make each track only as long as what stands on it needs.")
@rules_option
@click.option("-o", "--output", metavar="FILE", help="Write to this .svg file.")
def command(
    source: str,
    route: str | None,
    regime: Regime,
    bare: bool,
    compact: bool,
    rules: tuple[str, ...],
    output: str | None,
) -> None:
    """Draw the layout as a schematic, in SVG."""
    from ... import api
    from ...report.drawing import draw

    chosen_format(None, output, ["svg"])
    if bare and (route or rules):
        raise click.UsageError("--bare plans nothing, so it cannot go with --route or --rules.")
    layout = api.load(source)
    table = None if bare else api.plan(layout, rules=rules, regime=regime)
    emit(draw(layout, table, route, regime, compact), output)
    warn(layout.notes)
