"""What the reference engine keeps beside the paper's state, and so what no snapshot shows."""

from fractions import Fraction as F  # noqa: N817
from random import Random
from types import SimpleNamespace

import pytest

from arbordom._engines.parameters import Parameters
from arbordom._engines.reference import ReferenceEngine
from arbordom._engines.reference.cost_heap import CostHeap
from arbordom._engines.reference.scale import Scale
from arbordom_spec import check_state, parse_snapshot
from arbordom_spec.constants import Constants
from tests.spec.runs import watched_play as play
from tests.spec.runs import watched_replay as replay

EPSILON = F(1, 4)


def start(*costs, edges=()):
    engine = ReferenceEngine(Parameters(1, EPSILON, len(costs), min(costs), max(costs)))
    for v, cost in enumerate(costs):
        engine.add_vertex(v, cost)
    for edge in edges:
        engine.insert(*edge)
    return engine


def sound_state(engine):
    """Check the spec, and the engine's cached figures against it."""
    state, audit = parse_snapshot(engine.snapshot()), engine.audit()
    assert check_state(state) == []
    assert (audit.packing_total, audit.tight) == (state.packing_total, state.tight)
    assert audit.viewed_weight == state.viewed_weight
    assert audit.excess == [state.excess.get(i, 0) for i in range(state.parameters.top_level + 1)]
    assert engine.packing_estimate() == float(state.packing_total)
    listed = {v: [u.id for u in x.neighbours.order] for v, x in engine.vertices.items()}
    assert all({v, *listed[v]} == x.neighbourhood for v, x in state.vertices.items())
    return state


def test_vertices_leave_with_all_that_they_hold():
    engine = start(*[1] * 40)
    for leaving, edge in (0, None), (1, (1, 2)):
        if edge:
            engine.insert(*edge)
            engine.delete(*edge)
            assert leaving in sound_state(engine).tight
        engine.remove_vertex(leaving)
        assert leaving not in dict(engine.take_flips())
    # As the others go, so does the packing that made room for the dead weight of vertex 2.
    for leaving in range(3, 40):
        engine.remove_vertex(leaving)
        state = sound_state(engine)
    assert state.vertices[2].forgotten == state.tight == set()


def test_a_vertex_that_forgot_itself_can_leave():
    engine = start(1, 1, 1, edges=[(0, 1)])
    engine.delete(0, 1)
    assert sound_state(engine).vertices[2].forgotten == {2}
    engine.remove_vertex(2)
    assert sound_state(engine).vertices.keys() == {0, 1}


def test_among_equal_costs_heavy_vertices_share_the_pick_of_highest_degree():
    assert start(1, 1, 1, edges=[(0, 2), (1, 2)]).members() == {0, 2}
    assert start(1, 1, 1, edges=[(0, 1), (0, 2)]).members() == {0}


