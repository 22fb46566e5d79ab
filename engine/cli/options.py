"""Flags and output handling that the commands share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import PurePath
from typing import Any, TypeVar

import click

from ..model.wording import listed

_Command = TypeVar("_Command", bound=Callable[..., Any])
_Format = TypeVar("_Format", bound=str)
_FORMAT_OF_SUFFIX = {"txt": "table", "htm": "html", "xml": "railml"}

FINDING = 1
"""The exit code for a finding: an unsafe table, a failed check, a difference."""
BAD_INPUT = 2
INTERRUPTED = 130

rules_option = click.option(
    "--rules", multiple=True, metavar="FILE", help="A .rules file, example:NAME or a profile's name. May be repeated."
)


def output_options(*formats: str) -> Callable[[_Command], _Command]:
    """`--format` and `-o`, as the parameters `form` and `output`. Pass both to `chosen_format`."""

    def decorate(command: _Command) -> _Command:
        choice = click.Choice(formats, case_sensitive=False)
        command = click.option("-o", "--output", metavar="FILE", help="Write here; the extension implies the format.")(
            command
        )
        return click.option("--format", "form", type=choice, help=f"Default: {formats[0]}.")(command)

    return decorate


def chosen_format(form: str | None, output: str | None, formats: Sequence[_Format]) -> _Format:
    if form or not output:
        return formats[formats.index(form) if form else 0]
    suffix = PurePath(output).suffix.lower().lstrip(".")
    implied = _FORMAT_OF_SUFFIX.get(suffix, suffix)
    if implied not in formats:
        raise click.UsageError(f"The name {output} implies no format. Use --format with {listed(formats, 'or')}.")
    return formats[formats.index(implied)]


def emit(content: str | bytes | Iterator[str], output: str | None) -> None:
    """Writes a result to its file, whole or not at all, or else to standard output as UTF-8."""
    from ..formats import files

    if output:
        files.refuse_overwriting(output, _named_inputs())
        files.write(output, content)
    else:
        for part in files.encoded(content):
            click.echo(part, nl=False)


def _named_inputs() -> Iterator[str]:
    context = click.get_current_context()
    for name, value in context.params.items():
        if name not in ("output", "form"):
            yield from (word for word in (value if isinstance(value, tuple) else (value,)) if isinstance(word, str))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"warning: {warning}", err=True)


regime_option = click.option(
    "--regime",
    type=click.Choice(["short", "long"], case_sensitive=False),
    help="One regime of overlaps. Default: both.",
)
