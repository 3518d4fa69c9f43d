"""The cost model: what each step is charged, with the paper's data structures.

One unit is a visit to a vertex, a view or a level, with the arithmetic that goes with it. The functions of
this package scan what they like, so these are the charges of an engine, and the ledger holds both to them.
"""

from collections.abc import Set
from fractions import Fraction
from math import ceil

from arbordom_spec.algorithm.rebuild import Rebuild
from arbordom_spec.constants import Constants
from arbordom_spec.logic import size, sum_over, those
from arbordom_spec.parameters import Parameters
from arbordom_spec.state import State


def rise_at_an_end(c: Constants, last_level: Fraction) -> Fraction:
    """The most that one end of an edge adds to Φ^passive + Φ^level, at Insert or Delete."""
    return c.passive_rate * (last_level + 1) + last_level


def rise_at_delete(c: Constants, last_level: Fraction, turned: Fraction) -> Fraction:
    """The most that Delete adds to Φ, if it turns so many edges. Insert adds less."""
    return 2 * (c.deletion_potential + rise_at_an_end(c, last_level) + 1) + c.incoming_rate * turned


RISE = ceil(rise_at_delete(Constants(Fraction(1), Fraction(1, 3)), Fraction(3), Fraction(9)) / 9)
"""An update raises the potential by at most so many times αL/ε: 400. The worst is α = 1, ε = 1/3, L = 3."""

UNITS_PER_POTENTIAL = 26
"""A rebuild costs at most so many times the potential that it releases."""

K = 1000 * ceil(Fraction(UNITS_PER_POTENTIAL * (RISE + 19) + 100, 1000))
"""Γ updates cost at most K·ΓαL/ε: 11,000. The 19 is for turned edges, and the 100 for the updates alone."""


def time_unit(p: Parameters) -> Fraction:
    """αL/ε."""
    return p.alpha * p.last_level / p.epsilon


def delete_cost(p: Parameters) -> int:
    """Each end changes one view, and its heap of neighbours, which has at most ⌊log₂ n⌋ + 1 ≤ L levels."""
    return 2 * (1 + p.last_level)


def insert_cost(p: Parameters) -> int:
    """The same, and each end tries the levels 0..L+1."""
    return delete_cost(p) + 2 * (p.last_level + 2)


def rebuild_cost(old: State, r: Rebuild, new: State) -> Fraction:
    """Rebuild(k), from `old` to `new`, and the search for k. `r` is the rebuild as Step 6 leaves it."""
    levels, graph = r.k + 1, sparse_graph_size(r)
    tight, low, passive, copies = participants(old, r.k)
    search_for_k = levels
    steps_1_to_5 = 2 * (levels + tight + low + passive + copies + request_count(r))  # listed, then handled
    step_6 = load(old, r)
    step_7 = graph + levels_searched(old, r, new)
    step_8 = graph
    return search_for_k + steps_1_to_5 + step_6 + step_7 + step_8 + water_filling_cost(r)


def water_filling_cost(r: Rebuild) -> Fraction:
    """Step 9, as `buckets` does it."""
    return 2 * (r.k + 1) + 3 * sparse_graph_size(r)


def participants(state: State, k: int) -> tuple[int, int, int, int]:
    """|T_≤k|, |V_≤k|, |P_≤k| and |Q_≤k|."""
    vertices = state.vertices
    return (
        size(those(state.tight, lambda v: vertices[v].dom <= k)),
        size(those(vertices, lambda v: vertices[v].lev <= k)),
        size(those(state.passive, lambda v: vertices[v].zlev <= k)),
        size(those(state.outdated_copies, lambda copy: copy[1] <= k)),
    )


def request_count(r: Rebuild) -> Fraction:
    """Σ |F′(v)|."""
    return sum_over(r.state.vertices, lambda v: size(r.requests[v]))


def load(old: State, r: Rebuild) -> Fraction:
    """Step 6 answers each request, and each vertex of S ∪ T′ recalls all that it had forgotten."""
    vertices = old.vertices
    return sum_over(
        vertices, lambda v: size(r.requests[v]) + (size(vertices[v].forgotten) if v in r.reset else 0)
    )


def views_of(state: State, members: Set[int]) -> Fraction:
    """Σ |N[v] ∖ I(v)|, over these vertices."""
    vertices = state.vertices
    return sum_over(vertices, lambda u: size(those(vertices[u].views, lambda v: v in members)))


def sparse_graph_size(r: Rebuild) -> Fraction:
    """All that Steps 7 to 9 work on: S ∪ T′, 𝒞 ∪ 𝒟′, and the views between them."""
    movers = r.clean | r.unfiltered
    return size(r.reset) + size(movers) + views_of(r.state, movers)


def levels_searched(old: State, r: Rebuild, new: State) -> Fraction:
    """Step 7 walks each vertex of 𝒟′ down to h. Only from h = k+1 does WaterFilling take it further."""
    return sum_over(r.unfiltered, lambda v: old.vertices[v].lev - max(new.vertices[v].lev, r.k + 1))
