"""`arbordom-check machine`."""

from contextlib import closing
from enum import StrEnum
from functools import partial
from typing import Annotated, NamedTuple

import typer

from arbordom import InputError
from arbordom._for_checkers import counted, say
from arbordom_checkers.commands import options, report
from arbordom_checkers.drivers._parallel import in_order
from arbordom_checkers.failures.failure import Repeatable
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.library.run import Event
from arbordom_checkers.subjects.rare_cases import Rare
from arbordom_checkers.subjects.subject import Subject

CASES = {case.name.lower().replace("_", "-"): case for case in Rare}
_RUNS_PER_SEED = 100


class Start(StrEnum):
    """Where the runs begin."""

    EMPTY = "empty"
    BUILT = "built"
    SOLVED = "solved"


class _Batch(NamedTuple):
    start: Start | None  # None for the library's machine
    seed: int
    runs: int


def command(
    runs: Annotated[int, typer.Option(metavar="N", min=1, help="How many runs Hypothesis makes.")] = 100,
    start: Annotated[
        Start | None,
        typer.Option(
            metavar="FROM",
            help="empty: the empty graph. built: 3N sound states that Hypothesis builds. solved: a state "
            "that z3 finds for each rare case. Else empty, then built.",
        ),
    ] = None,
    case: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Begin where z3 finds this rare case, such as last-level."),
    ] = None,
    library: Annotated[
        bool, typer.Option("--library", help="Drive the public DominatingSet, with vertex and cost changes.")
    ] = False,
    seed: options.SeedOption = None,
    jobs: options.JobsOption = 1,
    engine: options.EngineOption = None,
    as_printed: options.AsPrintedOption = False,
    fault: options.FaultOption = None,
    program: options.CommandOption = None,
    timeout: options.TimeoutOption = None,
    failures: options.FailuresOption = options.FAILURES,
) -> None:
    """Run the Hypothesis state machine, from the empty graph and from any state that the invariants allow."""
    if case is not None and case not in CASES:
        raise InputError(f"unknown case {case!r}; choose from {', '.join(CASES)}")
    if case and start not in (None, Start.SOLVED):
        raise InputError(f"--case cannot go with --start {start}")
    start = Start.SOLVED if case else start
    if (library or program is not None) and start not in (None, Start.EMPTY):
        raise InputError("--library and --command begin with the empty graph, so they take no other start")
    subject = options.subject_from(engine, as_printed, fault, False, program, timeout)
    if library and subject != Subject():
        raise InputError(
            "--library runs both true engines, so it takes no --engine, --fault, --as-printed or --command"
        )
    seed, total, failure = options.seed_from(seed), Tally(), None
    say(f"Seed {seed}: {counted(runs, 'run')} of {'DominatingSet on ' * library}{subject}")

    starts = [None] if library else [start] if start else [Start.EMPTY] + [Start.BUILT] * (not program)
    # The batches are the same whatever the number of processes. A drawn seed has 32 bits.
    batches = [
        _Batch(each, seed + (done << 32), min(_RUNS_PER_SEED, runs - done))
        for each in starts
        for done in range(0, runs, _RUNS_PER_SEED)
    ]
    cases = [CASES[case]] if case else list(Rare)
    with closing(in_order(partial(_made, subject, cases), batches, jobs)) as outcomes:
        for tally, failure in outcomes:
            total.add(tally)
            if failure:
                break
    report.say_tally(total)
    if failure:
        report.fail_with(failure, failures)
    if library:
        report.say_counts("Events met", list(Event), total.events)
    elif start is Start.SOLVED and subject.counts_rare_cases:
        report.say_counts("Rare cases met", cases, total.rare_cases)
    say("No violation.")


def _made(subject: Subject, cases: list[Rare], batch: _Batch) -> tuple[Tally, Repeatable | None]:
    # Hypothesis is slow to load, and no other command needs it.
    from arbordom_checkers.drivers import machine
    from arbordom_checkers.library.machine import run_library_machine

    tally = Tally()
    if batch.start is None:
        return tally, run_library_machine(tally, batch.seed, batch.runs)
    if batch.start is Start.SOLVED:
        return tally, machine.run_from_solved(cases, subject, tally, batch.seed, batch.runs)
    run = machine.run_from_empty if batch.start is Start.EMPTY else machine.run_from_built
    return tally, run(subject, tally, batch.seed, batch.runs)
