"""What `arbordom run` does once the last row is in: it looks for a cheaper set, and for a sharper bound."""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Annotated

import attrs
import typer

from arbordom import _certificate
from arbordom._arguments import checked_seconds
from arbordom._cli.console import warn
from arbordom._cli.output import replacing
from arbordom._cli.result import Result, named, readable
from arbordom._dominating_set import DominatingSet
from arbordom._proving.prover import Prover
from arbordom._proving.race import Outcome, race
from arbordom._solving.solve import Report

SolveFlag = Annotated[
    float | None,
    typer.Option(
        "--solve",
        metavar="SECONDS",
        help="Try this long to reach and prove the optimum.",
        rich_help_panel="Solving",
    ),
]
CertifyFlag = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS", help="Spend this long on a sharper certified bound.", rich_help_panel="Solving"
    ),
]
CertificateFlag = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Write a certificate of the bound, as JSON.", rich_help_panel="Output"),
]

# Each slice ends with a pass over the graph, so it grows with the graph.
_LEAST_SLICE, _SLICE_AN_ITEM = 400_000, 4
# Counted in steps, not seconds, so that the same file always gives the same set.
_STEPS_AN_ITEM = 20_000
_MOST_STEPS = 40_000_000


@attrs.frozen
class Finish:
    """The seconds given to --improve, --solve and --certify, which run in that order."""

    improve: float | None
    solve: float | None
    certify: float | None

    def __attrs_post_init__(self) -> None:
        for seconds in self.improve, self.solve, self.certify:
            if seconds is not None:
                checked_seconds(seconds)

    def run(self, ds: DominatingSet, report: Report, *, searches: bool) -> Outcome:
        """Return the bounds. Ctrl-C skips what is left. `ds.improve(0)` then collects the change."""
        report("Certifying", 0, None)
        bound = max(ds._sharp_lower_bound(), Fraction(ds.lower_bound))
        outcome = Outcome(bound, bound)
        try:
            if searches:
                search(ds, bound, self.improve, report)
            if self.solve:
                watch = _watcher("Solving", self.solve, report)
                outcome = race(ds._keeper, ds._exact_cost, bound, time.monotonic() + self.solve, watch)
            if self.certify and not outcome.interrupted:
                _certify(ds, outcome, self.certify, report)
        except KeyboardInterrupt:
            outcome.interrupted = True
        if outcome.interrupted:
            warn("interrupted; this is the best set so far")
        return outcome


def _watcher(stage: str, limit: float, report: Report) -> Callable[[Fraction, Fraction], None]:
    start = time.monotonic()
    return lambda cost, bound: report(_with_figures(stage, cost, bound), time.monotonic() - start, limit)


def _with_figures(stage: str, cost: Fraction, bound: Fraction) -> str:
    return f"{stage}: cost {readable(cost)}, bound {readable(bound, down=True)}"


def _certify(ds: DominatingSet, outcome: Outcome, seconds: float, report: Report) -> None:
    watch, deadline = _watcher("Certifying", seconds, report), time.monotonic() + seconds
    cost, (costs, edges, members) = ds._exact_cost(), ds._dense_graph()
    outcome.prover = prover = outcome.prover or Prover(costs, edges)
    try:
        prover.sharpen(members, deadline, lambda: watch(cost, prover.bound))
    finally:
        outcome.certified = max(outcome.certified, prover.bound)
        outcome.bound = max(outcome.bound, outcome.certified)


def write_certificate(path: Path, result: Result, outcome: Outcome) -> None:
    """Write format 2 after --certify or --solve, and otherwise format 1. Vertices have the file's labels."""
    ds = result.solved.ds
    labels = named(result.solved, ds.nodes())
    costs, edges, members = ds._dense_graph()
    if outcome.prover:
        certificate = outcome.prover.certificate(labels, members)
    else:
        certificate = _certificate.certificate(labels, costs, edges, members)
    with replacing(path) as file:
        file.write(json.dumps(certificate, separators=(",", ":")).encode() + b"\n")


def search(ds: DominatingSet, bound: Fraction, seconds: float | None, report: Report) -> None:
    """Search for this long, or else for a fixed number of steps. A set that costs `bound` is optimal."""
    items = ds.number_of_nodes() + ds.number_of_edges()
    budget = min(_STEPS_AN_ITEM * items, _MOST_STEPS)
    steps = min(max(_LEAST_SLICE, _SLICE_AN_ITEM * items), budget)
    limit = budget if seconds is None else seconds
    start, done = time.monotonic(), 0.0
    while done < limit and (cost := ds._exact_cost()) > bound:
        report(_with_figures("Improving", cost, bound), done, limit)
        if not ds._improve_for_steps(steps):
            return
        done = done + steps if seconds is None else time.monotonic() - start
