"""Where `-o` may point."""

import os
import subprocess
import sys

import pytest

from lockwright.formats import files
from support import run
from support.stated import LOOP

pytestmark = pytest.mark.usefixtures("folder")


def convert(output):
    return run("convert", "loop.station", "--format", "station", "-o", output)


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("there", "is a directory"),
        ("new/", "this names a folder"),
        ("missing/out", "its folder does not exist"),
        ("loop.station/out", "its folder does not exist"),
        ("ring", "too many levels of symbolic links"),
        ("x" * 300, "file name too long"),
    ],
    ids=lambda text: text[:20],
)
def test_a_place_that_cannot_be_written(folder, output, cause):
    (folder / "there").mkdir()
    (folder / "ring").symlink_to("ring")
    result = convert(output)
    assert (result.exit_code, result.stderr) == (2, f"error: {output}: cannot write the file: {cause}\n")
    assert sorted(path.name for path in folder.rglob("*")) == ["loop.station", "ring", "there"]


def test_a_read_only_file_is_not_replaced(folder, monkeypatch):
    (folder / "out").write_text("approved")
    monkeypatch.setattr(os, "access", lambda *_: False)  # the tests may run as root
    assert "it is read-only" in convert("out").stderr
    assert (folder / "out").read_text() == "approved"


def test_a_link_is_followed_and_permissions_are_kept(folder):
    (real := folder / "real").touch(0o640)
    (folder / "link").symlink_to(real)
    assert convert("link").exit_code == 0
    assert ((folder / "link").is_symlink(), real.stat().st_mode & 0o777) == (True, 0o640)
    assert real.read_text().startswith('station "loop"')


@pytest.mark.parametrize("command", ["convert", "plan", "check"])
@pytest.mark.parametrize("output", ["loop.station", "./link"])
def test_an_input_is_never_overwritten(folder, command, output):
    (folder / "link").symlink_to("loop.station")
    result = run(command, "loop.station", "--format", "station" if command == "convert" else "json", "-o", output)
    assert (result.exit_code, "would overwrite an input" in result.stderr) == (2, True)
    assert (folder / "loop.station").read_text() == LOOP


@pytest.mark.skipif(sys.platform == "win32", reason="there is no /dev")
def test_redirected_standard_output_is_added_to(folder):
    (log := folder / "log").write_text("earlier\n")
    with log.open("a") as stream:
        command = ["-m", "lockwright", "convert", "loop.station", "--format", "station", "-o", "/dev/stdout"]
        subprocess.run([sys.executable, *command], stdout=stream, check=True)
    assert log.read_text().startswith('earlier\nstation "loop"')


def test_an_interrupted_write_leaves_the_old_file(folder):
    def parts():
        yield "half"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        files.write("loop.station", parts())
    assert [path.read_text() for path in folder.iterdir()] == [LOOP]
