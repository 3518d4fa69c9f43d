"""--output and --plot."""

import csv
import errno
import os
from xml.etree import ElementTree

import pytest

STARS = "1 2\n1 3\n7 8\n7 9\n"
HUBS = [
    "=1+1",
    "@x",
    "'=x",
    "-5",
    "Lee, Ann",
    'say "hi"',
    "two\nlines",
    " padded ",
    "#tag",
    "c d",
    "vertex",
    "[red]\x1b[2J",
    "日本",
]


def stars(write, hubs):
    quoted = (hub.replace('"', '""') for hub in hubs)
    rows = (f'"{hub}",{side}{number}\n' for number, hub in enumerate(quoted) for side in "lr")
    return write("source,target\n" + "".join(rows), "stars.csv")


@pytest.mark.parametrize(
    ("name", "text"), [("set.sol", "2\n1\n7\n"), ("set.csv", "vertex\n1\n7\n"), ("set.txt", "7\n1\n")]
)
def test_the_suffix_chooses_the_form(arbordom, write, tmp_path, name, text):
    assert arbordom("run", write(STARS), "-o", tmp_path / name).code == 0
    assert (tmp_path / name).read_text() == text


def test_a_set_on_standard_output_stands_alone(arbordom, write):
    outcome = arbordom("run", write("0 5\n5 9\n"), "-o", "-")
    assert outcome.out == "5\n"
    assert "optimal" in outcome.err


@pytest.mark.parametrize("name", ["set.txt", "set.csv", "set.json"])
def test_verify_reads_back_any_labels_that_run_writes(arbordom, write, tmp_path, name):
    for hubs in (HUBS, HUBS[::-1], *([hub] for hub in HUBS)):
        graph = stars(write, hubs)
        arbordom("run", graph, "-o", tmp_path / name)
        assert (
            f"Valid   a dominating set of {len(hubs)} " in arbordom("verify", graph, tmp_path / name).out
        ), hubs


def test_no_label_becomes_a_formula(arbordom, write, tmp_path):
    arbordom("run", stars(write, ["=1+1", "@x", "+A1", "-A1", "-5"]), "-o", tmp_path / "set.csv")
    cells = [cell for (cell,) in csv.reader((tmp_path / "set.csv").read_text().splitlines())]
    assert cells == ["vertex", "'=1+1", "'@x", "'+A1", "'-A1", "-5"]


def test_no_label_reaches_the_terminal_as_markup_or_an_escape(arbordom, write):
    assert r"1 vertex: [red]\x1b[2J" in arbordom("run", stars(write, ["[red]\x1b[2J"])).out


def test_a_failed_write_keeps_the_old_file_and_still_prints_the_result(
    arbordom, write, tmp_path, monkeypatch
):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    graph, old = write(STARS), write("old", "set.sol")
    monkeypatch.setattr(os, "fsync", full)
    outcome = arbordom("run", graph, "-o", old)
    assert (outcome.code, old.read_text()) == (2, "old")
    assert "No space left" in outcome.err
    assert "cost 2" in outcome.out
    assert set(tmp_path.iterdir()) == {graph, old}


def test_a_replaced_file_keeps_its_mode_and_its_links(arbordom, write, tmp_path):
    old, link = write("old", "set.sol"), tmp_path / "link.sol"
    old.chmod(0o600)
    link.symlink_to(old)
    arbordom("run", write(STARS), "-o", link)
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "2\n1\n7\n", 0o600)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("graph.txt", "will not overwrite"),
        ("no/set.txt", "no folder"),
        (".", "is a folder"),
        ("set.sol", "vertex numbers"),
    ],
)
def test_an_unfit_target_is_refused_and_nothing_is_written(arbordom, write, tmp_path, name, cause):
    graph = write("a b\n")
    outcome = arbordom("run", graph, "-o", tmp_path / name)
    assert (outcome.code, list(tmp_path.iterdir()), graph.read_text()) == (2, [graph], "a b\n")
    assert cause in outcome.err


def test_the_plot_names_its_curves_and_shows_the_file_name_as_text(arbordom, write, tmp_path):
    matplotlib = pytest.importorskip("matplotlib")
    graph = write(arbordom("generate", "grid", "--vertices", 100, "--updates", 3000).out, "$x^2$ & <b>.seq")
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        outcome = arbordom("run", graph, "--plot", tmp_path / "run.svg", "--improve", 0)
    texts = set(ElementTree.parse(tmp_path / "run.svg").getroot().itertext())
    verdict = outcome.out.splitlines()[-1].removeprefix("Result  ")
    assert {f"{graph.name}: {verdict}", "cost of the set", "certified lower bound", "3,000"} <= texts
