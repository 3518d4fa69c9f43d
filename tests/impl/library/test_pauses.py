"""The engine may run behind, a slice of steps a call, and no result depends on how far it has come."""

import copy
import random
from fractions import Fraction
from itertools import product

import attrs
import networkx as nx
import numpy as np
import pytest

from arbordom import ArboricityWarning, DominatingSet
from arbordom._engines.columns import column
from arbordom_checkers.judge.state_checks import edges_of
from arbordom_spec import check_state, parse_snapshot
from tests.benchmarks import hubs, workloads
from tests.benchmarks.sections.pauses import MOST_STEPS, growing, worst_steps
from tests.impl.library.support import (
    assert_guaranteed,
    assert_sound,
    churn,
    graph_after,
    play,
    restored,
    saved_state,
)


def paced(steps, *arguments, **options):
    ds = DominatingSet(*arguments, **options)
    ds._keeper.set_slice(steps)
    return ds


def shrinking():
    edges = workloads.grid_edges(120)
    leaving = np.random.default_rng(0).permutation(edges)
    return np.vstack([workloads.as_rows(1, edges), workloads.as_rows(0, leaving)])


@pytest.mark.parametrize(
    "rows",
    [lambda: growing(60_000).rows, lambda: hubs.spokes(30_000, 30_000).rows, shrinking],
    ids=["growing", "hub", "shrinking"],
)
def test_no_call_takes_many_steps_though_the_papers_do(rows):
    stream = rows()
    steps, catch_ups = worst_steps(stream)
    assert catch_ups == 0
    assert steps <= MOST_STEPS + 2 * np.bincount(stream[:, 1:].ravel()).max()
    assert worst_steps(stream, refine=False)[0] > 2 * steps


def test_an_engine_far_behind_catches_up_and_the_guarantee_holds_throughout():
    """A complete bipartite graph is filled in, which strikes out every vertex and leaves none to raise."""
    graph = nx.empty_graph(140)
    ds, behind = paced(1, graph), 0
    for u, v in product(range(70), range(70, 140)):
        graph.add_edge(u, v)
        ds.add_edge(u, v)
        assert ds.cost <= ds.ratio * ds.lower_bound
        behind += ds._keeper.state == "behind"
        if v % 70 == 0:
            assert_guaranteed(ds, graph)
    assert behind > 0.9 * len(graph.edges)
    assert ds._keeper.catch_ups > 0
    assert_sound(ds, graph)


def spokes(leaves):
    return [(0, leaf) for leaf in range(1, leaves + 1)]


def detachments(count):
    return [("remove_edge", 0, leaf) for leaf in range(1, count + 1)]


@pytest.mark.parametrize(
    ("edges", "updates"),
    [
        (spokes(20_000), detachments(500)),
        (spokes(20_000) + [(v, v + 1) for v in range(1, 20_000)], detachments(500)),
        (spokes(20_000), 3 * [*detachments(40), *(("add_edge", *edge) for edge in spokes(40))]),
        (spokes(20_000) + [(v, v + 1) for v in range(1, 20_000, 2)], detachments(500)),
        (
            workloads.attachment_edges(10_000, 2),
            [("add_node", "x", 10**6), ("add_edge", "x", 5), ("remove_edge", "x", 5), ("remove_node", "x")],
        ),
    ],
    ids=["star", "fan", "flapping leaves", "windmill", "dear vertex"],
)
def test_the_bound_rises_with_the_set_while_the_engine_is_behind(edges, updates):
    ds = DominatingSet()
    ds.apply(workloads.as_rows(1, np.array(edges)))
    first_cost, most_cost_behind = ds.cost, 0
    for name, *arguments in updates:
        steps = ds.steps
        getattr(ds, name)(*arguments)
        assert ds.steps - steps <= MOST_STEPS
        assert ds.cost <= ds.ratio * ds.lower_bound
        if ds._keeper.state == "behind":
            most_cost_behind = max(most_cost_behind, ds.cost)
    ds._keeper.audit()
    assert most_cost_behind > ds.ratio * first_cost
    assert ds._keeper.catch_ups == 0


