"""Promises that an audit does not hold, or whose moment a random run seldom meets."""

import random

import networkx as nx

from arbordom import DominatingSet
from tests.impl.library.support import assert_guaranteed
from tests.impl.refine.support import is_minimal


def toggle(ds, u, v):
    (ds.remove_edge if ds.has_edge(u, v) else ds.add_edge)(u, v)


def test_the_engine_is_behind_for_no_more_calls_than_the_graph_is_large():
    ds, spell, longest = DominatingSet(nx.path_graph(100)), 0, 0
    ds._keeper.set_slice(1)
    for _ in range(2_000):
        toggle(ds, 0, 1)
        spell = spell + 1 if ds._keeper.state == "behind" else 0
        longest = max(longest, spell)
    assert 100 < longest <= 200


def test_a_packing_that_is_held_from_another_plan_counts_in_its_own_units():
    graph = nx.disjoint_union_all([nx.star_graph(99)] * 5)
    ds = DominatingSet(graph, effort=0)
    ds._keeper.set_slice(1)
    ds.add_node("dear", 1_000)
    ds.remove_node("dear")
    assert ds._keeper.state == "behind"
    ds._keeper.refine_from(graph)
    assert_guaranteed(ds, graph)


def test_deferred_rebuilds_are_made_up_before_the_bound_drifts_far():
    """A leaf that is detached joins the set at once, but packs next to nothing until a rebuild."""
    ds = DominatingSet([*nx.star_graph(2_000).edges, *((-v, -v - 1) for v in range(1, 2_000, 2))])
    first, deferred = ds.lower_bound, 0
    for leaf in range(1, 600):
        ds.remove_edge(0, leaf)
        deferred += ds._keeper.state == "deferring"
    assert deferred > 300
    assert ds.lower_bound > 1.05 * first


def test_the_refined_set_is_served_again_once_updates_have_mended_it():
    star = nx.star_graph(500)
    ds = DominatingSet(star, alpha=1)
    ds._keeper.set_slice(1)
    ds._keeper.refine_from(star)
    assert not ds._keeper.save()["serves_refined"]
    for _ in range(100):
        toggle(ds, 1, 2)
        ds._keeper.audit()
    assert ds._keeper.save()["serves_refined"]
    assert set(ds) == {0}


def test_repairs_alone_drop_every_member_that_an_insertion_makes_redundant():
    draw, graph = random.Random(0), nx.empty_graph(150)
    ds = DominatingSet(weight={v: draw.randint(1, 5) for v in graph}, effort=0)
    for u, v in (draw.sample(range(150), 2) for _ in range(300)):
        graph.add_edge(u, v)
        ds.add_edge(u, v)
        assert is_minimal(graph, set(ds))


def test_a_deletion_leaves_no_room_unused_at_its_ends_while_the_engine_is_behind():
    draw, graph = random.Random(0), nx.gnm_random_graph(60, 90, seed=0)
    ds, checked = DominatingSet(graph), 0
    ds._keeper.set_slice(1)
    for u, v in draw.sample(list(graph.edges), 60):
        graph.remove_edge(u, v)
        ds.remove_edge(u, v)
        if ds._keeper.state == "behind":
            label = dict(zip(ds._keeper.vertex_ids(), ds._keeper.labels(), strict=True))
            value = {label[w]: x for w, x in ds._keeper.recent()}
            load = {w: sum(value.get(x, 0) for x in (w, *graph[w])) for w in graph}
            assert all(max(load[w] for w in (end, *graph[end])) > 1 - 1e-9 for end in (u, v))
            checked += 1
    assert checked > 30
