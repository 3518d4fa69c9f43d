"""`arbordom run`."""

import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from arbordom._arguments import checked_alpha, checked_effort, checked_epsilon
from arbordom._cli.changes import ChangeLog
from arbordom._cli.console import progress, say, warn
from arbordom._cli.options import GraphFile, with_reading_options
from arbordom._cli.output import STANDARD_OUTPUT, check_numbered, check_target, write_dominators, write_set
from arbordom._cli.pictures.drawing import Drawing
from arbordom._cli.pictures.plot import Plot
from arbordom._cli.result import Result
from arbordom._cli.search import CertificateFlag, CertifyFlag, Finish, SolveFlag, write_certificate
from arbordom._cli.starting import INTERRUPTED
from arbordom._errors import InputError
from arbordom._readers import ReadOptions, open_stream
from arbordom._solving.solve import Watcher, solve

_SOLVING, _OUTPUT = "Solving", "Output"


class Engine(StrEnum):
    """The C++ engine or the Python one."""

    NATIVE = "native"
    REFERENCE = "reference"


@with_reading_options
def run(
    file: GraphFile,
    *,
    improve: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Search this long for a cheaper set.", rich_help_panel=_SOLVING),
    ] = None,
    solve_seconds: SolveFlag = None,
    certify: CertifyFlag = None,
    effort: Annotated[
        float | None,
        typer.Option(
            metavar="X", help="Refine each update with X times the usual work.", rich_help_panel=_SOLVING
        ),
    ] = None,
    raw: Annotated[
        bool, typer.Option("--raw", help="Report the paper's set, unrefined.", rich_help_panel=_SOLVING)
    ] = False,
    engine: Annotated[
        Engine, typer.Option(metavar="NAME", help="native or reference.", rich_help_panel=_SOLVING)
    ] = Engine.NATIVE,
    alpha: Annotated[
        int | None,
        typer.Option(
            metavar="A", help="A bound on the arboricity. Else one is found.", rich_help_panel=_SOLVING
        ),
    ] = None,
    epsilon: Annotated[
        str | None,
        typer.Option(metavar="E", help="The paper's epsilon, below 1/3. Else 1/4.", rich_help_panel=_SOLVING),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the result as one JSON object.", rich_help_panel=_OUTPUT)
    ] = False,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the set: .sol (PACE), .csv, .json, or else one label a line.",
            rich_help_panel=_OUTPUT,
        ),
    ] = None,
    changes: Annotated[
        bool,
        typer.Option(
            "--changes", help="Print each change of member as a JSON line.", rich_help_panel=_OUTPUT
        ),
    ] = False,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Draw cost and lower bound: .png, .svg, .pdf.", rich_help_panel=_OUTPUT
        ),
    ] = None,
    dominators: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Write who serves whom: .json, .tsv, or else CSV.", rich_help_panel=_OUTPUT
        ),
    ] = None,
    certificate: CertificateFlag = None,
    draw: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Draw the graph and the set: .png, .svg, .pdf.", rich_help_panel=_OUTPUT
        ),
    ] = None,
    reading: ReadOptions,
) -> None:
    """Find a small dominating set of a graph or a stream of updates, and bound its distance from optimal."""
    # Everything that can be refused is refused before the file is read.
    for value, check in (
        (alpha, checked_alpha),
        (epsilon, checked_epsilon),
        (effort, checked_effort),
    ):
        if value is not None:
            check(value)
    finish = Finish.checked(improve, solve_seconds, certify, raw=raw)
    if raw and (improve is not None or effort is not None):
        flag = "--effort" if improve is None else "--improve"
        raise InputError(f"{flag} cannot go with --raw, which reports the paper's set untouched")
    files = {"--output": output, "--dominators": dominators, "--certificate": certificate}
    printed = [flag for flag, target in files.items() if target == STANDARD_OUTPUT]
    if printed and (as_json or changes or len(printed) > 1):
        raise InputError(
            f"{printed[0]} - cannot share standard output with --json, --changes or another file"
        )
    targets = [target for target in (*files.values(), plot, draw) if target]
    for index, target in enumerate(targets):
        check_target(target, file, reading.get("costs"), *targets[index + 1 :])
    picture, drawing = Plot(plot) if plot else None, Drawing(draw) if draw else None

    with (
        progress(wanted=not changes) as report,
        open_stream(file, live=changes, on_warning=warn, **reading) as stream,
    ):
        if output:
            check_numbered(output, stream)
        if drawing:
            drawing.preview(stream)
        stated = stream.stated
        settings = {
            "alpha": alpha or (stated.alpha if stated else None),
            "epsilon": epsilon or (stated.epsilon if stated else "1/4"),
            "engine": engine.value,
            "refine": not raw,
            "effort": 1 if effort is None else effort,
        }
        watchers: list[Watcher] = [ChangeLog(stream)] if changes else []
        watchers += [picture] if picture else []
        solved = solve(stream, settings, watchers, report)
        stream.skip_warning(solved.repeats, solved.loops, solved.absent)
        outcome = finish.run(solved.ds, report)
        if not raw:
            change = solved.ds.improve(0)
            for watcher in watchers:
                watcher.see(solved, change)
        result = Result.of(stream, solved, outcome.bound, outcome.certified)

    try:
        if output:
            write_set(output, result)
        if dominators:
            write_dominators(dominators, result)
        if certificate:
            write_certificate(certificate, result, outcome)
        if picture:
            picture.draw(result)
        if drawing:
            drawing.draw(result)
    finally:
        # A file that cannot be written should not cost the user the answer.
        _print(result, as_json=as_json, aside=changes or STANDARD_OUTPUT in targets)
    if outcome.interrupted:
        raise typer.Exit(INTERRUPTED)


def _print(result: Result, *, as_json: bool, aside: bool) -> None:
    if as_json:
        print(json.dumps(result.to_json()))
        return
    sys.stdout.flush()
    for line in result.summary():
        say(line, sys.stderr if aside else sys.stdout)
