"""Graphs that hardly reduce: how good the live set is, what that costs, and what `effort` buys."""

import copy
import time
from functools import partial

import networkx as nx
import numpy as np

from arbordom import DominatingSet
from tests.benchmarks import rivals, workloads
from tests.benchmarks.quality import follow
from tests.benchmarks.report import Report, Target, TradeOff, figure, spread
from tests.benchmarks.timing import interleave
from tests.impl.refine.optima import cached, greedy
from tests.impl.refine.support import built

SLICE = 500_000  # steps


def _improved(ds, seconds):
    """`improve`, by CPU time, so that a busy machine does not flatter the live set."""
    deadline = time.process_time() + seconds
    while time.process_time() < deadline and ds._improve_for_steps(SLICE):
        pass
    ds.improve(0)
    return ds.cost


def _best_known(ds, costs, edges, seconds, *, last):
    """The search goes on from the live set. At the end it has longer, and also starts from scratch."""

    def on_the_way(_costs, _edges):
        return _improved(copy.copy(ds), seconds / 6)

    def at_the_end(_costs, _edges):
        return min(_improved(start, seconds) for start in (copy.copy(ds), built(costs, edges)))

    return min(ds.cost, cached(at_the_end if last else on_the_way, costs, edges))


def _follow(workload, weighted, seconds):
    """The cost over the best known at each point, greedy's at the end, and changes and steps an update."""
    costs = workload.costs(weighted)

    def against_best_known(ds, edges, last):
        return ds.cost, _best_known(ds, costs, edges, seconds, last=last)

    points, changes, steps = follow(workload, costs, against_best_known)
    greedy_cost = cached(greedy, costs, workload.edges_after())
    return [cost / best for cost, best in points], greedy_cost / points[-1][1], changes, steps


def _times_networkx(workload, repeats):
    """`apply` with the defaults, by round. Both start from nothing."""
    rows = rivals.plain_rows(workload)
    trials = {
        "networkx": lambda: rivals.time_calls(nx.Graph(), rows),
        "apply": lambda: rivals.time_apply(DominatingSet(), workload.rows)[0],
    }
    timed = interleave(trials, repeats)
    return timed["apply"] / timed["networkx"]


def _but_grid(by_name):
    return [value for name, value in by_name.items() if name != "grid"] or list(by_name.values())


def streams(settings):
    header = ["Workload", "Costs", "Worst", "At the end", "Greedy", "Changes", "Steps", "Time"]
    rows, targets = [], []
    for costs, weighted in settings.cost_kinds():
        ends, churn, times = {}, {}, {}
        for workload in settings.hard:
            name = workload.name
            ratios, by_greedy, churn[name], steps = _follow(workload, weighted, settings.yardstick_seconds)
            ends[name] = ratios[-1]
            if not weighted:
                times[name] = _times_networkx(workload, settings.slow_repeats)
            quality = (f"{ratio:.3f}" for ratio in (max(ratios), ratios[-1], by_greedy))
            multiple = "" if weighted else spread(times[name])
            rows.append([name, costs, *quality, f"{churn[name]:.2f}", f"{steps:.0f}", multiple])
        mean = np.mean(_but_grid(ends))
        targets.append(Target(f"mean cost over the best known, {costs}", mean, 1.04 if weighted else 1.055))
        if weighted:
            continue
        targets += [
            Target("greatest cost over the best known", max(_but_grid(ends)), 1.08),
            Target("mean changes an update", np.mean(_but_grid(churn)), 2),
            Target("mean time over networkx's", np.mean(np.median(_but_grid(times), axis=1)), 3.5),
        ]
        if "grid" in ends:
            targets.append(Target("cost over the best known, grid", ends["grid"], 1.04))
            rounds = _times_networkx(workloads.load("preferential"), settings.repeats)
            targets.append(Target("time over networkx's, preferential", np.median(rounds), 1.5))
    return Report(header, rows, targets)


def effort(settings):
    curves, by_greedy = {}, {}
    for workload in settings.hard:
        costs, edges = workload.costs(weighted=False), workload.edges_after()
        start = partial(DominatingSet, weight=dict(enumerate(costs)))
        sets = [start(np.empty((0, 2), dtype=np.int64), effort=each) for each in settings.efforts]
        seconds = [rivals.time_apply(ds, workload.rows)[0] for ds in sets]
        best = _best_known(sets[-1], costs, edges, settings.yardstick_seconds, last=True)
        curves[workload.name] = [(taken, ds.cost / best) for taken, ds in zip(seconds, sets, strict=True)]
        by_greedy[workload.name] = sets[-1].cost / cached(greedy, costs, edges)
    rows = [
        [name, *(f"{ratio:.3f} in {figure(taken * 1e6)} µs" for taken, ratio in points)]
        for name, points in curves.items()
    ]
    most = f"effort={settings.efforts[-1]:g}"
    mean = np.mean([points[-1][1] for points in _but_grid(curves)])
    targets = [
        Target(f"mean cost over the best known, {most}", mean, 1.03),
        Target(f"greatest cost over greedy's, {most}", max(by_greedy.values()), 1),
    ]
    header = ["Workload", *(f"effort={each:g}" for each in settings.efforts)]
    return Report(header, rows, targets, TradeOff("effort", settings.efforts, curves))