def test_the_heap_finds_a_cheapest_vertex_in_logarithmic_steps():
    class Item:
        def __init__(self, cost):
            self.price = SimpleNamespace(cost=cost)

    random, heap = Random(0), CostHeap()
    for _ in range(600):
        before = list(heap.order)
        if before and random.random() < 0.45:
            steps = heap.remove(random.choice(before))
        else:
            steps = heap.push(Item(random.randrange(30)))
        costs = [item.price.cost for item in heap.order]
        assert all(costs[(i - 1) // 2] <= costs[i] for i in range(1, len(costs) - 1))
        assert not costs or heap.cheapest().price.cost == min(costs)
        assert heap.position == {item: i for i, item in enumerate(heap.order)}
        moved = sum(old is not new for old, new in zip(before, heap.order, strict=False))
        assert steps == max(1, moved) <= max(1, len(costs).bit_length())

    flapping = Item(-1)
    heap.push(flapping)
    assert [heap.remove(flapping), heap.push(flapping), heap.remove(flapping)] == [1, 1, 1]

    equal = CostHeap()
    assert (
        {equal.push(Item(1)) for _ in range(20)} == {equal.remove(equal.order[0]) for _ in range(20)} == {1}
    )


@pytest.mark.parametrize(
    ("least", "cost"), [(10, 10), (1, 3), (0.1, 0.1), (0.1, 0.7), (7.3, 7.3), (1, F(10, 7))]
)
def test_prices_are_exact_and_whole_for_any_float(least, cost):
    parameters, paper = Parameters(2, F(2, 7), 5, least, 10), Constants(F(2), F(2, 7))
    scale, c = Scale(parameters, parameters.max_level), F(cost) / 10
    price = scale.price(cost)
    held = price.cost, price.forget_reserve, price.tightening_weight, price.allowance
    assert list(map(scale.fraction, held)) == [
        c,
        paper.value_cap(c),
        paper.gamma * c,
        paper.error_budget(c, 0),
    ]
    assert price.tight_above == int(paper.tight_threshold(c) * scale.denominator)
    assert price.full_above == int(c / paper.growth * scale.denominator)
    assert {type(price.tight_above), type(price.full_above)} == {int}
    assert {type(each) for each in held} == {F if isinstance(cost, F) else int}


def test_the_value_of_every_level_is_exact():
    engine = start(1, 1)
    paper, scale = parse_snapshot(engine.snapshot()).parameters, engine.scale
    assert list(map(scale.fraction, scale.value)) == [paper.values[i] for i in range(paper.top_level + 1)]


def test_the_lowest_level_that_fits_is_exact_beside_each_value():
    parameters = Parameters(1, EPSILON, 9)
    scale = Scale(parameters, parameters.max_level)
    for room in (
        value + nudge for value in scale.value for nudge in (-1, F(-1, 3), 0, 1) if value + nudge >= 0
    ):
        for floor in 0, 3, scale.top:
            lowest = next(i for i in range(floor, scale.top + 1) if scale.value[i] <= room)
            assert scale.lowest_fit(floor, room) == lowest


def test_steps_are_counted_for_all_that_an_update_touches():
    """The ledger rests on this count, so one small run is worked out in full."""
    engine = ReferenceEngine(Parameters(1, EPSILON, 3, F(4, 5), 1))
    for v in range(3):
        engine.add_vertex(v, F(4, 5))
    assert engine.steps == 3
    engine.insert(0, 1)
    assert engine.steps == 3 + 2 + 2  # the two ends, and their heaps
    engine.delete(0, 1)  # vertex 2 forgets itself
    engine.insert(1, 2)
    engine.insert(0, 1)
    before = engine.steps
    engine.delete(0, 1)  # Rebuild(1) resets all three, which have five views between them
    parts = {
        "the two ends, and their heaps": 2 + 2,
        "levels 0 and 1 of three indexes, with three clean vertices and two tight ones": 3 * 2 + 3 + 2,
        "requests": 4,
        "three resets, and vertex 2 recalls itself": 3 + 1,
        "the choice of V′": 3 + 5,
        "WaterFilling schedules D′": 3,
        "and moves V′ with its views": 3 + 5,
    }
    assert engine.steps - before == sum(parts.values())
    engine.remove_vertex(0)
    assert engine.steps - before == sum(parts.values()) + 1


@pytest.mark.parametrize(("hair", "tight"), [(0, {0, 1}), (F(1, 10**200), set())])
def test_the_least_excess_calls_for_a_rebuild(hair, tight):
    # With ξ = 2/5, γ = 3/4 and λ = 4/25: 2γc = ε(2ξc + 2·15λ) at c = 12/13.
    engine = start(*[F(12, 13) + hair] * 2, *[1] * 13, edges=[(0, 1)])
    engine.delete(0, 1)
    assert sound_state(engine).tight == tight


def test_an_observer_is_told_before_and_after_each_rebuild():
    engine, told = start(1, 1, edges=[(0, 1)]), []
    engine.observer = SimpleNamespace(
        before_rebuild=lambda k: told.append((k, engine.audit().tight)),
        after_rebuild=lambda k, _: told.append((k, engine.audit().tight)),
    )
    engine.delete(0, 1)
    assert told == [(0, {0, 1}), (0, set())]


def test_a_heavy_vertex_picks_anew_when_its_pick_is_cut_off():
    engine = start(*[1] * 40, edges=[(0, 1)])
    engine.delete(0, 1)
    assert sound_state(engine).tight == {0, 1}, "a rebuild would pick anew anyway"
    assert [v.times_picked for v in engine.vertices.values()] == [1] * 40


def test_a_vertex_takes_its_outdated_copy_along_when_it_leaves():
    engine = start(*[1] * 59, F(1, 2), edges=[(0, 59)])
    engine.delete(0, 59)
    assert (0, 0) in sound_state(engine).outdated_copies
    engine.remove_vertex(0)
    assert sound_state(engine).outdated_copies == set()


@pytest.mark.parametrize(
    ("run", "which"),
    [
        *((play, seed) for seed in range(200, 204)),
        (replay, "rare-rescheduled"),
        (replay, "rare-several-copies"),
    ],
)
def test_cached_figures_and_flips_follow_the_state_through_a_save(run, which):
    members = set()
    for both in run(which):
        for v, is_member in both.engine.take_flips():
            (members.add if is_member else members.discard)(v)
        assert members == both.state.solution
        assert both.engine.take_flips() == []
        loaded = ReferenceEngine.load(both.engine.parameters, both.engine.save())
        assert loaded.save() == both.engine.save()
        assert loaded.audit() == both.engine.audit()
        sound_state(loaded)
        loaded.take_flips()
        assert all(type(x.dead_weight) is int or x.dead_weight % 1 for x in loaded.vertices.values())
        both.engine, loaded.observer = loaded, both
