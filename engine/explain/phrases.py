"""Puts the values of a rule's variables into railway words, and finds the line that an input comes from."""

import re
from functools import cached_property
from typing import Any

from ..model.errors import InputError, Source, suggest
from ..model.explanation import Explanation
from ..model.wording import listed
from ..overrides.settings import SETTINGS
from ..overrides.statements import Statement
from ..solve.assembly import dropped
from ..solve.overruns import signal_of, turns_of
from ..solve.planner import Plan
from ..survey.network import metres

_FIELD = re.compile(r"\{(\w+)(?::(\w+))?\}")


class Phrases:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._network = plan, plan.basis.network

    @cached_property
    def ids(self) -> dict[int, str]:
        gone = {number: route.id for number, route in dropped(self._plan).items()}
        return {number: standing.id for number, standing in self._plan.standings.items()} | gone

    def number_of(self, route: str) -> int:
        numbers = {name: number for number, name in self.ids.items()}
        if route not in numbers:
            ends = re.fullmatch(r"(.+)-(.+?)(\.\d+)?(:shunt)?", route)
            ask = f"To see why not, ask: why --from {ends[1]} --to {ends[2]}" if ends else ""
            raise InputError(f"there is no route {route}", help=f"{suggest(route, numbers)} {ask}".strip())
        return numbers[route]

    def sentence(self, template: str, values: dict[str, Any]) -> str:
        text = _FIELD.sub(lambda field: self._words(values[field[1]], field[2] or ""), template)
        ours = _FIELD.match(template) and text.startswith(
            ("a train ", "a shunt ", "the fallback ", "point ", "crossing ")
        )
        return text[0].upper() + text[1:] if ours else text

    def fact(self, template: str, values: dict[str, Any]) -> Explanation | None:
        """An input, with its line. A limit that is not set is not worth a word."""
        source = None
        for variable, form in _FIELD.findall(template):
            if form == "statement":
                return self.statement(self._plan.orders.rulebook.by_source[values[variable]])
            if form == "setting":
                return None if values["Value"] == "none" else self.setting(values[variable])
            source = source or self._line(values[variable], form)
        return Explanation(self.sentence(template, values), "layout", str(source or self._network.layout.file))

    @staticmethod
    def statement(statement: Statement) -> Explanation:
        reason = f", because: {statement.reason}" if statement.reason else ""
        return Explanation(f"The rules say `{statement.text}`{reason}", "statement", str(statement.source))

    def setting(self, name: str) -> Explanation:
        value, statement, _ = self._plan.orders.rulebook.settings[name]
        reason = f", because: {statement.reason}" if statement.reason else "."
        return Explanation(f"{name} is {SETTINGS[name].show(value)}{reason}", "setting", str(statement.source))

    def mover(self, mover: int | str) -> str:
        """A route, the fallback of a route, or an overrun."""
        if isinstance(mover, int):
            return self.ids[mover]
        first, _, rest = mover.partition(":")
        if first.isdigit():
            return f"the fallback of {self.ids[int(first)]} at point {rest}"
        turns = [f"{point} {leg}" for point, leg in turns_of(self._network, mover)]
        return f"a {first} that overruns {signal_of(mover)}{f' via point {listed(turns)}' * bool(turns)}"

    def _words(self, value: Any, form: str) -> str:
        if form in ("route", "path", "overrun"):
            return self.mover(value)
        if form == "origin":
            return signal_of(value)
        if form == "m":
            return f"{metres(value)} m"
        if form == "fall":
            return f"{'falls' if value > 0 else 'rises'} {metres(abs(value))} ‰" if value else "is level"
        if form == "junction":
            return f"{self._network.nodes[value].kind} {value}"
        return str(value).replace("_", " ") if form == "words" else str(value)

    def _line(self, name: Any, form: str) -> Source | None:
        network = self._network
        if form in ("node", "junction") and name in network.nodes:
            return network.nodes[name].source
        if form in ("signal", "guard") and name in network.signals:
            return network.signals[name].signal.source
        if form in ("derailer", "guard", "node") and name in network.derailers:
            return network.derailers[name][0].source
        if form == "section":
            pieces = self._plan.basis.site.sections.pieces.items()
            tracks = [network.tracks[track] for track, own in pieces if any(piece.section == name for piece in own)]
            labels = [label for track in tracks for label in track.sections if label.name == name]
            return next((element.source for element in (*labels, *tracks)), None)
        return network.tracks[name].source if form == "track" else None
