"""A wrong step of an engine that follows a graph fails to prove, and is false in a small case."""

import pytest

from arbordom_checkers.proofs._following.counter_models import BY_NAME, counter_model
from arbordom_checkers.proofs.faults import FOLLOWING_FAULTS
from arbordom_checkers.proofs.kernel.facts import Obligation
from arbordom_checkers.proofs.obligations import RESOURCE_LIMIT, answer_to, claims_of, supports_of
from tests.checkers.commands.conftest import check  # noqa: F401

THEOREM_OF = {
    "strikes-out-one-end": "insert_behind",
    "strikes-out-held-only": "insert_behind",
    "new-vertex-has-a-value": "add_vertex_behind",
    "raises-by-own-room": "raising",
    "recent-begins-as-costs": "falling_behind",
    "adds-the-two-packings": "call_ends_behind",
    "defers-with-a-dear-set": "call_ends_deferring",
    "new-vertex-begins-at-level-0": "vertex_is_added",
    "removal-marks-the-others": "vertex_is_removed",
}


@pytest.mark.parametrize("name", FOLLOWING_FAULTS)
def test_a_fault_fails_to_prove_and_has_a_counter_model(name):
    theorem = THEOREM_OF[name]
    with FOLLOWING_FAULTS[name].planted():
        supports = supports_of(claims_of(BY_NAME[theorem]), set())
        own = (each for each in supports if isinstance(each, Obligation) and each.under.name == theorem)
        assert any(answer_to(each, 0, RESOURCE_LIMIT // 5).verdict != "unsat" for each in own)
        assert counter_model(theorem)


def test_the_true_step_has_no_counter_model():
    assert counter_model("insert_behind") == []


def test_prove_shows_the_packing_that_one_end_overloads(check, monkeypatch):  # noqa: F811
    monkeypatch.setattr("arbordom_checkers.proofs.obligations.ALL_THEOREMS", [BY_NAME["insert_behind"]])
    result = check("prove", "--fault", "strikes-out-one-end")
    assert (result.code, "FAILED  insert_behind" in result.out) == (1, True)
    assert result.out.count("N[v] [0, 1]") == 2
