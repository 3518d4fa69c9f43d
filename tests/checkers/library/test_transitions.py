"""The library machine refuses a transition that the spec's steps do not explain."""

from fractions import Fraction

import attrs
import pytest

from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.library import _following
from arbordom_checkers.library.run import LibraryRun
from arbordom_checkers.library.script import Call, Script
from arbordom_spec.invariants import bounded_delta_phi

HAIR = Fraction(1, 10**9)
PAIRS = tuple((2 * v, 2 * v + 1) for v in range(40))


def sights(steps, is_wanted):
    """A real call on a graph of separate edges, with the sights around it."""
    run = LibraryRun(Script(None, Fraction(1, 4), True, PAIRS, (), slice=steps), Tally())
    for v in range(0, 76, 4):
        for call in Call("remove_edge", (v, v + 1)), Call("add_edge", (v, v + 2)):
            before = run._sight
            run.make(call)
            if is_wanted(before.state, call, run.state):
                return run, before, call, run._sight
    raise AssertionError("no such call was made")


@pytest.fixture(scope="module")
def staying_behind():
    return sights(1, lambda old, call, new: old.mode == new.mode == "behind" and call.name == "add_edge")


@pytest.fixture(scope="module")
def owing():
    return sights(40, lambda old, _, new: old.mode == new.mode == "deferring" and any(bounded_delta_phi(new)))


def with_value(sight, packing, v, value):
    values = {**getattr(sight.behind, packing), v: value}
    return attrs.evolve(sight, behind=attrs.evolve(sight.behind, **{packing: values}))


@pytest.mark.parametrize(
    ("packing", "where", "value", "cause"),
    [
        ("held", "first end", HAIR, "held packing"),
        ("held", "second end", HAIR, "held packing"),
        ("held", "far", HAIR, "held packing"),
        ("recent", "far", HAIR, "may not"),
        ("recent", "first end", 1 + HAIR, "may not"),
    ],
)
def test_a_value_from_nowhere_is_refused(staying_behind, packing, where, value, cause):
    run, before, call, after = staying_behind
    label = {"first end": call.arguments[0], "second end": call.arguments[1], "far": 79}[where]
    v = run._watcher._name(str(label))
    run._watcher.check(before, call, with_value(after, packing, v, 0))
    with pytest.raises(ViolationError, match=cause):
        run._watcher.check(before, call, with_value(after, packing, v, value))


def test_a_packing_that_is_not_in_force_must_be_feasible_too(staying_behind, monkeypatch):
    run = staying_behind[0]
    monkeypatch.setattr(_following, "recent_packing", lambda _: {0: 1 + HAIR})
    with pytest.raises(ViolationError, match="recent packing is not feasible"):
        run._watcher.look(run._unread, run.state)


def test_an_engine_may_not_defer_straight_from_behind(staying_behind, owing):
    run, _, call, after = owing
    before = attrs.evolve(staying_behind[1], plan=after.plan)
    with pytest.raises(ViolationError, match="from behind to deferring"):
        run._watcher.check(before, call, after)


def test_an_engine_that_defers_may_not_rebuild(owing):
    run, before, call, after = owing
    higher = before.state.changed({79}, lambda _, vertex: attrs.evolve(vertex, lev=vertex.lev + 1))
    with pytest.raises(ViolationError, match="was rebuilt"):
        run._watcher.check(attrs.evolve(before, state=higher), call, after)
