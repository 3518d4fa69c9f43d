"""What the commands print, and the trace that they leave when a check fails."""

import hashlib
import shlex
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NoReturn

import typer

from arbordom._for_checkers import CHECK_FAILED, say, warn
from arbordom_checkers.failures.failure import Repeatable
from arbordom_checkers.inputs.trace import document_text
from arbordom_checkers.judge.tally import Tally


def say_tally(tally: Tally) -> None:
    """Print how much was checked."""
    for count, what in (
        (tally.updates, "updates checked against the whole spec"),
        (tally.audits, "of them with their rebuilds and the cached totals"),
        (tally.rebuilds, "rebuilds checked before, after and across"),
        (tally.optima, "states held against an exact optimum"),
        (tally.ledger_updates, "updates entered in the amortised ledger"),
        (tally.too_dense, "states excused from the ratio, their arboricity being above α"),
    ):
        if count:
            say(f"{count:>11,}  {what}")


def say_counts(title: str, cases: Collection[str], counts: Mapping[Any, int]) -> None:
    """Print how often each case was met."""
    say(f"{title}: {sum(case in counts for case in cases)} of {len(cases)}")
    for case in cases:
        say(f"{f'{counts[case]:,}' if case in counts else 'MISSED':>11}  {case}")


def fail_with(failure: Repeatable, folder: Path) -> NoReturn:
    """Print the violation, write it out shrunk, give the command that replays it, and exit."""
    finding = failure.finding
    say(f"VIOLATION at {failure.place}")
    say(f"  {finding}")
    if finding.also:
        say(f"  Also broken: {', '.join(finding.also)}")
    small = failure.shrunk()
    text = document_text(small.to_document())
    words = "".join(c if c.isascii() and c.isalnum() else " " for c in small.finding.claim.lower()).split()
    path = folder / f"{'-'.join(words)}-{hashlib.sha256(text.encode()).hexdigest()[:8]}.json"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        warn(f"{path}: {error.strerror}, so the trace follows here")
        print(text, end="")
    else:
        say(f"Shrunk to {small.size}. To replay it:")
        say(f"  {shlex.join(['arbordom-check', 'replay', str(path), *small.flags])}")
    raise typer.Exit(CHECK_FAILED)
