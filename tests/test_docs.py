"""Runs the examples of the README and the manual, each page in an empty folder, and checks its links.

A `console` block holds commands, each followed by what it prints; a line `...` stands for any lines. A `python` block
is executed. A block with a file name after its language is written to that file. Other blocks are not run.
"""

import re
import shlex
from pathlib import Path

import pytest

from lockwright.overrides.settings import SETTINGS
from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def printed(command):
    program, *arguments = shlex.split(command, comments=True)
    assert program == "lockwright"
    stdin = None
    if "<" in arguments:
        *arguments, _, source = arguments
        stdin = Path(source).read_text("utf-8")
    result = run(*arguments, stdin=stdin)
    return result.stdout + result.stderr, result.exit_code


def comparable(text):
    """Without alignment, and without the lines of our own rules, which move with every edit."""
    lines = (" ".join(re.sub(r"(\.lp|mav\.rules):\d+", r"\1", line).split()) for line in text.splitlines())
    return [line for line in lines if line]


def check_transcript(transcript):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", transcript, re.MULTILINE):
        output, code = printed(command)
        assert code < 2 or "error:" in shown, f"{command}\n{output}"
        expected = comparable(shown) or ["..."]
        pattern = "".join("(?:.*\n)*?" if line == "..." else re.escape(line) + "\n" for line in expected)
        assert re.fullmatch(pattern, "".join(f"{line}\n" for line in comparable(output))), f"{command}\n{output}"


@pytest.mark.parametrize("page", [page for page in PAGES if "```" in page.read_text("utf-8")], ids=lambda p: p.name)
def test_the_examples_of_a_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, file, text in BLOCK.findall(page.read_text("utf-8")):
        if file:
            Path(file).write_text(text, "utf-8")
        elif language == "console":
            check_transcript(text)
        elif language == "python":
            exec(text, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_manual_names_no_setting_that_does_not_exist():
    groups = "|".join({name.split(".")[0] for name in SETTINGS if "." in name} - {"dispatch", "flank"})
    named = {name for page in PAGES for name in re.findall(rf"`((?:{groups})\.[a-z_.]+)`", page.read_text("utf-8"))}
    assert named
    assert {name for name in named if not name.endswith((".lp", ".py"))} <= SETTINGS.keys()
