"""The proof of the update time fails when it should, and is about the potentials that the ledger measures."""

import inspect
from fractions import Fraction
from itertools import permutations

import pytest

from arbordom_checkers.proofs import theorems
from arbordom_checkers.proofs._update_time import theorems as timed
from arbordom_checkers.proofs._update_time.hints import TIME_HINTS
from arbordom_checkers.proofs._update_time.rebuilds import potential
from arbordom_checkers.proofs._update_time.unknowns import SHARES
from arbordom_checkers.proofs.faults import TIME_FAULTS, Fault
from arbordom_checkers.proofs.kernel.definitions import arboricity
from arbordom_checkers.proofs.kernel.facts import Obligation
from arbordom_checkers.proofs.obligations import RESOURCE_LIMIT, answer_to, claims_of, supports_of
from arbordom_checkers.proofs.small.world import World
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_spec.algorithm import buckets, costs, stream
from arbordom_spec.orientation import fractional, whole
from arbordom_spec.parameters import Parameters
from arbordom_spec.potentials import measure_potentials
from tests.checkers.commands.conftest import check  # noqa: F401
from tests.checkers.proofs.test_symbols import rebuilds, world_of

# For each step with a fault: the theorems on its correctness, and the one on its time.
THEOREMS_OF = {
    "sparsify": ([theorems.steps_1_to_6], timed.sparsification),
    "rebuild_level": ([theorems.choice_of_k, theorems.rebuilds_end], timed.rebuild_is_paid),
    "delete_end": ([theorems.delete], timed.delete_is_paid),
    "relieved": ([], timed.buckets_keep_up),
}


def is_proved(theorem):
    supports = supports_of(claims_of(theorem), set())
    own = (each for each in supports if isinstance(each, Obligation) and each.under.name == theorem.__name__)
    return all(answer_to(each, 0, RESOURCE_LIMIT // 5).verdict == "unsat" for each in own)


@pytest.mark.parametrize("name", [name for name in TIME_FAULTS if name != "no-forgetting"])
def test_a_fault_that_costs_only_time_fails_only_the_update_time(name):
    on_correctness, on_time = THEOREMS_OF[TIME_FAULTS[name].step.__name__]
    with TIME_FAULTS[name].planted():
        assert all(map(is_proved, on_correctness))
        assert not is_proved(on_time)


def test_without_forgetting_prove_keeps_the_invariants_and_fails_the_update_time(check):  # noqa: F811
    result = check("prove", "--fault", "no-forgetting")
    failed = [line.split()[1] for line in result.out.splitlines() if line.startswith("  FAILED")]
    assert (result.code, failed) == (1, ["sparsification", "update_time"])
    assert "This fault costs only time" in result.out


@pytest.mark.parametrize(
    ("fault", "theorem"),
    [
        (Fault(buckets.refiled, "b.level - 1", "b.level"), timed.buckets_keep_up),
        (Fault(buckets.landing, "u in full", "u not in full"), timed.buckets_keep_up),
        (Fault(buckets.fill_buckets, "v not in water.sinking", "True"), timed.buckets_are_filled),
        (Fault(whole.placed, "height[dropped] + 1", "height[u]"), timed.edge_is_placed),
        (Fault(fractional.turned, "/ 4", "* 4"), timed.edge_is_turned),
        (
            Fault(fractional.steep_edges, "height[v] + 1", "height[v] + greatest_height(p)"),
            timed.few_reorientations,
        ),
        (Fault(stream.run, "t = t + 1", "t = t + 0"), timed.amortised_cost),
        (Fault(costs.insert_cost, "2 * (p.last_level + 2)", "p.capacity"), timed.insert_is_paid),
        (Fault(costs.rebuild_cost, "step_8 = graph", "step_8 = size(old.vertices)"), timed.rebuild_is_paid),
    ],
    ids=lambda each: getattr(each, "step", each).__name__,
)
def test_a_mistake_in_the_buckets_the_orientations_or_the_charges_fails_to_prove(fault, theorem):
    with fault.planted():
        assert not is_proved(theorem)


def test_the_potential_on_symbols_is_the_potential_on_numbers():
    def share(u, v):
        return Fraction(1 + (u < v), 3)

    symbolic, seen = potential(theorems.STATE, SHARES), []
    for _, state, _ in rebuilds(12):
        shares = {f"shares({u}, {v})": share(u, v) for u, v in permutations(state.vertices, 2)}
        seen.append(measure_potentials(state, share))
        assert world_of({"now": state}, **shares).value(symbolic) == seen[-1].total
    assert all(any(getattr(each, name) for each in seen) for name in inspect.get_annotations(type(seen[0])))


@pytest.mark.parametrize(("alpha", "edge_count", "holds"), [(1, 2, True), (1, 3, False), (2, 3, True)])
def test_the_axiom_on_arboricity_holds_of_a_path_and_not_of_a_triangle(alpha, edge_count, holds):
    edges = [(0, 1), (1, 2), (2, 0)][:edge_count]
    known = {f"edge(0, {u}, {v})": True for edge in edges for u, v in permutations(edge)}
    world = World(Parameters(Fraction(alpha), Fraction(1, 4), 3, Fraction(1)), 3, known, complete=True)
    assert world.value(arboricity(VERTICES).at(t=0).formula) == holds


def test_each_hint_has_its_theorem_and_the_last_names_its_constant():
    assert TIME_HINTS.keys() <= {theorem.__name__ for theorem in timed.TIME_THEOREMS}
    assert f"K = {costs.K:,}" in timed.update_time.__doc__
