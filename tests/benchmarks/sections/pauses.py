"""The slowest single call, from empty and with the defaults."""

import time
from array import array
from functools import partial

import networkx as nx
import numpy as np

from arbordom import DominatingSet
from tests.benchmarks import workloads
from tests.benchmarks.report import Report, Target, spread
from tests.benchmarks.timing import collector_paused, interleave

MOST_STEPS = 50_000
_CHUNK = 10_000


def growing(edge_count):
    """Preferential attachment, three edges a vertex, in order of arrival. Then a fifth as many of churn."""
    rng = np.random.default_rng(4)
    count = edge_count * 10 // 9
    # Edge i joins vertex i // 3 + 1 to a random end of an earlier edge. An odd end is a link to follow.
    ends = rng.integers(np.maximum(2 * np.arange(count), 1))
    ends[0] = -2
    while (linked := np.flatnonzero(ends % 2)).size:
        ends[linked] = ends[ends[linked] // 2]
    keys = np.unique((np.arange(count) // 3 + 1) * count + ends // 6 + 1)
    edges = np.column_stack(np.divmod(keys, count))
    edges = edges[edges[:, 0] != edges[:, 1]]
    rows = workloads.churn("", edges, edge_count // 5).rows
    grown = len(edges) * 9 // 10
    rows[:grown] = rows[np.argsort(rows[:grown, 1], kind="stable")]
    return workloads.Workload(f"growing, {edge_count:,}", int(edges.max()) + 1, rows, known_degeneracy=3)


def _most_in_a_call(target, rows, meter):
    actions, most = (target.remove_edge, target.add_edge), 0
    for start in range(0, len(rows), _CHUNK):
        chunk = rows[start : start + _CHUNK].tolist()
        marks = array("q", [meter()]) * (len(chunk) + 1)
        for index, (op, u, v) in enumerate(chunk, 1):
            actions[op](u, v)
            marks[index] = meter()
        most = max(most, np.diff(marks).max())
    return most


def worst_steps(rows, **options):
    """The most steps that one call takes, and how many calls had to catch up."""
    kept = DominatingSet(**options)
    return _most_in_a_call(kept, rows, lambda: kept.steps), kept._keeper.catch_ups


def _worst_microseconds(make, rows):
    with collector_paused():
        return _most_in_a_call(make(), rows, time.thread_time_ns) / 1e3


def pauses(settings):
    streams = list(settings.workloads)
    if tuple(stream.name for stream in streams) == workloads.available():
        streams += map(workloads.load, workloads.available_hard())
    large, largest = map(growing, settings.edge_counts[-2:])
    table, worst, most_steps = [], {}, 0
    for stream in [*streams, large, largest]:
        rivals = {"defaults": DominatingSet} | ({} if stream is largest else {"networkx": nx.Graph})
        trials = {name: partial(_worst_microseconds, make, stream.rows) for name, make in rivals.items()}
        rounds = worst[stream] = interleave(trials, 1 if stream is largest else settings.slow_repeats)
        steps, catch_ups = worst_steps(stream.rows)
        most_steps = max(most_steps, steps)
        times = [spread(rounds[name]) if name in rounds else "" for name in ("networkx", "defaults")]
        table.append([stream.name, f"{len(stream.rows):,}", *times, f"{steps:,}", catch_ups])
    ours = worst[large]["defaults"]
    targets = [
        Target("most steps in a call", most_steps, MOST_STEPS),
        Target("worst call, over networkx's", np.median(ours / worst[large]["networkx"]), 0.25),
        Target(
            "its growth at ten times the size", np.median(worst[largest]["defaults"]) / np.median(ours), 3
        ),
    ]
    header = ["Workload", "Updates", "networkx, µs", "defaults, µs", "Steps", "Catch-ups"]
    return Report(header, table, targets)
