"""What `check` finds in a layout."""

import pytest

import lockwright
from lockwright.formats import files
from support.planning import loaded
from support.scenes import spur

SOUND = spur("signal K at 40 main backward").replace(
    "  signal V at 500", "  signal L at 500 main backward\n  signal V at 500"
)


def found(text, rules=None):
    return [(f.severity, f.check, *f.elements) for f in lockwright.check(loaded(text), rules)]


def test_a_sound_layout_has_no_findings():
    assert found(SOUND) == []


@pytest.mark.parametrize("name", files.bundled_names("lockwright.stations", ".station"))
def test_no_example_fails(name):
    assert not [finding for finding in lockwright.check(f"example:{name}") if finding.fails]


def test_a_signal_with_no_detector_near_it():
    assert found(SOUND.replace("signal A at 300", "signal A at 280")) == []
    assert found(SOUND.replace("signal A at 300", "signal A at 279")) == [("inconsistent", "no-detector", "A")]
    assert found(SOUND.replace("signal A at 300", "signal A at 279 virtual")) == []


def test_a_detector_inside_a_clearance_mark():
    assert found(SOUND + "detector at 29") == [("unsafe", "detector-inside-clearance", "1", "spur")]
    assert found(SOUND + "detector at 30") == []


@pytest.mark.parametrize("guard", ["signal G at 25 shunt backward", "derailer G at 25"])
def test_protection_inside_the_clearance_mark(guard):
    assert ("unsafe", "protection-inside-clearance", "G", "1") in found(f"{SOUND}{guard}")


def test_unreachable_track():
    assert found(SOUND + "buffer X\nbuffer Y\ntrack lost from X to Y length 50") == [
        ("inconsistent", "unreachable", "lost")
    ]
    siding = spur(end="buffer Z").replace("main shunt", "main").replace("to Z length 300", "to Z length 300 shunt-only")
    assert found(siding) == [("note", "unreachable", "spur")]


def test_a_signal_that_starts_nothing():
    assert found(SOUND + "signal X at 40 shunt forward") == []
    unreached = SOUND.replace("main shunt", "main") + "signal X at 40 shunt forward"
    assert found(unreached) == [("note", "no-route", "X")]


def test_an_open_flank_can_be_waived():
    text = SOUND.replace("signal K at 40 main backward", "")
    assert found(text) == [("note", "open-flank", "1", "Z")]
    assert found(text, 'waive finding open-flank at point 1 because "next interlocking"') == []


@pytest.mark.parametrize(
    ("old", "new", "check"),
    [
        ("track b from 1.left to E", "track b from 1.left to E2", "loose-port"),
        ("signal V at 500", "signal V at 901", "off-track"),
        ("signal V at", "signal A at", "duplicate"),
        ("signal V at", "signal E at", "duplicate"),
        ("from 1.left", "from 1.right", "duplicate"),
        ("from 1.left", "from 1.middle", "unknown-port"),
        ("clearance 30", "clearance 0", "bad-value"),
    ],
)
def test_faults_that_load_refuses_are_findings(old, new, check, tmp_path):
    (path := tmp_path / "faulty.station").write_text(SOUND.replace(old, new))
    assert check in [finding.check for finding in lockwright.check(path)]
    with pytest.raises(lockwright.Error, match=r"faulty\.station:\d+:\d+"):
        lockwright.load(path)
