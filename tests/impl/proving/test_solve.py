"""`solve` and its solvers against brute force, and with solvers that hang, fail or lie."""

import _thread
import pickle
import subprocess
import sys
import threading
import warnings
from fractions import Fraction

import networkx as nx
import pytest

from arbordom import DominatingSet, InputError, Solution
from arbordom._proving import methods, prover, rounds, solver_process, worker
from tests.impl.proving.small_graphs import COSTS, brute_force, false_claims, instance
from tests.impl.refine.support import built

AMPLE = 600  # seconds; each of these graphs is proved long before
GRID, GRID_OPTIMUM = nx.grid_2d_graph(6, 6), 10
HARD = nx.random_regular_graph(6, 400, seed=0)


@pytest.fixture
def without_cuts(monkeypatch):
    """Leaves the gap to the solvers."""
    monkeypatch.setattr(prover.Prover, "take_round", lambda self, *_: setattr(self, "finished", True))


@pytest.fixture
def processes(monkeypatch):
    """The solvers' processes, each of which must have been ended and reaped by the end of the test."""
    started, popen = [], subprocess.Popen

    def noted(*arguments, **options):
        started.append(popen(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", noted)
    yield started
    assert all(process.returncode is not None for process in started)


def run_instead(monkeypatch, tmp_path, code):
    (tmp_path / "worker.py").write_text(f"import pickle, sys, time\n{code}")
    monkeypatch.setattr(solver_process, "__file__", str(tmp_path / "solver_process.py"))


@pytest.mark.parametrize("seed", range(len(COSTS)))
def test_each_kind_of_cost_is_solved_exactly(seed):
    assert false_claims(seed, AMPLE) == ([], True)


@pytest.mark.parametrize("name", worker.SOLVERS)
@pytest.mark.parametrize("kind", ["whole", "wide integers", "two scales", "tied beyond doubles"])
def test_a_solver_alone_reports_no_bound_above_the_optimum_and_ends_on_it(name, kind):
    for seed in range(list(COSTS).index(kind), 4 * len(COSTS), len(COSTS)):
        weights, edges = instance(seed)
        weights, edges = weights[:12], [edge for edge in edges if max(edge) < 12]
        graph = nx.empty_graph(len(weights))
        graph.add_edges_from(edges)
        reports = []
        rows = [[v, *graph[v]] for v in graph]
        worker.SOLVERS[name](
            rows, weights, list(graph), lambda *report, reports=reports: reports.append(report)
        )
        cover = [list(graph), *(cover for _, cover in reports if cover)][-1]
        assert nx.is_dominating_set(graph, cover)
        assert (
            max(bound for bound, _ in reports)
            == sum(weights[v] for v in cover)
            == brute_force(weights, edges)
        )


@pytest.mark.usefixtures("without_cuts")
def test_a_solvers_bound_is_told_from_a_certified_one_and_updates_go_on(processes):
    ds = DominatingSet(GRID)
    result = ds.solve(AMPLE)
    assert result.certified_bound < result.lower_bound == result.cost == len(ds) == GRID_OPTIMUM
    assert result.optimal
    assert processes
    assert pickle.loads(pickle.dumps(result)) == result
    graph = GRID.copy()
    for u, v in list(GRID.edges)[::3]:
        graph.remove_edge(u, v)
        ds.remove_edge(u, v)
        assert nx.is_dominating_set(graph, set(ds))


@pytest.mark.usefixtures("without_cuts")
def test_a_solvers_set_is_served_although_ids_have_gaps(monkeypatch):
    monkeypatch.setattr(methods.Search, "take_turn", lambda self, *_: setattr(self, "finished", True))
    ds = DominatingSet([("gone", "too")], effort=0)
    ds.apply((1, u, v) for u, v in GRID.edges)
    ds.remove_node("gone")
    ds.remove_node("too")
    before = set(ds)
    result = ds.solve(AMPLE)
    assert len(before) > result.cost == GRID_OPTIMUM
    assert result.change == (set(ds) - before, before - set(ds))
    assert nx.is_dominating_set(GRID, set(ds))


@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(2), nx.balanced_tree(2, 4)])
def test_what_the_reductions_settle_needs_no_solver(processes, graph):
    result = DominatingSet(graph).solve(AMPLE)
    assert isinstance(result, Solution)
    assert result.optimal
    assert result.certified_bound == result.cost
    assert not processes


