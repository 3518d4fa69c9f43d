"""The linear programme of some constraints, solved roughly by HiGHS."""

import numpy as np
from attrs import frozen

from arbordom._proving.constraints import Constraints, Floats


@frozen(eq=False)
class Point:
    """A fractional cover `x` and a value `y` for each constraint. Neither need be feasible."""

    x: Floats
    y: Floats
    converged: bool = False


def relax(constraints: Constraints, costs: Floats, start: Point, iterations: int, seconds: float) -> Point:
    """Move towards the optimum by a first-order method, which has cheap steps and profits from a good start.

    The simplex method gave weaker bounds in the same time, since these programmes are very degenerate.
    """
    import highspy

    # Columns of parts that are closed are in no constraint, and are left out.
    used = np.bincount(constraints.columns.entries, minlength=len(costs)) > 0
    columns = (np.cumsum(used) - 1)[constraints.columns.entries]
    width, height = int(used.sum()), len(constraints)
    highs = highspy.Highs()
    options = {
        "output_flag": False,
        "threads": 1,
        "solver": "pdlp",
        "presolve": "off",
        "pdlp_iteration_limit": iterations,
        "time_limit": max(seconds, 0.0),
    }
    for name, value in options.items():
        highs.setOptionValue(name, value)
    highs.addVars(width, np.zeros(width), np.ones(width))
    highs.changeColsCost(width, np.arange(width), costs[used])
    starts, coefficients = constraints.columns.starts[:-1], constraints.coefficients
    highs.addRows(
        height, constraints.demands, np.full(height, np.inf), len(columns), starts, columns, coefficients
    )

    owners, x = constraints.columns.owners, start.x[used]
    guess = highspy.HighsSolution()
    guess.col_value = x
    guess.row_dual = start.y
    guess.row_value = np.bincount(owners, coefficients * x[columns])
    guess.col_dual = costs[used] - np.bincount(columns, coefficients * start.y[owners])
    guess.value_valid = guess.dual_valid = True
    highs.setSolution(guess)
    highs.run()

    found = highs.getSolution()
    if not (found.value_valid and found.dual_valid):
        return start
    x = start.x.copy()
    x[used] = np.clip(np.nan_to_num(found.col_value), 0, 1)
    y = np.clip(np.nan_to_num(found.row_dual), 0, costs.max())
    return Point(x, y, highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
