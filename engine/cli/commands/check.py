import click

from .. import options

_FORMATS = ("table", "json")


@click.command("check")
@click.argument("layout")
@options.rules_option
@options.output_options(*_FORMATS)
def command(layout: str, rules: tuple[str, ...], form: str | None, output: str | None) -> None:
    """Find faults in a layout and its rules, and run the rules' own checks."""
    from ...api import check
    from ...report import findings as report

    write = report.as_json if options.chosen_format(form, output, _FORMATS) == "json" else report.as_text
    findings = check(layout, rules)
    options.emit(write(findings), output)
    if any(finding.fails for finding in findings):
        raise SystemExit(options.FINDING)
