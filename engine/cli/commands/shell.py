import sys
from typing import TYPE_CHECKING

import click

from .. import options

if TYPE_CHECKING:
    from ...model.table import Regime


@click.command("shell")
@click.argument("layout")
@options.rules_option
@options.regime_option
def command(layout: str, rules: tuple[str, ...], regime: "Regime | None") -> None:
    """Try rules and ask questions, one at a time; also from a pipe."""
    from ...api import Session, load
    from ...formats.files import File
    from ..shell import Shell

    shell = Shell(Session(load(layout), rules, regime=regime))
    if sys.stdin.isatty():
        from ..prompt import converse

        converse(shell)
    else:
        raise SystemExit(shell.run_script(File("standard input", sys.stdin.buffer.read()).text()))
