"""`lockwright verify`."""

import click

from ...model.errors import InputError
from ..interrupt import abrupt_on_interrupt
from ..options import FINDING, chosen_format, emit, output_options, rules_option, warn

_FORMATS = ("table", "json", "html")


@click.command("verify", short_help="Judge anybody's table against the layout.")
@click.argument("layout_file", metavar="LAYOUT")
@click.argument("table_file", metavar="[TABLE]", required=False)
@rules_option
@output_options(*_FORMATS)
def command(
    layout_file: str, table_file: str | None, rules: tuple[str, ...], form: str | None, output: str | None
) -> None:
    """Judge whether a table is safe, consistent and no stricter than it need be.

    TABLE is CSV, XLSX, the JSON of `plan`, railML, PlanPro, RailJSON or SWTbahn's YAML. Without it, the table in the
    layout's own file is judged. Give another railway's practice with --rules. Exits with 1 if a finding is unsafe or
    inconsistent.
    """
    from ... import api
    from ...asp.workers import uncollected
    from ...report import findings as report

    form = chosen_format(form, output, _FORMATS)
    with uncollected(), abrupt_on_interrupt():
        try:
            layout = api.load(layout_file)
        except InputError as error:
            if not layout_file.lower().endswith((".csv", ".xlsx")):
                raise
            raise click.UsageError(f"{layout_file} is no layout. Name the layout first, and then the table.") from error
        table = api.load_table(table_file or layout_file, layout)
        warn(dict.fromkeys((*layout.notes, *table.notes)))
        findings = api.verify(layout, table, rules=rules)
    if form == "html":
        from ...formats import files
        from ...overrides import load_rules
        from ...report.html import findings_page

        inputs = [files.read(name) for name in (layout_file, table_file) if name] + load_rules(rules).files
        emit(findings_page(layout, table, findings, inputs), output)
    else:
        emit(report.as_json(findings) if form == "json" else report.as_text(findings), output)
    if any(finding.fails for finding in findings):
        raise SystemExit(FINDING)
