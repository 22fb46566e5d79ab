"""The key to the symbols. It lists only those that the drawing uses."""

from collections.abc import Callable, Collection, Iterator

from . import labels, symbols
from .figures import Figure
from .geometry import Box, Pose, frame, stroke
from .labels import Label
from .symbols import Part

ROW = 26

_SAMPLE = 40


def _styled(style: str, shape: Callable[[Pose], str]) -> Callable[[Pose], list[Part]]:
    return lambda pose: [Part(style, shape(pose), Box.around([pose.at()]))]


def _dash(pose: Pose) -> str:
    return stroke(pose.shape((-13, 0), (13, 0)))


def _frame(pose: Pose) -> str:
    return frame(Box.around(pose.shape((-12, -8), (12, 8))))


def _point(pose: Pose) -> list[Part]:
    toe = pose.at(-9)
    legs = [Pose(*toe), Pose(*toe, 0.85, -0.53)]
    return [Part("track", stroke([toe, legs[1].at(22)]), Box.around([toe])), *symbols.blades(legs)]


def _signal(*roles: str) -> Callable[[Pose], list[Part]]:
    return lambda pose: symbols.signal(Pose(*pose.at(-9, -symbols.SIGNAL_OFFSET)), roles)


def _on_track(symbol: Callable[[Pose], list[Part]]) -> Callable[[Pose], list[Part]]:
    return lambda pose: _styled("track", _dash)(pose) + symbol(pose)


_ENTRIES: dict[str, tuple[str, Callable[[Pose], list[Part]]]] = {
    "main": ("main signal", _signal("main")),
    "shunt": ("shunt signal", _signal("shunt")),
    "distant": ("distant signal", _signal("distant")),
    "repeater": ("repeater", _signal("repeater")),
    "virtual": ("virtual signal", _signal("main", "virtual")),
    "point": ("point", _on_track(_point)),
    "detector": ("section boundary", _on_track(symbols.detector)),
    "derailer": ("derailer", _on_track(lambda pose: symbols.derailer(pose, False))),
    "buffer": ("buffer", _on_track(lambda pose: symbols.buffer(Pose(*pose.at(12))))),
    "border": ("border", _on_track(lambda pose: symbols.border(Pose(*pose.at(11))))),
    "level-crossing": (
        "level crossing",
        lambda pose: symbols.road(pose.at(), pose.at(), 10) + _styled("track", _dash)(pose),
    ),
    "platform": ("platform", _on_track(lambda pose: symbols.platform(pose.shape((-12, 0), (12, 0))))),
    "shunt-only": ("shunt only", _styled("track shunt-only", _dash)),
    "bridge": ("tracks do not meet", symbols.bridge),
    "button": ("detour button", _on_track(symbols.button)),
    "route": ("route", _styled("route", _dash)),
    "second": ("other route", _styled("second route", _dash)),
    "overlap": ("overlap", _styled("overlap", _dash)),
    "overlap-end": ("overlap end", _on_track(_styled("overlap-end", symbols.overlap_end))),
    "claim": ("claimed section", _styled("claim", _dash)),
    "flank": ("flank", _styled("flank", _dash)),
    "flank-limit": ("flank limit", _on_track(_styled("flank-limit", symbols.flank_limit))),
    "flank-open": ("open flank", _on_track(_styled("flank-open", symbols.open_flank))),
    "pass-on": ("flank passed on", _on_track(_styled("pass-on", symbols.arrow))),
    "held": ("gives protection", _styled("held", _frame)),
    "spot": ("in question", _styled("spot", _frame)),
    "clear": ("must be clear", _styled("clear", _dash)),
}


def legend(used: Collection[str], left: float, top: float, width: float) -> Iterator[Figure]:
    x, y = left, top + ROW / 2
    for text, sample in (entry for key, entry in _ENTRIES.items() if key in used):
        room = _SAMPLE + 0.9 * labels.width(text)
        if x > left and x + room > left + width:
            x, y = left, y + ROW
        box = Box(x + _SAMPLE + 2, y - labels.HEIGHT / 2, x + room + 2, y + labels.HEIGHT / 2)
        yield Figure("key", "", (x, y), sample(Pose(x + _SAMPLE / 2 - 3, y)), label=Label(text, box))
        x += room + 14
