"""`lockwright outage`."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from ...model.errors import InputError, suggest
from ..interrupt import abrupt_on_interrupt
from ..options import chosen_format, emit, output_options, rules_option, warn

if TYPE_CHECKING:
    from ...formats.files import File

_FORMATS = ("table", "json", "csv", "html")
_NETWORK_OPTIONS = ("speeds", "places", "reversal", "default_speed", "remove", "add")


@click.command("outage", short_help="Rank the elements of a network or station by what their loss costs.")
@click.argument("source", metavar="NETWORK|LAYOUT")
@click.option("--speeds", metavar="FILE", help="Speeds, for a network file that has none: from, to, speed_kmh.")
@click.option("--places", metavar="FILE", help="Positions, for sides and the map: id or name, latitude, longitude.")
@click.option("--reversal", type=float, default=15, show_default=True, metavar="MIN", help="The time to reverse.")
@click.option("--default-speed", type=float, metavar="KMH", help="The speed of sections that have none.")
@click.option(
    "--remove",
    multiple=True,
    metavar="NAME",
    help="Study the loss of this station or section FROM-TO, with its detours. May be repeated.",
)
@click.option("--add", metavar="FILE", help="Show what the planned lines in this file would relieve.")
@click.option(
    "--top", type=click.IntRange(0), default=10, show_default=True, metavar="N", help="Rows per list; 0 for all."
)
@rules_option
@output_options(*_FORMATS)
def command(
    source: str,
    speeds: str | None,
    places: str | None,
    reversal: float,
    default_speed: float | None,
    remove: tuple[str, ...],
    add: str | None,
    top: int,
    rules: tuple[str, ...],
    form: str | None,
    output: str | None,
) -> None:
    """Rank the elements of a network or a station by what their loss costs.

    NETWORK is a CSV file with the columns from, to, length_km, speed_kmh and, if known, from_side and to_side. Each
    station and section is removed in turn. For a LAYOUT, each point and section fails in turn.

    \b
    lockwright outage example:westmark --places example:westmark-places -o map.html
    lockwright outage example:westmark --remove Aldwick-Brindle
    lockwright outage example:junction
    """
    from ... import outage
    from ...formats import layouts
    from ...report.terminal import printable

    form = chosen_format(form, output, _FORMATS)
    file = _opened(source)
    with abrupt_on_interrupt():
        if outage.is_network(file):
            _refuse(["rules"], "a station's layout")
            network = outage.load(file, speeds=speeds, places=places, reversal=reversal, default_speed=default_speed)
            planned = outage.extend(network, add, default_speed=default_speed) if add else None
            warn(map(printable, (planned or network).notes))
            if planned:
                text = outage.render(outage.relief(network, planned, remove), form, top)
            elif remove:
                text = outage.render(outage.scenario(network, remove), form, top)
            else:
                text = outage.render(outage.study(network), form, top)
        else:
            layout = layouts.read(file)
            _refuse(_NETWORK_OPTIONS, "a network")
            warn(layout.notes)
            text = outage.render(outage.station_study(layout, rules), form, top)
    emit(text, output)


def _opened(source: str) -> "File":
    """Reads the input. An example may be a layout or a network."""
    from ...formats import files

    if not source.startswith(files.EXAMPLE_PREFIX):
        return files.read(source)
    name = PurePath(source.removeprefix(files.EXAMPLE_PREFIX)).stem
    suffixes = dict.fromkeys(files.bundled_names("lockwright.stations", ".station"), ".station") | {"westmark": ".csv"}
    if name not in suffixes:
        advice = f"{suggest(name, suffixes)} There are: {', '.join(suffixes)}."
        raise InputError(f"there is no example network or layout {name}", help=advice.strip())
    return files.read(source, suffixes[name])


def _refuse(options: Iterable[str], what: str) -> None:
    for option in options:
        if click.get_current_context().get_parameter_source(option) is ParameterSource.COMMANDLINE:
            raise click.UsageError(f"--{option.replace('_', '-')} applies only to {what}.")
