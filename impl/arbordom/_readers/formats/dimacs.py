"""DIMACS (`p edge n m`, `e u v`, `n v cost`) and its descendant PACE (`p ds n m`, `u v`)."""

from __future__ import annotations

import re

import numpy as np

from arbordom._readers.graph.numbered import check_count, refuse_widths, vertex_ids
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.graph.updates import ExactCost, updates_of
from arbordom._readers.text.costs import checked_cost
from arbordom._readers.text.messages import shown
from arbordom._readers.text.rows import BLANKS, COMMENTS, Integers, Rows, scan

_PROBLEM = re.compile(r"^[ \t]*p[ \t]+([a-z]\w*)[ \t]+(\d{1,100})[ \t]+(\d{1,100})[ \t]*$", re.I | re.M)
_DATA_LINE = re.compile(r"^[ \t]*([aenv][ \t]+)?\d+[ \t]+\d+[ \t]*$", re.I | re.M)
_PACE_PROBLEMS = ("ds", "td", "tw", "tww", "cep")
_DIMACS_PROBLEMS = ("edge", "edges", "col", "clq", "sp")
_EDGE, _COST = 0, 1
_LINE_KINDS = {"e": _EDGE, "a": _EDGE, "n": _COST, "v": _COST}


def is_pace(stream: Stream) -> bool:
    """Whether the problem line is one of PACE's."""
    problem = _PROBLEM.search(stream.source.sample.text)
    return problem is not None and problem[1].lower() in _PACE_PROBLEMS


def is_dimacs(stream: Stream) -> bool:
    """Whether there is a problem line, as against a row `p q 1 2` among others like it."""
    text = stream.source.sample.text
    problem = _PROBLEM.search(text)
    if problem is None:
        return False
    numbers_follow = re.match(r"\s*(c\b.*\s*)*+([aenv]\s+)?-?\d", text[problem.end() :], re.I)
    return problem[1].lower() in _DIMACS_PROBLEMS or bool(numbers_follow)


def read_dimacs(stream: Stream) -> None:
    """Fill the stream from a DIMACS or PACE file."""
    source, text = stream.source, stream.source.sample.text
    problem = _PROBLEM.search(text)
    if not problem or _DATA_LINE.search(text, 0, problem.start()):
        raise source.error("expected a line such as `p ds VERTICES EDGES` or `p edge VERTICES EDGES` first")
    line = 1 + text.count("\n", 0, problem.start())
    if problem[1].lower() not in _PACE_PROBLEMS + _DIMACS_PROBLEMS:
        known = ", ".join(_PACE_PROBLEMS + _DIMACS_PROBLEMS)
        raise source.error(
            f"the problem {shown(problem[1])} is not a plain graph; those read are {known}", line
        )
    vertices = int(problem[2])
    stream.declare(vertices, line)
    costs: dict[int, ExactCost] = {}
    # Costs may stand anywhere, and must be known before the first edge is used.
    blocks = scan(source, BLANKS, COMMENTS + "cC", line + 1)
    edges = [_edges(stream, rows, costs) for rows in blocks]
    found, stated = sum(map(len, edges)), int(problem[3])
    # An edge may be counted once and listed in both directions.
    if found == 2 * stated > 0 and len(np.unique(np.sort(np.concatenate(edges)) @ [1 << 32, 1])) <= stated:
        found = stated
    check_count(stream, line, stated, found, "edge")
    if problem[1].lower() == "sp":
        stream.ignore(DIRECTIONS)
    if costs:
        default = stream.default_cost or 1
        stream.own_costs = [costs.get(vertex, default) for vertex in range(vertices)]
        stream.notes.append(
            "vertex costs" + ("" if len(costs) == vertices else f", {default} where none is given")
        )
    stream.batches = map(updates_of, edges)


def _edges(stream: Stream, rows: Rows, costs: dict[int, ExactCost]) -> Integers:
    """Return a block's edges, and add its costs to `costs`."""
    vertices = stream.declared
    bare = rows.fields.naturals(rows.indices(0)) >= 0
    refuse_widths(rows[bare], 2, 2, "u v")
    tagged = rows[~bare]
    kinds = tagged.keywords(0, _LINE_KINDS)
    tagged.refuse(kinds < 0, lambda cells: f"expected an edge or a cost, found {shown(' '.join(cells))}")
    refuse_widths(tagged[kinds == _EDGE], 3, 4, "e u v")
    if (tagged.filled > 3).any():
        stream.ignore("edge weights")
    _read_costs(tagged[kinds == _COST], vertices, costs)
    return np.concatenate([_ends(rows[bare], 0, vertices), _ends(tagged[kinds == _EDGE], 1, vertices)])


def _ends(rows: Rows, column: int, vertices: int) -> Integers:
    return np.column_stack([vertex_ids(rows, column, vertices), vertex_ids(rows, column + 1, vertices)])


def _read_costs(rows: Rows, vertices: int, costs: dict[int, ExactCost]) -> None:
    refuse_widths(rows, 3, 3, "n vertex cost")
    ids = vertex_ids(rows, 1, vertices).tolist()
    for vertex, text, line in zip(ids, rows.texts(2), rows.lines.tolist(), strict=True):
        cost = checked_cost(rows.source, line, text)
        if costs.setdefault(vertex, cost) != cost:
            raise rows.source.error(f"vertex {vertex + 1} already has another cost", line)
