"""What the paper needs in advance, and the library finds out as it goes: n, the costs and α."""

import random
import warnings
from itertools import combinations

import networkx as nx
import pytest

from arbordom import ArboricityWarning, DominatingSet, InputError
from tests.impl.library.support import assert_sound, churn, graph_after


def dense_graph():
    """With α = 1 its cheap side turns tight at once, and costs far more than the packing can pay for."""
    return nx.complete_bipartite_graph(150, 150)


def test_growth_costs_a_constant_number_of_steps_an_update():
    ds, capacities, steps_at = DominatingSet(refine=False), set(), {}
    for v in range(1, 100_001):
        ds.add_edge(v // 2, v)
        if v in (200, 2_000, 100_000):
            steps_at[v] = ds.steps / v
            capacities.add(ds._keeper.plan.parameters.capacity)
    assert len(capacities) == 3
    assert steps_at[100_000] < 2 * steps_at[200]


def test_costs_may_drift_without_end(engine):
    ds = DominatingSet(weight={0: 1.0}, engine=engine)
    for v in range(1, 120):
        ds.add_node(v, 3.0**v)
        ds.add_edge(v - 1, v)
        if v >= 10:
            ds.remove_node(v - 10)
        if v % 17 == 0:
            assert_sound(ds)
    assert_sound(ds, nx.path_graph(range(110, 120)))


@pytest.mark.parametrize(("alpha", "epsilon"), [(1, "1/4"), (2**16, "3333/10000"), (None, "1/50")])
def test_the_ends_of_the_range_are_covered(alpha, epsilon):
    rows = churn(5, 25, 300, edges=12)
    costs = {v: 10.0 ** (v % 13) for v in range(25)}
    ds = DominatingSet(weight=costs, alpha=alpha, epsilon=epsilon, refine=False)
    for start in range(0, len(rows), 100):
        ds.apply(rows[start : start + 100])
        assert_sound(ds)
    assert_sound(ds, nx.compose(nx.empty_graph(25), graph_after(rows)))


def test_the_smallest_epsilon_is_covered():
    ds = DominatingSet(nx.star_graph(6), epsilon="1/1000", refine=False)
    ds.remove_edge(0, 1)
    assert ds.lower_bound <= 2 <= ds.cost <= ds.ratio * ds.lower_bound


@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize("reach", [10**7, 10**9])
def test_a_cost_that_swings_between_the_extremes_is_paid_by_its_degree(refine, reach):
    def steps(size):
        ds = DominatingSet(nx.path_graph(size), refine=refine, effort=0)
        for turn in range(204):
            if turn == 4:
                ds.snapshot()  # the restarts for the first swings end here
                before = ds.steps
            ds.set_cost(5, reach if turn % 2 else 1 / reach)
            assert ds.cost <= ds.ratio * ds.lower_bound
        return (ds.steps - before) / 200

    assert steps(4_000) <= 2 * steps(100) < 4_000


def test_a_wide_plan_still_refuses_costs_too_far_apart_and_narrows_before_it_loses_precision(engine):
    ds = DominatingSet(nx.star_graph(5), engine=engine)
    for cost in 1e9, 1e-9, 1e9, 1:
        ds.set_cost(1, cost)
    ds.set_cost(1, 1e9)
    with pytest.raises(InputError, match="at most 1e\\+12 times"):
        ds.set_cost(2, 1e-9)
    ds.set_cost(1, 1)
    ds.set_cost(0, 1e-9)
    assert ds.cost == 1e-9 <= ds.ratio * ds.lower_bound
    assert ds._keeper.plan.parameters.cost_ratio < 10**10
    assert_sound(ds, nx.star_graph(5))


@pytest.mark.parametrize(("outlier", "probe"), [(1e7, 1e-7), (1e-7, 1e7)])
def test_a_cost_is_refused_just_while_another_is_too_far_from_it(outlier, probe):
    """The outliers come and go all over the ids, and compaction moves them."""
    draw, costs = random.Random(0), dict.fromkeys(range(5_000), 1)
    ds, outliers, refusals = DominatingSet(weight=costs), set(), 0
    alive = draw.sample(list(costs), len(costs))
    while len(alive) > 10:
        ds.remove_node(gone := alive.pop())
        outliers.discard(gone)
        if draw.random() < 0.1:
            v = draw.choice(sorted(outliers) if draw.random() < len(outliers) / 2 else alive)
            outliers ^= {v}
            ds.set_cost(v, outlier if v in outliers else 1)
        v = draw.choice([*outliers, alive[0]])
        if outliers - {v}:
            refusals += 1
            with pytest.raises(InputError, match="at most 1e\\+12 times"):
                ds.set_cost(v, probe)
        else:
            ds.set_cost(v, probe)
            ds.set_cost(v, outlier if v in outliers else 1)
    assert 1_000 < refusals < 4_000
    assert len(ds._keeper.save()["unused_vertices"]) < 2_000


def test_storage_follows_the_live_graph(engine):
    ds = DominatingSet(nx.path_graph(3_000), engine=engine)
    members = set(ds)
    for v in range(2_990):
        change = ds.remove_node(v)
        members = members - change.removed | change.added
    for v in range(3_000, 5_000):
        for change in ds.add_edge(v - 1, v), ds.remove_node(v - 10):
            members = members - change.removed | change.added
    assert members == set(ds)
    assert ds.cost == len(members)
    assert_sound(ds, nx.path_graph(range(4_990, 5_000)))
    kept = ds._keeper.save()
    assert len(kept["unused_vertices"]) + len(kept["unused_edges"]) < 1_200


def test_alpha_doubles_when_the_ratio_refutes_it(engine):
    ds = DominatingSet(engine=engine, refine=False)
    assert ds.alpha == 1
    for u, v in dense_graph().edges:
        ds.add_edge(u, v)
        assert ds.cost <= ds.ratio * ds.lower_bound
    assert ds.alpha in (2, 4, 8, 16, 32, 64, 128)
    assert_sound(ds, dense_graph())


def test_alpha_doubles_when_the_work_exceeds_the_amortised_bound():
    ds = DominatingSet(nx.path_graph(5), engine="reference")
    ds._keeper.engine().steps += 10**6
    ds.add_edge(0, 4)
    assert ds.alpha == 2
    assert_sound(ds, nx.cycle_graph(5))


def test_too_small_an_alpha_warns_once_and_stays_correct(engine):
    ds = DominatingSet(alpha=1, engine=engine)
    with pytest.warns(ArboricityWarning, match="exceeds alpha=1") as caught:
        ds.apply((1, u, v) for u, v in dense_graph().edges)
    assert [warning.filename for warning in caught] == [__file__]
    assert ds.alpha == 1
    assert ds.lower_bound <= 2
    assert_sound(ds, dense_graph(), ratio=False)


def test_a_valid_alpha_never_warns():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ds = DominatingSet(combinations(range(40), 2), alpha=20, refine=False)
    assert_sound(ds)


def test_the_papers_set_is_served_when_the_refined_one_misses_the_bound(engine):
    star = nx.star_graph(2_000)
    ds = DominatingSet(star, alpha=1, engine=engine)
    leaves = set(star) - {0}
    assert len(leaves) > ds.ratio * ds.lower_bound
    ds._keeper.refine_from(leaves)
    snapshot = ds.snapshot()
    assert not ds._keeper.save()["serves_refined"]
    assert snapshot["reported"] == snapshot["set"]
    assert ds.cost <= ds.ratio * ds.lower_bound
    assert_sound(ds, star)

    ds.improve(0)
    assert ds._keeper.save()["serves_refined"]
    assert set(ds) == {0}
