from math import inf

import pytest

from lockwright.cli import stderr
from support.stated import LOOP


@pytest.fixture(autouse=True)
def _no_progress_in_logs(monkeypatch):
    """What a command prints must not depend on the speed of the machine."""
    monkeypatch.setattr(stderr, "_SECONDS_BETWEEN_LINES", inf)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with `loop.station` in it."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "loop.station").write_text(LOOP)
    return tmp_path
