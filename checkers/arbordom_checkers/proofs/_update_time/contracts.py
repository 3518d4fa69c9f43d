"""What a run and its parts need and give, and what each step is charged.

Trusted are the entries and exits of `RUNNING` and `ORIENTING`, what the exit of `TIMED_REBUILDING` says of
the buckets, and how the ghosts are charged. Anything else that is wrong makes a proof fail.
"""

from typing import Any

from attrs import evolve

from arbordom_checkers.proofs._contracts import (
    K_IN_RANGE,
    NEW,
    OLD,
    ORDER,
    REBUILD,
    REBUILDING,
    RESTORING,
    STATE,
    WATER,
    A,
    B,
    K,
)
from arbordom_checkers.proofs._update_time import clauses
from arbordom_checkers.proofs._update_time.clauses import of_each, of_each_pair, potential
from arbordom_checkers.proofs.kernel._loops import Call, Contract, Point
from arbordom_checkers.proofs.kernel.definitions import is_edge
from arbordom_checkers.proofs.stages import Claims, rules, sound
from arbordom_checkers.proofs.symbols.collections import VERTICES, Set
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import COSTS, PARAMETERS, any_set, any_state, unknown
from arbordom_checkers.proofs.symbols.terms import (
    BOOL,
    INT,
    REAL,
    VERTEX,
    Term,
    all_of,
    fixed,
    implies,
    variable,
)
from arbordom_checkers.proofs.theorems import DOMINATORS
from arbordom_spec import potentials
from arbordom_spec.algorithm import buckets, costs, main_loop, rebuild, stream, updates, water_filling
from arbordom_spec.logic import every, size, some
from arbordom_spec.orientation import fractional, whole

_p = PARAMETERS


def _any_table(name: str, sort: str) -> Any:
    return VERTICES.table(unknown(name, sort))


def _any_sets(name: str) -> Any:
    return VERTICES.table(lambda u: Set(lambda v: unknown(name, BOOL)(u, v)))


def _any_shares(name: str) -> Any:
    return fractional.Shares(VERTICES.table(lambda u: VERTICES.table(lambda v: unknown(name, REAL)(u, v))))


def _any_gauge(u: Any) -> buckets.Gauge:
    return buckets.Gauge(unknown("settled", REAL)(u), unknown("afloat", REAL)(u), unknown("due", INT)(u))


T, COUNT, ALPHA = fixed(INT, "t"), fixed(INT, "Γ"), fixed(INT, "whole α")
SPENT, UPDATING_COST, REBUILDING_COST = (
    fixed(REAL, "spent"),
    fixed(REAL, "updating"),
    fixed(REAL, "rebuilding"),
)
UPDATED: Any = any_state("updated")
SHARES, OLD_SHARES, NEW_SHARES = map(_any_shares, ("shares", "old shares", "new shares"))
STREAM: Any = stream.Stream(unknown("first", VERTEX), unknown("second", VERTEX))
PLACING: Any = whole.Placing(_any_sets("heads"), _any_table("degree", INT), _any_table("height", INT))
STEP_6: Any = rebuild.Rebuild(
    any_state("sparse"),
    fixed(INT, "k at step 6"),
    requests=_any_sets("sparse.requests"),
    **{
        name: any_set(f"sparse.{name}")
        for name in ("clean", "dirty", "was_tight", "unfiltered", "pending", "reset")
    },
)
BUCKETS: Any = buckets.Buckets(
    any_state("buckets"),
    fixed(INT, "buckets.level"),
    any_set("buckets.filling"),
    any_set("buckets.sinking"),
    any_set("buckets.gauges").table(_any_gauge),
    fixed(REAL, "buckets.spent"),
)


def _graph_at(state: Any, time: Any) -> Claims:
    def is_right(u: Any, v: Any) -> bool:
        return (v in state.vertices[u].neighbourhood) == bool(u == v or is_edge(time, u, v))

    return {"The graph is that of its time": of_each_pair(is_right)}


def _toggles(time: Any, a: Any, b: Any) -> Term:
    """The next graph differs from this one in the edge {a, b} alone."""

    def is_right(u: Any, v: Any) -> bool:
        return (bool(is_edge(time + 1, u, v)) != bool(is_edge(time, u, v))) == ((u, v) in ((a, b), (b, a)))

    return all_of(a != b, of_each_pair(is_right))


# Rebuild(k), with the buckets run beside WaterFilling's own loop

