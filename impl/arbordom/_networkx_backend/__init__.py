"""What networkx calls for `backend="arbordom"`.

networkx loads this at the first call that wants it. There is no `backend_info` entry point, since networkx
would run that on every import.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

import networkx as nx

from arbordom import DominatingSet, InputError


def convert_from_nx(graph: Any, **_: Any) -> Any:
    """The graph is read where it is, so no copy can go stale."""
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def dominating_set(G: Any, start_with: Hashable = None) -> set[Any]:  # noqa: N803
    _accept(G)
    costs = dict.fromkeys(G, 1)
    if start_with is None:
        return _solve(G.edges(), costs)
    if start_with not in G:
        raise nx.NetworkXError(f"node {start_with} is not in G")
    # Only start_with can dominate a new leaf, or the leaf itself, whose place it can then take.
    leaf = object()
    return _solve(chain(G.edges(), [(start_with, leaf)]), costs) - {leaf} | {start_with}


def min_weighted_dominating_set(G: Any, weight: Hashable = None) -> set[Any]:  # noqa: N803
    _accept(G)
    return _solve(G.edges(), {v: attributes.get(weight, 1) for v, attributes in G.nodes.items()})


def _accept(graph: Any) -> None:
    # networkx has just cached the graph as its own conversion, and would warn of that at the next call.
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("arbordom", None)
    if graph.is_directed():
        raise NotImplementedError("arbordom takes undirected graphs only")


def _solve(edges: Iterable[tuple[Any, Any]], costs: Mapping[Any, Any]) -> set[Any]:
    try:
        ds = DominatingSet(edges, weight=costs)
    except InputError as error:
        raise NotImplementedError(str(error)) from error  # networkx then tries its next backend
    ds.improve(0)
    return set(ds)
