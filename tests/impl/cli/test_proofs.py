"""--certify, --solve and --certificate."""

import json

import networkx as nx
import pytest
from typer.testing import CliRunner

from arbordom import DominatingSet
from arbordom._cli.search import Finish
from arbordom._proving.prover import Prover
from arbordom_checkers.commands import app as check_app

GRID = nx.grid_2d_graph(6, 6)


@pytest.fixture
def grid(write):
    return write("".join(f"v{a}{b} v{c}{d}\n" for (a, b), (c, d) in GRID.edges))


def checked(path):
    outcome = CliRunner().invoke(check_app, ["state", str(path)])
    assert outcome.exit_code == 0, outcome.output
    return json.loads(path.read_text("utf-8"))


@pytest.mark.parametrize(
    ("flags", "version", "bound"),
    [
        ([], 1, 9),
        (["--certify", 600], 2, 10),
        (["--raw", "--certify", 600], 2, 10),
        (["--solve", 600, "--certify", 600], 2, 10),
    ],
)
def test_the_certificate_proves_the_runs_bound_in_the_files_labels(
    solve, arbordom, grid, tmp_path, flags, version, bound
):
    path = tmp_path / "certificate.json"
    result = solve(grid, *flags, "--certificate", path)
    certificate = checked(path)
    assert (result["bound_rests_on"], result["optimal"]) == ("certificate", result["cost"] == bound)
    assert certificate["lower_bound"] == result["certified_bound"] == result["lower_bound"] == bound
    assert (certificate["format"], certificate["set"]) == (version, result["dominating_set"])
    assert arbordom("verify", grid, path).code == 0


def test_a_solvers_word_is_named_as_such(solve, arbordom, grid, tmp_path, monkeypatch):
    monkeypatch.setattr(Prover, "take_round", lambda self, *_: setattr(self, "finished", True))
    result = solve(grid, "--solve", 600, "--certificate", tmp_path / "c.json")
    assert (result["lower_bound"], result["optimal"], result["bound_rests_on"]) == (10, True, "solver")
    assert result["certified_bound"] == checked(tmp_path / "c.json")["lower_bound"] == 9
    assert arbordom("run", grid, "--solve", 600).out.splitlines()[-2:] == [
        "Bound   no dominating set costs less than 10 on a solver's word; a certificate proves 9",
        "Result  cost 10, optimal on a solver's word",
    ]


@pytest.mark.parametrize("flag", ["--solve", "--certify"])
def test_ctrl_c_still_gives_the_result_and_its_certificate(arbordom, grid, tmp_path, monkeypatch, flag):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Prover, "take_round", interrupted)
    outcome = arbordom("run", grid, flag, 600, "--certificate", tmp_path / "c.json")
    assert (outcome.code, outcome.err) == (130, "warning: interrupted; this is the best set so far\n")
    assert "no dominating set costs less than 9\n" in outcome.out
    assert checked(tmp_path / "c.json")["lower_bound"] == 9


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--solve", -1], "seconds must be"),
        (["--certify", "nan"], "seconds must be"),
        (["--solve", 1, "--raw"], "--solve cannot go with --raw"),
        (["--certificate", "-", "--json"], "--certificate - cannot share standard output"),
        (["--certificate", "no/such/folder.json"], "there is no folder"),
    ],
)
def test_a_bad_flag_is_refused_before_the_file_is_read(arbordom, flags, message):
    outcome = arbordom("run", "absent.txt", *flags)
    assert outcome.code == 2
    assert message in outcome.err


@pytest.mark.parametrize(
    ("stage", "seconds"), [("Solving", (None, 600, None)), ("Certifying", (None, None, 600))]
)
def test_progress_shows_the_cost_and_the_bound(stage, seconds):
    stages = []
    Finish(*seconds).run(DominatingSet(GRID), lambda text, *_: stages.append(text), searches=False)
    assert f"{stage}: cost 10, bound 9" in stages
