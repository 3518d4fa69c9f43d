"""`arbordom-check prove`. It imports the proofs late, as z3 is slow to load."""

from __future__ import annotations

import inspect
import json
import os
import shlex
import signal
import sys
import threading
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from arbordom import InputError
from arbordom._for_checkers import CHECK_FAILED, counted, say, shown
from arbordom_checkers.commands.options import FAILURES

if TYPE_CHECKING:
    from arbordom_checkers.proofs import Outcome

_GROUNDWORK = {
    "sums": "The laws of finite sums, by induction on the set.",
    "levels": "What the definitions say of levels, values and costs.",
}


def command(
    fault: Annotated[
        str | None,
        typer.Option(
            "--fault", metavar="NAME", help="Try it without one repair (erratum-N), or with a planted bug."
        ),
    ] = None,
    seed: Annotated[int, typer.Option("--seed", metavar="N", min=0, max=2**31 - 1, help="z3's seed.")] = 0,
    failures: Annotated[
        Path, typer.Option("--failures", metavar="FOLDER", help="Where a counter-model is written.")
    ] = FAILURES,
) -> None:
    """Prove with z3 that the algorithm is right and fast, for all graphs, costs, α ≥ 1 and 0 < ε < 1/3."""
    with _ending_at_ctrl_c(), _refusing_what_raises():
        proved = _prove_everything(seed) if fault is None else _prove_with(fault, seed, failures)
    if not proved:
        raise typer.Exit(CHECK_FAILED)


@contextmanager
def _ending_at_ctrl_c() -> Iterator[None]:
    """z3's bindings swallow a `KeyboardInterrupt`, or turn it into another error, so none is raised."""

    def end(number: int, _: object) -> None:
        with suppress(OSError, RuntimeError):
            sys.stdout.flush()
        os._exit(128 + number)

    is_main = threading.current_thread() is threading.main_thread()
    if is_ours := is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, end)
    try:
        yield
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@contextmanager
def _refusing_what_raises() -> Iterator[None]:
    """A spec or a hint that cannot be run on symbols is not proved. Say where it stopped."""
    try:
        yield
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        NameError,
        RuntimeError,
        TypeError,
        ValueError,
    ) as error:
        if isinstance(error, InputError):
            raise
        frames = [*traceback.walk_tb(error.__traceback__)]
        in_spec = [
            (frame, line)
            for frame, line in frames
            if frame.f_globals["__name__"].startswith("arbordom_spec.")
            and "logic" not in frame.f_globals["__name__"]
        ]
        frame, line = (in_spec or frames)[-1]
        reason = str(error) if isinstance(error, TypeError) else f"{type(error).__name__}: {error}"
        _say_refusals([f"{frame.f_code.co_filename}:{line}: {reason}"])
        raise typer.Exit(CHECK_FAILED) from error


def _say_refusals(refusals: list[str]) -> None:
    for each in refusals:
        say(f"REFUSED  {each}")
    say("Nothing is proved of the algorithm. docs/verification.md says what Python the proof can read.")


def _is_admitted() -> bool:
    from arbordom_checkers.proofs._admission import refusals

    if found := refusals():
        _say_refusals(found)
    return not found


def _prove_everything(seed: int) -> bool:
    from arbordom_checkers.proofs import prove_algorithm, prove_all

    if not _is_admitted():
        return False
    lemmas: list[Outcome] = []
    for outcome in prove_all():
        if not lemmas or outcome.group != lemmas[-1].group:
            say(f"{outcome.group}:")
        say(f"  {'proved' if outcome.ok else 'FAILED'}  {outcome.name}: {outcome.statement.splitlines()[0]}")
        if not outcome.ok:
            say(f"          {outcome.verdict}")
        lemmas.append(outcome)
    proved = sum(outcome.ok for outcome in lemmas)
    say(f"{proved} of {len(lemmas)} lemmas proved, each with satisfiable premises and a refuted variant.")
    if proved < len(lemmas) or not lemmas:
        return False
    say("the algorithm, for every graph:")
    outcomes = list(prove_algorithm(seed))
    return not _say_theorems(outcomes, only_failures=False) and bool(outcomes)


