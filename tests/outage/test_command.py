import csv
import io
import json
import os
import signal
import subprocess
import sys
from itertools import pairwise

import pytest
from lxml import html

from lockwright import outage
from lockwright.outage.solver import workers
from support import run

# From A, the short way to C reverses at J. The long way runs through.
TRIANGLE = """from,to,length_km,speed_kmh,from_side,to_side
A,J,10,60,b,a
J,C,10,60,a,a
A,M,15,60,b,a
M,C,15,60,b,a
"""
PLACES = ("--places", "example:westmark-places")
PLANNED = ("--add", "example:westmark-planned")


@pytest.fixture
def triangle(tmp_path):
    (tmp_path / "net.csv").write_text(TRIANGLE)
    return tmp_path / "net.csv"


def data(*arguments):
    return json.loads(run("outage", *arguments, "--format", "json").stdout)


def page(*arguments):
    return html.fromstring(run("outage", *arguments, "--format", "html").stdout)


def test_the_reversal_time_changes_the_best_path(triangle):
    (detour,) = data(triangle, "--remove", "M")["detours"]["time"]
    assert detour["before"] == {"cost": 30, "stations": ["A", "M", "C"], "reversals": []}
    assert detour["after"] == {"cost": 35, "stations": ["A", "J", "C"], "reversals": ["J"]}
    (detour,) = data(triangle, "--remove", "J", "--reversal", 5)["detours"]["time"]
    assert detour["before"] == {"cost": 25, "stations": ["A", "J", "C"], "reversals": ["J"]}

    def harmful(measure, *options):
        return [entry["name"] for entry in data(triangle, *options)["stations"] if entry[measure]["worse_pairs"]]

    assert (harmful("time"), harmful("time", "--reversal", 5), harmful("length")) == (["M"], ["J"], ["J"])


def test_a_train_turns_round_on_a_loop_and_uses_a_line_both_ways(tmp_path):
    rows = "A,J,1,60,b,a\nC,J,1,60,b,a\nJ,K,1,60,b,a\nK,K,2,60,b,b\n"
    (tmp_path / "net.csv").write_text(TRIANGLE.splitlines(keepends=True)[0] + rows)
    _, _, stem, loop = data(tmp_path / "net.csv")["sections"]
    assert stem["time"]["mean_increase"] == loop["time"]["mean_increase"] == 11
    assert (stem["from"], stem["to"], stem["cut_pairs"], stem["cut_off"]) == ("J", "K", 3, ["K"])


def test_the_bundled_sides_are_those_that_the_bearings_give(tmp_path):
    given = outage.load("example:westmark")
    rows = "".join(f"{','.join(line.stations)},{line.length},{line.speed}\n" for line in given.lines)
    (tmp_path / "net.txt").write_text(f"from,to,length_km,speed_kmh\n{rows}")

    def times(*arguments):
        return [entry["time"] for entry in data(*arguments)["sections"]]

    assert times(tmp_path / "net.txt", *PLACES) == times("example:westmark") != times(tmp_path / "net.txt")


def test_the_number_of_cores_changes_no_byte(monkeypatch):
    outputs = set()
    for cores in (1, 3):
        monkeypatch.setattr(workers, "cores", lambda cores=cores: cores)
        outputs.add(run("outage", "example:westmark", "--format", "json").stdout)
    assert len(outputs) == 1


def test_a_planned_line_relieves_a_branch():
    found = data("example:westmark", *PLANNED, "--remove", "Elstow-Eastgate")
    assert (found["cut_off"], found["cut_pairs"]) == (["Eastgate", "Oxlode", "Withy"], 3 * 15)
    assert found["with_added"]["cut_pairs"] == 0
    assert "Elstow - Eastgate 45 0" in " ".join(run("outage", "example:westmark", *PLANNED).stdout.split())


@pytest.mark.parametrize("places", [(), PLACES])
@pytest.mark.parametrize(
    ("options", "shapes"),
    [((), 38), (PLANNED, 39), (("--remove", "Carrow"), 38), (("--remove", "Oxlode", *PLANNED), 39)],
)
def test_the_map_shows_every_element_and_each_link_finds_its_shape(places, options, shapes):
    document = page("example:westmark", *places, *options)
    assert len(document.xpath("//svg/path[@id]")) == shapes
    assert set() < set(document.xpath("//a/@data-mark")) <= set(document.xpath("//svg//@id"))
    assert "nan" not in "".join(document.xpath("//svg//@d"))


