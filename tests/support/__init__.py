"""Helpers that the tests share."""

import subprocess
import sys
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner

from lockwright.cli import main
from lockwright.formats import layouts
from lockwright.formats.files import File

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def shared(path):
    """A path in the folder of reference material beside the checkout. The test is skipped where that is absent."""
    if not (SHARED / path).exists():
        pytest.skip(f"the reference material has no {path}", allow_module_level=True)
    return SHARED / path


def layout_of(text):
    return layouts.read(File("test.station", text.encode()))


@cache
def generated(*arguments):
    """The text of a generated layout: `generated("tangle", 7)`, `generated("line", 10)`."""
    command = [sys.executable, "-B", shared("oracle/generate.py"), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def run(*arguments, stdin=None):
    """Runs the command line in this process. A traceback fails the test."""
    return CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)
