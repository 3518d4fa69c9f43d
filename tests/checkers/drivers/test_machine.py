"""The Hypothesis machine over the engines."""

import importlib
from itertools import combinations

import pytest
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule

from arbordom_checkers.drivers import _solved, machine
from arbordom_checkers.drivers._solved import solved_start
from arbordom_checkers.drivers.machine import EngineMachine, run_engine_machine
from arbordom_checkers.failures.replay import first_finding, replay
from arbordom_checkers.inputs.arboricity import arboricity_at_most
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects.rare_cases import Rare
from arbordom_checkers.subjects.subject import Engines, Subject
from arbordom_spec.invariants import INVARIANTS

SEED, RUNS = 1, 100


@pytest.fixture
def traces(monkeypatch):
    """The trace of each run that the machine makes."""
    made = []

    class Recorded(EngineMachine):
        def teardown(self):
            if hasattr(self, "run"):
                made.append(self.run.trace)

    monkeypatch.setattr(machine, "EngineMachine", Recorded)
    return made


def test_the_machine_finds_no_violation_in_either_engine(traces):
    tally = Tally()
    assert run_engine_machine(Subject(), tally, SEED, RUNS) is None
    assert tally.audits == tally.updates > 2_500
    assert tally.rebuilds > 1_000
    assert tally.starts >= 3 * RUNS
    assert tally.optima > 2_000
    assert all(trace.keeps_arboricity() for trace in traces)
    assert max(len(trace.updates) for trace in traces) > 100


@pytest.mark.parametrize(
    ("fault", "claims"),
    [
        ("erratum-1", {"Level Range"}),
        ("erratum-2", {"Lazy Level"}),
        ("erratum-3", {*INVARIANTS, "Rebuild Property 1"}),
    ],
)
def test_the_machine_finds_each_erratum_unaided(fault, claims):
    failure = run_engine_machine(Subject(fault=fault), Tally(), SEED, RUNS)
    assert failure.finding.claim in claims
    assert first_finding(failure.trace, failure.subject) == failure.finding
    assert first_finding(failure.trace, Subject()) is None


def test_every_rare_case_is_met_from_a_start_that_z3_finds():
    for case in Rare:
        trace, tally = solved_start(case), Tally()
        replay(trace, Subject(), tally)
        assert (tally.starts, tally.updates, case in tally.rare_cases) == (1, 1, True), case


@pytest.mark.parametrize(
    ("condition", "cause"),
    [(lambda s: [s.room[0] < 0], "found no start"), (lambda s: [], "does not lead to")],
)
def test_a_goal_that_misses_its_case_is_an_error(monkeypatch, condition, cause):
    monkeypatch.setitem(_solved._GOALS, Rare.FILLS, _solved._Goal(condition))
    with pytest.raises(_solved.UnsolvedError, match=cause):
        solved_start.__wrapped__(Rare.FILLS)


def test_the_seed_alone_decides_the_runs(tmp_path, monkeypatch):
    def choices(seed):
        made = []

        class Chooser(RuleBasedStateMachine):
            @rule(number=st.integers(0, 10**6))
            def choose(self, number):
                made.append(number)

        machine.drive(Chooser, seed, examples=20, steps=30)
        return made

    first = choices(5)
    # Left to itself, Hypothesis would now draw these too.
    (tmp_path / "literals.py").write_text(f"NUMBERS = {list(range(1000, 1500))}")
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("literals")
    assert first == choices(5) != choices(6)


@pytest.mark.parametrize(("vertices", "alpha"), [(4, 1), (5, 2)])
def test_the_insert_rule_builds_every_sparse_graph_and_no_other(vertices, alpha):
    class Unchecked(EngineMachine):
        def _play(self, updates):
            list(updates)

    player, pairs = Unchecked(Subject(Engines.NATIVE), Tally(), []), list(combinations(range(vertices), 2))
    for size in range(len(pairs) + 1):
        for edges in combinations(pairs, size):
            player.board = machine.Board(vertices, alpha)
            for u, v in edges:
                player.insert(u, v)
            assert (sorted(player.board.edges()) == list(edges)) == arboricity_at_most(alpha, edges)
