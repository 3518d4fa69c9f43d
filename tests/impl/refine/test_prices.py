"""A change that domination does not force must save more than its price."""

import copy
from fractions import Fraction

import networkx as nx
import pytest

from arbordom import DominatingSet, InputError
from arbordom_spec.algorithm._assignment import paid_for
from tests.benchmarks import rivals, workloads
from tests.benchmarks.sections import stability
from tests.impl.refine.support import built


@pytest.mark.parametrize("weighted", [False, True], ids=["unit", "weighted"])
@pytest.mark.parametrize(("switch_cost", "handover_cost"), [(0.01, 0), (0.4, 0), (0.01, 0.06), (0, 0.2)])
def test_each_free_change_is_paid_for(weighted, switch_cost, handover_cost):
    workload = workloads.radio("radio", 300, 12, 25)
    costs, graph = workload.costs(weighted), nx.empty_graph(workload.vertex_count)
    ds = built(costs, [], switch_cost=switch_cost, handover_cost=handover_cost, assign=True)
    free = 0
    for op, u, v in workload.rows.tolist():
        rivals.call_each(graph, [(op, u, v)])
        is_forced = not op and (ds.dominator(u) == v or ds.dominator(v) == u)
        change = (ds.add_edge if op else ds.remove_edge)(u, v)
        if change and not is_forced:
            joined, left = (sum(Fraction(costs[w]) for w in each) for each in change)
            prices = Fraction(switch_cost), Fraction(handover_cost)
            assert list(paid_for(left, joined, len(change.moved), *prices)) == []
            free += 1
    ds._keeper.audit()
    assert free > 100


def test_noise_in_the_costs_changes_the_heads_only_to_make_them_fewer():
    assert stability.changes_under_noise(stability.radios(ticks=0), rounds=4) == 0


def test_each_price_buys_stillness_with_heads():
    network = stability.radios(ticks=40, seed=4)
    free, switching, handing_over = (
        stability.stillness(stability.by_arbordom(network, **options))
        for options in ({"switch_cost": 0}, {"switch_cost": 0.45}, {"handover_cost": 0.18})
    )
    assert free.heads < switching.heads < handing_over.heads
    assert free.new_heads > 1.5 * switching.new_heads
    assert switching.handovers > 3 * handing_over.handovers


def test_a_price_can_be_lowered_and_is_saved():
    ds = DominatingSet([("a", "b")], weight={"a": 1, "b": 2}, switch_cost=0.5)
    assert not ds.set_cost("b", 0.8)
    twin = copy.copy(ds)
    assert twin.switch_cost == 0.5
    twin.switch_cost = 0.1
    assert not ds.set_cost("b", 0.79)
    assert twin.set_cost("b", 0.79) == ({"b"}, {"a"})


def test_improve_ignores_the_prices():
    ds = DominatingSet(nx.star_graph(5), start=range(1, 6), switch_cost=1e308, handover_cost=1e308)
    assert not ds.add_edge(1, 2)
    assert ds.improve(0.01) == ({0}, {1, 2, 3, 4, 5})


def test_a_forced_repair_chooses_by_the_prices():
    """The cheaper repair would also move the vertex that joins."""
    edges = [("hole", "head"), ("hole", "cheap"), ("cheap", "head"), ("head", "leaf")]
    weight = {"hole": 1, "cheap": 0.9, "head": 0.5, "leaf": 1}
    for handover_cost, chosen in (0, "cheap"), (0.2, "hole"):
        ds = DominatingSet(edges, weight=weight, handover_cost=handover_cost)
        assert ds.remove_edge("hole", "head").added == {chosen}


def test_a_member_that_grows_very_dear_goes_at_once():
    graph = nx.barabasi_albert_graph(3_000, 2, seed=1)
    ds = DominatingSet(graph)
    for v in sorted(v for v in ds if graph.degree(v) < 30)[:100]:
        ds.set_cost(v, 10**6)
        assert v not in ds or all(ds._keeper.costs()[u] == 10**6 for u in graph[v])


@pytest.mark.parametrize("name", ["switch_cost", "handover_cost"])
@pytest.mark.parametrize("price", [-0.1, float("inf"), float("nan"), 10**400, "1", None, True])
def test_a_bad_price_is_refused(name, price):
    with pytest.raises(InputError, match=name):
        DominatingSet(**{name: price})
    ds = DominatingSet()
    with pytest.raises(InputError, match=name):
        setattr(ds, name, price)
    assert (ds.switch_cost, ds.handover_cost, ds.assign) == (0.01, 0, False)
