"""The `.rules` language."""
