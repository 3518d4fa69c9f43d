"""What the reductions leave of a graph, as a set cover in connected parts, with exact costs.

A *row* is a vertex that still needs a dominator, and a *column* is one that may still serve as one.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from arbordom._arguments import Cost
from arbordom._native import reduce_to_kernel
from arbordom._proving.constraints import Constraints, Exact, Flags, Floats, Integers, Lists

_VALUE_BITS = 90  # Costs span at most 40 bits, so the cheapest keeps about a double's precision.
_MAX_DENOMINATOR_BITS = 4096  # More than any floats need. Longer weights would take too much time and memory.


@frozen(eq=False)
class Weights:
    """The costs as whole multiples of `unit`, of which 2^-shift is one too.

    They are rounded down, and not `exact`, only if the costs have very many different denominators.
    """

    by_vertex: Exact
    unit: Fraction
    shift: int
    exact: bool

    @classmethod
    def of(cls, distinct: Sequence[Cost], ranks: Integers) -> Weights:
        shift = max(0, _VALUE_BITS - math.frexp(max(distinct, default=1))[1])
        ratios = [cost.as_integer_ratio() for cost in distinct]
        scale, exact = 1 << shift, True
        for denominator in {denominator for _, denominator in ratios}:
            scale = math.lcm(scale, denominator)
            if scale.bit_length() > _MAX_DENOMINATOR_BITS:
                scale, exact = 1 << shift, False
                break
        weights = np.array([top * scale // bottom for top, bottom in ratios], dtype=object)
        return cls(weights[ranks], Fraction(1, scale), shift, exact)

    def on_grid(self, values: Floats) -> Floats:
        """Return the nearest multiples of 2^-shift."""
        return np.ldexp(np.rint(np.ldexp(values, self.shift)), -self.shift)

    def of_values(self, values: Floats) -> Exact:
        """Return values that are on the grid as multiples of the unit."""
        whole = np.array(list(map(int, np.ldexp(values, self.shift).tolist())), dtype=object)
        whole *= self.unit.denominator >> self.shift
        return whole


@frozen(eq=False)
class Kernel:
    """Rows and columns are numbered part by part. Part p has those from `starts[p]` up to `starts[p + 1]`."""

    scale: Weights
    forced_rows: Integers  # Vertices that have one candidate left,
    forced_columns: Integers  # and those candidates.
    stand_ins: Integers  # For each vertex, the one that replaced it, or itself.
    row_vertices: Integers
    column_vertices: Integers
    rows: Lists
    row_starts: Integers
    column_starts: Integers
    parts: Integers  # by column
    costs: Floats  # by column, for the solvers that work in floating point
    weights: Exact  # by column
    grains: Exact  # By part: every cover of it weighs a multiple of this.
    forced_weight: int

    @classmethod
    def of(cls, costs: Sequence[Cost], edges: NDArray[np.uint32]) -> Kernel:
        # The reductions only compare costs, and ranks compare exactly where doubles would not.
        distinct = sorted(set(costs))
        rank_of = {cost: rank for rank, cost in enumerate(distinct)}
        ranks = np.array([rank_of[cost] for cost in costs], dtype=np.int64)
        reduced = reduce_to_kernel(ranks.astype(np.float64) + 1, edges)
        found = {name: np.frombuffer(data, np.uint32).astype(np.int64) for name, data in reduced.items()}

        rows = Lists.of_sizes(found["row_sizes"], found["entries"])
        row_parts = found["parts"][rows.entries[rows.starts[:-1]]]
        row_order = np.argsort(row_parts, kind="stable")
        column_order = np.argsort(found["parts"], kind="stable")
        rows = Lists(rows.starts, np.argsort(column_order)[rows.entries]).take(row_order)
        column_vertices, parts = found["column_vertices"][column_order], found["parts"][column_order]
        part_numbers = np.arange(parts.max(initial=-1) + 2)
        column_starts = np.searchsorted(parts, part_numbers)

        scale = Weights.of(distinct, ranks)
        weights = scale.by_vertex[column_vertices]
        grains = np.gcd.reduceat(weights, column_starts[:-1])
        forced_rows, forced_columns = found["forced"].reshape(-1, 2).T
        return cls(
            scale=scale,
            forced_rows=forced_rows,
            forced_columns=forced_columns,
            stand_ins=found["stand_ins"],
            row_vertices=found["row_vertices"][row_order],
            column_vertices=column_vertices,
            rows=rows,
            row_starts=np.searchsorted(row_parts[row_order], part_numbers),
            column_starts=column_starts,
            parts=parts,
            costs=np.array(distinct, dtype=np.float64)[ranks[column_vertices]],
            weights=weights,
            grains=grains if scale.exact else np.ones_like(grains),
            forced_weight=scale.by_vertex[forced_columns].sum(),
        )

    def parts_of(self, constraints: Constraints) -> Integers:
        return self.parts[constraints.first_columns]

    def columns_of(self, part: int) -> slice:
        return slice(self.column_starts[part], self.column_starts[part + 1])

    def rows_of(self, part: int) -> Lists:
        """Return a part's rows, with its columns numbered from 0."""
        starts = self.rows.starts[self.row_starts[part] : self.row_starts[part + 1] + 1]
        return Lists(starts - starts[0], self.rows.entries[starts[0] : starts[-1]] - self.column_starts[part])

    def cover_of(self, members: Sequence[int] | Integers) -> Flags:
        """Return the columns that stand in for a dominating set. They cover the rows, at no greater cost."""
        chosen = np.zeros(len(self.stand_ins), dtype=bool)
        chosen[self.stand_ins[np.asarray(members, dtype=np.int64)]] = True
        return chosen[self.column_vertices]

    def members_of(self, cover: Flags) -> Integers:
        """Return the dominating set that a cover stands for."""
        return np.concatenate([self.forced_columns, self.column_vertices[cover]])

    def weights_by_part(self, cover: Flags) -> Exact:
        return np.add.reduceat(np.where(cover, self.weights, 0), self.column_starts[:-1])

    def total(self, by_part: Exact) -> Fraction:
        """Return what the forced columns cost together with this weight in each part."""
        return (self.forced_weight + int(by_part.sum())) * self.scale.unit

    def proved_by(self, constraints: Constraints, values: Floats) -> Exact:
        """Return the weight that these values prove of each part, by weak duality, in exact arithmetic."""
        valued = constraints.take(np.flatnonzero(values))
        y = self.scale.of_values(values[values != 0])
        loads = np.zeros(len(self.weights), dtype=object)
        np.add.at(loads, valued.columns.entries, y[valued.columns.owners] * valued.coefficients)
        demanded = np.zeros(len(self.grains), dtype=object)
        np.add.at(demanded, self.parts_of(valued), y * valued.demands)
        overloads = np.add.reduceat(np.maximum(loads - self.weights, 0), self.column_starts[:-1])
        proved: Exact = np.maximum(demanded - overloads, 0)
        return proved

    def rounded_up(self, by_part: Exact) -> Exact:
        rounded: Exact = -(-by_part // self.grains) * self.grains
        return rounded
