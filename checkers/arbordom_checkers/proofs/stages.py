"""What is known at each point of the algorithm. A step is given one of these, and must show the next."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from arbordom_checkers.proofs.inner_invariants import FILLING, RAISED
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.paths import clauses, formula
from arbordom_checkers.proofs.symbols.terms import Term, all_of
from arbordom_spec import State, Violation
from arbordom_spec.algorithm.rebuild import Rebuild
from arbordom_spec.algorithm.water_filling import Water
from arbordom_spec.check import RULES
from arbordom_spec.logic import every
from arbordom_spec.rebuild import PROPERTIES

Claims = dict[str, Term]

_THROUGHOUT = ("Bounded Weight", "Forgotten Neighbors", "Level", "View", "Dead Weight")
BETWEEN_STEPS = ("Level Range", *_THROUGHOUT, "Tightness", "Lazy Level", "Passive Mark")
PROVED_RULES = tuple(name for name, rule in RULES.items() if rule.__module__ != "arbordom_spec.reported")


def never_violated(rule: Callable[..., Iterator[Violation]], *arguments: object) -> Term:
    return all_of(*clauses(rule, *arguments).values())


def rules(state: State, *names: str) -> Claims:
    """The spec's rules of these names."""
    return {name: never_violated(RULES[name], state) for name in names}


def _everywhere(state: State, holds: Callable[..., bool], *arguments: object) -> Claims:
    return {
        holds.__name__.replace("_", " ").capitalize(): formula(
            every, state.vertices, partial(holds, *arguments)
        )
    }


def well_formed(state: State) -> Claims:
    """As `parse_snapshot` demands: N is reflexive and symmetric, views and F split it, no number is < 0."""
    vertices = state.vertices

    def is_sane(v: int) -> bool:
        x = vertices[v]
        return v in x.neighbourhood and x.dom >= 0 and x.lev >= 0 and x.zlev >= 0 and x.dead_weight >= 0

    def is_placed(v: int, u: int) -> bool:
        x = vertices[v]
        if u not in x.neighbourhood:
            return u not in x.views and u not in x.forgotten
        known = (u not in x.forgotten and x.views[u] >= 0) if u in x.views else u in x.forgotten
        return known and v in vertices[u].neighbourhood

    pairs = formula(every, vertices, lambda v: every(vertices, partial(is_placed, v)))
    return {"Well formed": all_of(formula(every, vertices, is_sane), pairs)}


def has_edges(state: State, edge: Callable[[Any, Any], Any]) -> Claims:
    """The closed neighbourhoods are those of this relation."""

    def is_right(u: Any) -> bool:
        return every(VERTICES, lambda v: (v in state.vertices[u].neighbourhood) == bool(edge(u, v)))

    return {"The graph is as it should be": formula(every, VERTICES, is_right)}


def sound(state: State) -> Claims:
    """Around each Insert, Delete and Rebuild: the conventions, and every invariant but Bounded δ,φ."""
    return well_formed(state) | rules(state, *BETWEEN_STEPS)


def properties(old: State, new: State, k: int, numbers: tuple[int, ...] = (1, 2, 3, 4, 5)) -> Claims:
    """Rebuild's properties."""
    return {f"Rebuild Property {n}": never_violated(PROPERTIES[n - 1], old, new, k) for n in numbers}


def raised(old: State, r: Rebuild) -> Claims:
    """After Step 6, and after each vertex of Step 7."""
    known = well_formed(r.state) | rules(r.state, *_THROUGHOUT)
    for holds in RAISED:
        known |= _everywhere(r.state, holds, old, r)
    return known | properties(old, r.state, r.k, (1, 2, 4, 5))


def filling(old: State, k: int, water: Water) -> Claims:
    """After Step 8, and after each level of WaterFilling."""
    state = water.state
    known = well_formed(state) | rules(state, "Level Range", *_THROUGHOUT)
    for holds in FILLING:
        known |= _everywhere(state, holds, old, k, water)
    return (
        known | properties(old, state, k) | {"The water is at most at k": formula(lambda: water.level <= k)}
    )
