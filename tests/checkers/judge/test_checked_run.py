"""The checks that a checked run adds to the spec's. Planted bugs try the rest."""

from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from arbordom._engines.native import NativeEngine
from arbordom._engines.reference import ReferenceEngine
from arbordom._engines.reference.rebuild import Rebuild
from arbordom_checkers.failures.replay import first_finding, replay
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_checkers.judge import state_checks
from arbordom_checkers.judge.checked_run import CheckedRun, Depth
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.optimum import MOST_LINKED_VERTICES, optimum
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects import engines
from arbordom_checkers.subjects.subject import Engines, Subject

PAIR = Trace(1, Fraction(1, 4), (Fraction(1),) * 3, (Update("+", 0, 1), Update("-", 0, 1)))


def finding_of(*engine_types, depth=Depth.AUDIT):
    running = [engines.start(engine_type, PAIR) for engine_type in engine_types]
    run = CheckedRun(Trace(PAIR.alpha, PAIR.epsilon, PAIR.costs), running, Tally())
    with pytest.raises(ViolationError) as caught:  # noqa: PT012 - either update may fail
        for update in PAIR.updates:
            run.apply(update, depth)
    return caught.value.finding


@pytest.mark.parametrize("depth", [Depth.SPEC, Depth.AUDIT])
def test_lockstep_sees_even_a_choice_that_the_spec_leaves_open(depth):
    class PicksItself(ReferenceEngine):
        def insert_end(self, v, u):
            super().insert_end(v, u)
            v.cheapest = v
            self.refresh_pick(v)

    finding = finding_of(PicksItself, NativeEngine, depth=depth)
    assert (finding.claim, finding.update) == ("Lockstep", 1)
    assert "['vertices'][1]['cheapest']: 1 against 0" in finding.detail


def test_a_sound_state_of_another_graph_is_not_accepted():
    class Deaf(ReferenceEngine):
        def insert(self, u, v):
            pass

    assert str(finding_of(Deaf)) == "Same Graph fails: the snapshot is wrong about the edge (0, 1)"


def test_a_crash_is_a_finding():
    class Crashing(ReferenceEngine):
        def recall_self(self, v):
            raise KeyError(7)

    finding = finding_of(Crashing)
    assert (finding.detail, finding.update) == ("No Crash fails: KeyError: 7", 2)


def test_endless_rebuilding_is_a_finding():
    class Idle(Rebuild):
        def run(self):
            pass

    class Stuck(ReferenceEngine):
        rebuild_type = Idle

    assert finding_of(Stuck, depth=Depth.SPEC).claim == "Rebuilds Ascend"


@pytest.mark.parametrize(
    ("wrong", "claim"), [(Fraction(1, 100), "Σx ≤ OPT"), (Fraction(4), "OPT ≤ c(T ∪ H′)")]
)
def test_the_optimum_is_held_to_both_bounds(monkeypatch, wrong, claim):
    monkeypatch.setattr(state_checks, "optimum", lambda *_: wrong)
    assert claim in first_finding(PAIR, Subject()).detail


def test_the_ratio_is_excused_only_above_the_arboricity(monkeypatch):
    clique = tuple(Update("+", u, v) for u, v in combinations(range(30), 2))
    trace, tally = Trace(1, Fraction(1, 4), (Fraction(1),) * 30, clique), Tally()
    replay(trace, Subject(), tally, every=1000)
    assert tally.too_dense == 1
    monkeypatch.setattr(state_checks, "arboricity_at_most", lambda *_: True)
    assert first_finding(trace, Subject(), every=1000).claim == "Approximation Ratio"


@pytest.mark.parametrize("which", [Engines.REFERENCE, Engines.NATIVE])
def test_the_spec_reads_the_snapshot_that_the_engine_gives(which):
    run = replay(PAIR, Subject(which), Tally())
    assert run.snapshot == run.engines[0].snapshot()


@pytest.mark.parametrize("seed", range(20))
def test_the_optimum_is_the_least_over_all_subsets(seed):
    random = Random(seed)
    costs = {v: Fraction(random.randint(1, 9), random.randint(1, 4)) for v in range(7)}
    edges = random.sample(list(combinations(costs, 2)), seed // 2)
    subsets = (set(subset) for size in range(8) for subset in combinations(costs, size))
    dominating = (s for s in subsets if len(s.union(*(edge for edge in edges if s & set(edge)))) == 7)
    assert optimum(costs, edges) == min(sum(costs[v] for v in subset) for subset in dominating)


def test_the_optimum_declines_a_large_graph():
    path = [(v, v + 1) for v in range(MOST_LINKED_VERTICES)]
    assert optimum(dict.fromkeys(range(len(path) + 1), Fraction(1)), path) is None
