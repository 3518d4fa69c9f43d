"""The search over every reachable state."""

import pytest

from arbordom_checkers.drivers.explore import INSTANCES, explore
from arbordom_checkers.failures.replay import first_finding
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects.subject import Subject

TINY = [setting for setting in INSTANCES if setting.vertices <= 3]


@pytest.mark.parametrize(("index", "states"), list(enumerate([2, 94, 94, 46, 78, 271])))
def test_the_search_closes_on_up_to_three_vertices(index, states):
    result = explore(TINY[index], Subject(), Tally(), most_states=states)
    assert (result.closed, result.states, result.failure) == (True, states, None)


def test_an_open_search_says_how_deep_it_went():
    tally = Tally()
    result = explore(INSTANCES[len(TINY)], Subject(), tally, most_states=30)
    assert (result.closed, result.depth, result.failure) == (False, 1, None)
    assert tally.updates >= 12  # each of six edges, both ways round


def test_the_search_finds_a_shortest_counterexample():
    subject = Subject(fault="erratum-2")
    failure = explore(TINY[3], subject, Tally(), most_states=500).failure
    assert len(failure.trace.updates) == 2
    assert first_finding(failure.trace, subject) == failure.finding
