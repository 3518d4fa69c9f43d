"""Updates of many vertices and edges that are checked first. Each leaves its change with the keeper."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any

from arbordom._arguments import MAX_COST_RATIO, Cost, brief, checked_cost
from arbordom._errors import InputError, NotFoundError
from arbordom._graphs.weights import without_pandas
from arbordom._native import Keeper
from arbordom._rows import apply_rows

# The half lets floats such as 1e-12 and 1 through, and stays inside what a single update allows.
_WIDEST_RATIO = MAX_COST_RATIO + Fraction(1, 2)


def checked_costs(mapping: Any) -> dict[Any, Cost]:
    mapping = without_pandas(mapping)
    if not isinstance(mapping, Mapping):
        raise InputError(f"the costs must be a mapping from vertex to cost, not {type(mapping).__name__}")
    return {v: checked_cost(cost, v) for v, cost in mapping.items()}


def set_costs(keeper: Keeper, costs: dict[Any, Cost]) -> None:
    for v in costs:
        if not keeper.has_vertex(v):
            raise NotFoundError(f"the vertex {brief(v)} is not in the graph")
    _make_way(keeper, list(costs.values()), costs)
    for v, cost in costs.items():
        keeper.put_vertex(v, cost)


def sync(keeper: Keeper, target: Keeper, *, with_costs: bool) -> None:
    new_vertices, new_costs, new_edges, old_vertices, old_edges = keeper.difference(target)
    repriced = dict(new_costs if with_costs else ())
    costs = repriced | dict(new_vertices)
    _make_way(keeper, list(costs.values()), dict.fromkeys([*repriced, *old_vertices]))
    for v, cost in costs.items():
        keeper.put_vertex(v, cost)
    apply_rows(keeper, ((1, u, v) for u, v in new_edges))
    # What touches no member goes first. That needs no repair, and no later repair can then lean on it.
    for v in sorted(old_vertices, key=keeper.contains):
        keeper.drop_vertex(v)
    old_edges.sort(key=lambda ends: any(map(keeper.contains, ends)))
    apply_rows(keeper, ((0, u, v) for u, v in old_edges))


def _make_way(keeper: Keeper, coming: list[Cost], changing: Collection[Any]) -> None:
    """Refuse these costs, or see to it that they can be given one at a time.

    `changing` has the vertices whose present costs will go. No two costs may ever lie too far apart, so if
    the old and the new do, those vertices first move to a cost that suits both.
    """
    if not coming or _fit_together([*keeper.cost_bounds(), *coming]):
        return
    present = keeper.costs()
    staying = [cost for v, cost in zip(keeper.labels(), present, strict=True) if v not in changing]
    if not _fit_together(final := staying + coming):
        raise InputError(
            f"costs would range from {float(min(final)):g} to {float(max(final)):g}, "
            f"but the greatest may be at most {MAX_COST_RATIO:.0e} times the least"
        )
    for cost in [staying[0]] if staying else _stepping_stones(present[0], coming[0]):
        for v in changing:
            keeper.put_vertex(v, cost)


def _stepping_stones(first: Cost, last: Cost) -> list[Cost]:
    stones = [first]
    while not _fit_together([stones[-1], last]):
        stones.append(Fraction(stones[-1]) * Fraction(MAX_COST_RATIO) ** (1 if last > first else -1))
    return [*stones, last]


def _fit_together(costs: Sequence[Cost]) -> bool:
    return Fraction(max(costs)) <= Fraction(min(costs)) * _WIDEST_RATIO
