"""Makes each call with less and less memory to spare, and prints how often it raised MemoryError."""

import ctypes
import gc
import json
import pickle
import resource
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from scipy import sparse

from arbordom import DominatingSet

LEAVES = 5_000


@contextmanager
def sparing(size):
    """Leaves about so many bytes: a limit on new memory, and ballast to take what malloc holds already."""
    gc.collect()  # or garbage that is freed during the call would make room
    libc = ctypes.CDLL(None)
    libc.malloc.restype, libc.free.argtypes = ctypes.c_void_p, [ctypes.c_void_p]
    ballast = (ctypes.c_void_p * 100_000)()
    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used, hard))
    count = 0
    while count < len(ballast) and (block := libc.malloc(8192)):
        ballast[count], count = block, count + 1
    resource.setrlimit(resource.RLIMIT_AS, (used + size, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (soft, hard))
        for block in ballast[:count]:
            libc.free(block)


def assert_dominates(ds):
    """By the graph that the set itself gives."""
    _, edges, members = ds._dense_graph()
    covered = np.zeros(ds.number_of_nodes(), dtype=bool)
    covered[members] = True
    covered[edges[covered[edges[:, ::-1]]]] = True
    assert covered.all()


def main(refine):
    leaves = np.arange(1, LEAVES + 1)
    rim = np.column_stack([leaves[:-1], leaves[1:]])
    edges = np.vstack([np.column_stack([0 * leaves, leaves]), rim, rim[:-6] + np.array([0, 6])])
    more = np.column_stack([np.ones_like(leaves), leaves, leaves + LEAVES])
    calls = {
        "list": list,
        "pickle": pickle.dumps,
        "snapshot": DominatingSet.snapshot,
        "certify": DominatingSet.certify,
        "dominators": DominatingSet.dominators,
        "apply": lambda ds: ds.apply(more),
        "remove_node": lambda ds: ds.remove_node(0),
        "set_cost": lambda ds: ds.set_cost(0, 10**6),
    } | ({"improve": lambda ds: ds.improve(0.05)} if refine else {})
    failures = dict.fromkeys(calls, 0)
    for name, call in calls.items():
        for spare in 2**13, 2**18, 2**20:
            ds = DominatingSet(sparse.csr_array((3 * LEAVES, 3 * LEAVES)), refine=refine)
            ds.apply(np.insert(edges, 0, 1, axis=1))
            members, change = set(ds), None
            try:
                with sparing(spare):
                    change = call(ds)
            except MemoryError:
                failures[name] += 1
            assert_dominates(ds)
            for made in change, ds.add_edge(1, 3):
                if hasattr(made, "added"):
                    members = members - made.removed | made.added
            assert members == set(ds)
            assert ds.cost <= ds.ratio * ds.lower_bound
            assert_dominates(ds)
    print(json.dumps(failures))


if __name__ == "__main__":
    # A thread that has never thrown needs memory for its first exception.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(main, refine="raw" not in sys.argv).result()
