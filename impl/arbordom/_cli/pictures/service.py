"""Paints a graph with its members and whom each serves."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping

import networkx as nx
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from arbordom._cli.pictures.layout import positions

_Colour = tuple[float, float, float, float]

_MOST_NAMES = 80
_SERVING_LENGTH = 0.6  # shorter than other edges, so that each member's vertices gather round it
_GREY = "#8a8a8a"
_COLOURS = [colormaps["tab10"](i) for i in (0, 1, 2, 3, 4, 9, 6, 8, 5)]  # all but its grey


def paint(
    axes: Axes, edges: Iterable[list[int]], dominators: Mapping[int, int], names: Mapping[int, str]
) -> None:
    """Each member shares a colour with the vertices that it serves."""
    graph = nx.empty_graph(dominators)
    graph.add_edges_from(edges, length=1)
    serving = [(v, member) for v, member in dominators.items() if v != member]
    others = [(u, v) for u, v in graph.edges if dominators[u] != v and dominators[v] != u]
    graph.add_edges_from(serving, length=_SERVING_LENGTH)
    at, colour = positions(graph), _colours(graph, dominators)
    members = [v for v, member in dominators.items() if v == member]
    served = [v for v, _ in serving]
    scale = min(1.0, 9 / math.sqrt(len(graph) + 1))

    faint = min(0.45, max(0.05, 12 / math.sqrt(len(others) + 1)))
    axes.add_collection(LineCollection([(at[u], at[v]) for u, v in others], color=_GREY, alpha=faint, lw=0.5))
    lines = [(at[v], at[member]) for v, member in serving]
    axes.add_collection(LineCollection(lines, colors=[colour[v] for v in served], lw=0.3 + scale))
    for group, width, rim in (served, 2 + 4 * scale, "none"), (members, 3 + 10 * scale, "black"):
        x, y = np.reshape([at[v] for v in group], (-1, 2)).T
        fill = [colour[v] for v in group] or None
        axes.scatter(x, y, width**2, facecolors=fill, edgecolors=rim, linewidths=0.3 + 0.7 * scale, zorder=3)

    for v in next((group for group in (dominators, members) if len(group) <= _MOST_NAMES), []):
        is_member = dominators[v] == v
        axes.annotate(
            names[v],
            tuple(at[v]),
            xytext=(0, 4 + 5 * scale * is_member),
            textcoords="offset points",
            ha="center",
            fontsize=8 if is_member else 6.5,
            fontweight="bold" if is_member else "normal",
            bbox={"boxstyle": "round,pad=0.05", "color": "white", "alpha": 0.7, "linewidth": 0},
            parse_math=False,
            usetex=False,
            zorder=4 + is_member,
        )
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    key = [
        Line2D([], [], color=_COLOURS[0], marker="o", ms=10, mec="black", ls="", label="member"),
        Line2D([], [], color=_COLOURS[0], marker="o", ms=5, label="served by the member of its colour"),
        Line2D([], [], color=_GREY, lw=0.5, label="other edge"),
    ]
    axes.figure.legend(handles=key, loc="outside lower center", ncols=3, frameon=False)


def _colours(graph: nx.Graph, dominators: Mapping[int, int]) -> dict[int, _Colour]:
    """Groups that touch differ, as far as the colours go round."""
    groups = nx.empty_graph(dominators.values())
    groups.add_edges_from(
        (dominators[u], dominators[v]) for u, v in graph.edges if dominators[u] != dominators[v]
    )
    chosen: dict[int, _Colour] = {}
    used: Counter[_Colour] = Counter()
    for member in groups:
        nearby = Counter(chosen.get(other) for other in groups[member])
        chosen[member] = min(_COLOURS, key=lambda colour: (nearby[colour], used[colour]))
        used[chosen[member]] += 1
    return {v: chosen[member] for v, member in dominators.items()}
