"""The exact optimum of a small graph, by branching on the first undominated vertex."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import TypeVar

_Vertex = TypeVar("_Vertex", bound=Hashable)

# The search keeps at most 2^n partial answers, and far fewer on sparse graphs.
MOST_LINKED_VERTICES = 16


def optimum(costs: Mapping[_Vertex, Fraction], edges: Iterable[tuple[_Vertex, _Vertex]]) -> Fraction | None:
    """Return the least cost of a dominating set, or None if too many vertices have edges."""
    bit: dict[_Vertex, int] = {}
    closed: dict[_Vertex, int] = {}
    for edge in edges:
        for end in edge:
            bit.setdefault(end, 1 << len(bit))
        if len(bit) > MOST_LINKED_VERTICES:
            return None
        for end in edge:
            closed[end] = closed.get(end, 0) | bit[edge[0]] | bit[edge[1]]
    scale = math.lcm(*(cost.denominator for cost in costs.values()))
    whole = {v: cost.numerator * (scale // cost.denominator) for v, cost in costs.items()}
    choices = {bit[v]: [(whole[u], ~closed[u]) for u in bit if closed[u] & bit[v]] for v in bit}

    @cache
    def cheapest(undominated: int) -> int:
        if not undominated:
            return 0
        return min(cost + cheapest(undominated & rest) for cost, rest in choices[undominated & -undominated])

    isolated = sum(cost for v, cost in whole.items() if v not in bit)
    return Fraction(isolated + cheapest((1 << len(bit)) - 1), scale)
