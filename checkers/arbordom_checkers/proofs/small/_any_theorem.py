"""A small case in which the hypotheses of any theorem hold, and one of its claims does not."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from arbordom._for_checkers import counted
from arbordom_checkers.proofs._contracts import NEW, OLD, STATE
from arbordom_checkers.proofs.small.counter_models import state_in
from arbordom_checkers.proofs.small.shown import as_table
from arbordom_checkers.proofs.small.world import World
from arbordom_checkers.proofs.symbols._substitution import unknowns_in, unknowns_of
from arbordom_checkers.proofs.symbols.terms import FALSE, TRUE, Term, all_of, negation
from arbordom_checkers.proofs.theorems import Theorem
from arbordom_spec.parameters import Parameters

MOST_VERTICES = 2  # a theorem about sums over all levels is slow to spell out for more
_RESOURCE_LIMIT = 5_000_000
_STATES = {"The state at the start of the function": OLD, "The state": STATE, "The state after the call": NEW}
_OF_THE_SETTING = ("α", "ε", "n", "C", "L", "printed L")


def lines_against(theorem: Theorem) -> list[str]:
    """Describe one, if any is found. z3 proposes it, and exact arithmetic checks it."""
    given = all_of(*theorem.given.values())
    for size in range(1, MOST_VERTICES + 1):
        unknown = World(Parameters(Fraction(1), Fraction(1, 4), size, Fraction(2)), size, {"t": 0})
        for name, claim in theorem.claims.items():
            world = unknown.satisfying([given, negation(claim)], _RESOURCE_LIMIT)
            if world and world.spell(given) is TRUE and world.spell(claim) is FALSE:
                return list(_described(world, name, all_of(given, claim)))
    return []


def _described(world: World, claim: str, whole: Term) -> Iterator[str]:
    p, size = world.parameters, counted(world.size, "vertex", "vertices")
    yield f"A counter-model of {size}, with α = {p.alpha}, ε = {p.epsilon} and L = {p.last_level}."
    yield f"It meets the hypotheses of the theorem, and breaks “{claim}”."
    leaves = [x for x in whole.leaves.values() if x.op == "fixed" and x.label not in _OF_THE_SETTING]
    if leaves:
        yield f"It has {', '.join(f'{leaf.label} = {world.value(leaf)}' for leaf in leaves)}."
    for title, state in _STATES.items():
        if _speaks_of(whole, state):
            yield f"{title}:"
            yield from (f"  {line}" for line in as_table(state_in(world, state)))


def _speaks_of(formula: Term, state: Any) -> bool:
    return unknowns_in(state.vertices.table(lambda v: state.vertices[v].lev)) <= unknowns_of(formula)
