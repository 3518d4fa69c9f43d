"""What the theorem on the update time is about, on numbers: the costs, the buckets and the orientations."""

from fractions import Fraction
from itertools import combinations

import pytest
from attrs import evolve

from arbordom_checkers.inputs.arboricity import arboricity_at_most
from arbordom_checkers.judge.allowed_steps import difference
from arbordom_checkers.proofs.faults import TIME_FAULTS
from arbordom_spec import check_state
from arbordom_spec.algorithm import buckets, costs, stream, updates
from arbordom_spec.algorithm import rebuild as steps
from arbordom_spec.algorithm.main_loop import Order, rebuild, rebuild_level, steps_1_to_6
from arbordom_spec.invariants import bounded_delta_phi
from arbordom_spec.orientation import fractional, whole
from arbordom_spec.parameters import Parameters
from tests.spec.runs import TRACES, play, replay

CHEAP = Fraction(1, 100)


def start(prices, alpha=1, capacity=64):
    p = Parameters(Fraction(alpha), Fraction(1, 4), capacity, 1 / min(map(Fraction, prices)))
    return updates.start(p, dict(enumerate(map(Fraction, prices))))


def timed(state, edges):
    """The state after each of these edges has come or gone, and what the rebuilds cost."""
    spent = 0
    for u, v in edges:
        state = stream.update(state, u, v)
        while any(bounded_delta_phi(state)):
            old, k = state, rebuild_level(state)
            state = rebuild(old, k, Order())
            spent += costs.rebuild_cost(old, steps_1_to_6(old, k, Order().early), state)
    return state, spent


def test_a_small_rebuild_is_charged_step_by_step():
    """Two vertices are parted. Both are in T′ and 𝒞, and each asks itself: the sparse graph has 2 + 2 + 2."""
    state, spent = timed(start([1, 1], capacity=2), [(0, 1)] * 2)
    assert spent == 1 + 2 * (1 + 2 + 2 + 2) + 2 + 6 + 6 + (2 + 3 * 6)
    p = state.parameters
    assert (p.last_level, costs.delete_cost(p), costs.insert_cost(p), costs.time_unit(p)) == (11, 24, 50, 44)


def drained(old, k):
    r = sparse = steps_1_to_6(old, k, Order().early)
    while r.pending:
        r = steps.handle_dirty(r, min(r.pending))
    b, refilings = buckets.fill_buckets(steps.choose_for_water_filling(r)), 0
    while b.filling or b.sinking:
        refilings += len(buckets.relieved(b, buckets.landing(b)))
        b = buckets.drain(b)
    return b, costs.water_filling_cost(sparse), refilings


def test_the_buckets_reach_the_same_state_within_their_cost():
    played = [step for name in TRACES for step in replay(name)] + [*play(1), *play(2)]
    all_refilings = 0
    for k, old, _ in [each for step in played for each in step.rebuilds][::3]:
        b, allowed, refilings = drained(old, k)
        assert difference(rebuild(old, k, Order()), b.state) is None
        assert 0 < b.spent <= allowed
        all_refilings += refilings
    assert all_refilings > 0


def test_filing_every_vertex_on_every_level_overruns_that_cost():
    old = start([1] * 20)
    with TIME_FAULTS["refiles-on-every-level"].planted():
        b, allowed, _ = drained(stream.update(stream.update(old, 0, 1), 0, 1), old.parameters.last_level)
    assert b.spent > allowed


def spider(legs):
    """A dear hub of dear neighbours, which cheap feet hold at a high level. An edge elsewhere flaps."""
    edges = [edge for leg in range(legs) for edge in ((3 + leg, 3 + legs + leg), (0, 3 + leg))]
    return [1] * (3 + legs) + [CHEAP] * legs, edges, [(1, 2)] * 2


def star(leaves):
    return [1] * (1 + leaves), [(0, 1 + leaf) for leaf in range(leaves)], [(0, 1)] * 2


def dust(count):
    return [1] + [CHEAP] * count, [], [(1, 2)] * 2


@pytest.mark.parametrize(
    ("name", "instance"),
    [
        ("no-forgetting", spider),
        ("forgets-half-as-many", spider),
        ("resets-every-slack-vertex", spider),
        ("rebuilds-every-level", spider),
        ("delete-compensates-whole-cost", star),
        ("delete-props-up-by-one", dust),
    ],
)
def test_a_fault_that_keeps_the_rules_makes_the_same_updates_dearer_on_a_larger_graph(name, instance):
    def cost_of_a_flap(size):
        prices, edges, flap = instance(size)
        state, spent = timed(timed(start(prices), edges + 2 * flap)[0], flap)
        assert check_state(updates.pick(state)) == []
        return spent

    assert cost_of_a_flap(24) <= cost_of_a_flap(12)
    with TIME_FAULTS[name].planted():
        assert cost_of_a_flap(24) >= cost_of_a_flap(12) + 5 * 12


def with_edges(state, edges):
    near = {v: {v} | {u for edge in edges if v in edge for u in edge} for v in state.vertices}
    return state.changed(near, lambda v, vertex: evolve(vertex, neighbourhood=near[v]))


@pytest.mark.parametrize("alpha", [1, 2])
def test_every_sparse_graph_on_five_vertices_has_an_orientation(alpha):
    pairs, empty = list(combinations(range(5), 2)), start([1] * 5)
    graphs = [edges for size in range(len(pairs) + 1) for edges in combinations(pairs, size)]
    sparse = [edges for edges in graphs if arboricity_at_most(alpha, edges)]
    assert len(sparse) == {1: 291, 2: 1013}[alpha]
    for edges in sparse:
        heads = whole.orient(with_edges(empty, edges), alpha).heads
        assert sorted((min(u, v), max(u, v)) for u in heads for v in heads[u]) == list(edges)
        assert max(map(len, heads.values())) <= alpha


def test_the_strain_pays_for_the_parts_that_are_turned():
    """The third edge joins two vertices that are full already."""
    state = start([1] * 4, capacity=4)
    p, shares, edges, all_turned = state.parameters, fractional.no_edges(state), set(), 0
    for edge in (0, 1), (2, 3), (0, 2), (0, 2):
        old, shares = shares, fractional.reorient(p, shares, *edge)
        turned = sum(abs(shares.share(*other) - old.share(*other)) for other in edges - {edge})
        edges ^= {edge}
        pairs = combinations(state.vertices, 2)
        assert all(shares.share(u, v) + shares.share(v, u) == ((u, v) in edges) for u, v in pairs)
        assert fractional.is_within_limit(p, shares)
        assert turned + fractional.strain(p, shares) <= fractional.strain(p, old) + 6 * p.last_level
        all_turned += turned
    assert all_turned > Fraction(1, 2)


def test_a_run_is_its_updates_one_after_another():
    edges, state = [(1, 0), (2, 0), (1, 0), (2, 1)], start([1, 1, CHEAP])
    prices = {v: vertex.cost for v, vertex in state.vertices.items()}
    ends = stream.Stream(lambda t: edges[t][0], lambda t: edges[t][1])
    found = stream.run(state.parameters, prices, ends, len(edges), Order())
    assert found.vertices[2].neighbourhood == {0, 1, 2}
    assert difference(timed(state, edges)[0], found) is None
