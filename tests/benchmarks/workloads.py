"""Seeded streams of legal updates, shared by the benchmarks and by tests that count work."""

import lzma
from functools import cache, cached_property
from pathlib import Path

import attrs
import networkx as nx
import numpy as np
from scipy.spatial import KDTree

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
DELETE, INSERT = 0, 1
CHURN = 50_000
WEEK = 7 * 24 * 3600

FILES = {
    "digg": "munmun_digg.undo.0.1.seq",
    "word": "wordassociation-2011.graph.seq",
    "college": "CollegeMsg.txt",
    "as": "as20000102.txt",
}
REAL = tuple(FILES)
GENERATED = ("grid", "tree")
# Few reductions apply to these, so their sets must be searched for.
RADIO = {"radio-10": (10, 150), "radio-30": (30, 60)}  # mean degree and ticks
PACE = {name: f"{name}.gr.xz" for name in ("pace-058", "pace-003", "pace-005")}


@attrs.frozen(eq=False, slots=False)
class Workload:
    """A stream on the vertices 0..n-1 that inserts only absent edges and deletes only present ones.

    Attributes
    ----------
    rows : (r, 3) int64 array
        Rows (op, u, v), starting from a graph with no edges.
    setup : int
        How many leading rows only build the graph, and are not measured.
    known_degeneracy : int or None
        Given where the construction settles it, since large graphs are slow to peel.
    """

    name: str
    vertex_count: int
    rows: np.ndarray
    setup: int = 0
    known_degeneracy: int | None = None

    @property
    def measured(self):
        return self.rows[self.setup :]

    @cached_property
    def degeneracy(self):
        """The degeneracy of the union of all edges, which bounds the arboricity at every moment."""
        return self.known_degeneracy or max(nx.core_number(nx.Graph(self.rows[:, 1:].tolist())).values())

    def costs(self, weighted):
        """One cost a vertex, as a list: the int 1, or floats drawn log-uniformly from 1 to 1,000."""
        if not weighted:
            return [1] * self.vertex_count
        return (1000.0 ** np.random.default_rng(0).random(self.vertex_count)).tolist()

    def edges_after(self, count=None):
        """The (m, 2) edges present after the first `count` rows, by default after all of them."""
        ends = np.sort(self.rows[:count, 1:], axis=1)
        keys, times = np.unique(ends[:, 0] * self.vertex_count + ends[:, 1], return_counts=True)
        return np.column_stack(np.divmod(keys[times % 2 == 1], self.vertex_count))


def available():
    """The names that `load` accepts here: the real streams need their files."""
    return tuple(name for name in REAL if (DATA / FILES[name]).exists()) + GENERATED


def available_hard():
    """The same for the hard workloads, the grid aside."""
    return (*RADIO, *(name for name, file in PACE.items() if (DATA / file).exists()))


@cache
def load(name):
    """The workload of a name that `available` or `available_hard` lists, or "preferential"."""
    if name in RADIO:
        return radio(name, 5_000, *RADIO[name])
    if name in PACE:
        with lzma.open(DATA / PACE[name], "rt") as lines:
            edges = np.loadtxt(lines, dtype=np.int64, comments=("c", "p")) - 1
        return churn(name, edges, updates=len(edges))
    if name == "preferential":
        return churn(name, attachment_edges(50_000, 3), known_degeneracy=3)
    if name == "grid":
        return churn(name, grid_edges(100), known_degeneracy=2)
    if name == "tree":
        return churn(name, attachment_tree_edges(20_000), known_degeneracy=1)
    path = DATA / FILES[name]
    if name == "as":
        ends = np.unique(np.sort(_renumbered(np.loadtxt(path, dtype=np.int64)), axis=1), axis=0)
        return churn(name, ends[ends[:, 0] != ends[:, 1]])
    if name == "college":
        table = np.loadtxt(path, dtype=np.int64, skiprows=1)
        rows = _windowed(_renumbered(table[:, :2]), table[:, 2])
    else:
        rows = np.loadtxt(path, dtype=np.int64)
    return Workload(name, int(rows[:, 1:].max()) + 1, _legal(rows))


def _renumbered(ends):
    return np.unique(ends, return_inverse=True)[1].reshape(-1, 2)


