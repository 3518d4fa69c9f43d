"""Dominating sets of graphs that change."""

from arbordom._change import Change
from arbordom._dominating_set import DominatingSet
from arbordom._errors import ArboricityWarning, InputError, NotFoundError, RowError

__all__ = ["ArboricityWarning", "Change", "DominatingSet", "InputError", "NotFoundError", "RowError"]

__version__ = "0.1.0"
