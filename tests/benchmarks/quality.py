"""How close the refined set stays to the optimum, how often it changes, and what `certify` proves of it."""

import copy
from itertools import pairwise

import attrs

from tests.benchmarks import workloads
from tests.benchmarks.report import Report, Target
from tests.impl.refine import files
from tests.impl.refine.optima import cached, greedy, optimum
from tests.impl.refine.support import built, refiner_steps, streamed

POINTS = 11  # ten on the way, and the end


@attrs.frozen
class Point:
    cost: float
    best: float
    greedy: float
    bound: float


def follow(workload, costs, measure):
    """Return `measure(ds, edges, last)` at each point, and the changes and the refiner's steps per update."""
    rows = workload.rows.tolist()
    ds, points, changes = built(costs, []), [], 0
    before = refiner_steps(ds)
    for start, stop in pairwise(len(rows) * i // POINTS for i in range(POINTS + 1)):
        for op, u, v in rows[start:stop]:
            changes += sum(map(len, (ds.add_edge if op else ds.remove_edge)(u, v)))
        points.append(measure(ds, workload.edges_after(stop), stop == len(rows)))
    return points, changes / len(rows), (refiner_steps(ds) - before) / len(rows)


def _follow(workload, weighted):
    costs = workload.costs(weighted)

    def against_optimum(ds, edges, _last):
        best, greedy_cost = (cached(solve, costs, edges) for solve in (optimum, greedy))
        return Point(ds.cost, best, greedy_cost, float(ds._sharp_lower_bound()))

    return follow(workload, costs, against_optimum)


def _targets(results, costs):
    """Each is the worst figure among the workloads that it covers."""
    real = workloads.REAL
    wanted = [
        ("cost over the optimum", "worst", (*real, "tree"), 1.003),
        ("changes an update", "changes", (*real, "tree"), 1),
        ("proven gap in %", "gap", real if costs == "unit" else (), 2),
    ]
    for claim, key, names, limit in wanted:
        if found := [(figures[key], name) for name, figures in results.items() if name in names]:
            yield Target(f"{claim}, {costs} ({max(found)[1]})", max(found)[0], limit)


def streams(settings):
    header = ["Workload", "Costs", "Worst", "At the end", "Greedy, worst", "Changes", "Steps", "Proven gap"]
    rows, targets = [], []
    for costs, weighted in settings.cost_kinds():
        results = {}
        for workload in settings.workloads:
            if workload.name in ("grid", *workloads.available_hard()):  # no optimum can be proved
                continue
            points, changes, steps = _follow(workload, weighted)
            figures = results[workload.name] = {
                "worst": max(point.cost / point.best for point in points),
                "changes": changes,
                "gap": 100 * max(point.cost / point.bound - 1 for point in points),
            }
            ratios = (
                figures["worst"],
                points[-1].cost / points[-1].best,
                max(p.greedy / p.best for p in points),
            )
            others = f"{changes:.2f}", f"{steps:.0f}", f"{figures['gap']:.2f}%"
            rows.append([workload.name, costs, *(f"{ratio:.4f}" for ratio in ratios), *others])
        targets += _targets(results, costs)
    return Report(header, rows, targets)


def improve(settings):
    header = [
        "File",
        "Costs",
        "Optimum",
        "Built",
        "Built, improved",
        "Streamed",
        "Streamed, improved",
        "Bound",
    ]
    rows, ratios = [], []
    for name, best in files.OPTIMA.items():
        path = workloads.DATA / name
        if not path.exists() or path.stat().st_size > settings.largest_file:
            continue
        costs, edges = files.read(path)
        found = []
        for ds in (built(costs, edges), streamed(costs, edges)):
            improved = copy.copy(ds)
            improved.improve(settings.improve_seconds)
            found += [ds.cost, improved.cost]
            ratios.append(improved.cost / best)
        numbers = best, *found, improved.certify()["lower_bound"]
        rows.append([name, "unit" if max(costs) == 1 else "weighted", *(f"{each:,}" for each in numbers)])
    claim = f"cost over the optimum after improve({settings.improve_seconds:g})"
    return Report(header, rows, [Target(claim, max(ratios), 1.005)] if ratios else [])
