"""Every step of both engines is one that the spec allows, as is any other order, and a wrong step is not."""

from fractions import Fraction
from random import Random

import attrs
import pytest

from arbordom._for_checkers import NativeEngine, ReferenceEngine
from arbordom_checkers.judge import allowed_steps
from arbordom_checkers.judge.allowed_steps import ReportedRebuild, check_steps, difference
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.subjects.planted import PLANTED
from arbordom_spec import check_rebuild, check_state
from arbordom_spec.algorithm import updates
from arbordom_spec.algorithm.main_loop import Order, rebuild, rebuild_level
from arbordom_spec.invariants import bounded_delta_phi
from tests.spec.runs import TRACES, Step, Watched, play, replay


@pytest.mark.parametrize("engine_type", [ReferenceEngine, NativeEngine])
@pytest.mark.parametrize("name", TRACES)
def test_an_engine_takes_allowed_steps_through_the_rare_cases(name, engine_type):
    assert [check_steps(*step) for step in replay(name, engine_type)] == [True] * len(TRACES[name].updates)


@pytest.mark.parametrize("first_seed", range(0, 40, 10))
def test_the_engine_takes_allowed_steps_against_adversaries(first_seed):
    assert (
        sum(check_steps(*step) for seed in range(first_seed, first_seed + 10) for step in play(seed)) >= 240
    )


@pytest.mark.parametrize(
    "costs",
    ["7/10 1 1 1 7/10 1 1/2 1/2", "2032/3125 2/5 9/10 7/10 1 1/2 1 2/5"],
    ids=["just above its base level", "not at a tie that it meets after a leaf has stopped"],
)
def test_a_hub_fills_where_the_spec_does(costs):
    watched = Watched(1, Fraction(1, 4), [Fraction(cost) for cost in costs.split()])
    for update in [*(("+", 0, leaf) for leaf in range(1, 6)), ("+", 6, 7), ("-", 6, 7)]:
        assert check_steps(*watched.apply(*update).step)
    assert 0 in watched.state.tight


def in_another_order(step, random):
    """The same update by a program that makes every open choice at random."""
    order = Order(lambda _v, _u: random.random() < 0.5, lambda r: random.choice(sorted(r.pending)))
    op, u, v = step.update
    state, rebuilds = (updates.insert if op == "+" else updates.delete)(step.before, u, v), []
    while any(bounded_delta_phi(state)):
        old = updates.unmark(state, {v for v in state.vertices if random.random() < 0.3})
        k = rebuild_level(old)
        state = rebuild(old, k, order)
        rebuilds.append(ReportedRebuild(k, old, state))
    return Step(step.before, step.update, rebuilds, updates.pick(state))


def test_any_order_is_allowed_whether_or_not_the_rebuilds_are_reported():
    random, different, decided = Random(1), 0, []
    for step in (step for seed in range(12) for step in play(seed) if step.rebuilds):
        other = in_another_order(step, random)
        assert check_state(other.after, ratio=False) == []
        assert all(check_rebuild(old, new, k) == [] for k, old, new in other.rebuilds)
        assert check_steps(*other)
        decided.append(check_steps(*other._replace(rebuilds=None)))
        different += difference(step.after, other.after) is not None
    assert different >= 10
    assert sum(decided) >= 0.95 * len(decided)


def refusal(step):
    with pytest.raises(ViolationError) as error:
        check_steps(*step)
    assert error.value.finding.claim == "Allowed Step"
    return str(error.value).removeprefix("Allowed Step fails: ")


def test_a_sound_state_is_not_enough():
    engine_type = PLANTED["delete-props-up-twice"].engine_type
    _, step = replay("erratum-2-forgets-itself", engine_type)
    assert check_state(step.after) == []
    assert refusal(step).startswith(
        "after Delete({0, 1}), the dead weight of vertex 0 is 3/2, where the spec"
    )


def test_the_rebuilds_must_be_those_that_are_called_for():
    _, step = replay("erratum-2-forgets-itself")
    (k, old, new), *_ = step.rebuilds
    too_high, again = ReportedRebuild(k + 1, old, new), ReportedRebuild(k, step.after, step.after)
    assert refusal(step._replace(rebuilds=[too_high])).endswith(f"where the spec has Rebuild({k})")
    assert refusal(step._replace(rebuilds=[], after=old)).startswith("nothing follows Delete({0, 1})")
    assert refusal(step._replace(rebuilds=[*step.rebuilds, again])).endswith("though Bounded δ,φ holds")


def test_a_mark_that_is_needed_may_not_go():
    step = next(step for name in TRACES for step in replay(name) if step.after.passive_by_definition)
    unmarked = step.after.changed(step.after.passive, lambda _, vertex: attrs.evolve(vertex, marked=False))
    assert "is none (active), where the spec has" in refusal(step._replace(after=unmarked))


def test_unreported_rebuilds_are_refuted_only_if_every_order_was_tried(monkeypatch):
    _, step = replay("erratum-2-forgets-itself")
    raised = step.after.changed({0}, lambda _, vertex: attrs.evolve(vertex, lev=9))
    wrong = step._replace(rebuilds=None, after=raised)
    assert refusal(wrong).startswith("no order of rebuilds after Delete({0, 1}) ends in this state")
    monkeypatch.setattr(allowed_steps, "_MOST_TRIES", 1)
    assert check_steps(*wrong) is False
