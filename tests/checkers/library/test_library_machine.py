"""The Hypothesis machine over the public DominatingSet, and the scripts in which it reports."""

import json
import re
from decimal import Decimal
from fractions import Fraction

import pytest

from arbordom import Change, DominatingSet, InputError
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.library.machine import LibraryMachine, run_library_machine
from arbordom_checkers.library.run import Event, replay_script
from arbordom_checkers.library.script import Call, Script, parse_script

SEED, RUNS = 1, 30


def defer_and_stop(tally):
    """Few drawn runs are large enough to defer, so these two make sure of each way into and out of that."""
    pairs = tuple((v, v + 1) for v in range(0, 80, 2))
    calls = [Call("remove_edge", pair) for pair in pairs[:6]] + [Call("restore", ("pickle",))]
    for steps, last in (1_000, Call("remove_node", tuple(range(70)))), (40, Call("add_node", ("dear", 3))):
        replay_script(Script(None, Fraction(1, 4), True, pairs, (), (*calls, last), slice=steps), tally)


def test_the_library_keeps_its_promises_through_every_event():
    tally = Tally()
    defer_and_stop(tally)
    assert run_library_machine(tally, SEED, RUNS) is None
    assert [event for event in Event if not tally.events[event]] == []
    assert tally.updates > 500


class HidesRemovals(DominatingSet):
    def remove_node(self, v):
        return Change(super().remove_node(v).added, frozenset())


class IgnoresNewCosts(DominatingSet):
    def set_cost(self, v, cost):
        return super().set_cost(v, 1 if 0 < cost < 100 else cost)


class CopiesByUpdating(DominatingSet):
    def __setstate__(self, state):
        super().__setstate__(state)
        if self.has_edge(0, 1):
            self.remove_edge(0, 1)
            self.add_edge(0, 1)


class RefusesHalfway(DominatingSet):
    def remove_edge(self, u, v):
        if not self.has_edge(u, v):
            self.add_node("stray")
        return super().remove_edge(u, v)


class OverstatesBound(DominatingSet):
    lower_bound = property(lambda self: super().lower_bound * 1.000001)


class UnderstatesBound(DominatingSet):
    lower_bound = property(lambda self: super().lower_bound * 0.999)


class DominatesFromAfar(DominatingSet):
    def dominator(self, v):
        return next(iter(self))


@pytest.mark.parametrize(
    ("kind", "claim", "most_calls"),
    [
        (HidesRemovals, "Reported Change", 2),
        (IgnoresNewCosts, "Same Graph", 2),
        (CopiesByUpdating, "Restored", 3),
        (RefusesHalfway, "Reported Change", 1),
        (OverstatesBound, "Reported Bound", 1),
        (UnderstatesBound, "True Answers", 1),
        (DominatesFromAfar, "True Answers", 2),
    ],
)
def test_a_bug_in_the_library_is_caught_and_shrunk(kind, claim, most_calls, monkeypatch):
    # Pickle finds a class by its name, and this module cannot be imported by name.
    monkeypatch.setattr(kind, "__module__", "arbordom")
    monkeypatch.setattr(f"arbordom.{kind.__name__}", kind, raising=False)
    monkeypatch.setattr(LibraryMachine, "_has_had_no_crowd", lambda _: False)  # they only cost time here
    failure = run_library_machine(Tally(), SEED, RUNS, kind).shrunk()
    assert failure.finding.claim == claim
    script = parse_script(json.loads(json.dumps(failure.to_document()), parse_float=Decimal))
    assert len(script.calls) <= most_calls
    with pytest.raises(ViolationError, match=claim):
        replay_script(script, Tally(), kind)
    replay_script(script, Tally())


SCRIPT = Script(
    alpha=None,
    epsilon=Fraction(1, 10),
    refine=True,
    edges=((0, "a"),),
    weight=((0, 0.1), ("a", Fraction(2))),
    calls=(
        Call("add_node", (2**70, Fraction(1, 3))),
        Call("apply", ((1, 0, "é"),)),
        Call("restore", ("copy",)),
    ),
)


def test_a_script_reads_back_with_the_types_of_its_costs():
    script = parse_script(json.loads(json.dumps(SCRIPT.to_document("")), parse_float=Decimal))
    assert repr(script) == repr(SCRIPT)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 3}, "format: this version reads scripts of formats 1 to 2"),
        ({"effort": -1}, "effort: effort must be"),
        ({"call": []}, "'call': unknown field"),
        ({"alpha": 0}, "alpha: alpha must be"),
        ({"refine": 1}, "refine: expected true or false"),
        ({"edges": [[0]]}, "edges: expected a list of 2"),
        ({"edges": [[0, "1"]]}, "edges: expected an integer, or a string that spells none"),
        ({"weight": [[0, 0]]}, "the cost of vertex 0 must be positive"),
        ({"weight": [[0, 10**13]]}, "weight: the greatest cost may be at most"),
        ({"calls": [["set_cost", 0, "much"]]}, "calls: expected a cost"),
        ({"calls": [["__init__"]]}, "calls: expected add_node or"),
        ({"calls": [[]]}, "calls: expected a call"),
        ({"calls": 3}, "calls: expected a list"),
    ],
)
def test_a_wrong_field_of_a_script_is_named(change, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_script(SCRIPT.to_document("") | change)
