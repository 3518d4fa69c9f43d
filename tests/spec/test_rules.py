"""Each rule reports a state that breaks it, with the vertex and both sides, and passes one on its edge."""

from fractions import Fraction as F  # noqa: N817

import pytest

from arbordom_spec import check_state
from arbordom_spec.check import RULES
from arbordom_spec.invariants import INVARIANTS
from arbordom_spec.reported import reported_change, reported_minimal
from tests.spec.states import found, star, state, value, vertex

EDGE = [(0, 1)]
HAIR = F(1, 10**30)
TIGHT = {"dead": "3/4"}


def hub(leaves, **centre):
    return state(vertex(**centre), *[vertex()] * leaves, edges=star(leaves))


def clique(size, **each):
    edges = [(u, v) for v in range(size) for u in range(v)]
    return state(*[vertex(**each)] * size, edges=edges, capacity=size)


def padded(*vertices, **fields):
    """Add isolated vertices, whose packing makes room under Bounded δ,φ."""
    return state(*vertices, *[vertex()] * 30, capacity=40, **fields)


# The rule, a state that breaks it, and the vertex, left side and right side of each violation.
BROKEN = [
    ("Bounded Weight", hub(6), [(0, F(28, 25), 1)]),
    ("Bounded Weight", hub(5, cost=F(24, 25) - HAIR), [(0, F(24, 25), F(24, 25) - HAIR)]),
    ("Bounded Weight", hub(6, forgotten=[1]), [(0, F(24, 25), F(4, 5))]),
    ("Tightness", state(vertex("4/5", dom=0, lev=2)), [(0, 0, 1)]),
    ("Tightness", state(vertex(dom=1)), [(0, value(1), F(3, 5))]),
    ("Tightness", state(vertex(dom=1, dead=F(3, 5) - value(1))), [(0, F(3, 5), F(3, 5))]),
    ("Forgotten Neighbors", hub(2, forgotten=[1, 2]), [(0, 2, F(5, 4))]),
    ("Forgotten Neighbors", state(vertex(dom=1, forgotten=[0], **TIGHT)), [(0, 1, 0)]),
    ("Bounded δ,φ", state(vertex(**TIGHT)), [(None, F(3, 4), F(9, 50))]),
    ("Bounded δ,φ", state(vertex(lev=1, views={0: 0})), [(None, F(8, 25), F(8, 125))]),
    ("Level", state(vertex(dom=2), vertex(lev=1), edges=EDGE), [(1, 2, 1)]),
    ("View", state(vertex(lev=1), vertex(views={0: 2}), edges=EDGE), [(0, 2, 1)]),
    ("View", state(vertex(lev=2), vertex(dom=2, lev=3, views={0: 1}), edges=EDGE), [(0, 2, 1)]),
    ("Lazy Level", state(vertex(lev=1, zlev=0)), [(0, 0, 1)]),
    ("Lazy Level", state(vertex(lev=1, zlev=0, forgotten=[0], **TIGHT)), [(0, 0, 1)]),
    (
        "Lazy Level",
        state(vertex(lev=3, zlev=2, **TIGHT), vertex(dom=1, lev=2, **TIGHT), edges=EDGE),
        [(0, 2, 1)],
    ),
    ("Lazy Level", state(vertex(zlev=1, **TIGHT)), [(0, 1, 0)]),
    ("Level Range", state(vertex(lev=27)), [(0, 27, 26)]),
    ("Level Range", state(vertex(dom=26, lev=0)), [(0, 26, 25)]),
    ("Dead Weight", state(vertex(dead="1/9")), [(0, F(1, 9), 0)]),
    ("Passive Mark", state(vertex(lev=2)), [(0, 0, 2)]),
    ("Passive Mark", state(vertex(lev=2, zlev=2)), [(0, 0, 2)]),
    ("Cheapest Neighbor", state(vertex(cheapest=None)), [(0, 0, 1)]),
    ("Cheapest Neighbor", state(vertex(cheapest=1), vertex()), [(0, 0, 1)]),
    ("Cheapest Neighbor", state(vertex(), vertex("9/10"), edges=EDGE), [(0, 1, F(9, 10))]),
    ("Claimed Set", state(vertex(), vertex(lev=1), set=[1]), [(0, 0, 1), (1, 1, 0)]),
    (
        "Value Bound",
        state(vertex(lev=1), vertex("3/5", dom=2), edges=EDGE),
        [(0, 1, 2), (0, value(1), F(3, 25))],
    ),
    ("View Bound", state(vertex(dom=2, lev=3, views={0: 1})), [(0, 1, 2)]),
    ("Domination", state(vertex(), vertex(lev=1)), [(1, 0, 1)]),
    ("Feasible Packing", hub(6, forgotten=[1, 2, 3]), [(0, F(28, 25), 1)]),
    ("Cost of H′", state(vertex("1/5", dom=7, cheapest=1), vertex(lev=1)), [(None, 1, 9 * value(7))]),
    ("Approximation Ratio", clique(24, dom=6), [(None, 24, 18 * 24 * value(6))]),
    ("Approximation Ratio", state(vertex(**TIGHT), vertex(lev=26, **TIGHT)), [(None, 3, F(72, 25))]),
    ("Reported Domination", state(vertex(), vertex(), reported=[0]), [(1, 0, 1)]),
    (
        "Held Packing",
        state(vertex(), vertex("1/2", dom=3), edges=EDGE, format=2, held_packing=[[0, "1/2"], [1, "1/4"]]),
        [(1, F(3, 4), F(1, 2))],
    ),
    ("Reported Cost", state(vertex(), *[vertex(lev=26)] * 2, reported=[0, 1, 2]), [(None, 3, F(72, 25))]),
    ("Reported Cost", state(vertex(lev=26, **TIGHT), vertex(lev=26), reported=[0, 1]), [(None, 2, 1)]),
]

