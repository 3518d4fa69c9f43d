"""Damages saved states beneath their checksum. Each must be refused, or give a set that goes on soundly.

Long runs belong under sanitizers: `.ci/sanitized -m tests.impl.library.fuzz_saved SECONDS [FIRST_CASE]`.
"""

import copy
import faulthandler
import random
import sys
import time
import warnings
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import count

import networkx as nx

from arbordom import ArboricityWarning, DominatingSet, InputError
from arbordom._saving.checksum import checksum
from tests.impl.library.support import churn, play, restored

ODD_VALUES = [
    -1,
    0,
    1,
    2**15,
    2**16 - 1,
    2**31 - 1,
    2**31,
    2**32 - 1,
    2**62,
    2**70,
    None,
    "x",
    [],
    (),
    {},
    True,
]
ODD_VALUES += [0.0, 0.5, -2.5, 1e-320, 1e300, float("inf"), float("nan"), Fraction(1, 3), Fraction(1, 10**40)]


def in_format_1(state):
    keeper = {
        name: state["keeper"][name] for name in ("vertices", "unused_vertices", "edges", "unused_edges")
    }
    numbers = [1, 0, 0]
    for v, _, _ in keeper["vertices"]:
        numbers += [
            int(v in state["keeper"]["refined"]),
            *(e for e, ends in enumerate(keeper["edges"]) if v in ends),
        ]
    keeper |= {"refiner": numbers, "serves_refined": True, "cooldown": 0, "work_allowed": 1e6, "steps": 10**6}
    return state | {"format": 1, "keeper": keeper, "float_costs": False}


@cache
def seeds():
    """Small states of every kind: current and behind, weighted, raw, in mid-compaction, and of format 1."""
    states = []
    for seed, options in enumerate(
        [{}, {"refine": False}, {"engine": "reference"}, {"alpha": 2, "effort": 0}]
    ):
        for weight in None, {v: (1, 2.5, Fraction(7, 3), 40)[v % 4] for v in range(12)}:
            ds = DominatingSet(weight=weight, **options)
            ds.apply(churn(seed, 12, 150, edges=20))
            states.append(ds.__getstate__())
    states.append(in_format_1(states[1]))

    ds = DominatingSet(nx.path_graph(30))
    ds._keeper.set_slice(3)
    ds.remove_node(7)
    states.append(ds.__getstate__())
    assert states[-1]["keeper"]["behind"]

    ds = DominatingSet(weight=dict.fromkeys(range(1100), 1))
    ds.apply((1, v, v + 1) for v in range(1090, 1099))
    for v in range(1100):
        ds.remove_node(v)
        if v > 1070 and (state := ds.__getstate__())["keeper"]["compaction"]:
            return [*states, state]
    raise AssertionError("no compaction began")


def damaged(value, draw):
    """A copy with one entry, at any depth, changed, moved, repeated or dropped."""
    if not isinstance(value, dict | list | tuple) or not value or draw.random() < 0.02:
        if type(value) is int and draw.random() < 0.8:
            return draw.choice([value + 1, value - 1, draw.randrange(12), draw.randrange(60), 2 * value])
        return draw.choice(ODD_VALUES)
    entries = dict(value) if isinstance(value, dict) else list(value)
    keys = list(entries) if isinstance(value, dict) else range(len(entries))
    key, other, kind = draw.choice(keys), draw.choice(keys), draw.random()
    if isinstance(value, dict) and kind < 0.6:
        key = max(
            key, other, key=lambda name: len(repr(entries[name]))
        )  # most of a state is in its long lists
    if kind > 0.97:
        del entries[key]
    elif kind > 0.93:
        entries[key], entries[other] = entries[other], entries[key]
    elif kind > 0.9:
        entries[key] = entries[other]
    else:
        entries[key] = damaged(entries[key], draw)
    return type(value)(entries)


def go_on(ds, state, draw):
    labels = {id: label for id, label, _ in state["keeper"]["vertices"]}
    graph = nx.Graph((id, other) for id, other in state["keeper"]["edges"] if id in labels)
    graph.add_nodes_from(labels)
    ids = {label: id for id, label in labels.items()}
    for turn in range(60):
        assert nx.is_dominating_set(graph, {ids[label] for label in ds})
        if len(graph) < 2:
            break
        u, v = draw.sample(list(graph), 2)
        if graph.edges and draw.random() < 0.4:
            u, v = draw.choice(list(graph.edges))
        if turn % 25 == 24:
            graph.remove_node(u)
            ds.remove_node(labels[u])
        else:
            op = not graph.has_edge(u, v)
            play(graph, (op, u, v))
            play(ds, (op, labels[u], labels[v]))
    assert len(ds.dominators()) == len(graph)
    assert ds.cost >= 0 <= ds.lower_bound
    assert set(copy.copy(ds)) == set(ds)


def run_case(case):
    """Returns whether the damaged state was refused."""
    draw = random.Random(case)
    state = draw.choice(seeds())
    for _ in range(draw.choice([1, 1, 1, 2, 4])):
        part = draw.choice(["engine", "engine", "engine", "keeper", "keeper", "keeper", "plan", "held_plan"])
        state = state | {part: damaged(state[part], draw)}
    with suppress(TypeError, ValueError, LookupError):  # the loader will not get past it either
        state["checksum"] = checksum(state)
    try:
        ds = restored(state)
    except InputError:
        return True
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ArboricityWarning)
        go_on(ds, state, draw)
    return False


def main(seconds, first=0):
    deadline, refused = time.monotonic() + seconds, Counter()
    for case in count(first):
        if time.monotonic() > deadline:
            break
        print(f"\rcase {case}", end="", file=sys.stderr)
        faulthandler.dump_traceback_later(60, exit=True)
        refused[run_case(case)] += 1
    faulthandler.cancel_dump_traceback_later()
    print(f"\n{refused[True]:,} refused, and {refused[False]:,} went on soundly")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
