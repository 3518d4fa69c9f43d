"""A number that would hang the check is refused, by its field and the limit. `state` trusts no claim."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from arbordom import DominatingSet
from arbordom_spec import SnapshotError, parse_snapshot
from arbordom_spec.formats.certificate import parse_certificate
from arbordom_spec.formats.fields import as_rational
from tests.checkers.commands.conftest import check  # noqa: F401
from tests.spec.states import snapshot, vertex

SOUND = snapshot(vertex(), vertex(), edges=[(0, 1)], capacity=2, cost_ratio="2")
CERTIFICATE = DominatingSet([("a", "b"), ("b", "c")]).certify()
# Each is within the limit on one number, and just below 1. Their denominators have next to nothing in common.
COPRIME = [f"{'9' * 4000}/1{'0' * 3996}{i:04}" for i in range(60)]


def near_one(digits):
    return f"{'9' * digits}/1{'0' * digits}"


def with_vertices(field, texts):
    return SOUND | {
        "capacity": len(texts),
        "edges": [],
        "set": [],
        "vertices": [
            SOUND["vertices"][0] | {"id": v, "views": [[v, 0]], field: text} for v, text in enumerate(texts)
        ],
    }


def certificate_with(field, texts):
    ones = {"costs": ["1"] * len(texts), "packing": ["0"] * len(texts)}
    return CERTIFICATE | {"vertices": list(range(len(texts))), "set": [], "edges": []} | ones | {field: texts}


@pytest.mark.parametrize(
    ("document", "field", "limit"),
    [
        (SOUND | {"epsilon": f"1{'0' * 300}1/1{'0' * 304}"}, "epsilon", "500,000"),
        (SOUND | {"epsilon": f"2{'0' * 30_000}1/1{'0' * 30_002}"}, "epsilon", "20,000"),
        (SOUND | {"cost_ratio": "9" * 20_001}, "cost_ratio", "20,000"),
        (SOUND | {"cost_unit": near_one(20_000)}, "cost_unit", "20,000"),
        (SOUND | {"capacity": 10**10_000}, "epsilon", "100,000"),
        (SOUND | {"format": 2, "held_packing": [[0, "1" * 520_001]]}, "held_packing", "520,000"),
        (with_vertices("cost", [near_one(20_000)]), "vertices[0].cost", "20,000"),
        (with_vertices("dead_weight", [near_one(50_000)]), "vertices[0].dead_weight", "40,0"),
        (with_vertices("cost", COPRIME), "the costs", "200,000"),
        (with_vertices("dead_weight", COPRIME), "the dead weights", "200,0"),
        (certificate_with("costs", [near_one(20_000)]), "costs[0]", "20,000"),
        (certificate_with("packing", [near_one(20_000)]), "packing[0]", "20,000"),
        (certificate_with("costs", COPRIME), "costs", "200,000"),
        (certificate_with("packing", COPRIME), "packing", "200,000"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_number_that_is_too_long_is_refused(document, field, limit):
    with pytest.raises(SnapshotError, match=limit) as refusal:
        (parse_certificate if "kind" in document else parse_snapshot)(document)
    assert refusal.value.field == field


def test_long_numbers_within_the_limits_are_read_exactly():
    assert as_rational(near_one(19_999), "cost") == 1 - Fraction(1, 10**19_999)
    assert len(parse_snapshot(with_vertices("cost", COPRIME[:1] * 60 + COPRIME[:10])).vertices) == 70


def test_the_finest_parameters_of_the_library_are_within_the_limits():
    widest = {"epsilon": "10/9999", "capacity": 2**39, "cost_ratio": str(10**15)}
    deep = with_vertices("dead_weight", [f"1/1{'0' * 270_000}"]) | widest
    assert parse_snapshot(deep).vertices[0].dead_weight > 0


def test_state_names_the_limit(check):  # noqa: F811
    Path("long.json").write_text(json.dumps(SOUND | {"epsilon": f"1{'0' * 300}1/1{'0' * 304}"}))
    result = check("state", "long.json")
    assert (result.code, "epsilon" in result.err, "500,000" in result.err) == (2, True, True)


def test_state_prints_the_cost_and_the_bound_that_it_computed(check):  # noqa: F811
    Path("weak.json").write_text(json.dumps(CERTIFICATE | {"cost": 1000, "lower_bound": 0}))
    result = check("state", "weak.json")
    assert (result.code, result.out) == (
        0,
        "Valid certificate: the set costs 1, and the optimum is at least 1.\n",
    )
