"""What holds on the way, where one theorem on the update time hands on to the next. None of it is trusted."""

from collections.abc import Callable
from typing import Any

from arbordom_checkers.proofs.kernel.definitions import is_edge
from arbordom_checkers.proofs.stages import Claims
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import PARAMETERS
from arbordom_checkers.proofs.symbols.terms import Term, all_of
from arbordom_spec import State, potentials
from arbordom_spec.algorithm import costs
from arbordom_spec.algorithm.buckets import Buckets, is_full
from arbordom_spec.algorithm.rebuild import Rebuild
from arbordom_spec.algorithm.water_filling import Water
from arbordom_spec.logic import every, size, sum_over, those
from arbordom_spec.orientation import fractional
from arbordom_spec.orientation.fractional import Shares
from arbordom_spec.orientation.whole import Placing


def of_each(holds: Callable[[Any], object]) -> Term:
    return formula(every, VERTICES, holds)


def of_each_pair(holds: Callable[[Any, Any], object]) -> Term:
    return of_each(lambda u: every(VERTICES, lambda v: holds(u, v)))


# The orientations


def covering(shares: Shares, adjacent: Callable[[Any, Any], object]) -> Claims:
    """Each edge is shared out between its two directions, and nothing else has a share."""

    def is_shared(u: int, v: int) -> bool:
        whole = 1 if u != v and adjacent(u, v) else 0
        return shares.share(u, v) >= 0 and shares.share(u, v) + shares.share(v, u) == whole

    return {"Covered": of_each_pair(is_shared)}


def covering_at(shares: Shares, time: Any) -> Claims:
    return covering(shares, lambda u, v: is_edge(time, u, v))


def within_limit(shares: Shares) -> Claims:
    return {"Within the limit": formula(fractional.is_within_limit, PARAMETERS, shares)}


def oriented(shares: Shares, state: State) -> Claims:
    return covering(shares, lambda u, v: v in state.vertices[u].neighbourhood) | within_limit(shares)


def edge_count(shares: Shares) -> Any:
    out = fractional.out_degrees(shares)
    return sum_over(VERTICES, lambda u: out[u])


def partly_oriented(placing: Placing, state: State, most: int) -> Claims:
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
    n, height = PARAMETERS.capacity, placing.height

    def row(u: int) -> Any:
        return sum_over(VERTICES, lambda v: n - (height[v] + 1 if v in placing.heads[u] else 0))

    return sum_over(VERTICES, lambda u: n - height[u]), sum_over(VERTICES, row)


# The potentials


def potential(state: State, shares: Shares) -> Any:
    """Φ."""
    return potentials.measure_potentials(state, shares.share).total


def savings(state: State, shares: Shares) -> Any:
    """Φ, what turning edges may yet add to it, and 1 for each edge, so that the total is never negative."""
    turning = PARAMETERS.incoming_rate * fractional.strain(PARAMETERS, shares)
    return potential(state, shares) + turning + edge_count(shares)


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


def agreeing(
    buckets: Buckets, state: State, filling: Any = frozenset(), sinking: Any = frozenset()
) -> Claims:
    """Their state is this one, but for the levels of those that still move."""
    ours, theirs = buckets.state.vertices, state.vertices

    def is_the_same(v: int) -> bool:
        a, b = ours[v], theirs[v]
        levels = (v in filling or a.dom == b.dom) and (v in sinking or a.lev == b.lev)
        marks = bool(a.marked) == bool(b.marked) and a.zlev == b.zlev
        return levels and marks and a.dead_weight == b.dead_weight and a.cheapest == b.cheapest

    def sees_the_same(u: int, v: int) -> bool:
        a, b = ours[u], theirs[u]
        pairs = (a.neighbourhood, b.neighbourhood), (a.forgotten, b.forgotten), (a.views, b.views)
        is_placed = all((v in one) == (v in other) for one, other in pairs)
        return is_placed and (v not in a.views or v in sinking or a.views[v] == b.views[v])

    return {"The buckets have the same state": all_of(of_each(is_the_same), of_each_pair(sees_the_same))}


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

    return agreeing(buckets, water.state, water.filling, water.sinking) | {
        "The same vertices move": all_of(
            of_each(moves_alike), buckets.level == water.level, water.level >= -1
        ),
        "The gauges are right": formula(every, buckets.filling, lambda u: reads_true(buckets, u)),
        "Each stops in its bucket": formula(every, buckets.filling, lambda u: is_due(buckets, u)),
    }


def yet_to_spend(buckets: Buckets) -> tuple[Any, Any, Any]:
    """What is left to pay for, but for the levels: each vertex that still moves, and each view twice."""
    return size(buckets.filling), size(buckets.sinking), costs.views_of(buckets.state, buckets.sinking)
