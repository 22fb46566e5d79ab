"""`lockwright dispatch`."""

from typing import TYPE_CHECKING

import click

from ...model.table import REGIMES, Regime
from ..interrupt import abrupt_on_interrupt
from ..options import FINDING, chosen_format, emit, output_options, rules_option, warn

if TYPE_CHECKING:
    from ...formats.files import File

_FORMATS = ("table", "json", "html")
_DISPLIB_FORMATS = ("json", "table")


@click.command("dispatch", short_help="Resolve the conflicts of a disturbed timetable.")
@click.argument("first", metavar="LAYOUT|PROBLEM")
@click.argument("second", metavar="[TIMETABLE|SOLUTION]", required=False)
@click.option(
    "--regime", type=click.Choice(REGIMES, case_sensitive=False), help="Whose overlaps to keep. Default: short."
)
@click.option(
    "--time-limit",
    type=float,
    default=30,
    show_default=True,
    metavar="SECONDS",
    help="Stop the search then, and give the best plan found.",
)
@rules_option
@output_options(*_FORMATS)
def command(
    first: str,
    second: str | None,
    regime: Regime | None,
    time_limit: float,
    rules: tuple[str, ...],
    form: str | None,
    output: str | None,
) -> None:
    """Resolve the conflicts of a disturbed timetable by rerouting and reordering, under the planned table.

    TIMETABLE is a CSV file with the columns train, enter, exit, enter_time, exit_time, delay, speed_kmh, length_m and
    priority. A PROBLEM in DISPLIB's JSON is solved to that format or, with a SOLUTION, used to check that.

    \b
    lockwright dispatch example:loop example:loop-timetable
    lockwright dispatch example:single-line example:single-line-timetable -o plan.html
    lockwright dispatch problem.json --time-limit 60 -o solution.json
    """
    from ... import dispatch
    from ...formats import files, layouts
    from ...report.terminal import printable

    file = files.read(first)
    if dispatch.displib.is_problem(file):
        if rules or regime:
            raise click.UsageError("--rules and --regime apply only to a layout, and this is a DISPLIB problem.")
        if second:
            _check(file, files.read(second), output)
        else:
            _solve(file, time_limit, chosen_format(form, output, _DISPLIB_FORMATS), output)
        return
    if not second:
        raise click.UsageError(f"{first} is no DISPLIB problem. After a LAYOUT, give a TIMETABLE.")
    form = chosen_format(form, output, _FORMATS)
    layout, timetable = layouts.read(file), dispatch.load_timetable(second)
    warn(map(printable, (*layout.notes, *timetable.warnings)))
    with abrupt_on_interrupt():
        result = dispatch.resolve(layout, timetable, rules, regime or "short", time_limit)
    warn(finding.message for finding in result.traffic.railway.table.findings)
    emit(dispatch.render(result, form), output)


def _solve(file: "File", time_limit: float, form: str, output: str | None) -> None:
    from ...dispatch import displib, solve
    from ...dispatch.output.summary import one_line

    if form not in _DISPLIB_FORMATS:
        raise click.UsageError("A DISPLIB problem has no distances to draw. Use --format json or table.")
    problem = displib.read_problem(file)
    with abrupt_on_interrupt():
        outcome = solve(problem, time_limit, file.name)
    if form == "json":
        click.echo(one_line(outcome), err=True, nl=False)
    emit(displib.solution_json(problem, outcome.schedule) if form == "json" else one_line(outcome), output)


def _check(file: "File", solution: "File", output: str | None) -> None:
    from ...dispatch import displib
    from ...report.terminal import printable

    faults, objective = displib.check(displib.read_problem(file), solution)
    lines = [f"invalid: {fault}" for fault in faults] or [f"The solution is valid. Objective {objective}."]
    emit(printable("".join(f"{line}\n" for line in lines)), output)
    if faults:
        raise SystemExit(FINDING)
