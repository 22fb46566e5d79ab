import click

from .. import options

_FORMATS = ("table", "json")


@click.group("rules")
def command() -> None:
    """Format rules files, and list the settings."""


@command.command()
@click.argument("paths", nargs=-1, required=True, metavar="FILE...")
@click.option("-w", "--write", is_flag=True, help="Rewrite the files, instead of printing them.")
@click.option("--check", is_flag=True, help="Only name the files that would change, and exit with 1 if there are any.")
def fmt(paths: tuple[str, ...], write: bool, check: bool) -> None:
    """Lay rules files out in the standard way."""
    from ...formats import files
    from ...overrides.formatter import formatted

    results = [(path, file, formatted(file)) for path in paths for file in [files.read(path, ".rules")]]
    changed = {path: text for path, file, text in results if text.encode() != file.data}
    if check:
        options.emit("".join(f"{path}\n" for path in changed), None)
        raise SystemExit(options.FINDING if changed else 0)
    for path, text in changed.items() if write else ():
        files.write(path, text)
    if not write:
        options.emit("".join(text for _, _, text in results), None)


@command.command()
@click.argument("paths", nargs=-1, metavar="[FILE]...")
@options.rules_option
@options.output_options(*_FORMATS)
def settings(paths: tuple[str, ...], rules: tuple[str, ...], form: str | None, output: str | None) -> None:
    """List each setting with its value, meaning and origin."""
    from ...overrides import load_rules
    from ...report import settings as report

    write = report.as_json if options.chosen_format(form, output, _FORMATS) == "json" else report.as_text
    options.emit(write(load_rules([*paths, *rules]).checked()), output)
