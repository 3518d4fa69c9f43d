"""Random graphs, written in each format by code that shares nothing with the readers."""

import bz2
import csv
import gzip
import io
import json
import lzma
from fractions import Fraction
from typing import NamedTuple

import networkx as nx

from tests.impl.readers.reading import final_edges

WORDS = ["Zoë", "José", "ann", "bob", "Köln", "x", "srv", "10.0.0."]
DEBRIS = [*'\n\0"#%,;\t -[{<', "\xff", "9" * 30, "-1", "0", "1e999", "nan", "p ds 9 9\n", "\n\n"]
AWKWARD = [
    'say "hi"',
    "Lee, Ann",
    "a;b",
    "New York",
    "two\nlines",
    " padded ",
    "=1+1",
    "#tag",
    "日本",
    "a\tb",
]


class Written(NamedTuple):
    text: str
    graph: tuple  # As `Read.graph`.
    flags: dict  # What leaves nothing to infer.


def random_edges(random, count):
    """Distinct edges on 0..count-1, in either direction."""
    possible = [(u, v) for u in range(count) for v in range(u)]
    chosen = random.sample(possible, random.randint(1, min(len(possible), 3 * count)))
    return [edge if random.random() < 0.5 else edge[::-1] for edge in chosen]


def random_updates(random, count):
    pool, present, updates = random_edges(random, count), set(), []
    for _ in range(2 * len(pool)):
        edge = random.choice(pool)
        updates.append((int(edge not in present), *edge))
        present ^= {edge}
    return updates


def random_labels(random, count, words=WORDS):
    if random.random() < 0.4:
        return [str(number) for number in random.sample(range(random.choice([count, 10**6])), count)]
    return [f"{random.choice(words)}{number}" for number in range(count)]


def _graph(labels, updates, *, declared, costs=None):
    named = [(op, labels[u], labels[v]) for op, u, v in updates]
    vertices = set(labels) if declared else {end for _, *ends in named for end in ends}
    return vertices, final_edges(named), costs and dict(zip(labels, costs, strict=True))


def _numbered(count, edges, first=1, costs=None):
    labels = [str(first + vertex) for vertex in range(count)]
    return _graph(labels, [(1, *edge) for edge in edges], declared=True, costs=costs)


def _lines(*lines):
    return "".join(f"{line}\n" for line in lines)


def edge_list(random, count):
    labels, edges = random_labels(random, count), random_edges(random, count)
    gap = random.choice([" ", "\t", "   "])
    extra = random.choice([list, lambda: ["1"], lambda: [f"{random.random():.3f}", "1700000000"]])
    rows = [gap.join([labels[u], labels[v], *extra()]) for u, v in edges]
    for _ in range(random.randrange(3)):
        rows.insert(
            random.randrange(len(rows) + 1), random.choice(["", "# a remark", "% another, longer one"])
        )
    graph = _graph(labels, [(1, *edge) for edge in edges], declared=False)
    return Written(_lines(*rows), graph, {"columns": "u,v", "header": False, "separator": "space"})


def spreadsheet(random, count):
    labels, edges = random_labels(random, count, WORDS + AWKWARD), random_edges(random, count)
    # An unquoted cell loses its outer spaces, and an unquoted # opens a comment.
    fragile = any(label[0] in " #" for label in labels)
    quoting = csv.QUOTE_ALL if fragile else random.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    separator, text = random.choice(",;\t"), io.StringIO()
    ends = random.choice([("source", "target"), ("From", "To"), ("NODE_1", "NODE_2")])
    names = [*ends, *random.sample(["weight", "note", "id"], random.randrange(4))]
    random.shuffle(names)
    text.write(random.choice(["", "Links as of Monday\n\n", f"Export{separator}{separator}\n"]))
    writer = csv.DictWriter(text, names, extrasaction="ignore", delimiter=separator, quoting=quoting)
    writer.writeheader()
    for row, (u, v) in enumerate(edges):
        note = random.choice(["", *AWKWARD[:5]])
        writer.writerow({ends[0]: labels[u], ends[1]: labels[v], "weight": "0,5", "note": note, "id": row})
    graph = _graph(labels, [(1, *edge) for edge in edges], declared=False)
    return Written(text.getvalue().replace("\r\n", "\n"), graph, {"separator": separator})


def signed_updates(random, count):
    labels, updates = random_labels(random, count), random_updates(random, count)
    rows = (f"{'-+'[op]} {labels[u]} {labels[v]}" for op, u, v in updates)
    return Written(_lines(*rows), _graph(labels, updates, declared=False), {"format": "updates"})


def seq(random, count):
    updates = random_updates(random, count)
    text = _lines(f"# {count} {len(updates)}", *(f"{op} {u} {v}" for op, u, v in updates))
    return Written(text, _graph(list(map(str, range(count))), updates, declared=True), {"format": "seq"})