def _windowed(ends, times):
    rows, seen = [], {}
    for (u, v), now in zip(np.sort(ends, axis=1).tolist(), times.tolist(), strict=True):
        while seen and now - seen[oldest := next(iter(seen))] >= WEEK:
            del seen[oldest]
            rows.append((DELETE, *oldest))
        seen.pop((u, v), None)
        seen[u, v] = now
        rows.append((INSERT, u, v))
    return np.array(rows)


def _legal(rows):
    present, kept = set(), []
    for op, u, v in rows.tolist():
        edge = (min(u, v), max(u, v))
        if u != v and (edge in present) == (op == DELETE):
            present ^= {edge}
            kept.append((op, u, v))
    return np.array(kept, dtype=np.int64)


def as_rows(op, edges):
    return np.column_stack([np.full(len(edges), op), edges]).astype(np.int64, copy=False)


def alternate(deleted, inserted):
    """Rows that delete one edge and insert one, by turns."""
    return np.hstack([as_rows(DELETE, deleted), as_rows(INSERT, inserted)]).reshape(-1, 3)


def churn(name, edges, updates=CHURN, known_degeneracy=None):
    """Insert a random 90% of the edges, then by turns delete a present one and insert an absent one."""
    rng = np.random.default_rng(1)
    edges = edges[rng.permutation(len(edges))]
    present = len(edges) * 9 // 10
    slots = np.arange(len(edges))
    deleted, inserted = [], []
    leaving = rng.integers(present, size=updates // 2).tolist()
    arriving = rng.integers(present, len(edges), size=updates // 2).tolist()
    for i, j in zip(leaving, arriving, strict=True):
        deleted.append(slots[i])
        inserted.append(slots[j])
        slots[i], slots[j] = slots[j], slots[i]
    rows = np.vstack([as_rows(INSERT, edges[:present]), alternate(edges[deleted], edges[inserted])])
    return Workload(name, int(edges.max()) + 1, rows, known_degeneracy=known_degeneracy)


def grid_edges(side):
    ids = np.arange(side * side).reshape(side, side)
    across = np.column_stack([ids[:, :-1].ravel(), ids[:, 1:].ravel()])
    down = np.column_stack([ids[:-1].ravel(), ids[1:].ravel()])
    return np.vstack([across, down])


def attachment_tree_edges(vertex_count):
    """Each new vertex joins a random end of a random earlier edge, so in proportion to degree."""
    ends = [0, 1]
    for vertex, draw in enumerate(np.random.default_rng(2).random(vertex_count - 2).tolist(), start=2):
        ends += (ends[int(draw * len(ends))], vertex)
    return np.array(ends).reshape(-1, 2)


def attachment_edges(vertex_count, each):
    """Each new vertex joins `each` earlier ones, chosen in proportion to degree."""
    return np.array(nx.barabasi_albert_graph(vertex_count, each, seed=2).edges)


def radio(name, vertex_count, degree, ticks, seed=5):
    """Points on a torus, joined within the radius that gives this mean degree.

    Each moves in a straight line, by 3% of the radius a tick. A tick's updates come shuffled.
    """
    rng = np.random.default_rng(seed)
    radius = np.sqrt(degree / (np.pi * vertex_count))
    start, heading = rng.random((vertex_count, 2)), 2 * np.pi * rng.random(vertex_count)
    stride = 0.03 * radius * np.column_stack([np.cos(heading), np.sin(heading)])
    rows, before = [], np.empty(0, dtype=np.int64)
    for tick in range(ticks + 1):
        pairs = KDTree((start + tick * stride) % 1, boxsize=1).query_pairs(radius, output_type="ndarray")
        now = pairs[:, 0] * vertex_count + pairs[:, 1]
        changed = rng.permutation(np.setxor1d(before, now, assume_unique=True))
        rows.append(np.column_stack([np.isin(changed, now), *np.divmod(changed, vertex_count)]))
        before = now
    return Workload(name, vertex_count, np.vstack(rows))


def forests(vertex_count, alpha):
    """Churn on a union of `alpha` random trees, with one update of churn for every four edges.

    Every vertex joins up to `alpha` earlier ones, so the degeneracy is at most `alpha`.
    """
    rng = np.random.default_rng(3)
    later = np.repeat(np.arange(1, vertex_count), alpha)
    keys = np.unique(later * vertex_count + rng.integers(later))
    edges = rng.permutation(vertex_count)[np.column_stack(np.divmod(keys, vertex_count))]
    return churn(f"forests({vertex_count}, {alpha})", edges, len(edges) // 4, known_degeneracy=alpha)
