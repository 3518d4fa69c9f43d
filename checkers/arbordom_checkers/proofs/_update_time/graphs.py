"""How the graph of a state, and of a stream at some time, are spoken of. This file is trusted."""

from collections.abc import Callable
from typing import Any

from arbordom_checkers.proofs._contracts import A, B
from arbordom_checkers.proofs._update_time.unknowns import T
from arbordom_checkers.proofs.kernel.definitions import is_edge
from arbordom_checkers.proofs.stages import Claims
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.terms import Term, all_of
from arbordom_spec.logic import every


def of_each(holds: Callable[[Any], object]) -> Term:
    return formula(every, VERTICES, holds)


def of_each_pair(holds: Callable[[Any, Any], object]) -> Term:
    return of_each(lambda u: every(VERTICES, lambda v: holds(u, v)))


def graph_at(state: Any, time: Any) -> Claims:
    """The state has the graph that so many updates lead to."""

    def is_right(u: Any, v: Any) -> bool:
        return (v in state.vertices[u].neighbourhood) == bool(u == v or is_edge(time, u, v))

    return {"The graph is that of its time": of_each_pair(is_right)}


def toggles(time: Any, a: Any, b: Any) -> Term:
    """The next graph differs from this one in the edge {a, b} alone."""

    def is_right(u: Any, v: Any) -> bool:
        return (bool(is_edge(time + 1, u, v)) != bool(is_edge(time, u, v))) == ((u, v) in ((a, b), (b, a)))

    return all_of(a != b, of_each_pair(is_right))


ONE_EDGE_CHANGES = {"One edge changes": toggles(T, A, B)}