def konect_dynamic(random, count):
    updates = random_updates(random, count)
    rows = [f"{u + 1}\t{v + 1}\t{2 * op - 1:+}\t{10**9 + time}" for time, (op, u, v) in enumerate(updates)]
    random.shuffle(rows)
    text = _lines("% sym dynamic", f"% {len(rows)} {count} {count}", *rows)
    graph = _graph([str(vertex + 1) for vertex in range(count)], updates, declared=True)
    return Written(text, graph, {"format": "konect"})


def konect_bipartite(random, count):
    edges = random_edges(random, count)
    text = _lines("% bip signed", *(f"{u + 1} {v + 1} {random.choice([1, -1])}" for u, v in edges))
    labels = [f"{side}:{vertex + 1}" for side in ("left", "right") for vertex in range(count)]
    graph = _graph(labels, [(1, u, count + v) for u, v in edges], declared=False)
    return Written(text, graph, {"format": "konect"})


def pace(random, count):
    edges = random_edges(random, count)
    text = _lines("c a graph", f"p ds {count} {len(edges)}", *(f"{u + 1} {v + 1}" for u, v in edges), "c end")
    return Written(text, _numbered(count, edges), {"format": "pace"})


def dimacs(random, count):
    edges, costs = random_edges(random, count), [random.randint(1, 200) for _ in range(count)]
    rows = [f"e {u + 1} {v + 1}" for u, v in edges] + [f"n {v + 1} {cost}" for v, cost in enumerate(costs)]
    random.shuffle(rows)
    text = _lines(f"p edge {count} {len(edges)}", *rows)
    return Written(text, _numbered(count, edges, costs=costs), {"format": "dimacs"})


def metis(random, count):
    edges, code = random_edges(random, count), random.choice(["", " 1", " 10", " 011"])
    costs = [random.randint(1, 9) for _ in range(count)] if code in (" 10", " 011") else None
    lists = [[cost] for cost in costs] if costs else [[] for _ in range(count)]
    for edge in edges:
        for u, v in (edge, edge[::-1]):
            lists[u] += [v + 1, 7] if code.endswith("1") else [v + 1]
    text = _lines("% a graph", f"{count} {len(edges)}{code}", *(" ".join(map(str, row)) for row in lists))
    return Written(text, _numbered(count, edges, costs=costs), {"format": "metis"})


def matrix_market(random, count):
    edges = random_edges(random, count)
    field, value = random.choice([("pattern", ""), ("real", " -2.5e-1")])
    rows = (f"{u + 1} {v + 1}{value}" for u, v in edges)
    text = _lines(f"%%MatrixMarket matrix coordinate {field} general", f"{count} {count} {len(edges)}", *rows)
    return Written(text, _numbered(count, edges), {"format": "mtx"})


def _markup(random, count, name, generate):
    labels, edges = random_labels(random, count, WORDS + AWKWARD[:4]), random_edges(random, count)
    graph = nx.empty_graph(labels)
    graph.add_edges_from((labels[u], labels[v]) for u, v in edges)
    expected = _graph(labels, [(1, *edge) for edge in edges], declared=True)
    return Written(_lines(*generate(graph)), expected, {"format": name})


def gml(random, count):
    return _markup(random, count, "gml", nx.generate_gml)


def graphml(random, count):
    return _markup(random, count, "graphml", nx.generate_graphml)


def trace(random, count):
    updates, costs = random_updates(random, count), [Fraction(1, random.randint(1, 9)) for _ in range(count)]
    document = {"format": 1, "alpha": 3, "epsilon": "1/4", "vertices": count, "costs": list(map(str, costs))}
    document["updates"] = [["-+"[op], u, v] for op, u, v in updates]
    graph = _graph(list(map(str, range(count))), updates, declared=True, costs=costs)
    return Written(json.dumps(document, indent=random.choice([None, 1])), graph, {"format": "trace"})


WRITERS = [
    *(edge_list, spreadsheet, signed_updates, seq, konect_dynamic, konect_bipartite),
    *(pace, dimacs, metis, matrix_market, gml, graphml, trace),
]


def saved(random, text):
    """The text as some program might save it."""
    if not text.endswith("\n\n") and random.random() < 0.3:
        text = text.removesuffix("\n")
    text = text.replace("\n", random.choice(["\n", "\r\n", "\r"]))
    data = text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"]))
    packers = [bytes, bytes, gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)]
    return random.choice(packers)(data)


def damaged(random, data):
    for _ in range(random.randint(1, 3)):
        at, other = sorted(random.randrange(len(data) + 1) for _ in range(2))
        data = random.choice(
            [
                data[:other],
                data[:at] + data[other:],
                data[:other] + data[at:],
                data[:at] + random.choice(DEBRIS).encode("latin-1") + data[at:],
                data[:at] + random.randbytes(1) + data[at + 1 :],
            ]
        )
    return data
