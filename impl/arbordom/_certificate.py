"""A sharp lower bound on the optimum, and the certificate that lets anyone check it."""

import gc
import math
from collections import Counter
from collections.abc import Hashable, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any, Self

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from arbordom._arguments import Cost
from arbordom._native import sharp_packing

FORMAT = 1
_CAPACITY_BITS = 61  # The dearest cost is scaled to about 2^61, which fits an int64.
_EXACT_INTEGERS = 2**53  # Up to here a double, and so any JSON reader, holds an integer exactly.


@frozen
class Packing:
    """A value for each of the vertices 0..n-1, in whole multiples of a power of two, and what they prove."""

    values: list[int]
    unit: Fraction
    bound: Fraction

    @classmethod
    def of(cls, costs: Sequence[Cost], edges: NDArray[np.uint32]) -> Self:
        values, unit = _packing(costs, edges)
        total = sum(values) * unit
        # Whole costs add up to a whole optimum.
        return cls(
            values, unit, Fraction(math.ceil(total)) if all(each % 1 == 0 for each in costs) else total
        )


def certificate(
    labels: Sequence[Hashable], costs: Sequence[Cost], edges: NDArray[np.uint32], members: Sequence[int]
) -> dict[str, Any]:
    """Return the graph, the set and a packing that bounds its gap, as data that `json.dumps` takes."""
    return document(names_of(labels), costs, edges, members, Packing.of(costs, edges))


def document(
    names: NDArray[np.object_],
    costs: Sequence[Cost],
    edges: NDArray[np.uint32],
    members: Sequence[int],
    packing: Packing,
) -> dict[str, Any]:
    """Return the fields of format 1."""
    cost_texts = {each: str(Fraction(each)) for each in set(costs)}
    value_texts = {value: str(value * packing.unit) for value in set(packing.values)}
    return {
        "format": FORMAT,
        "kind": "certificate",
        **claims(cost_of(costs, members), packing.bound),
        "set": names[sorted(members)].tolist(),
        "vertices": names.tolist(),
        "costs": [cost_texts[each] for each in costs],
        "packing": [value_texts[value] for value in packing.values],
        "edges": as_lists(names[edges]),
    }


def as_lists(pairs: NDArray[np.object_]) -> list[Any]:
    """The collector would walk the new lists again and again, which takes far longer than making them."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        return list(pairs.tolist())
    finally:
        if collecting:
            gc.enable()


def cost_of(costs: Sequence[Cost], members: Sequence[int]) -> Fraction:
    member_costs = Counter(costs[v] for v in members)
    return sum((Fraction(each) * count for each, count in member_costs.items()), Fraction(0))


def claims(cost: Fraction, bound: Fraction) -> dict[str, int | float]:
    return {
        "cost": as_number(cost, towards=math.inf),
        "lower_bound": as_number(bound, towards=-math.inf),
        "gap": as_double(cost / bound - 1, towards=math.inf) if cost else 0.0,
    }


def _packing(costs: Sequence[Cost], edges: NDArray[np.uint32]) -> tuple[list[int], Fraction]:
    """Return a packing that is feasible for the exact costs, as whole multiples of a unit."""
    if not costs:
        return [], Fraction(1)
    dearest = max(costs)
    shift = _CAPACITY_BITS - math.frexp(dearest)[1]
    scale = Fraction(2) ** shift
    kinds = set(map(type, costs))
    if kinds <= {float} or (kinds <= {int, float} and dearest <= _EXACT_INTEGERS):
        # Scaling a double by a power of two is exact, and the cast rounds down.
        capacities = np.ldexp(np.array(costs, dtype=np.float64), shift).astype(np.int64)
    else:
        up, down = scale.as_integer_ratio()
        ratios = (each.as_integer_ratio() for each in costs)
        capacities = np.array([p * up // (q * down) for p, q in ratios], dtype=np.int64)
    pairs = np.ascontiguousarray(edges, dtype=np.uint32).reshape(-1, 2)
    return np.frombuffer(sharp_packing(capacities, pairs), dtype=np.int64).tolist(), 1 / scale


def as_number(exact: Fraction, *, towards: float) -> int | float:
    """Return `exact` as a JSON number, rounded in the direction that keeps the claim true."""
    return exact.numerator if exact.denominator == 1 else as_double(exact, towards=towards)


def as_double(exact: Fraction, *, towards: float) -> float:
    nearest = float(exact)
    wrong_side = nearest < exact if towards > 0 else nearest > exact
    return math.nextafter(nearest, towards) if wrong_side else nearest


def names_of(labels: Sequence[Hashable]) -> NDArray[np.object_]:
    """Return a distinct JSON name for each label: integers and strings as they are, the rest by `repr`."""
    taken = {label for label in labels if isinstance(label, str)}

    def name(index: int, label: Hashable) -> int | str:
        if type(label) is int or isinstance(label, str):
            return label
        if isinstance(label, Integral):
            return int(label)
        text = repr(label)
        while text in taken:
            text += f" #{index}"
        taken.add(text)
        return text

    return np.array([name(index, label) for index, label in enumerate(labels)], dtype=object)
