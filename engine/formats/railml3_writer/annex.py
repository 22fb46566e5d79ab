"""The tables that railML has no word for, or only some. Each row is a designator of the station, and holds JSON."""

import json
from collections.abc import Iterable
from dataclasses import asdict

from ...model.table import Table
from .document import Element, add_extras


def add_annex(station: Element, table: Table) -> None:
    tables: dict[str, Iterable[object]] = {
        "relaxations": map(asdict, table.relaxations),
        "dropped": map(asdict, table.dropped),
        "findings": ({"severity": f.severity, "check": f.check, "message": f.message} for f in table.findings),
        "warnings": table.warnings,
        "buttons": ({"button": name, "tracks": tracks} for name, tracks in table.buttons.items()),
        **table.supplements,
    }
    for name, rows in tables.items():
        for row in rows:
            add_extras(station, **{name: json.dumps(row, ensure_ascii=False)})
