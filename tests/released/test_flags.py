"""Every flag of a release is still taken, by a command that then runs to its end."""

import json
import shlex
import shutil
import sys
from pathlib import Path

import openpyxl
import pytest
import typer
from typer.testing import CliRunner

from arbordom._cli.app import app as arbordom_app
from arbordom_checkers.commands import app as check_app
from tests.released.surface import RELEASES, flags_on_offer

FLAGS = {each.name: json.loads((each / "flags.json").read_text("utf-8")) for each in RELEASES}
EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "snapshots.py"
PROGRAM = f"--command {shlex.quote(shlex.join([sys.executable, str(EXAMPLE)]))} --timeout 60"
GML = """graph [
  node [ id 0 name "a" price 2 ]
  node [ id 1 name "b" ]
  edge [ source 0 target 1 ]
]
"""

READING = [
    "table.csv --format edges --columns u,v,time --window 7d --costs costs.csv --header --separator ';' "
    "--encoding utf-8 --decimal , --dates day-first",
    "edges.txt --no-header --drop-isolated",
    "book.xlsx --sheet links",
    "nodes.gml --label name --weight price --default-cost 3",
]
SUBJECTS = ["--engine native", "--fault erratum-8"]
FAILURES = "--failures out"
LINES = {
    "arbordom": ["--version"],
    "arbordom run": [
        *READING,
        "edges.txt --improve 0 --engine reference --alpha 2 --epsilon 1/5 --json --output out.txt",
        "stream.seq --raw --changes --plot plot.png -o out.txt",
        "edges.txt --bipartite --effort 2 --dominators out.csv --draw graph.png",
    ],
    "arbordom verify": [
        *(f"{line} set.txt --solution-format list" for line in READING),
        "edges.txt sides.txt --bipartite",
    ],
    "arbordom generate": [
        "grid --vertices 9 --updates 20 --seed 1 --output out.seq",
        "forests --alpha 2 --vertices 9 --updates 20 -o out.seq",
    ],
    "arbordom-check replay": [
        *READING,
        f"edges.txt --every 2 --alpha 2 --epsilon 1/5 --ledger {FAILURES} --as-printed",
        *(f"edges.txt {subject}" for subject in SUBJECTS),
        f"edges.txt --bipartite {PROGRAM}",
    ],
    "arbordom-check simulate": [
        *(
            f"--updates 4 --seed 1 --jobs 1 --shard 1/1 --family grid --vertices 4 --allow-missed {rest}"
            for rest in [*SUBJECTS, PROGRAM, f"--audit-every 2 --ledger {FAILURES} --as-printed"]
        ),
        "--large --updates 4 --vertices 100 --seed 1",
    ],
    "arbordom-check machine": [
        f"--runs 1 --seed 1 {rest}"
        for rest in [
            *SUBJECTS,
            f"{FAILURES} --as-printed",
            "--library",
            f"--start empty --jobs 1 {PROGRAM}",
            "--case last-level",
        ]
    ],
    "arbordom-check explore": [
        f"--states 2 --shard 1/9 {rest}" for rest in [*SUBJECTS, f"--jobs 1 {FAILURES} --as-printed"]
    ],
    "arbordom-check state": ["snapshot.json --mid-update"],
    "arbordom-check explain": [
        "trace.json --as-printed --output out.html",
        "trace.json --fault erratum-3 -o out.html",
    ],
}
# A proof takes seconds, and the tests of the proofs run one, so here the line is only parsed.
PROVE = f"--fault erratum-3 --seed 1 {FAILURES}"


@pytest.mark.parametrize(
    ("release", "command"), [(each, command) for each in FLAGS for command in FLAGS[each]]
)
def test_each_released_flag_is_on_offer_and_tried(release, command):
    lines = (LINES | {"arbordom-check prove": [PROVE]}).get(command, [])
    tried = {word for line in lines for word in shlex.split(line)}
    assert set(FLAGS[release][command]) <= tried & set(flags_on_offer()[command])


def test_the_released_line_of_prove_parses():
    context = typer.main.get_command(check_app).commands["prove"].make_context("prove", PROVE.split())
    assert {"erratum-3", "1", "out"} <= set(map(str, context.params.values()))


@pytest.mark.parametrize(
    "line",
    [f"{command} {line}" for command, lines in LINES.items() for line in lines],
    ids=lambda line: line.replace(PROGRAM, "--command"),
)
def test_a_released_command_line_runs(line, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASES[0], tmp_path / "files"))
    Path("edges.txt").write_text("a b\nb c\n")
    Path("table.csv").write_text("from;to;day\na;b;01/02/2024\nb;c;02/02/2024\n")
    Path("costs.csv").write_text("vertex;cost\na;1,5\nb;2\nc;1\n")
    Path("set.txt").write_text("b\n")
    Path("sides.txt").write_text("left:a\nleft:b\n")
    Path("nodes.gml").write_text(GML)
    if "book.xlsx" in line:
        book = openpyxl.Workbook()
        sheet = book.create_sheet("links")
        for row in ("from", "to"), ("a", "b"), ("b", "c"):
            sheet.append(row)
        book.save("book.xlsx")
    program, *arguments = shlex.split(line)
    result = CliRunner().invoke(arbordom_app if program == "arbordom" else check_app, arguments)
    assert isinstance(result.exception, SystemExit | None), result.exception
    # A faulty engine may well be caught.
    assert result.exit_code in ((0, 1) if {"--fault", "--as-printed"} & set(arguments) else (0,)), (
        result.output
    )
