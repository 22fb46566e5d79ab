"""The `.rules` language: reads it, checks it, and compiles it to facts."""

from .orders import Orders, bind
from .rulebook import Rulebook, RulesArgument, load_rules

__all__ = ["Orders", "Rulebook", "RulesArgument", "bind", "load_rules"]
