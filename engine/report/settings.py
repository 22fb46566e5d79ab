"""The settings in force, for a terminal and as JSON."""

import json

from ..overrides import Rulebook
from ..overrides.settings import SETTINGS
from .terminal import grid, render

_VALUE_WIDTH = 16


def _rows(rulebook: Rulebook) -> list[dict[str, str]]:
    return [
        {"name": name, "value": SETTINGS[name].show(value), "meaning": SETTINGS[name].meaning, "origin": str(by.source)}
        for name, (value, by, _) in rulebook.settings.items()
    ]


def as_text(rulebook: Rulebook) -> str:
    table = grid("Settings", ["Setting", "Value", "Meaning", "Origin"], (list(row.values()) for row in _rows(rulebook)))
    table.columns[0].min_width = max(map(len, SETTINGS))  # a name must stay whole, to be copied
    table.columns[1].max_width = _VALUE_WIDTH
    return render(table)


def as_json(rulebook: Rulebook) -> str:
    return json.dumps({"settings": _rows(rulebook)}, indent=2, ensure_ascii=False) + "\n"
