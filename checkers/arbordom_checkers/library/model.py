"""The graph that the calls so far describe, kept in the plainest way, and which calls must be refused."""

from __future__ import annotations

from collections.abc import Collection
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

    def set_costs(self, *costs: tuple[Label, Any]) -> None:
        _require(all(v in self.costs for v, _ in costs))
        self._price_all(self.costs | dict(costs))

    def sync(
        self, edges: Collection[tuple[Label, Label]], weight: Collection[tuple[Label, Any]] | None
    ) -> None:
        given = self.costs if weight is None else dict(weight)
        self._price_all({v: given.get(v, 1) for edge in edges for v in edge} | dict(weight or ()))
        self.edges = {frozenset((u, v)) for u, v in edges if u != v}

    def add_edge(self, u: Label, v: Label) -> None:
        self.add_node(u)
        self.add_node(v)
        if u != v:
            self.edges.add(frozenset((u, v)))

    def remove_edge(self, u: Label, v: Label) -> None:
        _require(frozenset((u, v)) in self.edges)
        self.edges.remove(frozenset((u, v)))

    def _price(self, v: Label, cost: Any) -> None:
        self._price_all(self.costs | {v: cost})

    def _price_all(self, costs: dict[Label, Any]) -> None:
        if costs:
            least, greatest = min(costs.values()), max(costs.values())
            _require(least >= MIN_COST and greatest <= MAX_COST)
            _require(Fraction(greatest) <= Fraction(least) * (MAX_COST_RATIO + 1))
        self.costs = costs


def _require(allowed: bool) -> None:
    if not allowed:
        raise RefusedError
