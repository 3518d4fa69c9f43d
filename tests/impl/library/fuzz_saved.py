"""Damages saved states beneath their checksum. Each must be refused, or give a set that goes on soundly.

Long runs belong under sanitizers: `.ci/sanitized -m tests.impl.library.fuzz_saved SECONDS [FIRST_CASE]`.
"""

import copy
import faulthandler
import hashlib
import pickle
import random
import sys
import time
import warnings
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import count, pairwise
from pathlib import Path

import networkx as nx
import numpy as np

from arbordom import ArboricityWarning, DominatingSet, InputError
from arbordom._saving import STATE_FORMAT, container
from arbordom._saving.checksum import checksum
from tests.impl.library.support import churn, play, unpickled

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


LABELS = [0, -1, 2**70, 2.5, "a", "é\ud800", b"b", None, True, Fraction(1, 3), Decimal("0.1"), np.int32(7)]
LABELS += [np.str_("c"), np.float32(0.25), (), (1, ("d", 2.5)), frozenset({3, "e"})]


class OldPickle(pickle.Unpickler):
    """Gives the state that the pickle holds, and builds no set from it."""

    class Holder:
        def __setstate__(self, state):
            self.state = state

    def find_class(self, module, name):
        return self.Holder if name == "DominatingSet" else super().find_class(module, name)


@cache
def old_states():
    states = []
    for path in sorted((Path(__file__).parent / "saved").glob("*.pickle")):
        with path.open("rb") as file:
            states.append(OldPickle(file).load()[0].state)
    return states


@cache
def seeds():
    """Small sets of every kind: in each state, weighted, raw, in mid-compaction, and with every label."""
    sets = [DominatingSet(pairwise(LABELS))]
    for seed, options in enumerate(
        [{}, {"refine": False}, {"engine": "reference"}, {"alpha": 2, "effort": 0}]
    ):
        for weight in None, {v: (1, 2.5, Fraction(7, 3), 40)[v % 4] for v in range(12)}:
            sets.append(DominatingSet(weight=weight, **options))
            sets[-1].apply(churn(seed, 12, 150, edges=20))

    for state, steps in ("behind", 3), ("deferring", 200):
        sets.append(DominatingSet(nx.path_graph(30)))
        sets[-1]._keeper.set_slice(steps)
        sets[-1].remove_node(7)
        assert sets[-1]._keeper.state == state

    ds = DominatingSet(weight=dict.fromkeys(range(1100), 1))
    ds.apply((1, v, v + 1) for v in range(1090, 1099))
    for v in range(1100):
        ds.remove_node(v)
        if v > 1070 and ds._keeper.save()["compaction"]:
            return [each.__getstate__() for each in (*sets, ds)]
    raise AssertionError("no compaction began")


def damaged(value, draw):
    """A copy with one entry, at any depth, changed, moved, repeated or dropped."""
    if isinstance(value, np.ndarray) and draw.random() < 0.98:
        return damaged_array(value, draw)
    if not isinstance(value, dict | list | tuple) or not value or draw.random() < 0.02:
        if type(value) is int and draw.random() < 0.8:
            return draw.choice([value + 1, value - 1, draw.randrange(12), draw.randrange(60), 2 * value])
        return draw.choice(ODD_VALUES)
    entries = dict(value) if isinstance(value, dict) else list(value)
    keys = list(entries) if isinstance(value, dict) else range(len(entries))
    key, other, kind = draw.choice(keys), draw.choice(keys), draw.random()
    if isinstance(value, dict) and kind < 0.6:  # most of a state is in its long lists
        key = key if isinstance(entries[key], np.ndarray | dict | list) else other
    if kind > 0.97:
        del entries[key]
    elif kind > 0.93:
        entries[key], entries[other] = entries[other], entries[key]
    elif kind > 0.9:
        entries[key] = entries[other]
    else:
        entries[key] = damaged(entries[key], draw)
    return type(value)(entries)


def damaged_array(array, draw):
    if draw.random() < 0.02:
        return draw.choice([array.view(np.uint8), array.reshape(1, -1), array[:0], np.tile(array, 2)])
    while True:
        numbers = damaged(array.ravel().tolist() or [0], draw)
        with suppress(TypeError, ValueError, ArithmeticError), np.errstate(all="ignore"):
            return np.array(numbers).astype(array.dtype)


def with_damaged_document(state, draw):
    document = container.parsed(state["pieces"])
    for _ in range(draw.choice([1, 1, 1, 2, 4])):
        part = draw.choice([*["engine", "keeper"] * 4, "plan", "held_plan", "labels", "labels", "costs"])
        document[part] = damaged(document[part], draw)
    try:
        return state | {"pieces": container.laid_out(document, STATE_FORMAT)}
    except TypeError:  # JSON has no such value
        return with_damaged_document(state, draw)


def with_damaged_bytes(state, draw):
    """It reaches the list of arrays too, which `laid_out` always gets right."""
    body = bytearray().join(state["pieces"][:-1])
    at = draw.randrange(len(body))
    body[at] = draw.choice([draw.randrange(256), *b"0123456789-"])
    return state | {"pieces": [bytes(body) + hashlib.sha256(body).digest()]}


def with_damaged_lists(state, draw):
    part = draw.choice(["engine", "engine", "keeper", "keeper", "plan"])
    state = state | {part: damaged(state[part], draw)}
    with suppress(TypeError, ValueError, LookupError):  # the loader will not get past it either
        state["checksum"] = checksum(state)
    return state


def go_on(ds, draw):
    labels = ds.nodes()
    ids = {label: id for id, label in enumerate(labels)}
    graph = nx.Graph((ids[u], ids[v]) for u, v in ds.edges())
    graph.add_nodes_from(ids.values())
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
    damage = draw.choices([with_damaged_document, with_damaged_bytes, with_damaged_lists], [7, 2, 1])[0]
    state = damage(draw.choice(old_states() if damage is with_damaged_lists else seeds()), draw)
    try:
        ds = unpickled(state)
    except InputError:
        return True
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ArboricityWarning)
        go_on(ds, draw)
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