# The rule, and a state that only just satisfies it.
ON_THE_EDGE = [
    ("Bounded Weight", hub(5, cost="24/25")),
    ("Bounded Weight", hub(5, forgotten=[1])),
    ("Tightness", state(vertex(dom=1, dead=F(3, 5) - value(1) + HAIR), vertex("4/5", dom=1))),
    ("Tightness", state(vertex(lev=1))),
    ("View", state(vertex(lev=1, views={0: 0}))),
    ("View Bound", state(vertex(lev=1, views={0: 0}))),
    ("Forgotten Neighbors", state(vertex(forgotten=range(5)), *[vertex()] * 4, edges=star(4), alpha=4)),
    ("Bounded δ,φ", state(vertex(dead="2/25"))),
    ("Lazy Level", state(vertex(lev=3, zlev=1, **TIGHT), vertex(dom=1, **TIGHT), edges=EDGE)),
    ("Lazy Level", state(vertex(zlev=0))),
    ("Level Range", state(vertex(dom=25, lev=26))),
    ("Cheapest Neighbor", state(vertex(cheapest=1), vertex(lev=1, cheapest=None), edges=EDGE)),
    ("Value Bound", state(vertex(lev=1), vertex("4/5", dom=1), edges=EDGE)),
    ("Feasible Packing", hub(5, cost="24/25")),
    ("Cost of H′", state(vertex("1/5", dom=7, cheapest=1), vertex(9 * value(7), lev=26))),
    ("Approximation Ratio", state(vertex(**TIGHT), vertex("22/25", lev=26, **TIGHT))),
    ("Held Packing", state(vertex(), vertex(), edges=EDGE, format=2, held_packing=[[1, "1"]])),
    ("Reported Cost", state(vertex(), vertex(lev=26), vertex("22/25", lev=26), reported=[0, 1, 2])),
    ("Reported Cost", state(vertex(lev=26, **TIGHT), vertex(lev=26), edges=EDGE, reported=[1])),
]

