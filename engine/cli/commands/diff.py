"""`lockwright diff`."""

import click

from ..options import FINDING, chosen_format, emit, output_options, rules_option

_FORMATS = ("table", "json", "html")


@click.command("diff", short_help="Compare two layouts or two plans.")
@click.argument("old")
@click.argument("new")
@rules_option
@click.option("--old-rules", multiple=True, metavar="FILE", help="Rules for OLD, in place of --rules. May be repeated.")
@output_options(*_FORMATS)
def command(
    old: str, new: str, rules: tuple[str, ...], old_rules: tuple[str, ...], form: str | None, output: str | None
) -> None:
    """Show what differs between two revisions, with what became less restrictive first.

    OLD and NEW are layouts, which are planned first, or the JSON of `plan`. Renamed elements are recognised by their
    place in the station. Exits with 1 if anything differs.
    """
    from ... import api
    from ...report import difference as report

    form = chosen_format(form, output, _FORMATS)
    before, after = api.load_revision(old, rules=old_rules or rules), api.load_revision(new, rules=rules)
    difference = api.diff(before, after)
    if form == "html":
        from ...formats import files
        from ...overrides import load_rules
        from ...report.html import difference_page

        rulebooks = dict.fromkeys(file for given in (old_rules or rules, rules) for file in load_rules(given).files)
        inputs = [files.read(old), files.read(new), *rulebooks]
        emit(difference_page(difference, before.table, after.table, before.layout, after.layout, inputs), output)
    else:
        emit(report.as_json(difference) if form == "json" else report.as_text(difference), output)
    if difference:
        raise SystemExit(FINDING)
