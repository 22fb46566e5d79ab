from math import inf

import pytest

from lockwright.cli import stderr


@pytest.fixture(autouse=True)
def _no_progress_in_logs(monkeypatch):
    """What a command prints must not depend on the speed of the machine."""
    monkeypatch.setattr(stderr, "_SECONDS_BETWEEN_LINES", inf)
