"""The `lockwright` command."""

import os
import pkgutil
import sys
from importlib import import_module
from typing import Any

import click

from ..model.errors import Error, suggest
from . import commands
from .options import BAD_INPUT, INTERRUPTED
from .stderr import logged


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = import_module(f"{commands.__name__}.{cmd_name}").command
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        known = self.list_commands(ctx)
        if args[0] not in known and not ctx.resilient_parsing and (hint := suggest(args[0], known)):
            ctx.fail(f"No such command {args[0]!r}. {hint}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with logged():
                return super().invoke(ctx)
        except (Error, MemoryError) as error:
            cause = error if isinstance(error, Error) else "the input needs more memory than this machine gives"
            click.echo(f"error: {cause}", err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:  # the reader of our output has seen enough, as `head` does
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="lockwright")
def main() -> None:
    """Derive, explain and verify railway interlocking tables.

    LAYOUT is a file, or example:NAME for a bundled station. Start with: lockwright plan example:loop
    """
