import click

from .. import options

_FORMATS = ("station", "railml")


@click.command("convert")
@click.argument("layout")
@options.rules_option
@options.output_options(*_FORMATS)
def command(layout: str, rules: tuple[str, ...], form: str | None, output: str | None) -> None:
    """Write a layout as .station or railML 3.

    A layout holds no rules: those given are only checked against it. For railML with the tables, use plan.
    """
    from ...formats import files, layouts, railml3_writer, station_writer

    writer = station_writer if options.chosen_format(form, output, _FORMATS) == "station" else railml3_writer
    loaded = layouts.read(files.read(layout))
    if rules:
        from ...session import Session

        Session(loaded, rules)
    options.emit(writer.write(loaded), output)
    options.warn(loaded.notes)
