"""The contract of a whole run, which is the theorem on the update time, and that of one update.

The entry and exit of `RUNNING` are trusted, and so are the ghosts, which add up the cost. Anything else that
is wrong makes a proof fail.
"""

from typing import Any

from arbordom_checkers.proofs._contracts import NEW, OLD, ORDER, STATE, A, B
from arbordom_checkers.proofs._update_time.graphs import ONE_EDGE_CHANGES, graph_at, of_each_pair, toggles
from arbordom_checkers.proofs._update_time.orientations import REORIENTING, covering_at, edge_count
from arbordom_checkers.proofs._update_time.rebuilds import TIMED_RESTORING, potential
from arbordom_checkers.proofs._update_time.unknowns import (
    COUNT,
    NEW_SHARES,
    REBUILDING_COST,
    SHARES,
    SPENT,
    STREAM,
    TURNED,
    UPDATED,
    UPDATING_COST,
    T,
)
from arbordom_checkers.proofs.kernel._loops import Call, Contract, Point
from arbordom_checkers.proofs.kernel.definitions import is_edge
from arbordom_checkers.proofs.stages import rules, sound
from arbordom_checkers.proofs.symbols.states import COSTS, PARAMETERS
from arbordom_checkers.proofs.symbols.terms import INT, all_of, fixed, implies, variable
from arbordom_spec import State
from arbordom_spec.algorithm import costs, main_loop, stream, updates
from arbordom_spec.orientation import fractional
from arbordom_spec.orientation.fractional import Shares

p = PARAMETERS

_RISE = potential(STATE, SHARES) - potential(OLD, SHARES)

UPDATING = Contract(
    stream.update,
    entry=Point(
        {"state": STATE, "u": A, "v": B, "time": T, "orientation": SHARES},
        sound(STATE) | graph_at(STATE, T) | ONE_EDGE_CHANGES | covering_at(SHARES, T),
    ),
    ghosts=lambda _: {"updating": 0},
    after={
        updates.insert: lambda scope, _, __: {"updating": scope["updating"] + costs.insert_cost(p)},
        updates.delete: lambda scope, _, __: {"updating": scope["updating"] + costs.delete_cost(p)},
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
        | graph_at(STATE, T + 1)
        | {
            "Φ rises little": costs.RISE * costs.time_unit(p) >= _RISE,
            "The update is quick": 2 * costs.time_unit(p) >= UPDATING_COST,
        },
    ),
)
"""An update raises Φ by at most 400αL/ε, before any edge is turned."""


# The whole run

_t = variable(INT, "t")
_LEGAL = {
    "Each update changes its edge": implies(
        all_of(_t >= 0, _t < COUNT), toggles(_t, STREAM.first(_t), STREAM.second(_t))
    )
}
_FROM_NOTHING = {"There is no edge at first": of_each_pair(lambda u, v: not is_edge(0, u, v))}
_ALL_RULES = sound(STATE) | rules(STATE, "Bounded δ,φ")


def _savings(state: State, shares: Shares) -> Any:
    """Φ, what turning edges may yet add to it, and 1 for each edge, so that the total is never negative."""
    turning = p.incoming_rate * fractional.strain(p, shares)
    return potential(state, shares) + turning + edge_count(shares)


def _allowance(count: Any) -> Any:
    """K·ΓαL/ε."""
    return costs.K * (count * costs.time_unit(p))


RUNNING = Contract(
    stream.run,
    entry=Point(
        {"p": p, "costs": COSTS, "stream": STREAM, "count": COUNT, "order": ORDER},
        {"Γ ≥ 0": COUNT >= 0} | _FROM_NOTHING | _LEGAL,
    ),
    ghosts=lambda _: {"spent": 0},
    loops=(
        Point(
            {"p": p, "stream": STREAM, "count": COUNT, "old count": COUNT, "order": ORDER}
            | {"state": STATE, "shares": SHARES, "t": T, "spent": SPENT, "time": T, "orientation": SHARES},
            _LEGAL
            | {"0 ≤ t ≤ Γ": all_of(T >= 0, T <= COUNT)}
            | _ALL_RULES
            | graph_at(STATE, T)
            | covering_at(SHARES, T)
            | {"In credit": _allowance(T) >= SPENT + costs.UNITS_PER_POTENTIAL * _savings(STATE, SHARES)},
            COUNT - T,
        ),
    ),
    calls={
        stream.update: Call(UPDATING, gives={"result": UPDATED, "updating": UPDATING_COST}),
        fractional.reorient: Call(REORIENTING, gives={"result": NEW_SHARES, "turning": TURNED}),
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
        _ALL_RULES | graph_at(STATE, COUNT) | {"Γ updates cost at most K·ΓαL/ε": _allowance(COUNT) >= SPENT},
    ),
)
"""Any Γ updates that keep the arboricity at most α end, keep the rules, and cost at most K·ΓαL/ε."""
