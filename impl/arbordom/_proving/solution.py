"""What `solve` returns."""

from __future__ import annotations

from attrs import frozen

from arbordom._arguments import Cost
from arbordom._change import Change


@frozen
class Solution:
    """The outcome of `DominatingSet.solve`. The numbers are exact, or floats if `cost` is one.

    Attributes
    ----------
    change : Change
        The net change of the set.
    cost : int, Fraction or float
        What the set costs now.
    lower_bound : int, Fraction or float
        No dominating set costs less. It may rest on an exact solver's word. A float is rounded down.
    certified_bound : int, Fraction or float
        The best bound that was found without those solvers, and checked in exact arithmetic.
    optimal : bool
        Whether the exact cost meets the exact `lower_bound`.
    """

    change: Change
    cost: Cost
    lower_bound: Cost
    certified_bound: Cost
    optimal: bool


Solution.__module__ = "arbordom"  # pickles name the public path
