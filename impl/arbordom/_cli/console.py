"""Messages, progress and exit codes. Nothing from a file reaches the terminal as markup or as an escape."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, NoReturn, TextIO

from arbordom._cli.starting import INTERRUPTED
from arbordom._errors import InputError

if TYPE_CHECKING:
    from arbordom._solving.solve import Report

CHECK_FAILED, BAD_INPUT = 1, 2
PIPE_CLOSED = 141  # what a shell reports for a process that SIGPIPE has ended


def printable(text: str) -> str:
    """Spell out control characters."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(text: str, file: TextIO | None = None) -> None:
    """Print one line of plain text."""
    print(printable(text), file=file or sys.stdout)


def warn(text: str) -> None:
    """Print a warning on standard error."""
    say(f"warning: {text}", sys.stderr)


def _fail(text: str) -> NoReturn:
    with suppress(OSError):  # the exit code must still tell
        say(f"error: {text}", sys.stderr)
    sys.exit(BAD_INPUT)


def _drop_unwritten(file: TextIO) -> None:
    """Python flushes once more at exit, and would change the exit code if that failed."""
    try:
        file.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), file.fileno())


def guarded(app: Any) -> None:
    """Run a Typer app. Bad input, a failing stream and Ctrl-C end it with an exit code and no traceback."""
    # Python leaves these None if the process starts with them closed.
    sys.stderr = sys.stderr or io.StringIO()
    try:
        _run(app)
    finally:
        for file in filter(None, (sys.stdout, sys.stderr)):
            _drop_unwritten(file)


def _run(app: Any) -> None:
    if not sys.stdout:
        _fail("standard output is closed; to discard it, send it to the null device")
    for file in (sys.stdout, sys.stderr):
        if isinstance(file, io.TextIOWrapper):
            file.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: warn(str(message))
            try:
                app()
            finally:
                sys.stdout.flush()
    except InputError as error:
        _fail(str(error))
    except MemoryError:
        _fail("there is not enough memory for this graph")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except (BrokenPipeError, SystemExit) as error:
        # Typer turns a closed pipe into exit code 1, which here means a failed check.
        if not isinstance(error, BrokenPipeError) and not isinstance(error.__context__, BrokenPipeError):
            raise
        sys.exit(PIPE_CLOSED)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error.strerror or error))


@contextmanager
def progress(*, wanted: bool = True) -> Iterator[Report]:
    """Show a bar on standard error, if that is a terminal and the work lasts more than a moment."""
    if not wanted or not sys.stderr.isatty():
        yield lambda *_: None
        return
    from threading import Timer

    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
    bar = Progress(
        *columns, console=Console(stderr=True, markup=False), transient=True, redirect_stdout=False
    )
    current: tuple[str, float | None] | None = None

    def report(stage: str, done: float, total: float | None) -> None:
        nonlocal current
        name = stage.partition(":")[0]  # Figures may follow, which change as it goes on.
        if (name, total) != current:
            # A task cannot go back to an unknown total, so each stage has its own.
            for task in bar.task_ids:
                bar.remove_task(task)
            bar.add_task(stage, total=total)
            current = (name, total)
        bar.update(bar.task_ids[0], completed=done, description=stage)

    delay = Timer(0.4, bar.start)
    delay.start()
    try:
        yield report
    finally:
        delay.cancel()
        delay.join()
        if bar.live.is_started:
            bar.stop()
