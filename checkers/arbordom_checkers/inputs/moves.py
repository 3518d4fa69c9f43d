"""The graph that a run plays on, and adversaries that choose their updates by reading the engine's state."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from random import Random
from typing import Any

from arbordom._for_checkers import start_edges
from arbordom_checkers.inputs.arboricity import Edge, SparseGraph
from arbordom_checkers.inputs.costs import CHEAP_FEW
from arbordom_checkers.inputs.trace import Trace, Update


class Board:
    """A graph that can become any graph of arboricity at most α on its vertices, and no other.

    Its moves are generators, which change the graph as they yield each update. One that is not allowed
    yields nothing.
    """

    def __init__(self, vertices: int, alpha: int) -> None:
        self.vertices = range(vertices)
        self.neighbours: list[list[int]] = [[] for _ in self.vertices]
        self._sparse = SparseGraph(alpha)

    @classmethod
    def at_start(cls, trace: Trace, alpha: int) -> Board:
        """Return the board with the edges that the trace begins with."""
        board = cls(trace.vertices, alpha)
        for u, v in start_edges(trace.start):
            list(board.insert(u, v))
        return board

    def edges(self) -> list[Edge]:
        """Return the edges, in an order that depends on the updates alone."""
        return [(u, v) for u in self.vertices for v in self.neighbours[u] if u < v]

    def insert(self, u: int, v: int) -> Iterator[Update]:
        """Insert the edge, if it is absent and keeps the bound."""
        if self._sparse.add(u, v):
            self.neighbours[u].append(v)
            self.neighbours[v].append(u)
            yield Update("+", u, v)

    def delete(self, u: int, v: int) -> Iterator[Update]:
        """Delete the edge, if it is present."""
        if self._sparse.has_edge(u, v):
            self._sparse.remove(u, v)
            self.neighbours[u].remove(v)
            self.neighbours[v].remove(u)
            yield Update("-", u, v)

    def toggle(self, u: int, v: int, times: int = 1) -> Iterator[Update]:
        """Delete the edge if it is present and insert it if not, so many times over."""
        for _ in range(times):
            yield from (self.delete if self._sparse.has_edge(u, v) else self.insert)(u, v)

    def grow_hub(self, hub: int, first_leaf: int, leaves: int) -> Iterator[Update]:
        """Join the hub to a run of vertices."""
        for offset in range(min(leaves, len(self.vertices))):
            yield from self.insert(hub, (first_leaf + offset) % len(self.vertices))

    def strip(self, v: int, keep: int = 0) -> Iterator[Update]:
        """Delete all but the newest `keep` edges of a vertex."""
        while len(self.neighbours[v]) > keep:
            yield from self.delete(v, self.neighbours[v][0])


Records = list[dict[str, Any]]  # the vertices of the latest snapshot
Adversary = Callable[[Board, Records, Random], Iterator[Update]]


def _at_random(board: Board, records: Records, random: Random) -> Iterator[Update]:
    u = random.choice(board.vertices)
    cut = board.neighbours[u] and random.random() < 0.3
    return board.toggle(u, random.choice(board.neighbours[u] if cut else board.vertices))


def _flicker(board: Board, records: Records, random: Random) -> Iterator[Update]:
    """Pile dead weight on two vertices, which forces rebuilds around them."""
    return board.toggle(random.choice(board.vertices), random.choice(board.vertices), random.randint(2, 4))


def _overfill(board: Board, records: Records, random: Random) -> Iterator[Update]:
    """Bring leaves to a vertex of high degree, which drives them towards the top level."""
    hub = max(random.choices(board.vertices, k=4), key=lambda v: len(board.neighbours[v]))
    return board.grow_hub(hub, random.choice(board.vertices), random.randint(2, len(board.vertices)))


def _flicker_cheap(board: Board, records: Records, random: Random) -> Iterator[Update]:
    for _ in range(2):
        u, v = random.sample(board.vertices[:CHEAP_FEW], 2)
        yield from board.toggle(u, v, times=2)


def _overfill_dear(board: Board, records: Records, random: Random) -> Iterator[Update]:
    """Give two hubs shared leaves, none of them cheap, so that a high rebuild lets both fill."""
    dear = board.vertices[CHEAP_FEW:] or board.vertices
    hub = random.choice(dear[:2])
    for leaf in random.sample(dear, random.randint(len(dear) // 2, len(dear))):
        yield from board.insert(hub, leaf)


def _climb(board: Board, records: Records, random: Random) -> Iterator[Update]:
    """Lead a vertex up through the dominating levels, so that it leaves an outdated copy on each."""
    v = min(random.choices(board.vertices, k=3), key=lambda v: records[v]["lev"])
    stairs = {records[u]["dom"]: u for u in random.sample(board.vertices, len(board.vertices))}
    for level in sorted(stairs):
        if level > records[v]["lev"]:
            yield from board.insert(v, stairs[level])


def _saturate(board: Board, records: Records, random: Random) -> Iterator[Update]:
    for _ in board.vertices:
        yield from board.insert(random.choice(board.vertices), random.choice(board.vertices))


def _strip(board: Board, records: Records, random: Random) -> Iterator[Update]:
    return board.strip(random.choice(board.vertices), keep=random.randint(0, 2))


def _cut_where(aim: Callable[[dict[str, Any], Records], list[int]]) -> Adversary:
    """Delete an edge from some vertex to one of the neighbours that `aim` names for it."""

    def adversary(board: Board, records: Records, random: Random) -> Iterator[Update]:
        edges = [(v, u) for v in board.vertices for u in aim(records[v], records) if u != v]
        if edges:
            yield from board.delete(*random.choice(edges))

    return adversary


def _link_where(aim: Callable[[dict[str, Any]], object]) -> Adversary:
    """Insert an edge at some vertex that `aim` accepts, towards a vertex at a high dominating level."""

    def adversary(board: Board, records: Records, random: Random) -> Iterator[Update]:
        targets = [v for v in board.vertices if aim(records[v])]
        if targets:
            other = max(random.choices(board.vertices, k=2), key=lambda v: records[v]["dom"])
            yield from board.insert(random.choice(targets), other)

    return adversary


def _highest_viewed(record: dict[str, Any], records: Records) -> list[int]:
    return [u for u, _ in record["views"] if records[u]["dom"] == record["lev"]]


def _outdated_views(record: dict[str, Any], records: Records) -> list[int]:
    return [u for u, level in record["views"] if level < records[u]["lev"]]


ADVERSARIES: dict[str, Adversary] = {
    "random": _at_random,
    "flicker": _flicker,
    "overfill": _overfill,
    "flicker cheap": _flicker_cheap,
    "overfill dear": _overfill_dear,
    "climb": _climb,
    "saturate": _saturate,
    "strip": _strip,
    "cut from dominator": _cut_where(_highest_viewed),
    "cut from cheapest": _cut_where(lambda record, _: [record["cheapest"]]),
    "cut forgotten": _cut_where(lambda record, _: record["forgotten"]),
    "cut outdated": _cut_where(_outdated_views),
    "link forgetful": _link_where(lambda record: record["forgotten"]),
    "link passive": _link_where(lambda record: record["passive"]),
    "link propped": _link_where(lambda record: record["dead_weight"] != "0"),
}
