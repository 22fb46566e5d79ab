import pytest
from lxml import etree

import lockwright
from lockwright.report.drawing import Schematic
from lockwright.report.drawing.geometry import stroke
from support import ROOT, layout_of, run
from support.plans import planned

SPUR = """border W
          border E
          border Yard
          point 1 straight left
          track a from W to 1.tip length 600
            signal A at 300 main forward
          track b from 1.left to E length 900
          track c from 1.right to Yard length 300"""


def drawn(*arguments):
    result = run("draw", *arguments)
    assert result.exit_code == 0, result.stderr
    return etree.fromstring(result.stdout_bytes)


def overlay(root):
    paths = root.xpath("//*[@class='under' or @class='over']/*")
    return {path.get("class"): path.get("d") for path in paths}


def test_a_route_comes_with_its_flank_and_overlap():
    shapes = overlay(drawn("example:loop", "--route", "A-V2"))
    atlas = Schematic(planned("loop")[0]).atlas
    toe = atlas.pose("main", -1, 1).at()
    assert shapes["route"] == stroke(atlas.path(atlas.site.network.trace("A", "V2", {"1": "right"})))
    assert shapes["flank"] == stroke([toe, atlas.pose("main", 68_000, 1).at()])
    assert shapes["overlap"].startswith("M" + shapes["route"].split()[-1])
    assert {"overlap-end", "flank-limit", "held"} <= shapes.keys()


def test_the_regime_decides_where_an_overlap_ends():
    short, long = (overlay(drawn("example:loop", "--regime", regime))["overlap-end"] for regime in ("short", "long"))
    assert short != long


def test_a_plan_adds_buttons_and_a_bare_drawing_has_none():
    def buttons(root):
        return set(root.xpath("//*[@class='button']/@data-name"))

    assert buttons(drawn("example:double-line")) == set(planned("double-line")[1].buttons) != set()
    bare = drawn("example:double-line", "--bare")
    assert (buttons(bare), overlay(bare)) == (set(), {})


def test_a_flank_that_reaches_a_border_is_marked_open():
    layout = layout_of(SPUR)
    assert Schematic(layout).overlays.standing(lockwright.plan(layout), "short")["flank-open"].count("M") == 4


def test_a_point_that_passes_a_flank_on_has_an_arrow():
    layout = lockwright.load("example:double-line")
    plain = planned("double-line")[1].by_id["A-V2"]
    passed = lockwright.plan(layout, rules='point 3 always passes flank because "test"', regime="short").by_id["A-V2"]
    overlays = Schematic(layout).overlays
    assert "pass-on" not in overlays.route("A", "V2", plain.points, plain.flank)
    assert overlays.route("A", "V2", passed.points, passed.flank)["pass-on"].count("M") == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--route", "A-V3"], "there is no route A-V3\n  Did you mean A-V"),
        (["--bare", "--route", "A-V1"], "--bare plans nothing"),
        (["-o", "plan.png"], "plan.png"),
    ],
)
def test_bad_usage_is_refused(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("draw", "example:loop", *arguments)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert message in result.stderr


def test_the_picture_in_the_docs_is_current():
    arguments = ["draw", "example:double-line", "--route", "A-V1.2", "--compact"]
    cure = f"lockwright {' '.join(arguments)} -o docs/images/double-line.svg"
    assert (ROOT / "docs" / "images" / "double-line.svg").read_bytes() == run(*arguments).stdout_bytes, cure


def test_a_compact_drawing_is_narrower():
    assert float(drawn("example:loop", "--bare", "--compact").get("width")) < float(drawn("example:loop").get("width"))
