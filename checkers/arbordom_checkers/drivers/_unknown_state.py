"""A state on a given graph with every cost, level and view unknown, for z3 to fill in.

Nothing here is trusted: the spec examines whatever state comes out.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import z3

from arbordom._for_checkers import StartVertex
from arbordom_checkers.inputs._fuse import draft_levels
from arbordom_checkers.inputs.arboricity import Edge
from arbordom_checkers.inputs.trace import Trace
from arbordom_spec.constants import Constants

Term = Any
TOP = 8  # stands for the top level, whose number depends on the costs. The levels below are themselves
_MOST_STEPS = 20_000_000  # z3's count of its work, which unlike time is the same on every machine


class UnknownState:
    """Lists are by vertex. `view[u, v]` is the level at which u views v, unless `forgets[u, v]`."""

    def __init__(self, vertices: int, edges: Sequence[Edge], alpha: int, epsilon: Fraction) -> None:
        self.p = Constants(Fraction(alpha), epsilon)
        self._context = context = z3.Context()  # so that no earlier query changes the answer
        self.vertices = range(vertices)
        self.around = [[v, *(a + b - v for a, b in edges if v in (a, b))] for v in self.vertices]
        self.cost = [z3.Real(f"cost {v}", context) for v in self.vertices]
        self.dead = [z3.Bool(f"dead {v}", context) for v in self.vertices]  # it has dead weight, and is tight
        self.base, self.dom, self.lev, self.zlev = (
            [z3.Int(f"{name} {v}", context) for v in self.vertices] for name in ("base", "dom", "lev", "zlev")
        )
        arcs = [(u, v) for u in self.vertices for v in self.around[u]]
        self.view = {arc: z3.Int(f"view {arc}", context) for arc in arcs}
        self.forgets = {arc: z3.Bool(f"forgets {arc}", context) for arc in arcs}

        self._level = z3.Int("level", context)
        self._value, self._power = (self._by_level(first) for first in (self.p.lam, Fraction(1)))
        self.weight = [
            z3.Sum([z3.If(self.forgets[u, v], 0, self.value(self.view[u, v])) for v in self.around[u]])
            for u in self.vertices
        ]
        self.reserve = [
            z3.Sum([z3.If(self.forgets[u, v], self.p.value_cap(self.cost[u]), 0) for v in self.around[u]])
            for u in self.vertices
        ]
        self.room = [self.cost[u] - self.reserve[u] - self.weight[u] for u in self.vertices]
        self.threshold: list[Term] = [self.p.tight_threshold(cost) for cost in self.cost]
        self.tight = [z3.Or(self.dead[u], self.weight[u] > self.threshold[u]) for u in self.vertices]

    def _by_level(self, first: Fraction) -> Term:
        term = z3.RealVal(0, self._context)
        for level in range(TOP):
            term = z3.If(self._level == level, z3.RealVal(first / self.p.growth**level, self._context), term)
        return term

    def value(self, level: Term) -> Term:
        """The packing value at a level, known or not."""
        known = isinstance(level, int)
        return z3.substitute(self._value, (self._level, z3.IntVal(level, self._context) if known else level))

    def views(self, u: int, v: int) -> Term:
        return z3.Not(self.forgets[u, v])

    def _local_invariants(self, v: int) -> Iterator[Term]:
        base, dom, lev, zlev, around = self.base[v], self.dom[v], self.lev[v], self.zlev[v], self.around[v]
        dearest = z3.substitute(self._power, (self._level, base))
        yield from (base >= 0, dearest / self.p.growth < self.cost[v], self.cost[v] <= dearest)
        yield from (base <= dom, dom < TOP, zlev >= 0, zlev <= lev, lev <= TOP)
        forgotten = z3.Sum([z3.If(self.forgets[v, u], 1, 0) for u in around])
        yield self.room[v] >= 0  # Bounded Weight
        yield z3.Implies(dom > base, self.tight[v])  # Tightness
        yield forgotten <= z3.If(dom > base, 0, int(self.p.forget_limit))  # Forgotten Neighbors
        for u in around:  # View, which here implies Level
            yield from (self.dom[u] <= self.view[u, v], self.view[u, v] <= lev)
        anchors = [z3.And(self.views(u, v), self.tight[u], zlev <= self.dom[u]) for u in around]
        # Lazy Level if it is marked, and else it must be active.
        yield z3.If(zlev < lev, z3.Or(anchors), z3.Or([self.dom[u] == lev for u in around]))

    def solved(self, goal: Sequence[Term]) -> Trace | None:
        """Return a draft that meets the goal and every invariant but Bounded δ,φ, if z3 finds one."""
        solver = z3.SimpleSolver(ctx=self._context)
        solver.set(rlimit=_MOST_STEPS)
        solver.add(*goal, *(rule for v in self.vertices for rule in self._local_invariants(v)))
        return self._draft(solver.model()) if solver.check() == z3.sat else None

    def _draft(self, model: Any) -> Trace:
        def known(term: Term) -> Any:
            return model.eval(term, model_completion=True)

        def level(term: Term) -> int:
            number: int = known(term).as_long()
            return p.top_level if number == TOP else number

        costs = tuple(known(cost).as_fraction() for cost in self.cost)
        alpha, start = int(self.p.alpha), []
        p = draft_levels(alpha, self.p.epsilon, costs)
        for v, around in enumerate(self.around):
            forgotten = tuple(sorted(u for u in around if z3.is_true(known(self.forgets[v, u]))))
            views = tuple((u, level(self.view[v, u])) for u in sorted(around) if u not in forgotten)
            vertex = StartVertex(
                level(self.dom[v]), level(self.lev[v]), level(self.zlev[v]), views, forgotten
            )
            if z3.is_true(known(self.dead[v])):
                lost = ((vertex.dom, p.tight_threshold(costs[v]) // p.values[vertex.dom] + 1),)
                at_base = vertex.dom == level(self.base[v])
                vertex = vertex._replace(propped=True) if at_base else vertex._replace(lost=lost)
            start.append(vertex)
        return Trace(alpha, self.p.epsilon, costs, start=tuple(start))
