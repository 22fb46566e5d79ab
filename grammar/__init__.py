"""The grammars of the `.station` and `.rules` languages."""
