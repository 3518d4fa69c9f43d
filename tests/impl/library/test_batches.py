"""`sync`, `set_costs`, `nodes`, `edges` and `start`."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from arbordom import DominatingSet, InputError, NotFoundError
from tests.impl.library.support import assert_sound, churn, graph_after


def costs_of(ds):
    return dict(zip(ds.nodes(), ds._keeper.costs(), strict=True))


def assert_reports(ds, call, *arguments):
    before = set(ds)
    assert call(*arguments) == (set(ds) - before, before - set(ds))


@pytest.mark.parametrize("refine", [True, False])
def test_sync_makes_the_graph_equal_and_returns_the_net_change(engine, refine):
    ds, draw = DominatingSet(engine=engine, refine=refine), random.Random(0)
    for day in range(12):
        graph = nx.gnm_random_graph(25, 40, seed=day // 2)
        graph.remove_nodes_from(draw.sample(range(25), 5))
        weight = {v: draw.choice([1, 2.5, Fraction(7, 3)]) for v in graph}
        assert_reports(ds, ds.sync, graph, weight)
        assert costs_of(ds) == weight
        assert sorted(map(sorted, ds.edges())) == sorted(map(sorted, graph.edges))
        assert_sound(ds, graph)


@pytest.mark.parametrize(
    "form",
    [
        lambda graph: graph,
        lambda graph: [(v, u) for u, v in reversed(list(graph.edges))],
        lambda graph: np.array(graph.edges),
        lambda graph: nx.to_scipy_sparse_array(graph, nodelist=range(30)),
        nx.to_pandas_edgelist,
    ],
)
@pytest.mark.parametrize("states_costs", [True, False])
def test_sync_on_an_unchanged_graph_changes_nothing(engine, form, states_costs):
    rows, weight = churn(4, 30, 300, edges=90), {v: 1 + v % 4 for v in range(30)}
    ds, graph = DominatingSet(weight=weight, engine=engine), graph_after(rows)
    ds.apply(rows)
    before = ds.__getstate__()
    assert not ds.sync(form(graph), weight if states_costs else None)
    assert ds.__getstate__() == before


def test_sync_keeps_costs_unless_it_is_given_some():
    ds = DominatingSet([(0, 1)], weight={0: 5, 1: 7})
    ds.sync([(0, 1), (1, 2)])
    assert costs_of(ds) == {0: 5, 1: 7, 2: 1}
    ds.sync([(0, 1), (1, 2)], {0: 3})
    assert costs_of(ds) == {0: 3, 1: 1, 2: 1}


def test_sync_repairs_no_vertex_in_passing():
    """Were its old edge deleted first, the rover would join the set and then displace the dearer member."""
    weight = {"a": 1, "b": 3, "rover": 2}
    ds = DominatingSet([("a", "rover")], weight=weight, effort=0)
    assert not ds.sync([("b", "rover")], weight)
    assert set(ds) == {"a", "b"}


@pytest.mark.parametrize(
    ("method", "arguments", "error", "cause"),
    [
        ("sync", ([(5, 6), (7,)],), InputError, "edge 1 must be a pair"),
        ("sync", ([(5, 6), (7, float("nan"))],), InputError, "a value is missing"),
        ("sync", (nx.DiGraph([(5, 6)]),), InputError, "directed"),
        ("sync", ([(5, 6)], {5: 2, 6: 0}), InputError, "positive"),
        ("sync", ([(5, 6)], {5: 2, 6: 1e13}), InputError, "at most 1e\\+12 times"),
        ("sync", ([(0, 1)], {0: 1e13}), InputError, "at most 1e\\+12 times"),
        ("set_costs", ({0: 2, 9: 2},), NotFoundError, "vertex 9 is not in the graph"),
        ("set_costs", ({0: 2, 1: -1},), InputError, "vertex 1 must be positive"),
        ("set_costs", ({0: 2, 1: 1e13},), InputError, "at most 1e\\+12 times"),
        ("set_costs", ([(0, 2)],), InputError, "must be a mapping"),
    ],
)
def test_a_refused_batch_changes_nothing(method, arguments, error, cause):
    ds = DominatingSet([(0, 1), (1, 2)])
    before = ds.__getstate__()
    with pytest.raises(error, match=cause):
        getattr(ds, method)(*arguments)
    assert ds.__getstate__() == before


@pytest.mark.parametrize("form", [dict, pd.Series])
def test_set_costs_returns_one_net_change(engine, form):
    ds = DominatingSet(nx.path_graph(3), engine=engine)
    assert ds.set_costs(form({1: 5, 0: 2})) == ({0, 2}, {1})
    assert not ds.set_costs(form({0: 20, 2: 10, 1: 50}))
    assert ds.cost == 30


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ([1, 2, 3], [10**15, 2 * 10**15, 10**26]),
        ([1e300, 1e290, 1e295], [1e-300, 1e-290, 1e-295]),
        ([1, 10**12, 1], [10**24, 10**12, 10**23]),
        ([1e-12, 1, 1], [1, 1e-12, Fraction(1, 3)]),
    ],
)
@pytest.mark.parametrize("way", ["set_costs", "sync", "sync to other vertices"])
def test_only_the_final_costs_must_lie_close_together(old, new, way):
    ds = DominatingSet(nx.path_graph(3), weight=dict(enumerate(old)))
    graph = nx.path_graph("abc" if way == "sync to other vertices" else 3)
    weight = dict(zip(graph, new, strict=True))
    changed = {v: cost for v, cost in weight.items() if costs_of(ds).get(v) != cost}
    assert_reports(ds, lambda: ds.set_costs(changed) if way == "set_costs" else ds.sync(graph, weight))
    assert costs_of(ds) == weight
    assert_sound(ds, graph)


def test_sync_survives_the_renumbering_of_a_graph_that_shrinks():
    ds, graph = DominatingSet(nx.path_graph(3_000)), nx.path_graph(range(2_990, 3_010))
    assert_reports(ds, ds.sync, graph)
    assert_sound(ds, graph)


def test_nodes_and_edges_are_not_disturbed_by_later_updates():
    ds = DominatingSet([("a", "b"), ("b", "c")], weight={"alone": 2})
    for u, v in ds.edges():
        ds.remove_edge(u, v)
    ds.remove_node("a")
    assert (sorted(ds.nodes()), ds.edges()) == (["alone", "b", "c"], [])


@pytest.mark.parametrize("members", [{0, 2, 4, 6, 8}, set(range(9)), {1, 4, 7}])
def test_a_start_that_dominates_is_served_as_it_is(engine, members):
    ds = DominatingSet(nx.path_graph(9), start=iter(members), engine=engine)
    assert set(ds) == members
    assert not ds.apply([])
    assert_sound(ds, nx.path_graph(9))


def test_a_start_is_repaired_only_where_it_does_not_dominate():
    stars = [(leaf, hub) for hub in "ab" for leaf in (hub + "1", hub + "2", hub + "3")]
    assert set(DominatingSet(stars, start=["a1", "a2", "a3", "a1"])) == {"a1", "a2", "a3", "b"}
    assert set(DominatingSet(stars, weight={"b": 9}, start=["a"])) >= {"a", "b1"}
    assert set(DominatingSet(stars, start=[])) == {"a", "b"}


def test_a_start_that_breaks_the_ratio_gives_way_to_the_guarantee():
    ds = DominatingSet(nx.star_graph(500), start=range(501))
    assert ds.cost <= ds.ratio * ds.lower_bound


@pytest.mark.parametrize(
    ("options", "error", "cause"),
    [
        ({"start": ["c"]}, NotFoundError, "vertex 'c' is not in the graph"),
        ({"start": "a"}, InputError, "collection of vertices, not str"),
        ({"start": 3}, InputError, "collection of vertices, not int"),
        ({"start": ["a"], "refine": False}, InputError, "needs refine=True"),
    ],
)
def test_a_bad_start_is_refused(options, error, cause):
    with pytest.raises(error, match=cause):
        DominatingSet([("a", "b")], **options)
