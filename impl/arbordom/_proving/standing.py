"""The best cover and the best bound of each part of the kernel, while `solve` runs."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from arbordom._native import Keeper
from arbordom._proving.constraints import Exact, Flags
from arbordom._proving.prover import Prover
from arbordom._proving.solver_process import Problem, SolverError


class Standing:
    """Keeps the served set as cheap as the best covers, and they as cheap as it."""

    def __init__(self, keeper: Keeper, exact_cost: Callable[[], Fraction], prover: Prover) -> None:
        self.keeper = keeper
        self.prover = prover
        self.kernel = kernel = prover.kernel
        self._exact_cost = exact_cost
        self._ids = np.array(keeper.vertex_ids(), dtype=np.int64)
        self._claimed = np.zeros(len(kernel.grains), dtype=object)  # the solvers' bounds
        self._cover = self._served_cover()
        self.weights = kernel.weights_by_part(self._cover)
        self.cost = exact_cost()

    @property
    def bounds(self) -> Exact:
        # A cover that weighs less than a solver's bound refutes it.
        return np.maximum(
            self.prover.bounds_by_part, np.where(self._claimed <= self.weights, self._claimed, 0)
        )

    @property
    def open_parts(self) -> Flags:
        return self.bounds < self.weights

    @property
    def bound(self) -> Fraction:
        return max(self.prover.packing.bound, self.kernel.total(self.bounds))

    def _served_cover(self) -> Flags:
        return self.kernel.cover_of(np.searchsorted(self._ids, self.keeper.member_ids()))

    def settle(self) -> None:
        """Take the gains of the served set, and give it those of the covers."""
        if self._exact_cost() != self.cost:
            cover = self._served_cover()
            weights = self.kernel.weights_by_part(cover)
            self._cover = np.where((weights <= self.weights)[self.kernel.parts], cover, self._cover)
            self.weights = np.minimum(weights, self.weights)
        if self.kernel.total(self.weights) < self._exact_cost():
            self.offer(self._cover)
        self.cost = self._exact_cost()

    def finish(self) -> None:
        """The keeper compares in floating point, and passes over the least gains. They count too."""
        self.settle()
        members = self.kernel.members_of(self._cover)
        if self.kernel.total(self.weights) < self.cost and self.prover.cost_of(members.tolist()) < self.cost:
            self.keeper.impose(self._ids[members].tolist())

    def offer(self, cover: Flags) -> None:
        """Let the served set follow this cover wherever that gains."""
        self.keeper.offer(self._ids[self.kernel.members_of(cover)].tolist())

    def problem(self, part: int) -> Problem:
        """Return a part as a solver takes it, with its weights in grains."""
        columns = self.kernel.columns_of(part)
        weights = self.kernel.weights[columns] // self.kernel.grains[part]
        return (
            self.kernel.rows_of(part).tolist(),
            weights.tolist(),
            np.flatnonzero(self._cover[columns]).tolist(),
        )

    def hear(self, part: int, bound: int, cover: list[int] | None) -> None:
        """Take a solver's word on a part. Its cover is checked and weighed exactly."""
        if cover is not None:
            columns, rows = self.kernel.columns_of(part), self.kernel.rows_of(part)
            chosen = np.isin(np.arange(columns.stop - columns.start), cover)
            if not np.logical_or.reduceat(chosen[rows.entries], rows.starts[:-1]).all():
                raise SolverError("its set does not dominate")
            if (weight := self.kernel.weights[columns][chosen].sum()) < self.weights[part]:
                self._cover[columns] = chosen
                self.weights[part] = weight
        if bound * self.kernel.grains[part] > self.weights[part]:
            raise SolverError("its bound exceeds the cost of a set")
        self._claimed[part] = max(self._claimed[part], bound * self.kernel.grains[part])
