"""`certify` against the spec's checker, and the checker against forgeries."""

import json
import math
import random
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from arbordom import DominatingSet
from arbordom_spec import SnapshotError
from arbordom_spec.formats.certificate import check_certificate, is_certificate, parse_certificate
from tests.benchmarks import workloads
from tests.impl.refine.optima import optimum
from tests.impl.refine.support import built, random_costs

STORED = json.loads(Path(__file__).with_name("certificate-format-1.json").read_text("utf-8"))


def faults(certificate):
    return check_certificate(parse_certificate(json.loads(json.dumps(certificate, allow_nan=False))))


COSTS = {
    "unit": lambda draw: 1,
    "whole": lambda draw: draw.randint(1, 20),
    "float": lambda draw: 1000 ** draw.random(),
    "thirds": lambda draw: Fraction(draw.randint(1, 30), 3),
    "wide": lambda draw: 1e11 ** draw.random(),
    "tiny": lambda draw: 1e-299 * (1 + draw.random()),
    "huge": lambda draw: 1e299 * (1 + draw.random()),
    "beyond doubles": lambda draw: 2**80 + draw.randint(0, 3),
}


@pytest.mark.parametrize("kind", COSTS)
def test_a_certificate_is_valid_and_states_the_sets_own_figures(kind):
    for seed in range(15):
        draw = random.Random(seed)
        graph = nx.gnm_random_graph(2 * seed, draw.randint(0, 6 * seed), seed=seed)
        ds = built([COSTS[kind](draw) for _ in graph], list(graph.edges))
        certificate = ds.certify()
        assert faults(certificate) == []
        assert (set(certificate["set"]), certificate["vertices"]) == (set(ds), list(graph))
        assert nx.utils.edges_equal(map(tuple, certificate["edges"]), graph.edges)
        assert certificate["cost"] == pytest.approx(ds.cost, rel=1e-15, abs=0)
        assert ds.lower_bound <= certificate["lower_bound"] <= certificate["cost"]


@pytest.mark.parametrize("weighted", [False, True], ids=["unit", "weighted"])
@pytest.mark.parametrize(
    "edges",
    [workloads.grid_edges(15), list(nx.barabasi_albert_graph(400, 3, seed=0).edges)],
    ids=["grid", "attachment"],
)
def test_the_packing_is_within_a_percent_of_the_best_one(edges, weighted):
    size = np.max(edges) + 1
    costs = random_costs(size, 0) if weighted else [1] * size
    best = optimum(costs, edges, fractional=True)
    assert 0.99 * best <= sum(map(Fraction, built(costs, edges).certify()["packing"])) <= best * (1 + 1e-9)


def test_every_label_gets_a_name_of_its_own():
    labels = [1, "1", (1, 2), "(1, 2)", None, "None", 2.5, np.int64(7), "<b>=ü"]
    ds = DominatingSet(pairwise(labels))
    ds.remove_node(1)
    certificate = ds.certify()
    assert faults(certificate) == []
    assert certificate["vertices"] == ["1", "(1, 2) #1", "(1, 2)", "None #3", "None", "2.5", 7, "<b>=ü"]


def test_the_papers_own_set_can_be_certified_too():
    ds = DominatingSet(nx.karate_club_graph(), refine=False)
    certificate = ds.certify()
    assert faults(certificate) == []
    assert (certificate["cost"], certificate["lower_bound"]) == (len(ds), 4)


def test_a_stored_certificate_of_format_1_is_valid_and_has_todays_fields():
    assert is_certificate(STORED)
    assert faults(STORED) == []
    assert STORED.keys() == DominatingSet().certify().keys()


def test_a_snapshot_is_not_a_certificate():
    assert not is_certificate(DominatingSet().snapshot())
    assert not is_certificate([])


def replaced(field, index, value):
    return {field: [*STORED[field][:index], value, *STORED[field][index + 1 :]]}


