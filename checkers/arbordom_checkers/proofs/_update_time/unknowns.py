"""Any orientation, any buckets and so on: the symbols that the contracts on the update time speak of."""

from typing import Any

from attrs import evolve

from arbordom_checkers.proofs._contracts import K
from arbordom_checkers.proofs.symbols.collections import VERTICES, Set
from arbordom_checkers.proofs.symbols.states import any_set, any_state, unknown
from arbordom_checkers.proofs.symbols.terms import BOOL, INT, REAL, VERTEX, fixed
from arbordom_spec.algorithm import buckets, rebuild, stream
from arbordom_spec.orientation import fractional, whole


def _any_table(name: str, sort: str) -> Any:
    return VERTICES.table(unknown(name, sort))


def _any_sets(name: str) -> Any:
    return VERTICES.table(lambda u: Set(lambda v: unknown(name, BOOL)(u, v)))


def _any_shares(name: str) -> Any:
    return fractional.Shares(VERTICES.table(lambda u: VERTICES.table(lambda v: unknown(name, REAL)(u, v))))


def _any_gauge(u: Any) -> buckets.Gauge:
    return buckets.Gauge(unknown("settled", REAL)(u), unknown("afloat", REAL)(u), unknown("due", INT)(u))


T, COUNT, ALPHA = fixed(INT, "t"), fixed(INT, "Γ"), fixed(INT, "whole α")
SPENT, TURNED = fixed(REAL, "spent"), fixed(REAL, "turned")
UPDATING_COST, REBUILDING_COST = fixed(REAL, "updating"), fixed(REAL, "rebuilding")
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
SPARSE: Any = evolve(STEP_6, k=K)  # an output may share no symbol with an input, so STEP_6 has a k of its own
BUCKETS: Any = buckets.Buckets(
    any_state("buckets"),
    fixed(INT, "buckets.level"),
    any_set("buckets.filling"),
    any_set("buckets.sinking"),
    any_set("buckets.gauges").table(_any_gauge),
    fixed(REAL, "buckets.spent"),
)
