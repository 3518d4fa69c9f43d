"""Time per update on the streams, as a multiple of the time that networkx takes to store them."""

from functools import partial

import attrs
import networkx as nx
import numpy as np

from arbordom import DominatingSet
from tests.benchmarks import rivals
from tests.benchmarks.report import Report, Target, figure, spread
from tests.benchmarks.timing import cpu_seconds, geometric_mean, interleave

VARIANTS = {
    "raw": {},
    "raw, α=None": {"alpha": None},
    "refined": {"refine": True},
    "defaults": {"refine": True, "alpha": None},
}
GREEDY_SAMPLES = 3


def _by_apply(workload, weighted, _rows, **options):
    return rivals.time_apply(rivals.dominating_set(workload, weighted, **options), workload.measured)


def _by_calls(workload, weighted, rows, **options):
    kept = rivals.dominating_set(workload, weighted, **options)
    before = kept.steps
    return rivals.time_calls(kept, rows), (kept.steps - before) / len(rows)


def _by_networkx(workload, _weighted, rows):
    return rivals.time_calls(rivals.networkx_graph(workload), rows), np.nan


def _by_greedy(workload, weighted, rows):
    """Recomputing after every update would take hours, so time it at the middle of each third."""
    costs = workload.costs(weighted)
    counts = [len(rows) * (2 * i + 1) // (2 * GREEDY_SAMPLES) for i in range(GREEDY_SAMPLES)]
    graphs = (rivals.networkx_graph(workload, count) for count in counts)
    return np.mean([cpu_seconds(partial(rivals.greedy, graph, costs)) for graph in graphs]), np.nan


def _race(workloads, weighted, runners, repeats):
    """By workload and runner, an array with a row of (seconds, steps) per update for each round."""
    results = {}
    for workload in workloads:
        rows = rivals.plain_rows(workload)
        trials = {name: partial(run, workload, weighted, rows) for name, run in runners.items()}
        results[workload.name] = interleave(trials, repeats)
    return results


def _compare(settings, runners, repeats, *, mean_limits=None, each_limits=(), counted=()):
    """A limit is (runner, multiple of networkx). `mean_limits` is keyed by what a mean skips."""
    runners = {"networkx": _by_networkx} | runners
    compared = list(runners)[1:]
    header = ["Workload", "Costs", "networkx, µs", *compared, *(f"steps, {name}" for name in counted)]
    rows, targets = [], []
    for costs, weighted in settings.cost_kinds():
        results = _race(settings.workloads, weighted, runners, repeats)
        ratios = {
            name: {stream: timed[name][:, 0] / timed["networkx"][:, 0] for stream, timed in results.items()}
            for name in compared
        }
        for stream, timed in results.items():
            multiples = [spread(ratios[name][stream]) for name in compared]
            steps = [figure(timed[name][0, 1]) for name in counted]
            rows.append([stream, costs, spread(timed["networkx"][:, 0] * 1e6), *multiples, *steps])
        for left_out, limits in (mean_limits or {None: ()}).items():
            averaged = [stream for stream in results if stream != left_out] or list(results)
            means = {name: geometric_mean([ratios[name][stream] for stream in averaged]) for name in compared}
            label = f"**mean** without {left_out}" if left_out else "**mean**"
            rows.append([label, costs, "", *map(spread, means.values()), *[""] * len(counted)])
            targets += [
                Target(f"{name}, {costs}: mean of {len(averaged)} workloads", np.median(means[name]), limit)
                for name, limit in limits
            ]
        for name, limit in each_limits:
            worst, stream = max((np.median(rounds), stream) for stream, rounds in ratios[name].items())
            targets.append(Target(f"{name}, {costs}: slowest workload ({stream})", worst, limit))
    return Report(header, rows, targets)


def apply(settings):
    return _compare(
        settings,
        {name: partial(_by_apply, **options) for name, options in VARIANTS.items()},
        settings.repeats,
        mean_limits={None: [("raw", 0.7), ("raw, α=None", 0.7), ("refined", 1.5), ("defaults", 1.5)]},
        each_limits=[("raw", 1.5), ("raw, α=None", 1.5)],
        counted=["raw", "defaults"],
    )


def calls(settings):
    runners = {name: partial(_by_calls, **VARIANTS[name]) for name in ("raw", "raw, α=None", "defaults")}
    return _compare(settings, runners, settings.repeats, each_limits=[("raw", 2.5), ("raw, α=None", 2.5)])


def from_nothing(settings):
    """No rival is told the vertices, or anything else, in advance."""

    def by_calls(make):
        return lambda _workload, _weighted, rows: (rivals.time_calls(make(), rows), np.nan)

    def by_apply(make):
        return lambda workload, _weighted, _rows: rivals.time_apply(make(), workload.measured)

    raw = partial(DominatingSet, refine=False)
    runners = {
        "networkx": by_calls(nx.Graph),
        "raw, apply": by_apply(raw),
        "raw, calls": by_calls(raw),
        "defaults, apply": by_apply(DominatingSet),
        "defaults, calls": by_calls(DominatingSet),
    }
    return _compare(
        attrs.evolve(settings, costs=("unit",)),
        runners,
        settings.repeats,
        mean_limits={
            None: [("raw, apply", 0.7), ("defaults, apply", 1.5)],
            "grid": [("defaults, apply", 1), ("defaults, calls", 1.4)],
        },
        each_limits=[("raw, apply", 1.5), ("raw, calls", 2.5)],
    )


def reference(settings):
    return _compare(
        settings,
        {"reference": partial(_by_apply, engine="reference"), "greedy": _by_greedy},
        settings.slow_repeats,
        mean_limits={"college": [("reference", 25)]},
        counted=["reference"],
    )
