"""The contracts that charge a rebuild, and that run the buckets beside WaterFilling's own loop.

The ghosts are trusted, and so is what the exit of `TIMED_REBUILDING` says of the buckets. Anything else that
is wrong makes a proof fail.
"""

from typing import Any

from attrs import evolve

from arbordom_checkers.proofs._contracts import (
    K_IN_RANGE,
    OLD,
    REBUILD,
    REBUILDING,
    RESTORING,
    STATE,
    WATER,
    K,
)
from arbordom_checkers.proofs._update_time import invariants
from arbordom_checkers.proofs._update_time.graphs import of_each, of_each_pair
from arbordom_checkers.proofs._update_time.orientations import oriented
from arbordom_checkers.proofs._update_time.unknowns import BUCKETS, REBUILDING_COST, SHARES, SPARSE, STEP_6
from arbordom_checkers.proofs.kernel._loops import Call, Contract, Point
from arbordom_checkers.proofs.stages import Claims
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.terms import all_of
from arbordom_spec import State, potentials
from arbordom_spec.algorithm import buckets, costs, main_loop, rebuild, water_filling
from arbordom_spec.algorithm.buckets import Buckets
from arbordom_spec.orientation.fractional import Shares


def potential(state: State, shares: Shares) -> Any:
    """Φ."""
    return potentials.measure_potentials(state, shares.share).total


def _agreeing(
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


_SPARSIFIED = invariants.sparsified(OLD, SPARSE)
_filling, _sinking, _views = invariants.yet_to_spend(BUCKETS)
_LEFT = BUCKETS.level + 1 + _filling + _sinking + 2 * _views
_IN_TIME = "The buckets keep within their cost"

TIMED_REBUILDING = Contract(
    main_loop.rebuild,
    extends=REBUILDING,
    entry=Point(),
    after={
        main_loop.steps_1_to_6: lambda _, __, r: {"step 6": r},
        rebuild.choose_for_water_filling: lambda _, __, water: {"buckets": buckets.fill_buckets(water)},
        water_filling.descend: lambda scope, _, __: {"buckets": buckets.drain(scope["buckets"])},
    },
    loops=(
        Point(
            {"step 6": STEP_6},
            _SPARSIFIED
            | invariants.since_step_6(OLD, SPARSE, STATE, REBUILD.pending)
            | invariants.same_sets(SPARSE, REBUILD),
        ),
        Point(
            {"step 6": STEP_6, "buckets": BUCKETS},
            _SPARSIFIED
            | invariants.since_step_6(OLD, SPARSE, STATE)
            | _agreeing(BUCKETS, STATE, WATER.filling, WATER.sinking)
            | invariants.following(BUCKETS, WATER)
            | {_IN_TIME: BUCKETS.spent + _LEFT <= costs.water_filling_cost(SPARSE)},
        ),
    ),
    exit=Point(
        {"step 6": STEP_6, "buckets": BUCKETS},
        K_IN_RANGE
        | _SPARSIFIED
        | invariants.since_step_6(OLD, SPARSE, STATE)
        | _agreeing(BUCKETS, STATE)
        | {
            "The buckets are empty": formula(lambda: not BUCKETS.filling and not BUCKETS.sinking),
            _IN_TIME: BUCKETS.spent <= costs.water_filling_cost(SPARSE),
        },
    ),
)
"""The buckets end in the state that Rebuild(k) returns, within what the cost model charges for Step 9."""

# The rebuilds of one update


def _charge_rebuild(scope: Any, arguments: Any, new: Any) -> dict[str, Any]:
    r = evolve(scope["step 6"], k=K)  # the call names its argument K
    return {"rebuilding": scope["rebuilding"] + costs.rebuild_cost(arguments["state"], r, new)}


_FALL = potential(OLD, SHARES) - potential(STATE, SHARES)
_PAID = {"The rebuilds are paid": costs.UNITS_PER_POTENTIAL * _FALL >= REBUILDING_COST}
_ACCOUNT = {"old orientation": SHARES, "rebuilding": REBUILDING_COST}

TIMED_RESTORING = Contract(
    main_loop.restore_bound,
    extends=RESTORING,
    entry=Point({"orientation": SHARES}, oriented(SHARES, STATE)),
    ghosts=lambda _: {"rebuilding": 0},
    calls={main_loop.rebuild: Call(TIMED_REBUILDING, gives={"step 6": STEP_6, "buckets": BUCKETS})},
    after={main_loop.rebuild: _charge_rebuild},
    loops=(Point(_ACCOUNT, oriented(SHARES, STATE) | _PAID),),
    exit=Point(_ACCOUNT, _PAID),
)
"""The rebuilds of an update cost at most 26 times the fall in Φ."""
