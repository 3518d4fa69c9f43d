"""While the refined set is well within the ratio, the engine puts off its rebuilds."""

import copy
from itertools import product

import networkx as nx
import numpy as np
import pytest

from arbordom import ArboricityWarning, DominatingSet, InputError
from arbordom_spec import check_state, parse_snapshot
from tests.benchmarks import workloads
from tests.impl.library.support import (
    assert_guaranteed,
    assert_sound,
    churn,
    graph_after,
    play,
    restored,
    saved_state,
)

TREE = workloads.churn("tree", workloads.attachment_tree_edges(2_000), updates=10_000)
RADIO = workloads.radio("radio", 1_000, 10, 40)


def owing():
    """A set whose engine has a rebuild due."""
    ds, rows = DominatingSet(), TREE.rows.tolist()
    for done in range(200, len(rows), 200):
        ds.apply(rows[done - 200 : done])
        if found := check_state(parse_snapshot(ds._keeper.engine().snapshot())):
            assert [each.invariant for each in found] == ["Bounded δ,φ"]
            return ds, graph_after(rows[:done])
    raise AssertionError("no rebuild was ever put off")


@pytest.mark.parametrize("workload", [TREE, RADIO], ids=lambda workload: workload.name)
def test_the_engine_takes_fewer_steps_for_nearly_the_same_lower_bound(workload):
    ds, papers, shares = DominatingSet(), DominatingSet(refine=False), []
    for rows in np.array_split(workload.rows, 100):
        ds.apply(rows), papers.apply(rows)
        shares.append(ds.lower_bound / papers.lower_bound)
    assert ds.steps - ds._keeper.refiner_steps < 0.75 * papers.steps
    assert min(shares) > 0.64  # either bound rises and falls by a level, 1+ε, in its own time
    assert np.mean(shares) > 0.9


def test_a_snapshot_shows_the_rebuilds_that_are_due_and_changes_nothing():
    ds, graph = owing()
    before, snapshot = ds.__getstate__(), ds.snapshot()
    assert (snapshot["format"], snapshot.pop("state")) == (3, "deferring")
    as_current = parse_snapshot(snapshot | {"format": 1})
    assert [each.invariant for each in check_state(as_current)] == ["Bounded δ,φ"]
    assert ds.lower_bound == pytest.approx(as_current.packing_total)
    assert_sound(ds, graph)
    assert_guaranteed(ds, graph)
    assert ds.__getstate__() == before


def test_a_small_graph_has_the_papers_own_state():
    ds, papers = DominatingSet(), DominatingSet(refine=False)
    for row in churn(3, 150, 2_000, edges=300):
        play(ds, row), play(papers, row)
        assert ds._keeper.state == "behind" or ds.lower_bound == papers.lower_bound
    assert ds.snapshot()["vertices"] == papers.snapshot()["vertices"]


def test_neither_a_half_full_batch_nor_the_engine_shows_in_the_results():
    unread, read, copied = (DominatingSet() for _ in range(3))
    reference, deferred = DominatingSet(engine="reference"), 0
    for turn, row in enumerate(TREE.rows[:5_000].tolist()):
        change = play(unread, row)
        for ds in read, copied, reference:
            assert (play(ds, row), ds._keeper.state) == (change, unread._keeper.state)
        assert read.cost <= read.ratio * read.lower_bound
        deferred += unread._keeper.state == "deferring"
        if turn % 700 == 0:
            copied = copy.copy(copied)
    assert deferred > 4_000
    assert (
        unread.lower_bound == read.lower_bound == copied.lower_bound == pytest.approx(reference.lower_bound)
    )
    assert unread.snapshot() == read.snapshot() == copied.snapshot() == reference.snapshot()


def test_a_set_that_grows_dear_at_one_stroke_is_still_within_the_ratio():
    graph = nx.disjoint_union_all([nx.star_graph(99)] * 10)
    ds = DominatingSet(graph)
    assert ds._keeper.state == "deferring"
    ds._keeper.refine_from(graph)
    assert_guaranteed(ds, graph)
    assert len(ds) < len(graph)


def test_a_cost_outside_the_plan_never_reaches_the_engine_that_owes_rebuilds():
    ds, graph = owing()
    v = next(iter(graph))
    ds.set_cost(v, 1e-9)
    graph.nodes[v]["cost"] = 1e-9
    assert_guaranteed(ds, graph)
    assert_sound(ds, graph)


def test_an_alpha_that_is_too_small_is_still_noticed():
    ds = DominatingSet(alpha=1)
    with pytest.warns(ArboricityWarning):
        ds.apply((1, u, v) for u, v in product(range(120), range(120, 240)))


@pytest.mark.parametrize("field", range(4))
def test_an_impossible_deferral_is_refused(field):
    state = saved_state(owing()[0])
    numbers = list(state["keeper"]["deferring"])
    numbers[field] = (0, 64, float("inf"), 1e9)[field]
    state["keeper"]["deferring"] = tuple(numbers)
    with pytest.raises(InputError, match="cannot be deferring"):
        restored(state)
