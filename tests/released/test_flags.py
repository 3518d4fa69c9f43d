"""Every flag of a release is still taken, by a command that then runs to its end."""

import json
import shlex
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from arbordom._cli.app import app as arbordom_app
from arbordom_checkers.commands import app as check_app
from tests.released.surface import flags_on_offer

RELEASE = Path(__file__).with_name("f0c3efc")
FLAGS = json.loads((RELEASE / "flags.json").read_text("utf-8"))

READING = [
    "table.csv --format edges --columns u,v,time --window 7d --costs costs.csv --header --separator ';' "
    "--encoding utf-8 --decimal , --dates day-first",
    "edges.txt --no-header",
]
SUBJECTS = ["--engine native", "--fault erratum-8"]
FAILURES = "--failures out"
LINES = {
    "arbordom": ["--version"],
    "arbordom run": [
        *READING,
        "edges.txt --improve 0 --engine reference --alpha 2 --epsilon 1/5 --json --output out.txt",
        "stream.seq --raw --changes --plot plot.png -o out.txt",
    ],
    "arbordom verify": [f"{line} set.txt --solution-format list" for line in READING],
    "arbordom generate": [
        "grid --vertices 9 --updates 20 --seed 1 --output out.seq",
        "forests --alpha 2 --vertices 9 --updates 20 -o out.seq",
    ],
    "arbordom-check replay": [
        *READING,
        f"edges.txt --every 2 --alpha 2 --epsilon 1/5 --ledger {FAILURES} --as-printed",
        *(f"edges.txt {subject}" for subject in SUBJECTS),
    ],
    "arbordom-check simulate": [
        f"--updates 4 --seed 1 --jobs 1 --shard 1/1 --family grid --vertices 4 --allow-missed {rest}"
        for rest in [*SUBJECTS, f"--audit-every 2 --ledger {FAILURES} --as-printed"]
    ],
    "arbordom-check machine": [
        f"--runs 1 --seed 1 {rest}" for rest in [*SUBJECTS, f"{FAILURES} --as-printed", "--library"]
    ],
    "arbordom-check explore": [
        f"--states 2 --shard 1/9 {rest}" for rest in [*SUBJECTS, f"{FAILURES} --as-printed"]
    ],
    "arbordom-check state": ["snapshot.json --mid-update"],
    "arbordom-check explain": [
        "trace.json --as-printed --output out.html",
        "trace.json --fault erratum-3 -o out.html",
    ],
}


@pytest.mark.parametrize("command", FLAGS)
def test_each_released_flag_is_on_offer_and_tried(command):
    tried = {word for line in LINES.get(command, []) for word in shlex.split(line)}
    assert set(FLAGS[command]) <= tried & set(flags_on_offer()[command])


@pytest.mark.parametrize("line", [f"{command} {line}" for command, lines in LINES.items() for line in lines])
def test_a_released_command_line_runs(line, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASE, tmp_path / "files"))
    Path("edges.txt").write_text("a b\nb c\n")
    Path("table.csv").write_text("from;to;day\na;b;01/02/2024\nb;c;02/02/2024\n")
    Path("costs.csv").write_text("vertex;cost\na;1,5\nb;2\nc;1\n")
    Path("set.txt").write_text("b\n")
    program, *arguments = shlex.split(line)
    result = CliRunner().invoke(arbordom_app if program == "arbordom" else check_app, arguments)
    assert isinstance(result.exception, SystemExit | None), result.exception
    # A faulty engine may well be caught.
    assert result.exit_code in ((0, 1) if {"--fault", "--as-printed"} & set(arguments) else (0,)), (
        result.output
    )
