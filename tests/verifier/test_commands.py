import json
from dataclasses import replace

import openpyxl
import pytest

import lockwright
from lockwright.model.stated import StatedTable
from support import run
from support.scenes import FORK
from support.stated import LOOP, WYE, planned

AWKWARD = WYE.replace("signal S at", 'signal "=S, 1" at').replace("signal N at", 'signal "N + \\"x\\"" at')

pytestmark = pytest.mark.usefixtures("folder")


def essence(table):
    def route(stated):
        return replace(stated, flank=replace(stated.flank, passed_on=(), open=()))

    conflicts = {
        (c.route, c.other, regime, c.unless)
        for c in table.conflicts
        for regime in table.regimes
        if c.regime in (None, regime)
    }
    overlaps = {
        (o.signal, o.kind, regime): (o.length, o.options)
        for o in table.overlaps
        for regime in table.regimes
        if o.regime in (None, regime)
    }
    return [route(stated) for stated in table.routes], overlaps, conflicts, table.regimes


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
@pytest.mark.parametrize("station", ["example:junction", "awkward.station"])
def test_our_own_files_read_back_whole_and_pass(folder, station, suffix):
    (folder / "awkward.station").write_text(AWKWARD)
    layout = lockwright.load(station)
    run("plan", station, "-o", f"plan.{suffix}")
    assert essence(lockwright.load_table(f"plan.{suffix}", layout)) == essence(StatedTable.of(lockwright.plan(layout)))
    result = run("verify", station, f"plan.{suffix}")
    assert (result.exit_code, result.stderr) == (0, "")
    assert "restrictive" not in result.stdout


def test_our_railml_keeps_fallbacks_and_what_an_overlap_needs(folder):
    station = FORK.replace("signal V at 500 main forward", "signal V at 500 main forward\nderailer D at 520")
    (folder / "fork.station").write_text(station)
    run("plan", "fork.station", "-o", "plan.railml")
    ours, layout = planned(station), lockwright.load("plan.railml")
    theirs = lockwright.load_table("plan.railml", layout)

    def needs(table):
        options = {(o.regime, x.id): (x.derailers, x.clear) for o in table.overlaps for x in o.options}
        return {route.id: route.flank.fallback for route in table.routes}, options

    assert needs(theirs) == needs(ours)
    assert needs(theirs)[0]["A-V"]["3"].signals == ("S",)
    assert needs(theirs)[1]["short", "V/1"][0] == ("D",)
    assert "fallbacks" not in theirs.omits


def test_an_edit_to_the_matrix_of_our_workbook_does_not_pass_in_silence():
    run("plan", "loop.station", "-o", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    next(cell for row in book["Locking table"].iter_rows() for cell in row if cell.value == "L").value = "R"
    book.save("plan.xlsx")
    assert (
        "The matrix on sheet Locking table differs from the list" in run("verify", "loop.station", "plan.xlsx").stderr
    )


def test_verify_fails_on_an_unsafe_table_in_every_format(folder):
    (folder / "table.csv").write_text("Route,Points,Sections\nA-V1,1 left,W1\n")
    result = run("verify", "loop.station", "table.csv", "--format", "json")
    first = json.loads(result.stdout)["findings"][0]
    assert result.exit_code == 1
    assert (first["severity"], first["routes"], first["elements"]) == ("unsafe", ["A-V1"], ["T1"])
    assert run("verify", "loop.station", "table.csv").stdout.startswith(
        "unsafe: missing-section (table.csv, cell C2)\n"
    )
    assert run("verify", "loop.station", "table.csv", "-o", "findings.html").exit_code == 1
    assert "does not list section T1" in (folder / "findings.html").read_text()


def test_a_station_file_holds_no_table():
    result = run("verify", "loop.station")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "holds a layout but no table" in result.stderr


def test_a_table_in_the_place_of_the_layout(folder):
    (folder / "table.csv").write_text("Route,Points\nA-V1,1 left\n")
    result = run("verify", "table.csv", "loop.station")
    assert result.exit_code == 2
    assert "Name the layout first" in result.stderr


@pytest.mark.parametrize("command", ["verify", "diff"])
def test_the_page_names_the_rules_that_it_rests_on(folder, command):
    (folder / "own.rules").write_text("set overlap.train.short = 60 m")
    run("plan", "loop.station", "-o", "plan.json")
    run(command, "loop.station", "plan.json", "--rules", "own.rules", "-o", "page.html")
    assert "own.rules" in (folder / "page.html").read_text()


def test_diff_of_a_layout_and_its_plan_is_empty():
    run("plan", "loop.station", "-o", "plan.json")
    result = run("diff", "plan.json", "loop.station")
    assert (result.exit_code, result.stdout) == (0, "No difference.\n")


def test_diff_in_every_format(folder):
    (folder / "new.station").write_text(LOOP.replace("signal A ", "signal Z ").replace("at 635", "at 590"))
    result = run("diff", "loop.station", "new.station", "--format", "json")
    found = json.loads(result.stdout)
    assert (result.exit_code, found["renamed"], found["added"]) == (1, {"A": "Z"}, [])
    assert found["removed"][0]["subject"] == "conflict"
    assert run("diff", "loop.station", "new.station").stdout.startswith("Less restrictive\n")
    run("diff", "loop.station", "new.station", "-o", "changes.html")
    assert "Z-V1" in (folder / "changes.html").read_text()
