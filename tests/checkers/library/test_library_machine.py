"""The Hypothesis machine over the public DominatingSet, and the scripts in which it reports."""

import json
import re
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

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


def outgrow_alpha(tally):
    """A drawn run has one crowd at most, so few get as far as a clique."""
    clique = Call("apply", tuple((1, u, v) for u, v in combinations(range(51), 2)))
    for alpha in None, 1:
        replay_script(Script(alpha, Fraction(1, 10), False, calls=(clique,)), tally)


def test_the_library_keeps_its_promises_through_every_event():
    tally = Tally()
    defer_and_stop(tally)
    outgrow_alpha(tally)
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


class SyncsWithoutDeleting(DominatingSet):
    def sync(self, graph, weight=None):
        return super().sync([*graph, *self.edges()], weight)


class SyncsByRebuilding(DominatingSet):
    def sync(self, graph, weight=None):
        before, change = set(self), super().sync(graph, weight)
        for u, v in self.edges()[: not change]:
            self.apply([(0, u, v), (1, u, v)])
        return Change(frozenset(self) - before, frozenset(before) - set(self))


class SetsCostsOneByOne(DominatingSet):
    def set_costs(self, mapping):
        before = frozenset(self)
        for v, cost in mapping.items():
            self.set_cost(v, cost)
        return Change(frozenset(self) - before, before - set(self))


class LoadsOnlyTheGraph(DominatingSet):
    @classmethod
    def load(cls, path):
        ds = super().load(path)
        return cls(ds.edges(), weight=dict(zip(ds.nodes(), ds._keeper.costs(), strict=True)))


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
        (SyncsWithoutDeleting, "Same Graph", 2),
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


@pytest.mark.parametrize(
    ("kind", "claim", "call"),
    [
        (SyncsByRebuilding, "Nothing Changed", Call("sync", (((0, 1), (1, 2)), None))),
        (SetsCostsOneByOne, "Reported Change", Call("set_costs", ((1, 40), (0, 0)))),
        (LoadsOnlyTheGraph, "Restored", Call("restore", ("file",))),
    ],
)
def test_a_bug_in_a_batch_or_a_file_is_caught(kind, claim, call):
    """The machine finds these too, but takes long to shrink them."""
    script = Script(3, Fraction(1, 4), True, ((0, 1), (1, 2)), calls=(call,))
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
        Call("set_costs", ((0, 2.5), ("a", 1))),
        Call("sync", (((0, "b"),), None)),
        Call("sync", ((), (("b", Fraction(1, 3)),))),
    ),
)


def test_a_script_reads_back_with_the_types_of_its_costs():
    script = parse_script(json.loads(json.dumps(SCRIPT.to_document("")), parse_float=Decimal))
    assert repr(script) == repr(SCRIPT)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 4}, "format: this version reads scripts of formats 1 to 3"),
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
