"""`arbordom-check replay`."""

from fractions import Fraction
from pathlib import Path
from typing import Annotated

import attrs
import typer

from arbordom import InputError
from arbordom._for_checkers import (
    MAX_COST_RATIO,
    GraphFile,
    NativeEngine,
    ReadOptions,
    Stream,
    checked_alpha,
    checked_cost,
    checked_epsilon,
    counted,
    open_stream,
    progress,
    read_json,
    say,
    shown,
    start_edges,
    warn,
    with_reading_options,
)
from arbordom_checkers.commands import options, report
from arbordom_checkers.failures.failure import Failure
from arbordom_checkers.failures.replay import replay
from arbordom_checkers.inputs._start import fault_in_start
from arbordom_checkers.inputs.arboricity import degeneracy
from arbordom_checkers.inputs.trace import Trace, Update, legal_updates
from arbordom_checkers.judge.findings import ViolationError
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.library.failure import LibraryFailure
from arbordom_checkers.library.run import replay_script
from arbordom_checkers.library.script import Script, is_script, parse_script
from arbordom_checkers.subjects.subject import Subject

# Without --every, the checks cover about this many vertices in all, which takes some seconds.
_VERTICES_CHECKED = 100_000


@with_reading_options
def command(
    file: GraphFile,
    *,
    every: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Check each N-th update and the last. Else all, or fewer in a big file."
        ),
    ] = None,
    alpha: Annotated[
        int | None, typer.Option(metavar="A", help="A bound on the arboricity. Else a valid one is found.")
    ] = None,
    epsilon: Annotated[
        str | None, typer.Option(metavar="E", help="The paper's epsilon. Else the trace's, or 1/4.")
    ] = None,
    engine: options.EngineOption = None,
    as_printed: options.AsPrintedOption = False,
    fault: options.FaultOption = None,
    ledger: options.LedgerOption = False,
    program: options.CommandOption = None,
    timeout: options.TimeoutOption = None,
    failures: options.FailuresOption = options.FAILURES,
    reading: ReadOptions,
) -> None:
    """Run a trace, or any file that `arbordom run` reads, and check the whole spec on the way."""
    subject = options.subject_from(engine, as_printed, fault, ledger, program, timeout)
    given_alpha = None if alpha is None else checked_alpha(alpha)
    given_epsilon = None if epsilon is None else checked_epsilon(epsilon)
    if script := _script_in(file):
        if subject != Subject() or any(
            value is not None for value in (every, alpha, epsilon, *reading.values())
        ):
            raise InputError(f"{file}: a script of calls holds its own options, and takes only --failures")
        _replay_script(script, file, failures)
        return
    with open_stream(file, on_warning=warn, **reading) as stream:
        trace, unit = _trace_from(stream)
    trace = attrs.evolve(trace, alpha=given_alpha or trace.alpha, epsilon=given_epsilon or trace.epsilon)
    _require_in_range(trace, subject, stream.source.name)
    if reading.get("drop_isolated"):
        warn("the engines' vertices are fixed, so isolated vertices are kept in spite of --drop-isolated")
    updates = len(trace.updates)
    every = every or max(1, trace.vertices * updates // _VERTICES_CHECKED)

    size = f"{counted(trace.vertices, 'vertex', 'vertices')}, {counted(updates, 'update')}"
    say(f"{stream.source.name} ({stream.description}): {size}, α = {trace.alpha}, ε = {trace.epsilon}")
    say(
        f"Checking {subject} "
        + ("at every update" if every == 1 else f"every {every:,} updates and at the end")
    )
    tally = Tally()
    try:
        with subject.attended(), progress() as bar:
            state = replay(trace, subject, tally, every, lambda done: bar("Checking", done, updates)).state
    except ViolationError as error:
        if (v := error.finding.vertex) is not None and stream.labels[v] != str(v):
            say(f"Below, vertex {v} is the file's {shown(stream.labels[v])}.")
        report.fail_with(Failure(trace, subject, error.finding), failures)
    report.say_tally(tally)
    if state:
        unit *= state.cost_unit
        cost, bound = float(state.solution_cost * unit), float(state.packing_total * unit)
        members = counted(len(state.solution), "vertex", "vertices")
        say(
            f"At the end T ∪ H′ has {members} and costs {cost:,.9g}, against a lower bound Σx = {bound:,.6g}."
        )
    say("No violation.")


def _script_in(file: str) -> Script | None:
    if not file.lower().endswith(".json") or not Path(file).is_file():
        return None
    try:
        document = read_json(file)
    except InputError:
        return None  # the graph reader will say what is wrong with it
    try:
        return parse_script(document) if is_script(document) else None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _replay_script(script: Script, name: str, failures: Path) -> None:
    say(f"{name}: {counted(len(script.calls), 'call')} on DominatingSet, with both engines in lockstep")
    tally = Tally()
    try:
        replay_script(script, tally)
    except ViolationError as error:
        report.fail_with(LibraryFailure(script, error.finding), failures)
    report.say_tally(tally)
    say("No violation.")


def _trace_from(stream: Stream) -> tuple[Trace, Fraction]:
    """Return the trace, and the file's cost that a cost of 1 in it stands for."""
    rows = [Update("-+"[op], u, v) for op, u, v in stream.load().tolist()]
    if not stream.vertex_count:
        raise InputError(f"{stream.source.name}: there is no graph to check")
    updates = legal_updates(rows)
    loops = sum(row.op == "+" and row.u == row.v for row in rows)
    repeats = sum(row.op == "+" for row in rows) - sum(update.op == "+" for update in updates) - loops
    stream.skip_warning(repeats, loops, len(rows) - len(updates) - repeats - loops)

    given = stream.costs() or [1] * stream.vertex_count
    # A trace's own costs are kept as they are, since its ties may depend on it.
    unit = Fraction(1 if stream.stated and stream.cost_table is None else max(given))
    normalised = {cost: cost / unit for cost in set(given)}
    costs = tuple(normalised[cost] for cost in given)
    if stream.stated:
        alpha, epsilon, start = stream.stated
        # The reader gives the edges of a start first, as insertions.
        return Trace(alpha, epsilon, costs, updates[len(start_edges(start)) :], start=start), unit
    # Every graph on the way is a subgraph of the union, whose degeneracy bounds its arboricity.
    alpha = max(1, degeneracy({update.edge for update in updates}))
    return Trace(alpha, Fraction(1, 4), costs, updates), unit


def _require_in_range(trace: Trace, subject: Subject, name: str) -> None:
    try:
        checked_alpha(trace.alpha)
        checked_epsilon(trace.epsilon)
        for cost, v in {cost: v for v, cost in enumerate(trace.costs)}.items():
            checked_cost(cost, v)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    runs_native = NativeEngine in subject.engine_types
    if runs_native and min(trace.costs) * (MAX_COST_RATIO + 1) < 1:
        raise InputError(
            f"{name}: the native engine's cost ratio ends at {MAX_COST_RATIO:.0e}; give --engine reference"
        )
    if trace.start and (subject.ledger or subject.program):
        flag = "--ledger" if subject.ledger else "--command"
        raise InputError(f"{name}: this trace has a start, and {flag} begins with the empty graph")
    if unsound := fault_in_start(trace):
        raise InputError(f"{name}: start: {unsound}")
    if subject.ledger and not trace.keeps_arboricity():
        raise InputError(
            f"{name}: --ledger needs arboricity at most α = {trace.alpha}; give a larger --alpha"
        )
