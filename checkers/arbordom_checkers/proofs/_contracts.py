"""What the two functions of `main_loop` that have loops need and give, and what their loops keep.

Only the entries and exits are trusted. A wrong invariant or measure makes a proof fail.
"""

from typing import Any

from arbordom_checkers.proofs.kernel._loops import Call, Contract, Point
from arbordom_checkers.proofs.stages import Claims, filling, has_edges, properties, raised, rules, sound
from arbordom_checkers.proofs.symbols.collections import VERTICES, Set
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import PARAMETERS, any_set, any_state, unknown
from arbordom_checkers.proofs.symbols.terms import BOOL, INT, VERTEX, all_of, fixed, substitute, variable
from arbordom_spec.algorithm import main_loop, rebuild, water_filling
from arbordom_spec.logic import every

STATE: Any = any_state("now")
OLD = any_state("old")  # the state in which the function began
NEW: Any = any_state("new")  # the state that a call returns
A, B, K = fixed(VERTEX, "a"), fixed(VERTEX, "b"), fixed(INT, "k")
EARLY = unknown("early", BOOL)  # any order of scanning


def _any_pending(r: Any) -> Any:
    return r.pending.any_member(A)


ORDER = main_loop.Order(EARLY, _any_pending)
REBUILD: Any = rebuild.Rebuild(
    STATE,
    K,
    requests=VERTICES.table(lambda u: Set(lambda v: unknown("requests", BOOL)(u, v))),
    **{name: any_set(name) for name in ("clean", "dirty", "was_tight", "unfiltered", "pending", "reset")},
)
WATER = water_filling.Water(STATE, fixed(INT, "level"), any_set("filling"), any_set("sinking"))
K_IN_RANGE = {"0 ≤ k ≤ L": all_of(K >= 0, PARAMETERS.last_level >= K)}
LAST_K, REBUILDS = fixed(INT, "last k"), fixed(INT, "rebuilds")


def _same_graph() -> Claims:
    return has_edges(STATE, lambda u, v: v in OLD.vertices[u].neighbourhood)


def calls_at(state: Any, level: Any) -> Any:
    """Whether this level calls for a rebuild, with the same sums whatever the level."""
    j = variable(INT)
    return substitute(formula(main_loop.calls_for_rebuild, state, j), [j], [level])


_KEPT = {"old state": OLD, "state": OLD, "old k": K, "k": K, "order": ORDER}

REBUILDING = Contract(
    main_loop.rebuild,
    entry=Point({"state": STATE, "k": K, "order": ORDER}, sound(STATE) | K_IN_RANGE),
    loops=(
        Point(_KEPT | {"r": REBUILD}, raised(OLD, REBUILD) | K_IN_RANGE | _same_graph(), REBUILD.pending),
        Point(_KEPT | {"water": WATER}, filling(OLD, K, WATER) | K_IN_RANGE | _same_graph(), WATER.level),
    ),
    exit=Point(
        {"old state": OLD, "old k": K, "result": STATE},
        sound(STATE) | properties(OLD, STATE, K) | _same_graph(),
    ),
)
"""Rebuild(k) ends, and leaves a sound state of the same graph, with the five properties."""

_FEW = {"At most L+1 rebuilds": PARAMETERS.last_level + 1 >= REBUILDS}
_ASCENDING = {
    "Rebuilds Ascend": formula(
        every, PARAMETERS.levels, lambda j: j > LAST_K or not main_loop.calls_for_rebuild(STATE, j)
    ),
    "Each rebuild has its own level": all_of(REBUILDS <= LAST_K + 1, PARAMETERS.last_level >= LAST_K),
}

RESTORING = Contract(
    main_loop.restore_bound,
    entry=Point({"state": STATE, "order": ORDER}, sound(STATE)),
    ghosts=lambda _: {"last k": -1, "rebuilds": 0},
    loops=(
        Point(
            {"old state": OLD, "state": STATE, "order": ORDER, "last k": LAST_K, "rebuilds": REBUILDS},
            sound(STATE) | _same_graph() | _ASCENDING,
            PARAMETERS.last_level - LAST_K,
        ),
    ),
    calls={main_loop.rebuild: Call(REBUILDING, gives={"result": NEW}, named={"k": K})},
    after={main_loop.rebuild: lambda scope, _, __: {"last k": K, "rebuilds": scope["rebuilds"] + 1}},
    exit=Point(
        {"old state": OLD, "result": STATE, "rebuilds": REBUILDS},
        sound(STATE) | rules(STATE, "Bounded δ,φ") | _same_graph() | _FEW,
    ),
)
"""The rebuilds of an update end, within L+1, in a state of the same graph that keeps all seven invariants."""
