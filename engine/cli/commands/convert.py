import click

from .. import options

_FORMATS = ("station", "railml")


@click.command("convert")
@click.argument("layout")
@options.output_options(*_FORMATS)
def command(layout: str, form: str | None, output: str | None) -> None:
    """Write a layout as .station or railML 3."""
    from ...formats import files, layouts, railml3_writer, station_writer

    writer = station_writer if options.chosen_format(form, output, _FORMATS) == "station" else railml3_writer
    loaded = layouts.read(files.read(layout))
    options.emit(writer.write(loaded), output)
    options.warn(loaded.notes)
