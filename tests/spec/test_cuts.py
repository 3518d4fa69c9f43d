"""Each rule of a format 2 certificate is sound against brute force, and a forgery of each kind is refused."""

import json
import math
import random
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import networkx as nx
import pytest

from arbordom_spec import SnapshotError
from arbordom_spec.formats import _cuts
from arbordom_spec.formats._cuts import Constraint, CutProof, rounded_sum, row, unjustified_replacements
from arbordom_spec.formats.certificate import check_certificate, parse_certificate

STORED = json.loads(Path(__file__).with_name("certificate-format-2.json").read_text("utf-8"))


def subsets(items):
    return [set(chosen) for size in range(len(items) + 1) for chosen in combinations(items, size)]


def meets(members, constraint):
    return sum(a for v, a in constraint.coefficients.items() if v in members) >= constraint.demand


def least_cost(costs, constraints):
    feasible = [each for each in subsets(costs) if all(meets(each, constraint) for constraint in constraints)]
    return min((sum(costs[v] for v in each) for each in feasible), default=math.inf)


def neighbourhoods(graph):
    return {v: {v, *graph[v]} for v in graph}


def optimum(graph, costs):
    return min(sum(costs[v] for v in each) for each in subsets(graph) if nx.is_dominating_set(graph, each))


def test_rows_and_justified_replacements_never_raise_the_optimum():
    """Every graph on up to four vertices, costs of 1 or 2, any rows, and up to two replacements."""
    accepted = 0
    for graph in nx.graph_atlas_g()[1:19]:
        around = neighbourhoods(graph)
        choices = [dict(pairs) for pairs in combinations(product(graph, graph), 2)] + [
            {v: w} for v, w in product(graph, graph)
        ]
        for prices in product([1, 2], repeat=len(graph)):
            costs = dict(enumerate(prices))
            best = optimum(graph, costs)
            for replacements in choices:
                # More rows only raise the least cost, so the most rows that the rule accepts stand for all.
                if any(unjustified_replacements({}, replacements, costs)):
                    continue
                rows = [
                    u for u in graph if not any(unjustified_replacements({u: around[u]}, replacements, costs))
                ]
                assert least_cost(costs, [row(around[u], replacements) for u in rows]) <= best
                accepted += 1
    assert accepted > 5_000


def test_whatever_meets_some_constraints_meets_their_rounded_sum():
    """Every pair of constraints on two vertices, with coefficients up to 2 and demands up to 3."""
    constraints = [Constraint({0: a, 1: b}, demand) for a, b, demand in product(range(3), range(3), range(4))]
    stronger = 0
    for first, second, divisor, members in product(constraints, constraints, range(1, 5), subsets([0, 1])):
        if meets(members, first) and meets(members, second):
            cut = rounded_sum([first, first, second], divisor)
            assert meets(members, cut)
            stronger += cut.demand * divisor > 2 * first.demand + second.demand
    assert stronger > 1_000


def test_no_values_prove_more_than_it_costs_to_meet_the_constraints():
    draw, tight = random.Random(0), 0
    for _ in range(1_500):
        costs = {v: Fraction(draw.choice([1, 2, 2, 3, 4, 6]), draw.choice([1, 1, 2, 3])) for v in range(5)}
        constraints = []
        for _ in range(draw.randint(1, 3)):
            coefficients = {v: draw.randint(1, 2) for v in draw.sample(range(5), draw.randint(1, 3))}
            constraints.append(Constraint(coefficients, draw.randint(1, sum(coefficients.values()))))
        values = [draw.choice([0, 0.1, 0.5, 1, 1.25, 2, 7]) for _ in constraints]
        bound, least = CutProof(costs, {}, {}, constraints, values).bound, least_cost(costs, constraints)
        assert bound <= least
        tight += bound == least
    assert tight > 250


def test_no_random_certificate_is_accepted_with_a_bound_above_the_optimum():
    draw, tight = random.Random(0), 0
    for seed in range(800):
        graph = nx.gnp_random_graph(draw.randint(3, 6), draw.uniform(0.3, 0.7), seed)
        costs = {v: draw.choice([2, 2, 2, 3]) for v in graph}
        rows = [v for v in graph if draw.random() < 0.8] or [0]
        cuts = [
            [draw.randint(1, 3), draw.choices(range(len(rows) + i), k=4)] for i in range(draw.randint(0, 3))
        ]
        certificate = parse_certificate(
            STORED
            | {"vertices": list(graph), "edges": list(map(list, graph.edges)), "set": list(graph)}
            | {"costs": list(map(str, costs.values())), "packing": ["0"] * len(graph)}
            | {
                "rows": rows,
                "cuts": cuts,
                "replacements": [list(e) for e in graph.edges][: draw.randint(0, 1)],
            }
            | {"values": [draw.choice([0, 0, 0.5, 1, 2]) for _ in rows + cuts]}
        )
        if not any(certificate.proof.faults()):
            best = optimum(graph, costs)
            assert certificate.proven_bound <= best
            tight += certificate.proven_bound == best
    assert tight > 100


def faults(certificate):
    return check_certificate(parse_certificate(certificate))


def test_a_stored_certificate_of_format_2_proves_its_optimum():
    assert faults(STORED) == []
    assert parse_certificate(STORED).proven_bound == STORED["cost"] == 3.5


