"""One round of cutting: solve the linear programme, keep what it proves, and add the cuts that it violates.

Constraints are numbered as in a certificate: the kernel's rows, and then the cuts as they were found.
"""

from __future__ import annotations

import time

import numpy as np
from attrs import evolve, frozen

from arbordom._native import find_cuts
from arbordom._proving.constraints import Constraints, Exact, Flags, Floats, Integers, Lists
from arbordom._proving.kernel import Kernel
from arbordom._proving.relaxation import Point, relax

# Many rough rounds with short cuts beat fewer and better ones, until they stall. Then both double.
_ITERATIONS = 320
_LONGEST_CUT = 12
_DIVISORS = (2, 3)  # Odd cycles need 2, and paths of vertices of degree two need 3.
_MAX_DEMAND = 1000  # Greater coefficients spoil the programme's scaling.
_IDLE_VALUE = 1e-5  # A cut worth less than this share of the least cost leaves the programme.
_PROGRAMME_SHARE = 0.5  # of the time that is left, so that what it finds can still be counted


@frozen(eq=False)
class Batch:
    """Cuts with one divisor, numbered from `first`. Each lists the numbers of its terms."""

    first: int
    divisor: int
    terms: Lists


@frozen(eq=False)
class Evidence:
    """The best values so far. The first three arrays go by constraint, and `proved` by part."""

    numbers: Integers
    parts: Integers
    values: Floats
    proved: Exact

    @classmethod
    def of(cls, kernel: Kernel, constraints: Constraints, numbers: Integers, values: Floats) -> Evidence:
        values = kernel.scale.on_grid(values)
        return cls(numbers, kernel.parts_of(constraints), values, kernel.proved_by(constraints, values))

    def best_with(self, other: Evidence) -> Evidence:
        better = other.proved > self.proved
        own, others = ~better[self.parts], better[other.parts]
        return Evidence(
            np.concatenate([self.numbers[own], other.numbers[others]]),
            np.concatenate([self.parts[own], other.parts[others]]),
            np.concatenate([self.values[own], other.values[others]]),
            np.maximum(self.proved, other.proved),
        )


@frozen(eq=False)
class Round:
    """All that is known after a round. It is never changed, so a round that is cut short spoils nothing."""

    kernel: Kernel
    typical_costs: Floats  # By part. The programme divides by them, so that cheap parts are solved as well.
    constraints: Constraints  # those in the programme,
    numbers: Integers  # and their numbers
    point: Point
    evidence: Evidence
    batches: tuple[Batch, ...] = ()
    additions: int = 0  # What replaying all the cuts would take.
    exhausted: bool = False  # Whether the programme was solved, and no cut was found.

    @classmethod
    def first(cls, kernel: Kernel, packing: Floats) -> Round:
        """Start from a value for each row."""
        rows, numbers = Constraints.covering(kernel.rows), np.arange(len(kernel.rows))
        sizes = np.diff(kernel.column_starts)
        typical = np.add.reduceat(kernel.costs / sizes[kernel.parts], kernel.column_starts[:-1])
        point = Point(np.zeros(len(kernel.costs)), packing / typical[kernel.parts_of(rows)])
        return cls(kernel, typical, rows, numbers, point, Evidence.of(kernel, rows, numbers, packing))

    @property
    def count(self) -> int:
        """How many constraints have been numbered."""
        last = self.batches[-1] if self.batches else None
        return last.first + len(last.terms) if last else len(self.kernel.rows)

    def next(self, open_parts: Flags, care: int, seed: int, deadline: float) -> Round:
        """Work on the open parts. `care` multiplies the iterations and the length of the cuts."""
        kernel = self.kernel
        costs = kernel.costs / self.typical_costs[kernel.parts]
        state = self._keeping(open_parts[kernel.parts_of(self.constraints)])
        seconds = _PROGRAMME_SHARE * (deadline - time.monotonic())
        point = relax(state.constraints, costs, state.point, care * _ITERATIONS, seconds)
        values = point.y * self.typical_costs[kernel.parts_of(state.constraints)]
        evidence = Evidence.of(kernel, state.constraints, state.numbers, values)
        state = evolve(state, point=point, evidence=self.evidence.best_with(evidence))
        state = state._keeping((state.numbers < len(kernel.rows)) | (point.y > _IDLE_VALUE * costs.min()))
        return state._with_cuts(care * _LONGEST_CUT, seed)

    def _keeping(self, kept: Flags) -> Round:
        constraints = self.constraints.take(np.flatnonzero(kept))
        point = evolve(self.point, y=self.point.y[kept])
        return evolve(self, constraints=constraints, numbers=self.numbers[kept], point=point)

    def _with_cuts(self, longest: int, seed: int) -> Round:
        old, count, additions = self.constraints, self.count, self.additions
        pieces, batches = [old], []
        for divisor in _DIVISORS:
            arrays = old.columns.starts, old.columns.entries, old.coefficients, old.demands
            found = find_cuts(*arrays, self.point.x, divisor, longest, seed)
            terms = Lists(*(np.frombuffer(data, dtype=np.int64) for data in found))
            demands = np.add.reduceat(old.demands[terms.entries], terms.starts[:-1])
            terms = terms.take(np.flatnonzero(demands <= divisor * _MAX_DEMAND))
            pieces.append(old.rounded_sums(terms, divisor))
            batches.append(Batch(count, divisor, Lists(terms.starts, self.numbers[terms.entries])))
            count += len(terms)
            additions += int(old.columns.sizes[terms.entries].sum())
        new_numbers = np.arange(self.count, count)
        return evolve(
            self,
            constraints=Constraints.joined(pieces),
            numbers=np.concatenate([self.numbers, new_numbers]),
            point=evolve(self.point, y=np.concatenate([self.point.y, np.zeros(len(new_numbers))])),
            batches=(*self.batches, *batches),
            additions=additions,
            exhausted=self.point.converged and count == self.count,
        )

    def needed_cuts(self, first_row: int) -> tuple[list[list[object]], list[float]]:
        """Return the cuts that the evidence rests on, and the values of the rows and of those cuts.

        The constraints are numbered afresh, from `first_row`.
        """
        values = np.zeros(self.count)
        values[self.evidence.numbers] = self.evidence.values
        needed = values > 0
        needed[: len(self.kernel.rows)] = True
        kept = []
        for batch in reversed(self.batches):
            terms = batch.terms.take(np.flatnonzero(needed[batch.first : batch.first + len(batch.terms)]))
            needed[terms.entries] = True
            kept.append((batch.divisor, terms))
        renumbered = np.cumsum(needed) - 1 + first_row
        cuts: list[list[object]] = [
            [divisor, cut]
            for divisor, terms in reversed(kept)
            for cut in Lists(terms.starts, renumbered[terms.entries]).tolist()
        ]
        return cuts, values[needed].tolist()
