"""A small case in which the hypotheses of one of these theorems hold and a claim does not."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from arbordom._for_checkers import counted
from arbordom_checkers.proofs._following.theorems import BEHIND, THEOREMS
from arbordom_checkers.proofs.small.world import World
from arbordom_checkers.proofs.symbols.terms import FALSE, TRUE, all_of, negation
from arbordom_checkers.proofs.theorems import A, B, Theorem
from arbordom_spec.algorithm.following import Behind
from arbordom_spec.parameters import Parameters

BY_NAME = {theorem.__name__: theorem for theorem in THEOREMS}
_MOST_VERTICES = 3
_RESOURCE_LIMIT = 10_000_000


def counter_model(name: str) -> list[str]:
    """The lines that describe one, if any is found. z3 proposes it, and exact arithmetic checks it."""
    theorem = BY_NAME[name]()
    given, claims = all_of(*theorem.given.values()), all_of(*theorem.claims.values())
    for size in range(1, _MOST_VERTICES + 1):
        unknown = World(Parameters(Fraction(1), Fraction(1, 4), size, Fraction(2)), size, {})
        world = unknown.satisfying([given, negation(claims)], _RESOURCE_LIMIT)
        if world and world.spell(given) is TRUE and world.spell(claims) is FALSE:
            return list(_described(theorem, world))
    return []


def _described(theorem: Theorem, world: World) -> Iterator[str]:
    broken = [name for name, claim in theorem.claims.items() if world.spell(claim) is FALSE]
    yield f"A counter-model of {counted(world.size, 'vertex', 'vertices')} breaks “{'” and “'.join(broken)}”."
    if isinstance(theorem.result, Behind) and "It is a graph" in theorem.given:
        yield f"Before the step, at a = {world.value(A)} and b = {world.value(B)}:"
        yield from _rows(BEHIND, world)
        yield "After it:"
        yield from _rows(theorem.result, world)


def _rows(behind: Any, world: World) -> Iterator[str]:
    vertices = range(world.size)
    for v in vertices:
        if world.value(behind.graph.costs.has(v)):
            around = [u for u in vertices if world.value(behind.graph.around[v].has(u))]
            cost, held, recent = (world.value(x[v]) for x in (behind.graph.costs, behind.held, behind.recent))
            yield f"  vertex {v}: cost {cost}, N[v] {around}, held {held}, recent {recent}"
