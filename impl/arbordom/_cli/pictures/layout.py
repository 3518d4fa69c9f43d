"""Where each vertex of a drawing goes. An edge is about one unit long."""

from __future__ import annotations

import math

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigh
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

Points = NDArray[np.float64]

_ROUNDS = 80
_MARGIN = 1.2  # between components


def positions(graph: nx.Graph) -> dict[int, Points]:
    """Lay out each component by its edges' `length`, and put the components in rows, the largest first."""
    components = sorted(map(sorted, nx.connected_components(graph)), key=len, reverse=True)
    shapes = [_shape(graph, component) for component in components]
    sizes = [shape.max(axis=0) + _MARGIN for shape in shapes]
    row_width = max(
        [1.15 * math.sqrt(sum(width * height for width, height in sizes)), *(s[0] for s in sizes)]
    )
    placed: dict[int, Points] = {}
    left = top = row_height = 0.0
    for component, shape, (width, height) in zip(components, shapes, sizes, strict=True):
        if left + width > row_width:
            left, top, row_height = 0.0, top + row_height, 0.0
        placed.update(zip(component, (shape + np.array([left, top])) * (1, -1), strict=True))
        left, row_height = left + width, max(row_height, height)
    return placed


def _shape(graph: nx.Graph, component: list[int]) -> Points:
    """Stress majorisation from a classical scaling. networkx's own layouts tangle meshes, or take minutes."""
    count = len(component)
    if count == 1:
        return np.zeros((1, 2))
    distance = shortest_path(nx.to_numpy_array(graph, component, weight="length"), "D", directed=False)
    squares = distance**2
    centred = squares.mean(axis=0) + squares.mean(axis=1, keepdims=True) - squares.mean() - squares
    values, vectors = eigh(centred / 2, subset_by_index=(count - 2, count - 1))
    # The jitter parts twins, which would otherwise stay on one spot.
    points = vectors[:, ::-1] * np.sqrt(np.abs(values[::-1])) + np.random.default_rng(0).normal(
        0, 0.05, (count, 2)
    )
    np.fill_diagonal(distance, np.inf)
    pull, weight = 1 / distance, 1 / distance**2
    inverse = np.linalg.inv(np.diag(weight.sum(axis=1)) - weight + 1 / count)
    for _ in range(_ROUNDS):
        push = pull / (cdist(points, points) + 1e-9)
        points = inverse @ (push.sum(axis=1, keepdims=True) * points - push @ points)
    shape: Points = points - points.min(axis=0)
    return shape