# Each of these breaks one invariant and none of the other six.
ONLY = {
    "Bounded Weight": hub(6),
    "Tightness": state(vertex(dom=1)),
    "Forgotten Neighbors": hub(2, forgotten=[1, 2]),
    "Bounded δ,φ": state(vertex(**TIGHT)),
    "Level": state(vertex("4/5", dom=1, forgotten=[1]), vertex(), edges=EDGE),
    "View": state(vertex(views={0: 1})),
    "Lazy Level": padded(vertex(lev=1, zlev=0, forgotten=[0], **TIGHT)),
}


def names(violations):
    return [violation.invariant for violation in violations]


@pytest.mark.parametrize(("rule", "broken", "expected"), BROKEN, ids=[case[0] for case in BROKEN])
def test_a_broken_rule_is_reported(rule, broken, expected):
    reported = [each for each in found(check_state(broken)) if each[0] == rule]
    assert reported == found(RULES[rule](broken)) == [(rule, *each) for each in expected]


@pytest.mark.parametrize(("rule", "sound"), ON_THE_EDGE, ids=[case[0] for case in ON_THE_EDGE])
def test_a_rule_holds_on_its_edge(rule, sound):
    assert found(RULES[rule](sound)) == []


def test_a_packing_value_may_equal_its_cap():
    assert found(RULES["Value Bound"](state(vertex("4/5", dom=0)))) == [("Value Bound", 0, 0, 1)]


def test_every_rule_has_a_state_that_breaks_it():
    assert {case[0] for case in BROKEN} == RULES.keys()


@pytest.mark.parametrize("invariant", INVARIANTS)
def test_the_seven_invariants_are_independent(invariant):
    reported = names(check_state(ONLY[invariant]))
    assert reported[0] == invariant
    assert INVARIANTS.keys() & reported == {invariant}


def test_sound_states_pass():
    assert check_state(state()) == []
    assert check_state(hub(5, cost="1")) == []
    assert check_state(padded(vertex(lev=1, zlev=0, **TIGHT), reported=list(range(31)))) == []


def test_mid_update_leaves_out_only_the_error_bound_and_the_ratio():
    broken = state(vertex(**TIGHT), vertex(lev=26, **TIGHT))
    assert names(check_state(broken)) == ["Bounded δ,φ", "Passive Mark", "Approximation Ratio"]
    assert names(check_state(broken, mid_update=True)) == ["Passive Mark"]
    assert names(check_state(broken, ratio=False)) == ["Bounded δ,φ", "Passive Mark"]


def test_too_small_an_alpha_loses_the_ratio_and_nothing_else():
    assert names(check_state(clique(23, dom=6))) == ["Approximation Ratio"]


def test_the_printed_last_level_is_checked_on_request():
    def level_range(lev, **options):
        violations = check_state(state(vertex(lev=lev)), **options)
        return [each for each in found(violations) if each[0] == "Level Range"]

    assert level_range(20) == level_range(19, printed_levels=True) == []
    assert level_range(20, printed_levels=True) == [("Level Range", 0, 20, 19)]


def test_a_member_that_dominates_nothing_alone_is_not_minimal():
    def path(reported):
        return state(*[vertex()] * 4, edges=[(0, 1), (1, 2), (2, 3)], reported=reported)

    assert found(reported_minimal(path([1, 2]))) == found(reported_minimal(state(vertex()))) == []
    assert found(reported_minimal(path([0, 1, 2]))) == [("Reported Minimal", v, 2, 1) for v in (0, 1)]


@pytest.mark.parametrize(
    ("added", "removed", "wrong"),
    [("c", "a", []), ("", "a", [1]), ("c", "", [1]), ("bc", "ab", [1, 1]), ("cde", "a", [2])],
)
def test_only_the_net_change_will_do(added, removed, wrong):
    violations = reported_change({"a", "b"}, set(added), set(removed), {"b", "c"})
    assert found(violations) == [("Reported Change", None, count, 0) for count in wrong]