def _say_theorems(outcomes: Iterable[Outcome], *, only_failures: bool) -> list[Outcome]:
    """Print a line for each theorem and for each obligation at which a proof fails. Return the failures."""
    from arbordom_checkers.proofs.obligations import ALL_THEOREMS, RESTS_ON

    statements = _GROUNDWORK | {theorem.__name__: inspect.getdoc(theorem) for theorem in ALL_THEOREMS}
    everything = list(outcomes)
    obligations = [each for each in everything if each.group in statements]
    for name, statement in statements.items():
        own = [each for each in obligations if each.group == name]
        failed = [each for each in own if not each.ok]
        if failed or not only_failures:
            say(f"  {'FAILED' if failed else 'proved'}  {name} ({len(own)}): {statement}")
        for each in [each for each in failed if not each.verdict.startswith(RESTS_ON)] or failed[:1]:
            say(f"          obligation “{each.name}”: {each.verdict}")
    proved = sum(each.ok for each in obligations)
    say(f"{proved} of {len(obligations)} obligations proved, each from premises that some state satisfies.")
    return [each for each in everything if not each.ok]


def _prove_with(name: str, seed: int, folder: Path) -> bool:
    from arbordom_checkers.proofs import prove_algorithm
    from arbordom_checkers.proofs.faults import FAULTS

    if name not in FAULTS:
        raise InputError(f"--fault: prove has no fault {shown(name)}; it has {', '.join(FAULTS)}")
    fault = FAULTS[name]
    for line in (
        f"The fault {name} changes {fault.step.__name__}:",
        f"  - {fault.right}",
        f"  + {fault.wrong}",
    ):
        say(line)
    with fault.planted():
        if not _is_admitted():
            return False
        failed = _say_theorems(_while_correct(prove_algorithm(seed)), only_failures=True)
        if failed and _is_about_time(failed[0]):
            say("The invariants are still proved. This fault costs only time.")
        elif failed:
            _say_counter_model(failed[0].group, folder / name)
    return not failed


def _is_about_time(outcome: Outcome) -> bool:
    from arbordom_checkers.proofs._update_time.theorems import TIME_THEOREMS

    return any(outcome.group == theorem.__name__ for theorem in TIME_THEOREMS)


def _while_correct(outcomes: Iterator[Outcome]) -> Iterator[Outcome]:
    """The update time comes last, and is not tried of an algorithm that is wrong."""
    is_correct = True
    for outcome in outcomes:
        if not _is_about_time(outcome):
            is_correct = is_correct and outcome.ok
        elif not is_correct:
            return
        yield outcome


def _say_counter_model(theorem: str, stem: Path) -> None:
    from arbordom_checkers.proofs._following import counter_models as following
    from arbordom_checkers.proofs.small.counter_models import MOST_VERTICES, counter_model
    from arbordom_checkers.proofs.small.shown import as_snapshot, as_table

    if theorem in following.BY_NAME:
        for line in following.counter_model(theorem) or ["No counter-model was found."]:
            say(line)
        return
    if (model := counter_model(theorem)) is None:
        say(f"No counter-model of up to {MOST_VERTICES} vertices was found.")
        return
    p, size = model.before.parameters, counted(len(model.before.vertices), "vertex", "vertices")
    say(f"A counter-model of {size}, with α = {p.alpha}, ε = {p.epsilon} and L = {p.last_level}.")
    states = {"before": model.before} | ({"after": model.after} if model.after else {})
    for moment, state in states.items():
        say(f"{moment.capitalize()} {model.step}:")
        for line in as_table(state):
            say(f"  {line}")
    for line in [*map(str, model.violations)] or [f"{model.step} is stuck: no level fits."]:
        say(line)
    stem.parent.mkdir(parents=True, exist_ok=True)
    say("To judge the snapshots:")
    for moment, state in states.items():
        path = stem.with_name(f"{stem.name}-{moment}.json")
        path.write_text(json.dumps(as_snapshot(state)) + "\n", encoding="utf-8")
        say(f"  {shlex.join(['arbordom-check', 'state', '--mid-update', str(path)])}")