# The stored graph is a cycle on 0 to 4 with costs 1, and a "leaf" of cost 2 on a "stem" of cost 3/2.
# Its one cut adds the cycle's five rows and divides by 3.
@pytest.mark.parametrize(
    ("forgery", "fault"),
    [
        ({"replacements": [["stem", "leaf"]]}, "vertex 'stem' is replaced by 'leaf', which costs more"),
        ({"replacements": [["leaf", 0]]}, "vertex 'leaf' is replaced by 0, which does not dominate 'leaf'"),
        (
            {"replacements": [["leaf", "stem"], [0, 1]]},
            "vertex 0 is replaced by 1, which does not dominate 4",
        ),
        ({"replacements": [["leaf", "stem"], ["stem", "leaf"]]}, "by 'stem', which is itself replaced"),
        ({"replacements": [["leaf", "leaf"]]}, "by 'leaf', which is itself replaced"),
        ({"cuts": [[2, [1, 2, 3, 4, 5]]]}, "the evidence proves less"),
        ({"cuts": [[3, [1, 2, 3]]]}, "the evidence proves less"),
        ({"values": [1.5, 0, 0, 0, 0, 0, 100]}, "the evidence proves less"),
        ({"values": [0, 0, 0, 0, 0, 0, 1]}, "the evidence proves less"),
        ({"rows": [0, 1, 2, 3, 4, "leaf"]}, "the evidence proves less"),
        ({"lower_bound": math.nextafter(3.5, 4)}, "the evidence proves less"),
        ({"edges": [*STORED["edges"], [0, 2], [0, 3]]}, "the evidence proves less"),
        ({"costs": ["9/10", *STORED["costs"][1:]]}, "the evidence proves less"),
        ({"packing": ["1"] * 7}, "the packing is not feasible"),
        ({"set": [0, "stem"]}, "vertex 2 is not dominated"),
        ({"set": [0, 2, "leaf"], "cost": 4}, "leave more than the claimed gap"),
    ],
)
def test_a_forged_proof_is_rejected(forgery, fault):
    assert any(fault in found for found in faults(STORED | forgery))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"format": 1}, "certificate: there is no field 'cuts'"),
        ({"rows": [0, 0]}, "rows[1]: vertex 0 is listed twice"),
        ({"rows": [9]}, "rows[0]: there is no vertex 9"),
        ({"replacements": [["leaf", 9]]}, "replacements[0]: there is no vertex 9"),
        ({"replacements": [["leaf", "stem"], ["leaf", 0]]}, "replacements: a vertex is replaced twice"),
        ({"cuts": [[1, 2, 3]]}, "cuts[0]: expected a divisor and a list"),
        ({"cuts": [[3, 1]]}, "cuts[0]: expected a list"),
        ({"cuts": [[0, [1]]]}, "cuts[0]: expected a divisor of 1 or more"),
        ({"cuts": [[-1, [1]]]}, "cuts[0]: expected a non-negative integer"),
        ({"cuts": [[0.5, [1]]]}, "cuts[0]: expected a non-negative integer"),
        ({"cuts": [[3, [-1]]]}, "cuts[0]: expected a non-negative integer"),
        ({"cuts": [[3, [6]]]}, "cuts[0]: expected an earlier constraint, numbered below 6"),
        ({"values": [1]}, "values: expected one entry for each of 7 rows and cuts, found 1"),
        *(
            ({"values": [value] * 7}, "values[0]: expected a number from 0")
            for value in (-1, math.nan, math.inf, 10**309, "1", True)
        ),
    ],
)
def test_a_malformed_proof_is_refused_by_field(damage, message):
    with pytest.raises(SnapshotError) as refusal:
        parse_certificate(STORED | damage)
    assert str(refusal.value).startswith(message)


def with_cuts(cuts):
    return STORED | {"cuts": cuts, "values": [0] * (6 + len(cuts))}


def test_cuts_that_double_are_refused_as_soon_as_they_pass_the_limit():
    with pytest.raises(SnapshotError, match=r"cuts\[19\]: its right side may be at most 1,000,000"):
        parse_certificate(with_cuts([[1, [5 + i, 5 + i]] for i in range(1_000)]))


def test_long_sums_are_refused_before_they_are_added(monkeypatch):
    star = {
        "vertices": list(range(5_000)),
        "edges": [[0, v] for v in range(1, 5_000)],
        "set": [0],
        "rows": [0],
    }
    star |= {"costs": ["1"] * 5_000, "packing": ["0"] * 5_000, "replacements": [], "values": [0, 0]}
    monkeypatch.delattr(_cuts, "rounded_sum")
    with pytest.raises(SnapshotError, match="cuts: for this graph they may add up at most 10,499,950 coeff"):
        parse_certificate(STORED | star | {"cuts": [[2, [0] * 2_100]]})


def test_the_limit_counts_all_the_cuts_together(monkeypatch):
    monkeypatch.setattr(_cuts, "MAX_ADDITIONS", 30)
    monkeypatch.setattr(_cuts, "MAX_ADDITIONS_AN_ITEM", 0)
    assert len(parse_certificate(with_cuts([[2, [1]]] * 10)).proof.constraints) == 16
    with pytest.raises(SnapshotError, match="at most 30 coefficients"):
        parse_certificate(with_cuts([[2, [1]]] * 11))
