"""Reading intervals and moving points: python -m tests.benchmarks.timed_files. Linux only."""

import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from arbordom._readers import open_stream
from tests.benchmarks.report import figure, table

ROUNDS = 3  # The least of them counts.
POINTS, TICKS, NEIGHBOURS = 10_000, 100, 10
# A first, tiny file loads the libraries. The peak is then reset, so that only the reading counts.
READ = """
import re, sys, time
from arbordom._readers import open_stream
def read(path):
    with open_stream(path, **({"radius": "1"} if sys.argv[3] == "radius" else {"intervals": True})) as stream:
        return sum(map(len, stream.batches))
def kilobytes(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
read(sys.argv[1])
open("/proc/self/clear_refs", "w").write("5")
before, start = kilobytes("VmRSS"), time.process_time()
read(sys.argv[2])
print(time.process_time() - start, (kilobytes("VmHWM") - before) / 1000)
"""


def walks(points, ticks):
    """Random walks that step a tenth of the radius, which is 1, with about NEIGHBOURS points in reach."""
    random = np.random.default_rng(1)
    start = random.random((points, 2)) * (np.pi * points / NEIGHBOURS) ** 0.5
    return np.round(start + random.normal(0, 0.1, (ticks, points, 2)).cumsum(axis=0), 4)


def write_walks(path, places, *, own_times=False):
    ticks, points, _ = places.shape
    rows = np.arange(ticks * points)
    columns = [rows if own_times else rows // points, rows % points, *places.reshape(-1, 2).T]
    np.savetxt(path, np.column_stack(columns), "%d,%d,%.4f,%.4f", header="time,id,x,y", comments="")


def write_intervals(path, rows, head="source,target,start,end\n", row="{},{},{},{}\n", tail=""):
    random = np.random.default_rng(1)
    ends, starts = random.integers(1, rows // 5 + 1, (2, rows)), random.integers(rows, size=rows)
    columns = np.vstack([ends, starts, starts + random.integers(rows // 10, size=rows)]).tolist()
    path.write_text(head.replace("COUNT", str(rows // 5)) + "".join(map(row.format, *columns)) + tail)


# The flag, the rows of the smaller file, and how to write a file of so many rows.
FORMS = {
    "more ticks": (
        "radius",
        100_000,
        lambda path, rows: write_walks(path, walks(min(rows, POINTS), -(-rows // POINTS))),
    ),
    "more points": ("radius", 100_000, lambda path, rows: write_walks(path, walks(rows // 10, 10))),
    "a time on each row": (
        "radius",
        50_000,
        lambda path, rows: write_walks(path, walks(rows // 10, 10), own_times=True),
    ),
    "start and end": ("intervals", 100_000, write_intervals),
    "timeset": (
        "intervals",
        20_000,
        partial(write_intervals, head="u,v,timeset\n", row='{},{},"<[{}, {}]>"\n'),
    ),
    "Pajek": (
        "intervals",
        20_000,
        partial(write_intervals, head="*Vertices COUNT\n*Edges\n", row="{} {} 1 [{}-{}]\n"),
    ),
    "GEXF": (
        "intervals",
        20_000,
        partial(
            write_intervals,
            head="<gexf><graph><edges>\n",
            row='<edge source="{}" target="{}" start="{}" end="{}"/>\n',
            tail="</edges></graph></gexf>",
        ),
    ),
}


def read_file(path):
    with open_stream(path, radius="1") as stream:
        return sum(int((updates.rows[:, 0] < 2).sum()) for updates in stream.batches)


def compare_sets(places):
    before, changes = set(), 0
    for tick in places:
        pairs = KDTree(tick).query_pairs(1)
        changes, before = changes + len(pairs - before) + len(before - pairs), pairs
    return changes


def compare_arrays(places):
    before, changes = np.empty(0, dtype=np.int64), 0
    for tick in places:
        keys = KDTree(tick).query_pairs(1, output_type="ndarray") @ [len(tick), 1]
        changes, before = changes + len(np.setxor1d(keys, before, assume_unique=True)), keys
    return changes


def against_the_tree(folder):
    """The rivals start from arrays in memory, and the reader from the file."""
    write_walks(path := Path(folder, "walks.csv"), places := walks(POINTS, TICKS))
    trials = {
        "reading the file": partial(read_file, path),
        "a tree a tick, Python's sets": partial(compare_sets, places),
        "a tree a tick, NumPy's sets": partial(compare_arrays, places),
    }
    seconds, changes = dict.fromkeys(trials, np.inf), {}
    for _ in range(ROUNDS):
        for name, trial in trials.items():
            start = time.process_time()
            changes[name] = trial()
            seconds[name] = min(seconds[name], time.process_time() - start)
    rows = [
        [name, f"{changes[name]:,}", *map(figure, (s, seconds["reading the file"] / s))]
        for name, s in seconds.items()
    ]
    return table(["Method", "Edge updates", "s", "Reading over it"], rows, text_columns=1)


def growth(folder):
    rows = []
    for name, (flag, count, write) in FORMS.items():
        tiny, *paths = (Path(folder, f"{size}.txt") for size in ("tiny", "small", "large"))
        for path, size in zip((tiny, *paths), (50, count, 10 * count), strict=True):
            write(path, size)
        small, large = np.min([[_read(tiny, path, flag) for path in paths] for _ in range(ROUNDS)], axis=0)
        rows.append([f"--{flag}, {name}", f"{10 * count:,}", *map(figure, [*large, *(large / small)])])
    return table(["Form", "Rows", "s", "MB", "Time ×", "Memory ×"], rows, text_columns=1)


def _read(*arguments):
    done = subprocess.run([sys.executable, "-c", READ, *arguments], stdout=subprocess.PIPE, check=True)
    return list(map(float, done.stdout.split()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(against_the_tree(scratch), flush=True)
        print(growth(scratch))
