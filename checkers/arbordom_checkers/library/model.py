"""The graph that the calls so far describe, kept in the plainest way, and which calls must be refused."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from arbordom._for_checkers import MAX_COST, MAX_COST_RATIO, MIN_COST, Cost
from arbordom_checkers.library.script import Label


class RefusedError(Exception):
    """The library must refuse this call, and change nothing."""


class Model:
    """Has a method for each update of `DominatingSet`."""

    def __init__(self) -> None:
        self.costs: dict[Label, Cost] = {}
        self.edges: set[frozenset[Label]] = set()

    def add_node(self, v: Label, cost: Any = None) -> None:
        if cost is not None or v not in self.costs:
            self._price(v, 1 if cost is None else cost)

    def remove_node(self, v: Label) -> None:
        _require(v in self.costs)
        del self.costs[v]
        self.edges = {edge for edge in self.edges if v not in edge}

    def set_cost(self, v: Label, cost: Any) -> None:
        _require(v in self.costs)
        self._price(v, cost)

    def add_edge(self, u: Label, v: Label) -> None:
        self.add_node(u)
        self.add_node(v)
        if u != v:
            self.edges.add(frozenset((u, v)))

    def remove_edge(self, u: Label, v: Label) -> None:
        _require(frozenset((u, v)) in self.edges)
        self.edges.remove(frozenset((u, v)))

    def _price(self, v: Label, cost: Any) -> None:
        _require(MIN_COST <= cost <= MAX_COST)
        costs = {cost, *(other for u, other in self.costs.items() if u != v)}
        _require(Fraction(max(costs)) <= Fraction(min(costs)) * (MAX_COST_RATIO + 1))
        self.costs[v] = cost


def _require(allowed: bool) -> None:
    if not allowed:
        raise RefusedError
