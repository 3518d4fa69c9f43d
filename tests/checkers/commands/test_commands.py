"""`arbordom-check`, as a user meets it."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from arbordom import DominatingSet
from arbordom_checkers import launch, proofs
from arbordom_checkers.drivers.simulate import plan
from tests.paths import REGRESSIONS

FAULTY = REGRESSIONS / "erratum-2-forgets-itself.json"


def saved(name, document):
    Path(name).write_text(json.dumps(document))
    return name


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("level-overflow", "Level Range"),
        ("forgot-itself", "Lazy Level"),
        ("tight-vertex-forgets", "Tightness"),
    ],
)
def test_a_shared_trace_fails_as_printed_and_passes_repaired(check, data_dir, name, claim):
    path = data_dir.parent / "traces" / f"{name}.json"
    printed, repaired = check("replay", path, "--as-printed"), check("replay", path)
    assert (printed.code, repaired.code) == (1, 0)
    assert f"{claim} fails" in printed.out


@pytest.mark.parametrize(
    "arguments",
    [
        ("replay", FAULTY, "--as-printed"),
        ("simulate", "--seed", 1, "--fault", "never-rebuilds"),
        ("machine", "--seed", 1, "--fault", "insert-keeps-old-pick"),
        ("explore", "--fault", "skips-water-filling"),
    ],
    ids=lambda arguments: arguments[0],
)
def test_a_violation_leaves_a_small_trace_and_the_command_that_replays_it(check, arguments):
    result = check(*arguments)
    assert result.code == 1
    (path,) = Path("failures").iterdir()
    document = json.loads(path.read_text(encoding="utf-8"))
    assert len(document["updates"]) <= 4
    program, *replay = shlex.split(result.out.splitlines()[-1])
    again = check(*replay)
    assert (program, again.code) == ("arbordom-check", 1)
    assert document["about"].partition(": ")[2] in again.out
    assert check("replay", path).code == 0


def test_a_trace_that_cannot_be_written_is_printed(check):
    Path("taken").touch()
    result = check("replay", FAULTY, "--as-printed", "--failures", "taken")
    assert (result.code, '"updates"' in result.out, "warning" in result.err) == (1, True, True)


def test_replay_reads_a_labelled_file_with_costs_and_finds_its_alpha(check):
    Path("graph.txt").write_text("+ a b\n+ b c\n+ c a\n+ b a\n+ c c\n- a b\n- a b\n")
    Path("costs.csv").write_text("a,8\nb,6\nc,8\n")
    result = check("replay", "graph.txt", "--costs", "costs.csv", "--every", 3, "--ledger")
    assert result.code == 0
    assert "3 vertices, 4 updates, α = 2" in result.out
    assert "2  updates checked" in result.out
    assert "4  updates entered in the amortised ledger" in result.out
    assert "skipped 1 repeated edge, 1 self-loop, 1 deletion of an absent edge" in result.err
    assert "isolated vertices are kept" in check("replay", "graph.txt", "--drop-isolated").err
    blamed = check("replay", "graph.txt", "--fault", "insert-keeps-old-pick")
    assert "vertex 1 is the file's 'b'" in blamed.out


def test_replay_reads_a_script_of_calls(check):
    result = check("replay", REGRESSIONS / "calls-vertices-come-and-go.json")
    assert (result.code, "calls on DominatingSet" in result.out) == (0, True)


TRIANGLE = {"format": 1, "alpha": 1, "epsilon": "1/4", "vertices": 3} | {
    "updates": [["+", 0, 1], ["+", 1, 2], ["+", 0, 2]]
}


@pytest.mark.parametrize(
    ("change", "arguments", "cause"),
    [
        ({}, ["--ledger"], "--ledger needs arboricity at most α = 1"),
        ({}, ["--epsilon", "1/2"], "epsilon must lie strictly between"),
        ({}, ["--fault", "none"], "unknown fault 'none'; choose from as-printed, erratum-1"),
        ({}, ["--as-printed", "--engine", "native"], "--engine native cannot go with a fault"),
        ({}, ["--as-printed", "--fault", "erratum-1"], "--as-printed cannot go with --fault"),
        ({"epsilon": "1/100000"}, [], "trace.json: epsilon must be at least 1/1000"),
        ({"costs": ["1", "1", "1e-20"]}, [], "give --engine reference"),
        ({"updates": [["-", 0, 1]]}, [], "trace.json: updates[0]: cannot delete"),
        ({"kind": "calls"}, [], "trace.json: 'updates': unknown field"),
    ],
)
def test_replay_refuses_what_it_cannot_check(check, change, arguments, cause):
    result = check("replay", saved("trace.json", TRIANGLE | change), *arguments)
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["replay", "absent.json"], "absent.json"),
        (["state", "absent.json"], "absent.json"),
        (["simulate", "--shard", "0/4"], "--shard must be I/N"),
        (["simulate", "--shard", "9/9", "--updates", 5], "has no run"),
        (["simulate", "--family", "cube"], "unknown family 'cube'"),
        (["explore", "--shard", "two"], "--shard must be I/N"),
        (["simulate", "--large", "--family", "tides"], "unknown family 'tides' for --large"),
        (["simulate", "--large", "--ledger"], "cannot go with --large"),
        (["simulate", "--family", "anywhere", "--ledger"], "begin with the empty graph"),
        (["machine", "--case", "none"], "unknown case 'none'; choose from top-level"),
        (["machine", "--case", "fills", "--start", "built"], "--case cannot go with --start built"),
        (["machine", "--library", "--start", "built"], "begin with the empty graph"),
        (["machine", "--timeout", 1], "--timeout goes only with --command"),
        (["machine", "--command", "true", "--engine", "native"], "--command cannot go with --engine"),
        (["machine", "--command", "true", "--timeout", 0], "--timeout must be a positive number"),
        (["machine", "--command", " "], "--command needs a program"),
        (["machine", "--command", "'open"], "--command: no closing quotation"),
        (["machine", "--command", "./absent"], "cannot start './absent': No such file"),
        (["machine", "--library", "--as-printed"], "--library runs both true engines"),
    ],
)
def test_bad_usage_exits_2_with_its_cause(check, arguments, cause):
    result = check(*arguments)
    assert result.code == 2
    assert cause in result.err


def test_a_campaign_that_misses_a_rare_case_fails(check):
    short = ("simulate", "--seed", 1, "--updates", 20)
    result = check(*short)
    assert (result.code, "MISSED" in result.out, "the campaign missed" in result.out) == (1, True, True)
    assert check(*short, "--allow-missed").code == 0


def test_shards_share_a_campaign_out(check):
    lengths = [run.length for run in plan(2, 200)]
    for shard in 1, 2:
        result = check(
            "simulate", "--seed", 2, "--updates", 200, "--shard", f"{shard}/2", "--engine", "native"
        )
        assert result.code == 0
        assert f" {sum(lengths[shard - 1 :: 2])}  updates checked" in result.out


def test_simulate_says_how_its_updates_were_spread(check):
    result = check("simulate", "--large", "--seed", 1, "--updates", 500)
    assert result.code == 0
    assert "500 updates in lockstep, by the number of vertices:\n        500  100.0%  on 100\n" in result.out


@pytest.mark.parametrize("line", ["explore --states 5 --shard 1/4", "machine --runs 2 --seed 1"])
def test_the_number_of_processes_changes_no_outcome(check, line):
    alone = check(*line.split())
    assert (alone.code, alone) == (0, check(*line.split(), "--jobs", 2))


def test_a_failure_from_a_start_is_shrunk_written_replayed_and_explained(check):
    fault = ("--fault", "top-level-has-a-value")
    found = check("machine", "--case", "last-level", "--seed", 1, *fault)
    (path,) = Path("failures").iterdir()
    document = json.loads(path.read_text(encoding="utf-8"))
    assert (found.code, document["format"], document["vertices"], len(document["updates"])) == (1, 2, 4, 1)
    again, page = check(*shlex.split(found.out.splitlines()[-1])[1:]), check("explain", path, *fault)
    for text in (
        found.out,
        document["about"],
        again.out,
        page.out,
        Path(f"{path.stem}.html").read_text("utf-8"),
    ):
        assert "Cached Totals fails" in text
        assert "may not be reachable" in text
    assert (again.code, check("replay", path).code) == (1, 0)


def test_a_start_that_the_failure_does_not_need_is_shrunk_away(check):
    result = check("machine", "--case", "self-recalled", "--fault", "never-rebuilds")
    (path,) = Path("failures").iterdir()
    assert (json.loads(path.read_text("utf-8"))["format"], "reachable" in result.out) == (1, False)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("replay sound.json --ledger", "this trace has a start, and --ledger begins with the empty graph"),
        ("replay sound.json --epsilon 1/4", "sound.json: start: "),
        ("replay unsound.json", "unsound.json: start: Tightness fails at vertex 3"),
        ("explain unsound.json", "unsound.json: start: Tightness fails at vertex 3"),
    ],
)
def test_a_start_that_cannot_be_used_is_bad_input(check, line, cause):
    document = json.loads((REGRESSIONS / "starts" / "rare-last-level.json").read_text("utf-8"))
    saved("sound.json", document)
    del document["start"][3]["lost"]
    saved("unsound.json", document)
    result = check(*line.split())
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


def test_explore_says_whether_each_search_closed(check):
    result = check("explore", "--states", 20, "--shard", "1/6")
    assert (result.code, "states  closed" in result.out, "open, complete to depth 1" in result.out) == (
        0,
        True,
        True,
    )


@pytest.mark.parametrize(("verdicts", "code"), [(["proved"], 0), (["proved", "unknown"], 1), ([], 1)])
def test_prove_passes_only_if_every_lemma_is_proved(check, monkeypatch, verdicts, code):
    outcomes = [proofs.Outcome("name", "group", "A statement.", each == "proved", each) for each in verdicts]
    monkeypatch.setattr(proofs, "prove_all", lambda *_, **__: iter(outcomes))
    monkeypatch.setattr(proofs, "prove_algorithm", lambda *_, **__: iter(outcomes))
    result = check("prove")
    assert result.code == code
    assert all(verdict in result.out for verdict in verdicts)


def test_state_judges_a_snapshot(check):
    snapshot = DominatingSet([("a", "b"), ("b", "c")], weight={"b": 3}).snapshot()
    assert check("state", saved("sound.json", snapshot)).code == 0
    snapshot["vertices"][0]["dead_weight"] = "3/4"
    snapshot["set"] = sorted({0, *snapshot["set"]})
    unbounded = check("state", saved("unbounded.json", snapshot))
    assert (unbounded.code, "Bounded δ,φ fails" in unbounded.out) == (1, True)
    assert check("state", "unbounded.json", "--mid-update").code == 0
    snapshot["vertices"][0]["dom"] = 1
    assert "(its label is 'b')" in check("state", saved("unsound.json", snapshot)).out
    snapshot["vertices"][0]["dom"] = "high"
    malformed = check("state", saved("malformed.json", snapshot))
    assert (malformed.code, "malformed.json: vertices[0].dom: expected" in malformed.err) == (2, True)


def test_state_judges_a_certificate(check):
    certificate = DominatingSet([("a", "b"), ("b", "c")]).certify()
    valid = check("state", saved("valid.json", certificate))
    assert (valid.code, valid.out) == (
        0,
        "Valid certificate: the set costs 1, and the optimum is at least 1.\n",
    )
    tampered = check("state", saved("tampered.json", certificate | {"set": ["a"]}))
    assert (tampered.code, "'c' is not dominated" in tampered.out) == (1, True)
    assert check("state", saved("malformed.json", certificate | {"packing": 3})).code == 2


def test_without_the_check_extra_it_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "z3", None)
    with pytest.raises(SystemExit) as exit:
        launch.main()
    assert exit.value.code == 2
    assert "needs z3-solver: pip install z3-solver" in capsys.readouterr().err


def test_it_runs_as_a_module_and_reads_standard_input(tmp_path):
    command = [sys.executable, "-m", "arbordom_checkers", "replay", "-"]
    result = subprocess.run(command, input=b"0 1\n1 2\n", cwd=tmp_path, capture_output=True, check=False)
    assert (result.returncode, result.stdout.splitlines()[-1]) == (0, b"No violation.")
