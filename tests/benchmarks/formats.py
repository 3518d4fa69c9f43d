"""How reading each format grows with the file: python -m tests.benchmarks.formats [EDGES]. Linux only."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io

from tests.benchmarks.report import figure, table

ROUNDS = 3  # The least of them counts.
# A first, tiny file loads the libraries. The peak is then reset, so that only the reading counts.
READ = """
import re, sys, time
from arbordom._readers import open_stream
def read(path):
    with open_stream(path) as stream:
        return len(stream.load())
def kilobytes(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
read(sys.argv[1])
open("/proc/self/clear_refs", "w").write("5")
before, start = kilobytes("VmRSS"), time.process_time()
rows = read(sys.argv[2])
print(time.process_time() - start, (kilobytes("VmHWM") - before) / 1000, rows)
"""


def _lines(head, node, edge, tail=""):
    def write(edges, path):
        count = edges.max()
        nodes = "".join(node.format(v) for v in range(1, count + 1))
        links = "".join(edge.format(u, v) for u, v in edges.tolist())
        path.write_text(head.replace("N", str(count)).replace("...", nodes) + links + tail)

    return write


def _frame(edges):
    return pd.DataFrame({"source": edges[:, 0], "target": edges[:, 1]})


def _dense(edges):
    """A matrix with 50 cells for each edge, since its size goes with its cells."""
    side = int((50 * len(edges)) ** 0.5)
    matrix = np.zeros((side, side), dtype=np.int8)
    matrix[tuple((np.random.default_rng(2).integers(side, size=edges.shape)).T)] = 1
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def _node_link(edges, path):
    nodes = [{"id": v} for v in range(1, edges.max() + 1)]
    path.write_text(json.dumps({"nodes": nodes, "links": _frame(edges).to_dict("records")}))


_NODE, _EDGE = '<node id="{}"/>\n', '<edge source="{}" target="{}"/>\n'
WRITERS = {
    "graphml": _lines("<graphml><graph>\n...", _NODE, _EDGE, "</graph></graphml>"),
    "gexf": _lines("<gexf><graph><nodes>\n...</nodes><edges>", _NODE, _EDGE, "</edges></graph></gexf>"),
    "xgmml": _lines("<graph>\n...", _NODE, _EDGE, "</graph>"),
    "gml": _lines("graph [\n...", "node [ id {} ]\n", "edge [ source {} target {} ]\n", "]"),
    "dot": _lines("graph {\n...", "{};\n", "{} -- {};\n", "}"),
    "net": _lines("*Vertices N\n...*Edges\n", '{0} "v{0}"\n', "{} {}\n"),
    "sif": _lines("", "", "g{} pp g{}\n"),
    "tntp": lambda edges, path: np.savetxt(
        path, edges, "%d", header=f"<NUMBER OF LINKS> {len(edges)}", comments=""
    ),
    "adjlist": lambda edges, path: nx.write_adjlist(nx.Graph(edges.tolist()), path),
    "s6": lambda edges, path: nx.write_sparse6(nx.Graph(edges.tolist()), path),
    "g6": lambda edges, path: nx.write_graph6(nx.from_numpy_array(_dense(edges)), path),
    "matrix": lambda edges, path: np.savetxt(path, _dense(edges), "%d"),
    "mtx": lambda edges, path: scipy.io.mmwrite(path, _dense(edges)),
    "json": _node_link,
    "jsonl": lambda edges, path: _frame(edges).to_json(path, orient="records", lines=True),
    "xlsx": lambda edges, path: _frame(edges).to_excel(path, index=False),
    "parquet": lambda edges, path: _frame(edges).to_parquet(path),
}


def _measure(suffix, counts, folder):
    paths = [Path(folder, f"{count}.{suffix}") for count in (50, *counts)]
    for count, path in zip((50, *counts), paths, strict=True):
        WRITERS[suffix](np.random.default_rng(1).integers(1, count // 5 + 1, (count, 2)), path)
    rounds = [[_read(paths[0], path) for path in paths[1:]] for _ in range(ROUNDS)]
    return np.min(rounds, axis=0)


def _read(tiny, path):
    done = subprocess.run([sys.executable, "-c", READ, tiny, path], stdout=subprocess.PIPE, check=True)
    return [*map(float, done.stdout.split()), path.stat().st_size]


def main(edges):
    rows = []
    for suffix in WRITERS:
        with tempfile.TemporaryDirectory() as folder:
            small, large = _measure(suffix, (edges, 10 * edges), folder)
        rows.append([suffix, *map(figure, [*large[:2], *(large / small)[[2, 3, 0, 1]]])])
    print(table(["Format", "s", "MB", "Edges ×", "Bytes ×", "Time ×", "Memory ×"], rows, text_columns=1))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20_000)
