"""The spec's algorithm on numbers: a whole run of it, and what the paper observes that z3 is not asked."""

from fractions import Fraction

import pytest

from arbordom_checkers.judge.allowed_steps import difference
from arbordom_checkers.proofs.faults import FAULTS, Fault
from arbordom_spec import check_state
from arbordom_spec.algorithm import updates
from arbordom_spec.algorithm.main_loop import Order, restore_bound, steps_1_to_6
from arbordom_spec.algorithm.nearby import viewers
from arbordom_spec.logic import StuckError, lowest
from tests.spec.runs import TRACES, play, replay


@pytest.fixture(scope="module")
def rebuilds():
    steps = [step for name in TRACES for step in replay(name)] + [
        step for seed in range(5) for step in play(seed)
    ]
    return [each for step in steps for each in step.rebuilds]


def run(name):
    """The states of the spec alone, from its own start."""
    trace, first = TRACES[name], next(replay(name)).before
    state = updates.start(first.parameters, dict(enumerate(trace.costs)))
    assert difference(state, first) is None
    yield state
    for op, u, v in trace.updates:
        state = restore_bound((updates.insert if op == "+" else updates.delete)(state, u, v), Order())
        yield updates.pick(state)


@pytest.mark.parametrize("name", TRACES)
def test_the_spec_keeps_its_own_rules(name):
    assert [violation for state in run(name) for violation in check_state(state, ratio=False)] == []


def test_sparsification_leaves_what_the_paper_counts(rebuilds):
    for k, old, _ in rebuilds:
        r = steps_1_to_6(old, k, lambda v, u: u < v)
        load = {v: len(vertex.forgotten) + len(r.requests[v]) for v, vertex in old.vertices.items()}
        assert r.reset == r.was_tight | {v for v in load if load[v] > old.parameters.forget_limit}
        assert all(len(r.state.vertices[v].forgotten) == (0 if v in r.reset else load[v]) for v in load)
        assert sum(len(viewers(r.state, v)) for v in r.clean | r.unfiltered) <= sum(load[v] for v in r.reset)


def test_a_rebuild_treats_passive_vertices_by_their_kind(rebuilds):
    kinds = set()
    for k, old, new in rebuilds:
        for v in old.passive:
            was, now = old.vertices[v], new.vertices[v]
            kinds.add(kind := "clean" if was.lev <= k else "dirty" if was.zlev <= k else "above")
            assert {
                "clean": v not in new.passive,
                "dirty": v not in new.passive or (now.lev <= was.lev and now.zlev == k + 1),
                "above": (now.lev, now.zlev) == (was.lev, was.zlev),
            }[kind]
    assert len(kinds) == 3


def test_water_filling_stops_only_full_vertices_above_their_base_level(rebuilds):
    stopped = [
        (new.viewed_weight[v], new.parameters.full_threshold(vertex.cost))
        for k, _, new in rebuilds
        for v, vertex in new.vertices.items()
        if vertex.limits.base_level < vertex.dom <= k
    ]
    assert stopped
    assert all(weight > full for weight, full in stopped)


STRICT = FAULTS["erratum-8"]
BY_DEFINITION = Fault(STRICT.step, STRICT.right, STRICT.wrong.replace("full_threshold", "tight_threshold"))


@pytest.mark.parametrize(("reading", "levels"), [(STRICT, [0, 0]), (BY_DEFINITION, [1, 1])])
def test_neither_printed_threshold_stops_a_vertex_at_its_bottom_level(reading, levels):
    with reading.planted():
        *_, state = run("erratum-8-fake-neighbour")
    assert [vertex.cost for vertex in state.vertices.values()] == [1, Fraction(4, 5)]
    assert [vertex.lev for vertex in state.vertices.values()] == levels
    assert "Domination" in {violation.invariant for violation in check_state(state)}


def test_a_search_that_finds_no_level_is_stuck():
    assert lowest(range(5), lambda i: i > 2) == 3
    with pytest.raises(StuckError):
        lowest(range(5), lambda i: i > 4)