# The stored graph is a cycle on 0 to 4 with costs 1, whose packing is 1/3 each, and the vertex "far".
@pytest.mark.parametrize(
    ("forgery", "fault"),
    [
        ({"set": [0, 2]}, "vertex 'far' is not dominated"),
        ({"set": [0, 1, "far"]}, "vertex 3 is not dominated"),
        ({"edges": STORED["edges"][:-1]}, "vertex 4 is not dominated"),
        ({"set": [0, 1, 2, "far"], "gap": 1}, "the set costs more than the claimed cost"),
        ({"cost": math.nextafter(2.5, 0)}, "the set costs more than the claimed cost"),
        ({"lower_bound": math.nextafter(STORED["lower_bound"], 3)}, "the packing proves less"),
        ({"lower_bound": 2.5}, "the packing proves less"),  # No rounding up, since one cost is not whole.
        ({"gap": math.nextafter(STORED["gap"], 0)}, "more than the claimed gap"),
        (replaced("packing", 5, f"{10**40 + 1}/{2 * 10**40}"), "around vertex 'far' exceed its cost"),
        (replaced("costs", 1, "99/100"), "around vertex 1 exceed its cost"),
    ],
)
def test_a_forgery_is_rejected(forgery, fault):
    [found] = faults(STORED | forgery)
    assert fault in found


def test_an_added_edge_overloads_both_its_ends():
    found = faults(STORED | {"edges": [*STORED["edges"], [1, 3]]})
    assert [fault.split()[-4] for fault in found] == ["1", "3"]


def test_whole_costs_round_the_bound_up_and_no_further():
    whole = STORED | replaced("costs", 5, "1") | replaced("packing", 5, "1") | {"cost": 3, "gap": 0}
    assert faults(whole | {"lower_bound": 3}) == []
    assert len(faults(whole | {"lower_bound": 3.01})) == 1


def test_a_repeated_edge_or_a_loop_counts_for_nothing():
    assert faults(STORED | {"edges": [*STORED["edges"], [1, 0], [2, 2]]}) == []


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"format": 3, "new": 0}, "format: expected version 1 or 2, found 3"),
        ({"format": True}, "format: expected a non-negative integer"),
        ({"kind": "snapshot"}, "kind: expected 'certificate'"),
        ({"note": ""}, "certificate: there is no field 'note'"),
        (replaced("vertices", 1, 0), "vertices[1]: vertex 0 is listed twice"),
        (replaced("vertices", 1, True), "vertices[1]: expected an integer or a string"),
        (replaced("set", 1, 2.0), "set[1]: expected an integer or a string"),
        (replaced("set", 1, "2"), "set[1]: there is no vertex '2'"),
        (replaced("set", 1, 0), "set[1]: vertex 0 is listed twice"),
        (replaced("costs", 2, "0"), "costs[2]: expected a positive rational"),
        (replaced("packing", 2, "-1/3"), "packing[2]: expected a non-negative rational"),
        (replaced("packing", 2, 0.3), "packing[2]: expected a rational in a string"),
        ({"packing": ["0"]}, "packing: expected one entry for each of 6 vertices, found 1"),
        (replaced("edges", 3, [9, 0]), "edges[3]: there is no vertex 9"),
        (replaced("edges", 3, [0, 9]), "edges[3]: there is no vertex 9"),
        (replaced("edges", 3, [0, 1, 2]), "edges[3]: expected a list of two vertices"),
        (replaced("edges", 3, "01"), "edges[3]: expected a list of two vertices"),
        ({"edges": None}, "edges: expected a list"),
        ({"gap": math.nan}, "gap: expected a finite number"),
        ({"gap": -0.5}, "gap: expected a finite number"),
        ({"cost": math.inf}, "cost: expected a finite number"),
        ({"cost": "3"}, "cost: expected a finite number"),
        ({"lower_bound": True}, "lower_bound: expected a finite number"),
    ],
)
def test_a_malformed_certificate_is_refused_by_field(damage, message):
    with pytest.raises(SnapshotError) as refusal:
        parse_certificate(STORED | damage)
    assert str(refusal.value).startswith(message)


@pytest.mark.parametrize("field", STORED)
def test_every_field_is_required(field):
    with pytest.raises(SnapshotError, match=f"the field '{field}' is missing"):
        parse_certificate({name: value for name, value in STORED.items() if name != field})
