"""z3 proves each lemma, and the way it is asked can fail."""

from fractions import Fraction

import pytest
import z3

from arbordom_checkers.proofs import LEMMAS, prove_all
from arbordom_checkers.proofs.arithmetic import amortised, approximation, steps
from arbordom_checkers.proofs.kernel.lemma import Lemma, alpha, epsilon, judge, paper
from arbordom_spec.constants import Constants

TRUE, FALSE = paper.gamma <= Fraction(3, 4), paper.gamma < Fraction(3, 4)


def test_every_lemma_is_proved():
    outcomes = list(prove_all())
    assert {outcome.name: outcome.verdict for outcome in outcomes} == dict.fromkeys(LEMMAS, "proved")
    assert {outcome.group for outcome in outcomes} == {"approximation", "static", "steps", "amortised"}


def test_a_false_claim_fails_with_a_counterexample():
    assert judge(Lemma([], claim=TRUE, variant=FALSE)) is None
    assert judge(Lemma([], claim=FALSE, variant=FALSE)).startswith("the claim is false at α = 1")


def test_contradictory_premises_prove_nothing():
    assert judge(Lemma([alpha < epsilon], claim=TRUE, variant=FALSE)) == "the premises contradict each other"


def test_a_variant_that_holds_is_a_failure():
    assert judge(Lemma([], claim=TRUE, variant=TRUE)) == "the false variant holds too"


def test_unknown_is_a_failure():
    assert judge(LEMMAS["approximation_ratio"](), resource_limit=1).startswith("z3 could not decide")


@pytest.mark.parametrize(
    ("constant", "factor", "lemma"),
    [
        ("lam", 1.01, "out_neighbours_weigh_little"),
        ("xi", 1.01, "out_neighbours_weigh_little"),
        ("xi", 0.99, "tight_cost_with_error"),
        ("gamma", 0.99, "out_neighbours_weigh_little"),
        ("gamma", 1.01, "fake_neighbour_is_tight_early"),
        ("forget_limit", 0.99, "few_vertices_have_high_degree"),
        ("ratio", 0.99, "approximation_ratio"),
        ("out_degree_limit", 1.01, "reset_vertex_has_incoming_edges"),
    ],
)
def test_the_proofs_rest_on_the_constants_of_the_spec(constant, factor, lemma, monkeypatch):
    true_value = getattr(paper, constant)
    monkeypatch.setattr(Constants, constant, property(lambda _: true_value * factor))
    assert judge(LEMMAS[lemma]()).startswith("the claim is false")


def test_the_lemmas_follow_a_sound_change_to_the_constants(monkeypatch):
    """Only the bound on Delete fails, as its factor was worked out when the spec was loaded."""
    monkeypatch.setattr(Constants, "spread", property(lambda self: 4 * self.alpha + 1))
    for module in approximation, steps, amortised:
        monkeypatch.setattr(module, "paper", Constants(alpha, epsilon))
    monkeypatch.setattr(steps, "cap", steps.paper.weight_cap(steps.cost, steps.forgotten))
    monkeypatch.setattr(steps, "threshold", steps.paper.tight_threshold(steps.cost))
    assert [each.name for each in prove_all() if not each.ok] == ["delete_is_cheap"]


def test_the_printed_deletion_bound_fails_at_a_quarter_and_two():
    lemma = LEMMAS["delete_phi_rise_at_base"]()
    solver = z3.Solver()
    solver.add(*lemma.premises, alpha == 2, 4 * epsilon == 1, z3.Not(lemma.variant))
    assert solver.check() == z3.sat
