"""What holds within a rebuild, for its cost and for the buckets. None of it is trusted."""

from typing import Any

from arbordom_checkers.proofs._update_time.graphs import of_each, of_each_pair
from arbordom_checkers.proofs.stages import Claims
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import PARAMETERS
from arbordom_checkers.proofs.symbols.terms import all_of
from arbordom_spec import State
from arbordom_spec.algorithm import costs
from arbordom_spec.algorithm.buckets import Buckets, is_full
from arbordom_spec.algorithm.rebuild import Rebuild
from arbordom_spec.algorithm.water_filling import Water
from arbordom_spec.logic import every, size, sum_over, those

# A rebuild, in which Step 6 left `r`


def _is_low(old: State, k: int, v: int) -> bool:
    return old.vertices[v].lev <= k or (v in old.passive and old.vertices[v].zlev <= k)


def sparsified(old: State, r: Rebuild) -> Claims:
    """All that the analysis needs of Steps 1 to 6."""
    vertices, k, movers = old.vertices, r.k, r.clean | r.unfiltered

    def may_ask(u: int, v: int) -> bool:
        views = vertices[u].views
        return v in views and (_is_low(old, k, v) or (views[v] <= k and views[v] < vertices[v].lev))

    def may_be_reset(u: int) -> bool:
        load = size(vertices[u].forgotten) + size(r.requests[u])
        is_crowded = bool(r.requests[u]) and load > PARAMETERS.forget_limit
        return is_crowded or (u in old.tight and vertices[u].dom <= k)

    def may_view(u: int, v: int) -> bool:
        return v not in movers or (u in r.reset and (v in vertices[u].forgotten or v in r.requests[u]))

    return {
        "Only participants ask": of_each_pair(lambda u, v: v not in r.requests[u] or may_ask(u, v)),
        "Observation 5.3": of_each(lambda u: u not in r.reset or may_be_reset(u)),
        "Only S ∪ T′ views a mover": of_each_pair(
            lambda u, v: v not in r.state.vertices[u].views or may_view(u, v)
        ),
        "The movers are low": of_each(lambda v: v not in movers or _is_low(old, k, v)),
    }


def _gap(state: State, v: int) -> int:
    return state.vertices[v].lev - state.vertices[v].zlev if v in state.passive else 0


def since_step_6(old: State, r: Rebuild, state: State, pending: Any = frozenset()) -> Claims:
    """Observations 5.1 and 5.2. The first is yet to hold of the `pending` vertices."""

    def has_narrowed(v: int) -> bool:
        was, now = old.vertices[v], state.vertices[v]
        if v in pending:
            return now.lev == was.lev
        is_low = 1 if v in old.passive and was.zlev <= r.k else 0
        searched = was.lev - max(now.lev, r.k + 1) if v in r.unfiltered else 0
        return searched >= 0 and _gap(state, v) + is_low + searched <= _gap(old, v)

    def is_forgotten(u: int, v: int) -> bool:
        return u not in r.reset and (v in old.vertices[u].forgotten or v in r.requests[u])

    return {
        "Gaps have narrowed": of_each(has_narrowed),
        "Observation 5.2": of_each_pair(
            lambda u, v: (v in state.vertices[u].forgotten) == is_forgotten(u, v)
        ),
    }


def same_sets(r: Rebuild, later: Rebuild) -> Claims:
    def is_the_same(v: int) -> bool:
        pairs = (r.reset, later.reset), (r.clean, later.clean), (r.unfiltered, later.unfiltered)
        return all((v in ours) == (v in theirs) for ours, theirs in pairs)

    def views_the_same(u: int, v: int) -> bool:
        return (v in r.state.vertices[u].views) == (v in later.state.vertices[u].views)

    return {"The sparse graph stays": all_of(of_each(is_the_same), of_each_pair(views_the_same))}


# The buckets


def gauged(buckets: Buckets, u: int) -> tuple[Any, Any]:
    """What u's gauge should read: the value that has settled, and how many are afloat."""
    views, sinking = buckets.state.vertices[u].views, buckets.sinking
    settled = sum_over(those(views, lambda v: v not in sinking), lambda v: PARAMETERS.values[views[v]])
    return settled, size(those(views, lambda v: v in sinking))


def reads_true(buckets: Buckets, u: int) -> bool:
    (settled, afloat), gauges = gauged(buckets, u), buckets.gauges
    return u in gauges and gauges[u].settled == settled and gauges[u].afloat == afloat


def stops(buckets: Buckets, u: int, i: int) -> bool:
    state, gauge = buckets.state, buckets.gauges[u]
    return i <= state.vertices[u].limits.base_level or is_full(state, u, gauge.settled, gauge.afloat, i)


def is_due(buckets: Buckets, u: int) -> bool:
    """u stops at the level of its bucket, and not one level sooner."""
    due = buckets.gauges[u].due
    is_in_time = due == buckets.level or not stops(buckets, u, due + 1)
    return 0 <= due <= buckets.level and stops(buckets, u, due) and is_in_time


def following(buckets: Buckets, water: Water) -> Claims:
    """The buckets stand for this water."""

    def moves_alike(v: int) -> bool:
        fills_alike = (v in buckets.filling) == (v in water.filling)
        return fills_alike and (v in buckets.sinking) == (v in water.sinking)

    return {
        "The same vertices move": all_of(
            of_each(moves_alike), buckets.level == water.level, water.level >= -1
        ),
        "The gauges are right": formula(every, buckets.filling, lambda u: reads_true(buckets, u)),
        "Each stops in its bucket": formula(every, buckets.filling, lambda u: is_due(buckets, u)),
    }


def yet_to_spend(buckets: Buckets) -> tuple[Any, Any, Any]:
    """What is left to pay for, but for the levels: each vertex that still moves, and each view twice."""
    return size(buckets.filling), size(buckets.sinking), costs.views_of(buckets.state, buckets.sinking)
