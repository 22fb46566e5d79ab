"""Limits, absurd numbers and entities. `oversized.py` tries the limits at their true size."""

import re
import sys
import zipfile
from dataclasses import replace

import pytest
from robustness.mutations import zipped
from robustness.oversized import ladder, run_capped, sheet, workbook

from lockwright.asp.sandbox import RefusedError, run_untrusted
from lockwright.formats import archive, decoding, delimited, files, json_file, layouts, station_reader, xml_file
from lockwright.formats.files import File
from lockwright.formats.typed import grids
from lockwright.model.errors import InputError, LimitError
from lockwright.survey.faults import faults
from support import ROOT, layout_of
from support.stated import LOOP, typed

TABLE = "Route,Points\nA-V1,1L\nA-V2,1R\n"


def load(data):
    return layouts.read(File("file", data if isinstance(data, bytes) else data.encode()))


@pytest.mark.parametrize(
    ("module", "limit", "read", "data", "message"),
    [
        (decoding, "MAX_LINES", load, "\r" * 4, "3 lines"),
        (station_reader, "MAX_BYTES", load, LOOP, "for a .station file"),
        (station_reader, "MAX_ELEMENTS", load, LOOP, "3 statements"),
        (xml_file, "MAX_TAGS", load, '<railml a="" b="" c=""/>', "3 tags and attributes"),
        (xml_file, "MAX_ATTRIBUTES", load, '<railml a="" b="" c="" d=""/>', "3 attributes"),
        (archive, "MAX_UNPACKED_BYTES", typed, sheet(b""), "unpacks to more"),
        (archive, "MAX_MEMBERS", typed, sheet(b""), "3 files"),
        (grids, "MAX_TAGS_OUTSIDE_SHEETS", typed, sheet(b""), "3 tags"),
        (grids, "MAX_CELLS", typed, sheet(b""), "3 cells"),
        (delimited, "MAX_BYTES", typed, TABLE, "for CSV"),
        (delimited, "MAX_LINES", typed, TABLE + "\n", "3 lines"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("MAX") else "",
)
def test_past_a_limit(monkeypatch, module, limit, read, data, message):
    monkeypatch.setattr(module, limit, 3)
    with pytest.raises(LimitError, match=message):
        read(data)


def test_the_manual_states_each_limit_of_the_readers():
    page = (ROOT / "docs/limits.md").read_text("utf-8")
    modules = (archive, decoding, delimited, files, grids, json_file, station_reader, xml_file)
    limits = {(name, value) for module in modules for name, value in vars(module).items() if name.startswith("MAX_")}
    written = {f" {value >> 20} MiB" if name.endswith("BYTES") else f" {value:,} " for name, value in limits}
    assert {limit for limit in written if limit not in page} == set()


def test_too_many_values_in_json():
    with pytest.raises(LimitError, match="limit of 3 values"):
        json_file.checked_text(File("file", b"[[], {}]"), 3)


def test_the_cells_that_a_sheet_skips_count_too(monkeypatch):
    rows = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (number, number) for number in range(2, 40))
    monkeypatch.setattr(grids, "MAX_CELLS", 20_000)
    with pytest.raises(LimitError, match="20,000 cells"):
        typed(sheet(rows))


def test_an_archive_that_could_unpack_without_bound():
    with pytest.raises(InputError, match="unusual method"):
        load(zipped({"content.xml": b"<a/>"}, zipfile.ZIP_BZIP2))


def test_reading_stops_after_many_mistakes():
    with pytest.raises(InputError) as caught:
        layout_of("border\n" * 1000)
    assert len(caught.value.problems) == station_reader.MAX_MISTAKES


def test_only_the_first_unknown_names_get_a_suggestion():
    with pytest.raises(InputError) as caught:
        layout_of("".join(f"border B{n}\ntrack t{n} from B{n} to C{n}0 length 1\n" for n in range(10, 60)))
    assert sum("Did you mean" in problem.cause for problem in caught.value.problems) == 20


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("length 900", "length 2147484", "larger than the limit of 1,000,000"),
        ("length 900", "length 1e308", "expected a number, not 1e308"),
        ("length 900", "length NaN", "expected a number, not NaN"),
        ("length 900", "length 900 speed 1001", "every speed of track west must be from 1 to 1,000 km/h"),
        ("length 900", "length 900\nspeed 0 from 1 to 2", "every speed of track west must be from 1"),
        ("length 900", "length 900 gradient -1001", "every gradient of track west must be from -1,000 to 1,000 ‰"),
        ("straight left", "throw-time 601", "the throw time of point 1 must be from 0.001 to 600 s"),
        ("straight left", "clearance 0.0004", "the clearance of point 1 must be from 0.001"),
        ("straight left", "diverging 5000", "the diverging speed of point 1 must be from 1"),
        ("border West", "station S speed 0\nborder West", "the station's speed must be from 1"),
        ("signal A ", "signal A\x1b ", r"the name 'A\x1b' has a control character"),
        ("signal A ", f"signal {'A' * 201} ", "is longer than the limit of 200 characters"),
        ("border West", 'slip 9 double halves a " "', "the name ' ' is empty"),
    ],
)
def test_absurd_values(old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        layout_of(LOOP.replace(old, new, 1))


@pytest.mark.parametrize("value", [float("nan"), float("inf")])
@pytest.mark.parametrize("field", ["length", "speed", "gradient"])
def test_what_is_no_number_is_a_fault_whichever_reader_lets_it_in(field, value):
    first, *others = (layout := layout_of(LOOP)).tracks
    spoilt = replace(layout, tracks=(replace(first, **{field: value}), *others))
    assert [fault.check for fault in faults(spoilt)] == ["bad-value"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_refused(tmp_path, encoding):
    (path := tmp_path / "name.txt").write_text("Secret")
    for definition in ('"Secret"', f'SYSTEM "{path.as_uri()}"'):
        declaration = f"<!DOCTYPE r [<!ENTITY e {definition}>]>"
        with pytest.raises(InputError, match="XML entities are not read"):
            load(f"{declaration}<railml>&e;</railml>".encode(encoding))
        with pytest.raises(InputError, match="XML entities are not read"):
            typed(workbook("xl/worksheets/sheet1.xml", b"<worksheet", declaration.encode(encoding)))


def test_an_outside_dtd_is_not_loaded(tmp_path):
    (dtd := tmp_path / "names.dtd").write_text('<!ENTITY e "Secret"><!ATTLIST railml name CDATA "Secret">')
    root = xml_file.XmlFile(File("file", f'<!DOCTYPE railml SYSTEM "{dtd}"><railml>&e;</railml>'.encode())).root
    assert (root.get("name"), "".join(root.itertext())) == (None, "&e;")


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("violation(“late”).", "'“' may only stand between plain quotes"),
        ("violation(4294967297).", "larger than the limit of 2,147,483,647"),
        ('#program later. violation("skipped").', "#program is not allowed"),
    ],
)
def test_what_clingo_would_misread_is_refused(program, message):
    with pytest.raises(RefusedError, match=message):
        run_untrusted(program, "", (("violation", 1),))


def test_accents_and_long_numbers_may_stand_in_strings_and_comments():
    program = '%* ő\n 12345678901 *% violation("ő 12345678901"). % ő'
    assert run_untrusted(program, "", (("violation", 1),)) == [["violation", "ő 12345678901"]]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_under_a_cap_of_two_gigabytes(tmp_path):
    rules = ROOT / "tests/fixtures/format-1/everything.rules"
    assert run_capped("why", rules.with_suffix(".station"), "A-V1", "--rules", rules)[0] == 0
    (path := tmp_path / "ladder.station").write_bytes(ladder(60))
    code, errors, _ = run_capped("plan", path)
    assert (code, "more than the limit of 500 variants" in errors) == (2, True)


def test_a_file_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 2**20)
    (path := tmp_path / "big.station").write_bytes(b"#" * (2**20 + 1))
    with pytest.raises(LimitError, match="larger than the limit of 1 MiB"):
        files.read(path)
