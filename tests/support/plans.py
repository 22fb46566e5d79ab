"""Plans that the tests of the documents share."""

from functools import cache

import lockwright
from lockwright.formats import files
from lockwright.formats.files import File
from lockwright.report.documents import render
from support import layout_of

_AWKWARD = {
    '"Birchmoor"': '"</title><script>window.hacked=1</script>"',
    "signal A ": 'signal "<script>" ',
    "signal V1 ": 'signal "=1+1" ',
    "signal K2 ": 'signal "</script><img src=x onerror=window.hacked=1>" ',
    "section T1 ": 'section "@SUM(A1), {0}" ',
    "section T2 ": 'section "<r>&x</r>" ',
    "section W2 ": 'section "Őr \\"2\\"" ',
}


@cache
def planned(name):
    """The layout and the table of a bundled station. `awkward` is the loop, with names that look like code."""
    if name == "awkward":
        text = files.read("example:loop").text()
        for plain, awkward in _AWKWARD.items():
            assert plain in text
            text = text.replace(plain, awkward)
        layout = layout_of(text)
    else:
        layout = lockwright.load(f"example:{name}")
    return layout, lockwright.plan(layout)


def written(form, layout, table):
    content = render(form, layout, table, [])
    return File(f"out.{form}", content.encode() if isinstance(content, str) else content)
