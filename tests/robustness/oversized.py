"""Runs the command on inputs past each limit, with 2 GB of memory, and reports how it ends.

PYTHONPATH=tests python -m robustness.oversized [CASE...]
"""

import io
import os
import resource
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import openpyxl
from robustness.mutations import zipped

MIB = 2**20
MEMORY = 2_000_000 * 1024
CPU_SECONDS = 30
CONVERT = ("convert", "FILE")
VERIFY = ("verify", "example:loop", "FILE")
RULES = ("plan", "example:loop", "--rules", "FILE")


def filled(unit, mebibytes=150):
    return unit * (mebibytes * MIB // len(unit))


def numbered(line, times):
    return b"".join(line.replace(b"@", b"%d" % number) for number in range(times))


def workbook(part, old, new):
    book = openpyxl.Workbook()
    book.active.append(["Route", "Points"])
    book.save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members[part]
    return zipped(members | {part: members[part].replace(old, new + old, 1)})


def sheet(rows):
    return workbook("xl/worksheets/sheet1.xml", b"</sheetData>", rows)


def ladder(loops):
    """So many loops in a row between two signals: each doubles the variants."""
    loop = "point f{0}\npoint r{0}\ntrack l{0} from f{0}.left to r{0}.right length 200\n"
    loop += "track m{0} from f{0}.right to r{0}.left length 200\ntrack n{0} from r{0}.tip to f{1}.tip length 50\n"
    text = "border W\nborder E\ntrack w from W to f0.tip length 100\nsignal A at 1 main forward\n"
    text += "".join(loop.format(number, number + 1) for number in range(loops))
    return text.replace(f"f{loops}.tip", "E").encode()


CASES = {
    "file size": (CONVERT, lambda: filled(b"#", 301)),
    "station: size": (CONVERT, lambda: filled(b"border W\n")),
    "station: blank lines": (CONVERT, lambda: b"border W" + filled(b"\n", 19)),
    "station: statements": (CONVERT, lambda: numbered(b"border B@\n", 200_001)),
    "station: mistakes": (CONVERT, lambda: numbered(b"border B@ boarder\n", 199_000)),
    "station: undeclared": (CONVERT, lambda: numbered(b"border B@\ntrack t@ from X@ to Y@ length 1\n", 5_000)),
    "station: one line": (CONVERT, lambda: b"area A holds " + filled(b"a ", 19)),
    "station: variants": (("plan", "FILE"), lambda: ladder(60)),
    "rules: size": (RULES, lambda: filled(b"forbid routes from (" + b"A," * 4000 + b"A)\n", 60)),
    "rules: statements": (RULES, lambda: filled(b"use mav\n", 1)),
    "rules: nesting": (RULES, lambda: b"forbid routes where " + b"not " * 2000 + b"default"),
    "xml: tags": (CONVERT, lambda: b"<railml>" + filled(b"<a/>") + b"</railml>"),
    "xml: attributes": (CONVERT, lambda: b"<railml>" + filled(b'<a b="" c="" d="" e="" f="" g="" h="" i=""/>')),
    "xml: one tag": (CONVERT, lambda: b"<railml " + numbered(b'a@="" ', 500_000) + b"/>"),
    "xml: nesting": (CONVERT, lambda: filled(b"<railml>", 20)),
    "xml: just within": (CONVERT, lambda: b"<railml>" + b"<a/>x" * 4_999_000 + b"</railml>"),
    "planpro: unpacked": (CONVERT, lambda: zipped({"content.xml": filled(b" ", 400)})),
    "railjson: values": (CONVERT, lambda: b'{"track_sections": [' + filled(b"{},") + b"{}]}"),
    "railjson: nesting": (CONVERT, lambda: b'{"track_sections": ' + filled(b"[", 1)),
    "bahn: size": (CONVERT, lambda: b"module M " + filled(b"a ")),
    "yaml: size": (VERIFY, lambda: b"interlocking-table: [" + filled(b"{},") + b"]"),
    "plan: values": (VERIFY, lambda: b'{"routes": [' + filled(b"[],") + b"[]]}"),
    "plan: nesting": (VERIFY, lambda: b'{"routes": ' + filled(b"[", 1)),
    "csv: size": (VERIFY, lambda: filled(b"x")),
    "csv: lines": (VERIFY, lambda: b"Route,Points\n" + filled(b"A-V1,1L\n", 49)),
    "csv: cells": (VERIFY, lambda: b"Route,Points\n" + filled(b",", 49)),
    "csv: one cell": (VERIFY, lambda: b"Route,Points\nA-V1," + filled(b"x", 49)),
    "xlsx: unpacked": (VERIFY, lambda: sheet(filled(b" ", 400))),
    "xlsx: cells": (VERIFY, lambda: sheet(filled(b"<row><c><v>1</v></c></row>", 200))),
    "xlsx: far cells": (VERIFY, lambda: sheet(numbered(b'<row r="1@"><c r="XFD1@"><v>1</v></c></row>', 5_000))),
    "xlsx: far row": (VERIFY, lambda: sheet(b'<row r="2000000000"><c><v>1</v></c></row>')),
    "xlsx: styles": (VERIFY, lambda: workbook("xl/styles.xml", b"</cellXfs>", filled(b"<xf/>"))),
}


def _capped():
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


def run_capped(*arguments):
    """The exit code, the standard error and the CPU seconds of the command."""
    before = os.times()
    command = [sys.executable, "-m", "lockwright", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=_capped, check=False)
    return done.returncode, done.stderr, sum(os.times()[2:4]) - sum(before[2:4])


def main():
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "input.big"
        for name in sys.argv[1:] or CASES:
            arguments, make = CASES[name]
            path.write_bytes(make())
            code, errors, seconds = run_capped(*(path if word == "FILE" else word for word in arguments))
            message = errors.replace(folder, "").partition("\n")[0]
            failed |= code != 2 or "more memory" in message
            print(f"{name:22} exit {code:2} {seconds:5.1f} s  {message[:110]}", flush=True)
    raise SystemExit(failed)


if __name__ == "__main__":
    main()
