import csv
import hashlib
import io
import os
import subprocess
import sys
import zipfile
from dataclasses import replace
from textwrap import dedent

import openpyxl
import pytest

import lockwright
from lockwright.formats import files, layouts, tables
from lockwright.model.errors import LimitError
from lockwright.model.table import Relaxation
from lockwright.report import tabular
from lockwright.report.documents import render
from support import run
from support.plans import planned, written

FORMS = ["csv", "xlsx", "railml"]


def workbook(name, **changes):
    layout, table = planned(name)
    return openpyxl.load_workbook(io.BytesIO(written("xlsx", layout, replace(table, **changes)).data))


def marks(sheet, header, route):
    """The cells of a route's row in a matrix, by their headings."""
    row = next(row for row in sheet.iter_rows(min_row=header + 1, values_only=True) if row[0] == route)
    return {heading.value: mark for heading, mark in zip(sheet[header], row, strict=True) if mark}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["double-line", "terminus", "awkward"])
def test_verify_reads_every_route_back_and_finds_no_fault(name, form):
    layout, table = planned(name)
    file = written(form, layout, table)
    own_layout = layouts.read(file) if form == "railml" else layout
    stated = tables.read(file, own_layout)
    assert {(r.id, r.kind, r.sections, r.flank.signals) for r in stated.routes} == {
        (r.id, r.kind, r.sections, r.flank.signals) for r in table.routes
    }
    assert not stated.omits & {"overlaps", "conflicts", "flank points"}
    assert [finding.message for finding in lockwright.verify(own_layout, stated) if finding.fails] == []


@pytest.mark.parametrize("form", FORMS)
def test_a_plan_under_other_profiles_reads_back_under_the_same(form):
    layout, rules = lockwright.load("example:single-line"), ["example:single-line"]
    stated = tables.read(written(form, layout, lockwright.plan(layout, rules)), layout)
    assert [finding.message for finding in lockwright.verify(layout, stated, rules) if finding.fails] == []


@pytest.mark.parametrize("form", FORMS)
def test_a_fault_in_the_table_survives_the_document(form):
    layout, table = planned("loop")
    first, *others = table.routes
    faulty = replace(table, routes=(replace(first, sections=first.sections[:1]), *others))
    findings = lockwright.verify(layout, tables.read(written(form, layout, faulty), layout))
    assert any(finding.severity == "unsafe" and first.id in finding.routes for finding in findings)


def test_the_same_input_gives_the_same_bytes_whatever_the_hash_seed():
    script = """
        import hashlib, lockwright
        from lockwright.report.documents import render
        layout = lockwright.load("example:terminus")
        table = lockwright.plan(layout)
        for form in ("csv", "xlsx", "railml", "html"):
            print(hashlib.sha256(repr(render(form, layout, table, [])).encode()).hexdigest())"""
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", dedent(script)], env=os.environ | {"PYTHONHASHSEED": seed}
        ).split()
        for seed in "12"
    )
    assert first == second
    assert len(set(first)) == 4


def test_a_workbook_holds_no_time_stamp():
    archive = zipfile.ZipFile(io.BytesIO(written("xlsx", *planned("loop")).data))
    assert {entry.date_time[0] for entry in archive.infolist()} == {1980}
    assert archive.read("docProps/core.xml").count(b">2000-01-01T00:00:00Z<") == 2


def test_the_cover_has_hashes_version_and_relaxations(tmp_path):
    assert run("plan", "example:loop", "-o", tmp_path / "t.xlsx").exit_code == 0
    cover = dict(openpyxl.load_workbook(tmp_path / "t.xlsx")["Cover"].iter_rows(values_only=True))
    assert cover["loop.station"] == hashlib.sha256(files.read("example:loop").data).hexdigest()
    assert len(cover["mav.rules"]) == 64
    assert cover["Made by"].startswith("Lockwright 0.")
    assert cover["Relaxations"] == "None"
    relaxed = workbook("loop", relaxations=(Relaxation("overlap at V1 length 0 m", "my.rules:3", "Slow approach."),))
    assert dict(relaxed["Cover"].values)["my.rules:3"] == "overlap at V1 length 0 m\nSlow approach."


def test_the_locking_table_has_a_column_per_element():
    sheet = workbook("double-line")["Locking table"]
    assert marks(sheet, 4, "A-V2") == {
        "Route": "A-V2",
        "Start": "A",
        "Destination": "V2",
        "1": "L",
        "7": "R",
        "9": "R",
        "3": "(L)",
        "5": "(R)",
        "K1": "x",
        "W1": "x",
        "W7": "x",
        "T2": "x",
    }


def test_the_conflict_matrix_holds_each_conflict_both_ways():
    _, table = planned("loop")
    sheet = workbook("loop")["Conflict matrix, short"]
    found = {(route.id, other) for route in table.routes for other in marks(sheet, 3, route.id) if other != "Route"}
    assert found == {pair for conflict in table.conflicts["short"] for pair in (conflict.routes, conflict.routes[::-1])}
    assert marks(sheet, 3, "A-V1")["A-V2"] == "x"


def test_every_table_has_a_sheet_that_is_frozen_and_set_up_for_printing():
    book, (_, table) = workbook("double-line"), planned("double-line")
    assert {sheet.title for sheet in tabular.sheets(table) if sheet.rows and sheet.name != "flank"} <= {
        *book.sheetnames
    }
    for sheet in book.worksheets[1:]:
        assert sheet.freeze_panes in ("B4", "B5")
        assert sheet.print_title_rows
        assert (sheet.page_setup.orientation, sheet.sheet_properties.pageSetUpPr.fitToPage) == ("landscape", True)


def test_csv_has_every_row_of_the_remaining_tables():
    layout, table = planned("double-line")
    lines = list(map(tuple, csv.reader(io.StringIO(render("csv", layout, table, [])))))
    for sheet in (tabular.sheet(table, name) for name in table.supplements):
        start = lines.index((sheet.title,)) + 1
        assert lines[start : start + 1 + len(sheet.rows)] == [sheet.columns, *sheet.rows]


def test_the_cover_names_the_tables_that_are_empty():
    book = workbook("loop")
    assert "Throw sequence" in dict(book["Cover"].values)["Empty, and so left out"]
    assert "Throw sequence" not in book.sheetnames


def test_names_stay_text_in_a_workbook():
    cells = [cell for sheet in workbook("awkward") for row in sheet.iter_rows() for cell in row]
    assert {"=1+1", "<script>", "<r>&x</r>", "@SUM(A1), {0}"} <= {cell.value for cell in cells}
    assert not [cell.value for cell in cells if cell.data_type == "f"]


def test_names_stay_text_in_csv():
    cells = [cell for row in csv.reader(io.StringIO(render("csv", *planned("awkward"), []))) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_one_table_as_csv_is_a_header_and_rows():
    rows = list(csv.DictReader(io.StringIO(run("plan", "example:loop", "--format", "csv", "--table", "routes").stdout)))
    assert [row["Route"] for row in rows] == [route.id for route in planned("loop")[1].routes]
    assert (rows[1]["Route"], rows[1]["Points"], rows[1]["Sections"]) == ("A-V2", "1 right", "W1, T2")


def test_a_page_cannot_be_cut_down_to_one_table():
    result = run("plan", "example:loop", "--format", "html", "--table", "routes")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "html always holds the whole plan" in result.stderr


def test_a_cell_is_never_cut_short():
    with pytest.raises(LimitError, match="more than 32,767 characters"):
        workbook("loop", warnings=("x" * 40_000,))
