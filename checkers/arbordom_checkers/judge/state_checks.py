"""The checks on one state. They raise `ViolationError`, or return what the spec found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from arbordom._for_checkers import Audit
from arbordom_checkers.inputs.arboricity import Edge, arboricity_at_most
from arbordom_checkers.judge.findings import fail, require_none, require_same
from arbordom_checkers.judge.optimum import optimum
from arbordom_checkers.judge.tally import Tally
from arbordom_spec import SnapshotError, State, Violation, check_state, parse_snapshot
from arbordom_spec.state import Mode


def parse(snapshot: dict[str, Any], *, any_mode: bool = False) -> State:
    """Parse an engine's own snapshot. A malformed one is the engine's fault, not the input's.

    Fewer rules bind an engine that is not current, so only the library may say that it is not.
    """
    try:
        state = parse_snapshot(snapshot)
    except SnapshotError as error:
        fail("Well-formed Snapshot", str(error))
    if state.mode != Mode.CURRENT and not any_mode:
        fail("Well-formed Snapshot", f"the engine must be current, and says that it is {state.mode}")
    return state


def edges_of(state: State) -> list[Edge]:
    """Return the edges, smaller end first."""
    return [(v, u) for v, vertex in state.vertices.items() for u in vertex.neighbourhood if v < u]


def require_graph(state: State, costs: Mapping[int, Fraction], edges: set[Edge]) -> None:
    """The spec judges the graph in the snapshot, so that must be the graph that was asked for."""
    found = {v: vertex.cost for v, vertex in state.vertices.items()}
    if state.cost_unit != 1:
        found = {v: cost * state.cost_unit for v, cost in found.items()}
    require_same("Same Graph", "the costs given and the snapshot's", costs, found)
    if wrong := edges.symmetric_difference(edges_of(state)):
        fail("Same Graph", f"the snapshot is wrong about the edge {min(wrong)}")


def require_ascending(earlier: Sequence[int], k: int) -> None:
    """A rebuild leaves no error up to its level, so the next one in the same update is higher."""
    if earlier and k <= earlier[-1]:
        fail("Rebuilds Ascend", f"Rebuild({k}) follows Rebuild({earlier[-1]}) in one update")


def settled_violations(state: State, tally: Tally) -> list[Violation]:
    """Check the whole spec. The ratio is excused only if the arboricity is shown to exceed α."""
    violations = check_state(state)
    others = [violation for violation in violations if violation.invariant != "Approximation Ratio"]
    if len(others) < len(violations) and not arboricity_at_most(int(state.parameters.alpha), edges_of(state)):
        tally.too_dense += 1
        return others
    return violations


def check_against_optimum(state: State, tally: Tally) -> None:
    """On a small graph, require Σx ≤ optimum ≤ the cost of the set."""
    best = optimum({v: vertex.cost for v, vertex in state.vertices.items()}, edges_of(state))
    if best is not None:
        tally.optima += 1
        if not state.packing_total <= best:
            require_none([Violation("Weak Duality", None, "Σx ≤ OPT", state.packing_total, best)])
        if not best <= state.solution_cost:
            require_none([Violation("Weak Duality", None, "OPT ≤ c(T ∪ H′)", best, state.solution_cost)])


def check_cached_totals(audit: Audit, state: State) -> None:
    """Require that each figure an engine keeps up to date is the one that the spec derives afresh."""
    excess = [state.excess.get(level, 0) for level in range(state.parameters.top_level + 1)]
    for name, cached, derived in (
        ("Σx", audit.packing_total, state.packing_total),
        ("ŵ", audit.viewed_weight, state.viewed_weight),
        ("T", audit.tight, state.tight),
        ("excess by level", audit.excess, excess),
    ):
        require_same("Cached Totals", f"the engine's and the spec's {name}", cached, derived)