def calls(seed):
    """Updates of every kind, with new plans for growth, costs and compaction among them."""
    draw, graph = random.Random(seed), nx.Graph()
    for turn in range(2_600):
        vertices, kind = list(graph), draw.random()
        if turn > 1_500 and kind < 0.75 and len(graph) > 20:
            name, arguments = "remove_node", (draw.choice(vertices),)
        elif kind > 0.98 and vertices:
            name, arguments = (
                "set_cost",
                (draw.choice(vertices), draw.choice([1, 3, 0.5, 2 ** (turn // 300)])),
            )
        elif kind > 0.85 and (around := vertices and list(graph[u := draw.choice(vertices)])):
            name, arguments = "remove_edge", (u, draw.choice(around))
        else:
            name, arguments = "add_edge", tuple(draw.sample(range(700 if turn < 1_500 else 30), 2))
        if name == "set_cost":
            graph.nodes[arguments[0]]["cost"] = arguments[1]
        else:
            getattr(graph, name)(*arguments)
        yield name, arguments, graph


READINGS = [
    DominatingSet.snapshot,
    DominatingSet.certify,
    DominatingSet.dominators,
    DominatingSet.__getstate__,
    lambda ds: (ds.cost, ds.lower_bound),
]


def test_neither_reading_nor_copying_nor_the_engine_changes_what_updates_return():
    steps = 60
    unread, read, copied, watched = (paced(steps) for _ in range(4))
    reference, draw = paced(steps, engine="reference"), random.Random(0)
    paused = copies_behind = copies_compacting = 0
    for turn, (name, arguments, graph) in enumerate(calls(steps)):
        change = getattr(unread, name)(*arguments)
        for ds in read, copied, watched, reference:
            assert getattr(ds, name)(*arguments) == change
            assert ds._keeper.state == unread._keeper.state
        assert read.lower_bound == copied.lower_bound == watched.lower_bound
        paused += unread._keeper.is_paused
        if watched._keeper.is_paused and turn % 10 == 0:
            assert_guaranteed(watched, graph)
        if turn % 40 == 0:
            draw.choice(READINGS)(read)
        if turn % 150 == 0 or (len(graph) < 200 and not copies_compacting and turn > 1_500):
            state = copied._keeper.save()
            copies_behind += state["behind"] is not None
            copies_compacting += state["compaction"] is not None
            copied = copy.copy(copied)
    assert paused > 20
    assert copies_behind > 0 < copies_compacting
    assert unread.snapshot() == read.snapshot() == copied.snapshot() == reference.snapshot()
    assert_sound(unread, graph)


def test_both_engines_agree_on_the_work_that_decides_the_pace():
    native, reference = (DominatingSet(engine=name, refine=False) for name in ("native", "reference"))
    for row in churn(2, 60, 1_000, edges=150):
        play(native, row), play(reference, row)
        assert native._keeper.engine().work == reference._keeper.engine().work
    assert native._keeper.engine().work > 1_000


def test_a_near_miss_is_settled_in_a_paused_rebuild():
    weight = {v: Fraction(4, 5) ** (v % 3) + Fraction(v % 2, 10**40) for v in range(30)}
    native, reference = (paced(5, weight=weight, engine=name) for name in ("native", "reference"))
    rows = churn(1, 30, 400, edges=40)
    assert [play(native, row) for row in rows] == [play(reference, row) for row in rows]
    assert native.snapshot() == reference.snapshot()
    assert_sound(native, nx.compose(nx.empty_graph(30), graph_after(rows)))


def behind_with(ds, holder, **changes):
    """A copy whose engine counts as far behind, with the packing of another set on the same graph."""
    state, held = saved_state(ds), saved_state(holder)
    behind = {
        "owed": 10**6,
        "calls": 0,
        "held_total": holder.lower_bound / float(held["plan"]["parameters"]["max_cost"]),
        "held_levels": held["engine"]["lev"],
        "recent_total": 0.0,
        "recent_vertices": column([]),
        "recent_values": column([], "float64"),
        "recent_loads": column([], "float64"),
    }
    keeper = state["keeper"] | {"behind": behind, "deferring": None}
    return restored(state | {"held_plan": held["plan"], "keeper": keeper} | changes)


def test_a_snapshot_shows_an_alpha_that_the_keeper_has_yet_to_review():
    graph = nx.complete_bipartite_graph(110, 110)
    with pytest.warns(ArboricityWarning):
        too_small = DominatingSet(graph, alpha=1)
    ds = behind_with(too_small, too_small, plan=attrs.asdict(too_small._keeper.plan) | {"adapts": True})
    state = parse_snapshot(ds.snapshot())
    assert (state.mode, state.parameters.alpha, ds.alpha) == ("behind", 1, 1)
    assert state.solution_cost > state.cost_bound
    assert check_state(state) == []
    assert len(edges_of(state)) == 110 * 110


def test_a_snapshot_gives_the_packing_in_force_where_nothing_else_bounds_the_set():
    """One plan packs these stars better than another, and the set is as dear as the better one allows."""
    graph = nx.disjoint_union_all([nx.star_graph(40)] * 10)
    better = DominatingSet(graph)
    better.add_node("dear", 2.2)
    better.remove_node("dear")
    better.improve(0)
    ds = behind_with(DominatingSet(graph, effort=0), better)
    leaves = [v for v in graph if graph.degree(v) == 1]
    ds._keeper.refine_from([*range(0, 410, 41), *leaves[: int(ds.ratio * ds.lower_bound) - 10]])
    snapshot = ds.snapshot()
    assert check_state(parse_snapshot(snapshot)) == []
    as_current = {name: snapshot[name] for name in snapshot.keys() - {"state", "packing_in_force"}}
    found = check_state(parse_snapshot(as_current | {"format": 1}))
    assert [each.invariant for each in found] == ["Reported Cost"]
    snapshot["packing_in_force"] = [[v, "1/30"] for v in graph]
    assert {found.invariant for found in check_state(parse_snapshot(snapshot))} >= {"Held Packing"}
