"""Each format gives the same result however the file was saved, or a message that names the cause."""

import re
import sys

import pytest

import lockwright
from lockwright.formats import layouts, plan_json, tables
from lockwright.formats.files import File
from lockwright.model.errors import InputError
from lockwright.overrides.formatter import formatted
from support import ROOT, layout_of, run
from support.stated import LOOP, typed

FIXTURES = ROOT / "tests/fixtures"


def layout_and_table(file):
    return (layout := layouts.read(file)), tables.read(file, layout)


READERS = {
    "format-1/everything.station": layouts.read,
    "format-1/everything.rules": formatted,
    "format-1/plan.json": plan_json.read_table,
    "foreign/railml2.xml": layout_and_table,
    "foreign/railml3.xml": layout_and_table,
    "foreign/planpro.xml": layout_and_table,
    "foreign/railjson.json": layout_and_table,
    "foreign/config.bahn": layouts.read,
    "foreign/interlocking_table.yml": lambda file: tables.read(file, lockwright.load(FIXTURES / "foreign/config.bahn")),
    "typed-table.csv": lambda file: typed(file.data),
}
SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1250": lambda text: text.encode("cp1250"),
    "CR, and the end mark of DOS": lambda text: (text.replace("\n", "\r") + "\x1a").encode(),
    "separate accents": lambda text: text.replace("ő", "o\u030b").replace("ü", "u\u0308").encode(),
    "pasted": lambda text: text.replace("V", "V\u200b").replace("end", "e\xadnd").encode(),
}


@pytest.mark.parametrize("name", READERS)
def test_however_it_is_saved(name):
    text, read = (FIXTURES / name).read_text("utf-8"), READERS[name]
    clean = read(File("file", text.encode()))
    assert [way for way, save in SAVED.items() if read(File("file", save(text))) != clean] == []


def test_a_station_as_a_word_processor_leaves_it():
    text = (FIXTURES / "format-1/everything.station").read_text("utf-8")
    other = re.sub(r'"(.*?)"', r"„\1”", text).replace("700.5", "700,5").replace(" -12", " \u201312")
    other = re.sub(r"\b(track|signal|from|length|straight|left|forward)\b", lambda word: word[0].upper(), other)
    assert layout_of(other.replace("  ", "\t").replace(" right", " RİGHT")) == layout_of(text)


def test_rules_as_a_word_processor_leaves_them():
    def plan(rules):
        return lockwright.plan(lockwright.load("example:loop"), rules)

    table = plan("SET\tOverlap.Train.Short = 62,5\xa0M\nFORBID ROUTE FROM A TO V2\n\tBECAUSE „kitérő”\n")
    assert (table.overlaps[0].length, table.dropped[0].reason) == (62.5, "kitérő")


def test_a_dotted_capital_in_a_position_is_no_crash():
    with pytest.raises(InputError, match="is not a point with its position"):
        typed("Route;Points\nA-V1;1 RİGHT\n")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a\n中文".encode("gbk"), "file:2: the text is not UTF-8, and its code page is unclear"),
        ("a\nМосква".encode("cp1251"), "file:2: the text is not UTF-8, and its code page is unclear"),
        (b"a\n\xb1\xaf\xb8\xa8", "file:2: the text is not UTF-8, and its code page is unclear"),
        ("façade\n".encode() + "é".encode("cp1252"), "file:2: the text mixes UTF-8 with another encoding"),
        ("border W".encode("utf-16")[:-1], "file: the file is not valid UTF-16, at byte"),
        (b"border W\nborder E\0", "file:2: this is not a text file: it has a zero byte"),
    ],
)
def test_unclear_text_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        File("file", data).text()


def test_a_guessed_code_page_is_always_reported(caplog):
    assert File("file", "Győr é".encode("cp1250")).text() == "Győr é"
    assert File("other", "é".encode("cp1250")).text() == "é"
    assert caplog.text.count("read as Windows-1250") == 2


@pytest.mark.parametrize("command", [("rules", "fmt"), ("diff", "example:loop", "example:loop", "--rules")])
def test_a_command_reports_the_code_page_of_a_file_once(tmp_path, command):
    rules = tmp_path / "worn.rules"
    rules.write_text('forbid route from A to V2 because "kopott kitérő"', encoding="cp1250")
    assert run(*command, rules).stderr.count("read as Windows-1250") == 1


@pytest.mark.parametrize("first_line", ["```json", "// exported"])
def test_a_line_before_json_is_pointed_at(first_line):
    with pytest.raises(InputError, match=r"table.csv:1:1: the JSON is not well formed"):
        typed(first_line + '\n{"routes": []}')


def test_half_a_character_in_json():
    route = '{"routes": [{"start": "%s", "destination": "V1"}]}'
    assert typed(route % r"\ud83d\ude82\\ud800").routes[0].start == "🚂\\ud800"
    with pytest.raises(InputError, match=r"table.csv:1:24: \\ud800 is only half a character"):
        typed(route % r"\ud800")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
def test_a_file_name_that_is_no_unicode(tmp_path):
    (path := tmp_path / "k\udcf5.station").write_text(LOOP)
    assert lockwright.load(path).name == "k\ufffd"
    assert run("plan", path, "-o", tmp_path / "plan.xlsx").exit_code == 0