SPARSE: Any = evolve(STEP_6, k=K)  # an output may share no symbol with an input, so STEP_6 has a k of its own
_SPARSIFIED = clauses.sparsified(OLD, SPARSE)
_filling, _sinking, _views = clauses.yet_to_spend(BUCKETS)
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
            | clauses.since_step_6(OLD, SPARSE, STATE, REBUILD.pending)
            | clauses.same_sets(SPARSE, REBUILD),
        ),
        Point(
            {"step 6": STEP_6, "buckets": BUCKETS},
            _SPARSIFIED
            | clauses.since_step_6(OLD, SPARSE, STATE)
            | clauses.following(BUCKETS, WATER)
            | {_IN_TIME: BUCKETS.spent + _LEFT <= costs.water_filling_cost(SPARSE)},
        ),
    ),
    exit=Point(
        {"step 6": STEP_6, "buckets": BUCKETS},
        K_IN_RANGE
        | _SPARSIFIED
        | clauses.since_step_6(OLD, SPARSE, STATE)
        | clauses.agreeing(BUCKETS, STATE)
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


_PAID = {
    "The rebuilds are paid": costs.UNITS_PER_POTENTIAL * (potential(OLD, SHARES) - potential(STATE, SHARES))
    >= REBUILDING_COST
}
_ACCOUNT = {"old orientation": SHARES, "rebuilding": REBUILDING_COST}

TIMED_RESTORING = Contract(
    main_loop.restore_bound,
    extends=RESTORING,
    entry=Point({"orientation": SHARES}, clauses.oriented(SHARES, STATE)),
    ghosts=lambda _: {"rebuilding": 0},
    calls={main_loop.rebuild: Call(TIMED_REBUILDING, gives={"step 6": STEP_6, "buckets": BUCKETS})},
    after={main_loop.rebuild: _charge_rebuild},
    loops=(Point(_ACCOUNT, clauses.oriented(SHARES, STATE) | _PAID),),
    exit=Point(_ACCOUNT, _PAID),
)
"""The rebuilds of an update cost at most 26 times the fall in Φ."""

# Insert or Delete

_TOGGLES = {"One edge changes": _toggles(T, A, B)}

UPDATING = Contract(
    stream.update,
    entry=Point(
        {"state": STATE, "u": A, "v": B, "time": T, "orientation": SHARES},
        sound(STATE) | _graph_at(STATE, T) | _TOGGLES | clauses.covering_at(SHARES, T),
    ),
    after={
        updates.insert: lambda *_: {"updating": costs.insert_cost(_p)},
        updates.delete: lambda *_: {"updating": costs.delete_cost(_p)},
    },
    exit=Point(
        {
            "old state": OLD,
            "old time": T,
            "old orientation": SHARES,
            "result": STATE,
            "updating": UPDATING_COST,
        },
        sound(STATE)
        | _graph_at(STATE, T + 1)
        | {
            "Φ rises little": potential(STATE, SHARES)
            <= potential(OLD, SHARES) + costs.RISE * costs.time_unit(_p),
            "The update is quick": 2 * costs.time_unit(_p) >= UPDATING_COST,
        },
    ),
)
"""An update raises Φ by at most 400αL/ε, before any edge is turned."""

# The orientation behind Φ^in


def _turned_or_owed(shares: Any) -> Any:
    return potentials.forgotten_incoming(STATE, shares.share) + fractional.strain(_p, shares)


_TURNING = {"old shares": OLD_SHARES, "old updated": STATE, "old time": T}
_FEW_TURNED = clauses.covering_at(SHARES, T + 1) | {
    "The strain pays": _turned_or_owed(SHARES) <= _turned_or_owed(OLD_SHARES) + (6 * _p.last_level + 1),
    "One edge more at most": clauses.edge_count(SHARES) <= clauses.edge_count(OLD_SHARES) + 1,
}

REORIENTING = Contract(
    fractional.reorient,
    entry=Point(
        {"p": _p, "shares": SHARES, "u": A, "v": B, "updated": STATE, "time": T},
        clauses.covering_at(SHARES, T) | _TOGGLES,
    ),
    loops=(
        Point(
            _TURNING | {"p": _p, "shares": SHARES},
            _FEW_TURNED,
            fractional.strain(_p, SHARES) / fractional.crumb(_p),
        ),
    ),
    exit=Point(_TURNING | {"result": SHARES}, _FEW_TURNED | clauses.within_limit(SHARES)),
)
"""The orientation follows an update. What it turns into forgotten neighbours comes out of the strain."""

# The whole run

_t = variable(INT, "t")
_LEGAL = {
    "Each update changes its edge": implies(
        all_of(_t >= 0, _t < COUNT), _toggles(_t, STREAM.first(_t), STREAM.second(_t))
    )
}
_FROM_NOTHING = {"There is no edge at first": of_each_pair(lambda u, v: not is_edge(0, u, v))}
_ALL_RULES = sound(STATE) | rules(STATE, "Bounded δ,φ")


def _allowance(count: Any) -> Any:
    """K·ΓαL/ε."""
    return costs.K * (count * costs.time_unit(_p))


RUNNING = Contract(
    stream.run,
    entry=Point(
        {"p": _p, "costs": COSTS, "stream": STREAM, "count": COUNT, "order": ORDER},
        {"Γ ≥ 0": COUNT >= 0} | _FROM_NOTHING | _LEGAL,
    ),
    ghosts=lambda _: {"spent": 0},
    loops=(
        Point(
            {"p": _p, "stream": STREAM, "count": COUNT, "old count": COUNT, "order": ORDER}
            | {"state": STATE, "shares": SHARES, "t": T, "spent": SPENT, "time": T, "orientation": SHARES},
            _LEGAL
            | {"0 ≤ t ≤ Γ": all_of(T >= 0, T <= COUNT)}
            | _ALL_RULES
            | _graph_at(STATE, T)
            | clauses.covering_at(SHARES, T)
            | {
                "In credit": SPENT + costs.UNITS_PER_POTENTIAL * clauses.savings(STATE, SHARES)
                <= _allowance(T)
            },
            COUNT - T,
        ),
    ),
    calls={
        stream.update: Call(UPDATING, gives={"result": UPDATED, "updating": UPDATING_COST}),
        fractional.reorient: Call(REORIENTING, gives={"result": NEW_SHARES}),
        main_loop.restore_bound: Call(
            TIMED_RESTORING,
            gives={"result": NEW, "rebuilding": REBUILDING_COST, "rebuilds": fixed(INT, "rebuilds")},
        ),
    },
    after={
        fractional.no_edges: lambda _, __, shares: {"orientation": shares, "time": 0},
        stream.update: lambda scope, _, state: {
            "updated": state,
            "spent": scope["spent"] + scope["updating"],
        },
        fractional.reorient: lambda scope, _, shares: {"orientation": shares, "time": scope["time"] + 1},
        main_loop.restore_bound: lambda scope, _, __: {"spent": scope["spent"] + scope["rebuilding"]},
    },
    exit=Point(
        {"old count": COUNT, "result": STATE, "spent": SPENT},
        _ALL_RULES | _graph_at(STATE, COUNT) | {"Γ updates cost at most K·ΓαL/ε": _allowance(COUNT) >= SPENT},
    ),
)
"""Any Γ updates that keep the arboricity at most α end, keep the rules, and cost at most K·ΓαL/ε."""

# The orientation that the ratio needs

_SETTLED = {
    "The rules hold": all_of(*(_ALL_RULES | rules(STATE, "Cheapest Neighbor")).values()),
    "α is whole": _p.alpha == ALPHA,
    "D dominates": formula(
        some, STATE.vertices[variable(VERTEX, "u")].neighbourhood, lambda v: v in DOMINATORS
    ),
} | _graph_at(STATE, T)


def _is_oriented(u: Any) -> bool:
    heads = PLACING.heads
    pointed = every(STATE.vertices[u].neighbourhood, lambda v: u == v or v in heads[u] or u in heads[v])
    return pointed and size(heads[u]) <= _p.alpha


_GIVEN = {"old state": STATE, "old D": DOMINATORS}

ORIENTING = Contract(
    whole.orient,
    entry=Point({"state": STATE, "arboricity": ALPHA, "time": T, "D": DOMINATORS}, _SETTLED),
    loops=(
        Point(
            _GIVEN | {"state": STATE, "arboricity": ALPHA, "time": T, "placing": PLACING},
            _SETTLED | clauses.partly_oriented(PLACING, STATE, ALPHA),
            sum(clauses.work_left(PLACING)),
        ),
    ),
    exit=Point(
        _GIVEN | {"result": PLACING},
        {"An orientation": of_each(_is_oriented)}
        | rules(STATE, "Approximation Ratio")
        | {"c(T ∪ H′) ≤ 2(1+5ε)(3α+1)c(D)": STATE.solution_cost <= _p.ratio * STATE.cost(DOMINATORS)},
    ),
)
"""At arboricity α there is an orientation of out-degree α, and so the ratio holds."""