def test_a_misspelt_name_shows_as_a_part_of_its_own(tmp_path):
    (tmp_path / "net.csv").write_text("from,to,length_km,speed_kmh\nAsh,Elm,1,60\nElm,Oak,1,60\nOka,Yew,1,60")
    assert "No line joins the main part to 2 stations: Oka and Yew." in run("outage", tmp_path / "net.csv").stderr
    assert "main part" not in run("outage", "example:westmark").stderr


def test_a_name_on_a_large_map_keeps_off_a_crowd_of_stations(tmp_path):
    """The hub's lines run north and south, so they leave both sides free."""
    crowd = {f"c{n}": (50 + (n // 8 - 4) / 200, 10.03 + n % 8 / 100) for n in range(64)}
    places = {"Hub": (50, 10), "North": (51, 10), "South": (49, 10), "West": (51, 8.5), **crowd}
    lines = [("Hub", "North"), ("Hub", "South"), ("Hub", "North"), *pairwise(["South", *crowd, "West", "North"])]
    (tmp_path / "net.csv").write_text("from,to,length_km,speed_kmh\n" + "".join(f"{a},{b},200,60\n" for a, b in lines))
    (tmp_path / "at.csv").write_text(
        "name,lat,lon\n" + "".join(f"{n},{y:.4f},{x:.4f}\n" for n, (y, x) in places.items())
    )
    (label,) = page(tmp_path / "net.csv", "--places", tmp_path / "at.csv").xpath("//svg/text[.='Hub']")
    assert label.get("class") == "zoom1 left"


def test_the_histograms_count_every_harmful_loss():
    counts = page("example:westmark").xpath("//figure[figcaption='Pairs cut']//b[@class='sections']/small/text()")
    assert sum(map(int, counts)) == sum(entry["cut_pairs"] > 0 for entry in data("example:westmark")["sections"]) == 6


@pytest.mark.parametrize("rows", ["A,A,1,60", "A,B,1,60", "A,B,1,60\nC,D,1,60\nC,D,2,60"])
@pytest.mark.parametrize("form", ["table", "json", "csv", "html"])
@pytest.mark.parametrize("options", [(), ("--remove", "A")])
def test_the_smallest_networks(tmp_path, rows, form, options):
    (tmp_path / "net.csv").write_text(f"from,to,length_km,speed_kmh\n{rows}")
    result = run("outage", tmp_path / "net.csv", "--format", form, *options)
    assert result.exit_code == 0
    assert "nan" not in result.stdout.lower()


def test_names_stay_text(tmp_path):
    name = "=1+<script>x</script>\x1b[2J"
    (tmp_path / "net.csv").write_text(f"from,to,length_km,speed_kmh\nA,{name},1,60\n{name},B,1,60")
    assert len(page(tmp_path / "net.csv").xpath("//script")) == 1
    assert "\x1b" not in run("outage", tmp_path / "net.csv").output
    run("outage", tmp_path / "net.csv", "-o", tmp_path / "out.csv")
    first = next(csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text())))
    assert (first["name"], first["cut_pairs"], first["time_worse_pairs"]) == (f"'{name}", "1", "0")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["example:westmark", "--remove", "Carow"], "Did you mean Carrow?"),
        (["example:westmrak"], "Did you mean westmark?"),
        (["example:x"], "terminus, westmark."),
        (["example:westmark", "--rules", "mav"], "--rules applies only to a station's layout"),
        (["example:loop", "--remove", "1"], "--remove applies only to a network"),
    ],
)
def test_bad_usage(arguments, message):
    result = run("outage", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_without_the_extra_it_says_how_to_install_it():
    code = "import sys; sys.modules.update(numba=None, numpy=None); from lockwright.cli import main; main()"
    result = subprocess.run([sys.executable, "-c", code, "outage", "example:westmark"], capture_output=True, text=True)
    assert result.returncode == 2
    assert 'pip install ".[outage]"' in result.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_progress_goes_to_the_terminal_and_ctrl_c_leaves_nothing(tmp_path):
    rows = "".join(f"{n},{n + step},1,60\n" for n in range(3000) for step in (1, 50))
    (tmp_path / "net.csv").write_text(f"from,to,length_km,speed_kmh\n{rows}")
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "lockwright", "outage", tmp_path / "net.csv", "-o", tmp_path / "out.json"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"ways: " not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        assert (process.stdout.read(), process.wait()) == (b"", 130)
    os.close(screen)
    assert [path.name for path in tmp_path.iterdir()] == ["net.csv"]
