"""The contracts of the two orientations.

Their entries, exits and ghosts are trusted. Anything else that is wrong makes a proof fail.
"""

from collections.abc import Callable
from typing import Any

from arbordom_checkers.proofs._contracts import STATE, A, B
from arbordom_checkers.proofs._update_time.graphs import ONE_EDGE_CHANGES, graph_at, of_each, of_each_pair
from arbordom_checkers.proofs._update_time.unknowns import ALPHA, OLD_SHARES, PLACING, SHARES, TURNED, T
from arbordom_checkers.proofs.kernel._loops import Contract, Point
from arbordom_checkers.proofs.kernel.definitions import is_edge
from arbordom_checkers.proofs.stages import Claims, rules, sound
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import PARAMETERS
from arbordom_checkers.proofs.symbols.terms import VERTEX, all_of, variable
from arbordom_checkers.proofs.theorems import DOMINATORS
from arbordom_spec import State, potentials
from arbordom_spec.logic import every, size, some, sum_over
from arbordom_spec.orientation import fractional, whole
from arbordom_spec.orientation.fractional import Shares
from arbordom_spec.orientation.whole import Placing

p = PARAMETERS

# The orientation behind Φ^in


def covering(shares: Shares, adjacent: Callable[[Any, Any], object]) -> Claims:
    """Each edge is shared out between its two directions, and nothing else has a share."""

    def is_shared(u: int, v: int) -> bool:
        whole = 1 if u != v and adjacent(u, v) else 0
        return shares.share(u, v) >= 0 and shares.share(u, v) + shares.share(v, u) == whole

    return {"Covered": of_each_pair(is_shared)}


def covering_at(shares: Shares, time: Any) -> Claims:
    return covering(shares, lambda u, v: is_edge(time, u, v))


def within_limit(shares: Shares) -> Claims:
    return {"Within the limit": formula(fractional.is_within_limit, p, shares)}


def oriented(shares: Shares, state: State) -> Claims:
    return covering(shares, lambda u, v: v in state.vertices[u].neighbourhood) | within_limit(shares)


def edge_count(shares: Shares) -> Any:
    out = fractional.out_degrees(shares)
    return sum_over(VERTICES, lambda u: out[u])


def _turned_or_owed(shares: Any) -> Any:
    return potentials.forgotten_incoming(STATE, shares.share) + fractional.strain(p, shares)


_TURNING = {"old shares": OLD_SHARES, "old updated": STATE, "old time": T, "turning": TURNED}
_FEW_TURNED = covering_at(SHARES, T + 1) | {
    "Few edges are turned": TURNED + fractional.strain(p, SHARES)
    <= fractional.strain(p, OLD_SHARES) + 6 * p.last_level,
    "The strain pays": _turned_or_owed(SHARES) <= _turned_or_owed(OLD_SHARES) + (6 * p.last_level + 1),
    "One edge more at most": edge_count(SHARES) <= edge_count(OLD_SHARES) + 1,
}


def _count_turn(scope: Any, arguments: Any, after: Shares) -> dict[str, Any]:
    edge = arguments["u"], arguments["v"]
    return {"turning": scope["turning"] + arguments["shares"].share(*edge) - after.share(*edge)}


REORIENTING = Contract(
    fractional.reorient,
    ghosts=lambda _: {"turning": 0},
    after={fractional.turned: _count_turn},
    entry=Point(
        {"p": p, "shares": SHARES, "u": A, "v": B, "updated": STATE, "time": T},
        covering_at(SHARES, T) | ONE_EDGE_CHANGES,
    ),
    loops=(
        Point(
            _TURNING | {"p": p, "shares": SHARES},
            _FEW_TURNED,
            fractional.strain(p, SHARES) / fractional.crumb(p),
        ),
    ),
    exit=Point(_TURNING | {"result": SHARES}, _FEW_TURNED | within_limit(SHARES)),
)
"""The orientation follows an update. The strain gains at most 6L, and pays for all that is turned."""


# The orientation that the ratio needs


def _partly_oriented(placing: Placing, state: State, most: int) -> Claims:
    heads, degree, height = placing.heads, placing.degree, placing.height

    def is_gentle(u: int, v: int) -> bool:
        is_its_own = u != v and v in state.vertices[u].neighbourhood and u not in heads[v]
        return v not in heads[u] or (is_its_own and height[u] <= height[v] + 1)

    def is_full_if_high(u: int) -> bool:
        return degree[u] <= most and height[u] >= 0 and (height[u] == 0 or degree[u] == most)

    return {
        "No edge drops by more than 1": of_each_pair(is_gentle),
        "The degrees are right": of_each(lambda u: degree[u] == size(heads[u])),
        "Only full vertices have climbed": of_each(is_full_if_high),
    }


def work_left(placing: Placing) -> tuple[Any, Any]:
    """The first falls if a vertex climbs, the second if an edge is placed or gives way to a higher head."""
    n, height = p.capacity, placing.height

    def row(u: int) -> Any:
        return sum_over(VERTICES, lambda v: n - (height[v] + 1 if v in placing.heads[u] else 0))

    return sum_over(VERTICES, lambda u: n - height[u]), sum_over(VERTICES, row)


_SETTLED = {
    "The rules hold": all_of(*(sound(STATE) | rules(STATE, "Bounded δ,φ", "Cheapest Neighbor")).values()),
    "α is whole": p.alpha == ALPHA,
    "D dominates": formula(
        some, STATE.vertices[variable(VERTEX, "u")].neighbourhood, lambda v: v in DOMINATORS
    ),
} | graph_at(STATE, T)


def _is_oriented(u: Any) -> bool:
    heads = PLACING.heads
    pointed = every(STATE.vertices[u].neighbourhood, lambda v: u == v or v in heads[u] or u in heads[v])
    return pointed and size(heads[u]) <= p.alpha


_GIVEN = {"old state": STATE, "old D": DOMINATORS}

ORIENTING = Contract(
    whole.orient,
    entry=Point({"state": STATE, "arboricity": ALPHA, "time": T, "D": DOMINATORS}, _SETTLED),
    loops=(
        Point(
            _GIVEN | {"state": STATE, "arboricity": ALPHA, "time": T, "placing": PLACING},
            _SETTLED | _partly_oriented(PLACING, STATE, ALPHA),
            sum(work_left(PLACING)),
        ),
    ),
    exit=Point(
        _GIVEN | {"result": PLACING},
        {"An orientation": of_each(_is_oriented)}
        | rules(STATE, "Approximation Ratio")
        | {"c(T ∪ H′) ≤ 2(1+5ε)(3α+1)c(D)": STATE.solution_cost <= p.ratio * STATE.cost(DOMINATORS)},
    ),
)
"""At arboricity α there is an orientation of out-degree α, and so the ratio holds."""
