"""Runs one exact solver in a process of its own, which its parent can pause or end at any moment.

It is run as a script, and imports nothing of arbordom, so that it starts quickly. Over standard input it gets
pickles: the solver's name and the time to live, and then one problem after another. For each problem it sends
back any number of reports (bound, cover or None), and then None. A string reports a failure.

A problem is (rows, weights, cover): lists of columns, a whole weight for each column, and a known cover.
"""

import faulthandler
import math
import os
import pickle
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

Report = Callable[[int, list[int] | None], None]

# HiGHS has absolute tolerances of at most 1e-6, so it gets whole weights as they are, up to where their sums
# would lose that precision. Its bound is then lowered by ten times the tolerance for each column, and by a
# share that outweighs any rounding.
_HEAVIEST = 10**6
_DOUBT_A_COLUMN, _DOUBT_SHARE = 1e-5, 1e-9


class _Proved(Exception):  # noqa: N818
    """The bound has met the cover that was known."""


def maxsat(rows: list[list[int]], weights: list[int], cover: list[int], report: Report) -> None:
    """RC2 adds up Python's integers, so its bounds are exact for any weights."""
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    formula = WCNF()
    for row in rows:
        formula.append([column + 1 for column in row])
    for column, weight in enumerate(weights):
        formula.append([-column - 1], weight=weight)
    # On road-like graphs CaDiCaL was much faster than the default, and exhausting the cores did not pay.
    solver = (RC2Stratified if max(weights) > 1 else RC2)(formula, solver="cadical195", adapt=True, minz=True)
    enough, process_core = sum(weights[column] for column in cover), solver.process_core

    def process_and_report() -> None:
        process_core()
        report(solver.cost, None)
        if solver.cost >= enough:
            raise _Proved

    solver.process_core = process_and_report
    try:
        model = solver.compute()
        report(solver.cost, [literal - 1 for literal in model if literal > 0])
    except _Proved:
        pass
    finally:
        solver.delete()


def branch_and_cut(rows: list[list[int]], weights: list[int], cover: list[int], report: Report) -> None:
    """HiGHS cannot tell covers apart that nearly tie. So each is weighed exactly, and then ruled out."""
    import highspy

    scale = min(Fraction(1), Fraction(_HEAVIEST, max(weights)))
    highs = _programme(rows, [weight * scale.numerator / scale.denominator for weight in weights])
    best, reported = sum(weights[column] for column in cover), 0

    def report_bound(rough: float) -> None:
        nonlocal reported
        if math.isfinite(rough):
            safe = rough - _DOUBT_A_COLUMN * len(weights) - _DOUBT_SHARE * abs(rough)
            if (bound := min(best, math.ceil(Fraction(safe) / scale))) > reported:
                reported = bound
                report(bound, None)

    def report_cover(x: Any) -> list[int]:
        nonlocal best
        found = [column for column, value in enumerate(x) if value > 0.5]
        if (weight := sum(weights[column] for column in found)) < best:
            best = weight
            report(reported, found)
        return found

    def watch(event: Any) -> None:
        report_bound(event.data_out.mip_dual_bound)
        event.interrupt(reported >= best)

    highs.cbMipInterrupt.subscribe(watch)
    highs.cbMipImprovingSolution.subscribe(lambda event: report_cover(event.data_out.mip_solution))
    start, chosen = highspy.HighsSolution(), set(cover)
    start.col_value = [float(column in chosen) for column in range(len(weights))]
    highs.setSolution(start)
    while reported < best:
        highs.run()
        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:  # Every cover has been ruled out.
            report(best, None)
        if status != highspy.HighsModelStatus.kOptimal:
            return
        found = report_cover(highs.getSolution().col_value)
        report_bound(highs.getInfo().mip_dual_bound)
        # This also rules out the covers that include it, which weigh more.
        highs.addRow(-math.inf, len(found) - 1, len(found), found, [1.0] * len(found))


def _programme(rows: list[list[int]], costs: list[float]) -> Any:
    import highspy

    highs, width = highspy.Highs(), len(costs)
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    highs.addVars(width, [0.0] * width, [1.0] * width)
    highs.changeColsCost(width, list(range(width)), costs)
    highs.changeColsIntegrality(width, list(range(width)), [highspy.HighsVarType.kInteger] * width)
    for row in rows:
        highs.addRow(1.0, math.inf, len(row), row, [1.0] * len(row))
    return highs


SOLVERS = {"RC2": maxsat, "HiGHS": branch_and_cut}


def main() -> None:
    # What a solver prints must not get among the reports.
    channel, nowhere = os.fdopen(os.dup(1), "wb"), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)

    def send(message: object) -> None:
        channel.write(pickle.dumps(message))
        channel.flush()

    name, seconds_to_live, sys.path[:] = pickle.load(sys.stdin.buffer)
    # This ends an orphan even while a solver holds the interpreter.
    faulthandler.dump_traceback_later(seconds_to_live, exit=True, file=nowhere)
    try:
        while True:
            rows, weights, cover = pickle.load(sys.stdin.buffer)
            SOLVERS[name](rows, weights, cover, lambda bound, found: send((bound, found)))
            send(None)
    except Exception as error:
        send(f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    main()
