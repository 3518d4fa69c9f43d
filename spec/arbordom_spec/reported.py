"""What must hold of the set served to users, which may be a refinement of the paper's."""

from collections import Counter
from collections.abc import Hashable, Iterator, Set
from fractions import Fraction

from arbordom_spec.algorithm import following
from arbordom_spec.state import Mode, State
from arbordom_spec.violation import Violation


def reported_domination(state: State) -> Iterator[Violation]:
    """The reported set dominates."""
    if state.reported is not None:
        for v, vertex in state.vertices.items():
            if vertex.neighbourhood.isdisjoint(state.reported):
                yield Violation("Reported Domination", v, "|N[v] ∩ reported| ≥ 1", 0, 1)


def held_packing(state: State) -> Iterator[Violation]:
    """While the engine is behind, the bound rests on another packing that fits the graph."""
    if (held := state.held_packing) is not None:
        for v, vertex in state.vertices.items():
            load = sum((held.get(u, 0) for u in vertex.neighbourhood), Fraction(0))
            if not load <= vertex.cost:
                yield Violation("Held Packing", v, "Σ of the held y over N[v] ≤ c_v", load, vertex.cost)


def reported_cost(state: State) -> Iterator[Violation]:
    """It is within the ratio of the packing in force, or else (α is too small) no dearer than T ∪ H′."""
    if state.reported is not None:
        held_bound = state.parameters.ratio * following.total(state.held_packing or {})
        if state.mode == Mode.BEHIND:
            limit, bound = "2(1+5ε)(3α+1) Σ of the packing in force", held_bound
        elif state.mode == Mode.DEFERRING:
            limit, bound = "2(1+5ε)(3α+1)Σx", following.limit_when_deferring(state)
        else:
            limit = "max(2(1+5ε)(3α+1)Σx, the same of a held packing, c(T ∪ H′))"
            bound = max(following.limit_when_current(state), held_bound)
        if not (cost := state.cost(state.reported)) <= bound:
            yield Violation("Reported Cost", None, f"c(reported) ≤ {limit}", cost, bound)


def reported_bound(state: State, lower_bound: Fraction) -> Iterator[Violation]:
    """The bound given to users is at most a feasible packing's total, and so at most the optimum."""
    held = state.held_packing
    total = state.packing_total if held is None else sum(held.values(), Fraction(0))
    if not lower_bound <= total:
        yield Violation("Reported Bound", None, "lower bound ≤ Σ of the packing in force", lower_bound, total)


def reported_guarantee(cost: Fraction, ratio: Fraction, lower_bound: Fraction) -> Iterator[Violation]:
    """After every call, however far behind the engine is, unless a given α has proved too small."""
    if not cost <= ratio * lower_bound:
        yield Violation("Reported Guarantee", None, "cost ≤ ratio · lower bound", cost, ratio * lower_bound)


def reported_minimal(state: State) -> Iterator[Violation]:
    """After `improve`, each member is the only dominator of some vertex."""
    members = state.reported or frozenset()
    dominators = Counter(v for u in members for v in state.vertices[u].neighbourhood)
    for u in sorted(members):
        fewest = min(dominators[v] for v in state.vertices[u].neighbourhood)
        if fewest != 1:
            yield Violation("Reported Minimal", u, "the fewest dominators of a vertex of N[v] = 1", fewest, 1)


def reported_change(
    before: Set[Hashable], added: Set[Hashable], removed: Set[Hashable], after: Set[Hashable]
) -> Iterator[Violation]:
    """An update returns the net change, so the changes replay to exactly the current set."""
    for name, told, true in ("added", added, after - before), ("removed", removed, before - after):
        if wrong := told ^ true:
            claim = f"vertices wrongly in or missing from {name}, such as {min(map(repr, wrong))}, = 0"
            yield Violation("Reported Change", None, claim, len(wrong), 0)
