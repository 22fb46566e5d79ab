"""Hands facts to clingo and reads atoms back, in bulk. It knows nothing of railways."""

from .program import Program, Solution, derive, source_of
from .terms import Atoms, Word, fact, facts, term

__all__ = ["Atoms", "Program", "Solution", "Word", "derive", "fact", "facts", "source_of", "term"]
