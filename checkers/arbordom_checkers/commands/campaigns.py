"""The commands that make their own input: `simulate`, `machine` and `explore`."""

from typing import Annotated

import typer

from arbordom import InputError
from arbordom._for_checkers import CHECK_FAILED, counted, progress, say
from arbordom_checkers.commands import options, report
from arbordom_checkers.drivers.explore import INSTANCES, explore
from arbordom_checkers.drivers.simulate import SOURCES, plan, simulate
from arbordom_checkers.failures.failure import Repeatable
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.library.run import Event
from arbordom_checkers.subjects.rare_cases import Rare
from arbordom_checkers.subjects.subject import Subject


def simulate_command(
    updates: Annotated[int, typer.Option(metavar="N", min=1, help="How many, over all shards.")] = 50_000,
    seed: options.SeedOption = None,
    jobs: Annotated[int, typer.Option(metavar="N", min=1, max=256, help="How many processes.")] = 1,
    shard: options.ShardOption = "1/1",
    family: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"Only one of {', '.join(SOURCES)}. Else a mix.")
    ] = None,
    vertices: Annotated[
        int | None, typer.Option(metavar="N", min=2, max=100_000, help="In every run. Else from 3 to 100.")
    ] = None,
    audit_every: Annotated[
        int,
        typer.Option(metavar="N", min=1, help="Check rebuilds, totals and the optimum at each N-th update."),
    ] = 1,
    allow_missed: Annotated[
        bool, typer.Option("--allow-missed", help="Pass even if a rare case was never met.")
    ] = False,
    engine: options.EngineOption = None,
    as_printed: options.AsPrintedOption = False,
    fault: options.FaultOption = None,
    ledger: options.LedgerOption = False,
    failures: options.FailuresOption = options.FAILURES,
) -> None:
    """Check every update of many seeded runs, over graph families and adversaries that read the state."""
    subject = options.subject_from(engine, as_printed, fault, ledger)
    part, seed = options.shard_from(shard), options.seed_from(seed)
    if family is not None and family not in SOURCES:
        raise InputError(f"unknown family {family!r}; choose from {', '.join(SOURCES)}")
    runs = list(plan(seed, updates, family, vertices))[part]
    if not runs:
        raise InputError(f"shard {shard} of {counted(updates, 'update')} has no run; give more --updates")
    planned = sum(run.length for run in runs)
    say(f"Seed {seed}, shard {shard}: {planned:,} updates in {counted(len(runs), 'run')} of {subject}")
    total, failure = Tally(), None
    with progress() as bar:
        for tally, failure in simulate(runs, subject, jobs, audit_every):
            total.add(tally)
            bar("Simulating", total.updates, planned)
            if failure:
                break
    report.say_tally(total)
    if failure:
        report.fail_with(failure, failures)
    if subject.counts_rare_cases:
        report.say_counts("Rare cases met", list(Rare), total.rare_cases)
        if total.missed and not allow_missed:
            missed = counted(len(total.missed), "rare case")
            say(f"No violation, but the campaign missed {missed}: give more --updates, or --allow-missed.")
            raise typer.Exit(CHECK_FAILED)
    say("No violation.")


def machine_command(
    runs: Annotated[int, typer.Option(metavar="N", min=1, help="How many runs Hypothesis makes.")] = 100,
    library: Annotated[
        bool, typer.Option("--library", help="Drive the public DominatingSet, with vertex and cost changes.")
    ] = False,
    seed: options.SeedOption = None,
    engine: options.EngineOption = None,
    as_printed: options.AsPrintedOption = False,
    fault: options.FaultOption = None,
    failures: options.FailuresOption = options.FAILURES,
) -> None:
    """Run the Hypothesis state machine, which can reach every graph of arboricity at most α."""
    # Hypothesis is slow to load, and no other command needs it.
    from arbordom_checkers.drivers.machine import run_engine_machine
    from arbordom_checkers.library.machine import run_library_machine

    subject, seed, tally = options.subject_from(engine, as_printed, fault), options.seed_from(seed), Tally()
    if library and subject != Subject():
        raise InputError("--library runs both true engines, so it takes no --engine, --fault or --as-printed")
    say(f"Seed {seed}: {counted(runs, 'run')} of {'DominatingSet on ' * library}{subject}")
    failure: Repeatable | None
    failure = (
        run_library_machine(tally, seed, runs) if library else run_engine_machine(subject, tally, seed, runs)
    )
    report.say_tally(tally)
    if library and not failure:
        report.say_counts("Events met", list(Event), tally.events)
    if failure:
        report.fail_with(failure, failures)
    say("No violation.")


def explore_command(
    states: Annotated[
        int, typer.Option(metavar="N", min=1, help="Give up on an instance that has more states than this.")
    ] = 500,
    shard: options.ShardOption = "1/1",
    engine: options.EngineOption = None,
    as_printed: options.AsPrintedOption = False,
    fault: options.FaultOption = None,
    failures: options.FailuresOption = options.FAILURES,
) -> None:
    """Check every update from every reachable state of tiny instances, breadth first."""
    subject, tally = options.subject_from(engine, as_printed, fault), Tally()
    instances = list(INSTANCES)[options.shard_from(shard)]
    say(f"Exploring {counted(len(instances), 'instance')} on {subject}")
    for setting in instances:
        result = explore(setting, subject, tally, states)
        name = f"α = {setting.alpha}, ε = {setting.epsilon}, costs {' '.join(map(str, setting.costs))}"
        extent = "closed" if result.closed else f"open, complete to depth {result.depth}"
        say(f"  {name:<44}{result.states:>9,} states  {extent}")
        if result.failure:
            report.fail_with(result.failure, failures)
    report.say_tally(tally)
    say("No violation.")
