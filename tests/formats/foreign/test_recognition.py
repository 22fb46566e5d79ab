import io
import subprocess
import sys
import zipfile

import pytest
from formats.foreign.reading import file_of, load, refusal

from lockwright.formats import foreign_tables, xml_file

RAILML = """<?xml version="1.0" encoding="{}"?>
<infrastructure xmlns="http://www.railml.org/schemas/2013"><tracks><track id="t" name="Győr">
<trackTopology><trackBegin pos="0"><openEnd id="W"/></trackBegin><trackEnd pos="9"><openEnd id="E"/></trackEnd>
</trackTopology></track></tracks></infrastructure>"""
PLAIN = RAILML.format("utf-8")


def archive(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(f"{name}.xml", content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode("utf-8-sig"),
        f"\n\n  {PLAIN}".encode(),
        PLAIN.replace("\n", "\r\n").encode(),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-16-be"),
        RAILML.format("ISO-8859-2").encode("iso-8859-2"),
        RAILML.format("ISO-8859-2").encode(),
        RAILML.format("no-such-page").encode("cp1250"),
        PLAIN.replace("<infra", '<!DOCTYPE x SYSTEM "absent.dtd"><!-- a comment --><infra', 1).encode(),
    ],
)
def test_xml_reads_the_same_however_it_was_saved(data):
    assert load(data) == load(PLAIN)
    assert load(data).tracks[0].name == "Győr"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Dear colleague,\nhere is my plan.", "not a layout in a known format"),
        (b"%PDF-1.7\n\x00\x01\xff", "not a layout in a known format"),
        ("<html><body/></html>", "its root is neither railML nor PlanPro"),
        ('{"routes": []}', "lacks the track_sections of RailJSON"),
        (archive(workbook="<a/>"), "lacks the content.xml of PlanPro"),
        (archive(content="<a/>")[:40], "cannot be unpacked"),
        ("interlocking-table:\n", "an interlocking table, not a layout"),
        ("track t from A", "input:1:7: track t lacks `to NODE`"),
        ("<railml>\n<a>\n</railml>", "input:3:10: the XML is not well formed"),
        ('{\n"a": }', "input:2:6: the JSON is not well formed"),
        ('<!DOCTYPE r [\n<!ENTITY e "text">]><railml>&e;</railml>', "input:2: XML entities are not read"),
        ('{"track_sections": [], "track_sections": []}', "has the key 'track_sections' twice"),
        ('{"track_sections": [{"id": "\\ud800"}]}', "only half a character"),
        ("<a>" * 5000, "deeper than the limit of 256"),
        ("[" * 5000, "deeper than the limit of 100"),
        ("<railml><timetable/></railml>", "lacks an infrastructure with tracks"),
        (PLAIN, "has a layout but no routes"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_what_cannot_be_read_gets_its_cause(content, message):
    assert message in refusal(content)


def test_sizes_are_limited(monkeypatch):
    monkeypatch.setattr("lockwright.formats.archive.MAX_UNPACKED_BYTES", 2**20)
    assert "unpacks to more than the limit of 1 MiB" in refusal(archive(content=" " * 2**21))
    assert "limit of 3,000,000 values" in refusal('{"track_sections": [' + "0," * 3_000_000 + "0]}")
    assert "limit of 5 MiB for config.bahn" in refusal(
        "module Big\n  segments end\n  layout end\nend" + " " * 5 * 2**20
    )
    monkeypatch.setattr(xml_file, "MAX_TAGS", 5)
    assert "more than the limit of 5 tags" in refusal(PLAIN)


@pytest.mark.parametrize("content", ["route;start\n", '{"format": 1}', "<html/>", archive(workbook="<a/>")])
def test_other_tables_are_left_to_their_own_readers(content):
    assert foreign_tables.read(file_of(content), load(PLAIN)) is None


def test_a_station_file_needs_no_foreign_library():
    code = (
        "import sys; from lockwright.formats import files, layouts; layouts.read(files.read('example:loop'));"
        "print([name for name in ('lxml', 'yaml') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