def test_the_bounds_are_numbers_of_the_costs_kind():
    assert built([Fraction(1, 3)] * 2, []).solve(AMPLE).lower_bound == Fraction(2, 3)
    result = built([0.1, 0.2], []).solve(AMPLE)
    assert (result.cost, result.lower_bound, result.optimal) == (0.1 + 0.2, 0.3, True)


def test_the_papers_own_set_is_not_solved():
    with pytest.raises(InputError, match="solve needs refine=True"):
        DominatingSet(refine=False).solve(1)


def test_without_the_extra_the_cuts_prove_what_they_can_and_a_gap_brings_advice(monkeypatch, processes):
    monkeypatch.setitem(sys.modules, "pysat", None)
    with warnings.catch_warnings(action="error"):
        assert DominatingSet(GRID).solve(AMPLE).optimal
    with pytest.warns(UserWarning, match=r"a gap remains.*pip install python-sat.*\[exact\]") as caught:
        assert not DominatingSet(HARD).solve(0.1).optimal
    assert caught[0].filename == __file__
    assert not processes


def test_a_round_that_hangs_does_not_hold_up_the_deadline(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(rounds.Round, "next", lambda *_: released.wait())
    try:
        ds = DominatingSet(HARD)
        assert ds.certify(0.1)["cuts"] == []
        assert not ds.solve(0.1).optimal
    finally:
        released.set()


@pytest.mark.usefixtures("without_cuts")
def test_ctrl_c_during_a_solver_that_hangs_returns_the_best_so_far(monkeypatch, tmp_path, processes):
    run_instead(monkeypatch, tmp_path, "time.sleep(3600)")
    monkeypatch.setattr(solver_process.SolverProcess, "_converse", lambda *_: _thread.interrupt_main())
    ds = DominatingSet(HARD)
    before = set(ds)
    result = ds.solve(3600)
    assert processes
    assert ds.certify()["lower_bound"] <= result.lower_bound < result.cost == ds.cost
    assert result.change == (set(ds) - before, before - set(ds))
    assert nx.is_dominating_set(HARD, set(ds))


@pytest.mark.usefixtures("without_cuts", "processes")
@pytest.mark.parametrize(
    ("report", "cause"),
    [
        ((0, [0]), "its set does not dominate"),
        ((99, None), "its bound exceeds the cost of a set"),
        ("MemoryError: ", "MemoryError"),
        (None, "its process ended"),
    ],
)
def test_a_solver_that_fails_or_is_refuted_is_dropped_with_a_warning(monkeypatch, tmp_path, report, cause):
    monkeypatch.setattr(methods.Search, "take_turn", lambda self, *_: setattr(self, "finished", True))
    answer = f"sys.stdout.buffer.write(pickle.dumps({report!r})); sys.stdout.flush(); time.sleep(3600)"
    run_instead(monkeypatch, tmp_path, answer if report else "")
    with pytest.warns(UserWarning, match=f"solve goes on without .*, which failed: {cause}"):
        result = DominatingSet(GRID).solve(AMPLE)
    assert result.lower_bound == result.certified_bound < GRID_OPTIMUM


def test_a_worker_ends_itself_once_its_time_is_up():
    with subprocess.Popen([sys.executable, "-P", worker.__file__], stdin=subprocess.PIPE) as orphan:
        orphan.stdin.write(pickle.dumps(("RC2", 0.01, sys.path)))
        orphan.stdin.flush()
        assert orphan.wait(timeout=60) == 1
