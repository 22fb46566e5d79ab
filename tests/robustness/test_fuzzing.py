"""A short run of the fuzzer. `fuzzing.py` says how to make a long one."""

import pytest
from robustness.fuzzing import TARGETS, case, outcome

CASES = 14


@pytest.mark.parametrize("target", TARGETS)
def test_spoilt_files_are_read_or_refused(target):
    outcomes = {outcome(case(target, seed)[1]) for seed in range(CASES)}
    assert "accepted" in outcomes, "no case got past the reader"
