"""Raises the bound that a certificate can prove, round by round, and writes format 2."""

import math
import time
import warnings
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import Future
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbordom import _certificate
from arbordom._arguments import Cost
from arbordom._proving import background
from arbordom._proving.constraints import Exact, Flags
from arbordom._proving.kernel import Kernel
from arbordom._proving.rounds import Round

FORMAT = 2
# The checker's limit on the coefficients that the cuts add up.
_MAX_ADDITIONS, _MAX_ADDITIONS_AN_ITEM = 10_000_000, 50
# Rounds have stalled when this many close less than this share of the gap. A single round is too noisy.
_STALL_ROUNDS, _STALL_SHARE = 8, 0.02
_MAX_CARE = 8  # Beyond three doublings, the rounds grew slower and found no more.


class Prover:
    """The certified bound of one graph, whose vertices are 0..n-1."""

    def __init__(self, costs: Sequence[Cost], edges: NDArray[np.uint32]) -> None:
        self._costs = costs
        self._edges = edges
        self.packing = _certificate.Packing.of(costs, edges)
        self.kernel = Kernel.of(costs, edges)
        values = np.array(self.packing.values, dtype=np.float64)[self.kernel.row_vertices]
        # The unit is a power of two, which may be too small for a double.
        top, bottom = self.packing.unit.as_integer_ratio()
        self.round = Round.first(self.kernel, np.ldexp(values, top.bit_length() - bottom.bit_length()))
        self.gains: list[float] = []  # The share of the gap that each round has closed.
        self.finished = False
        self._care = 1
        self._rounds_at_this_care = 0
        self._pending: Future[Round] | None = None

    @property
    def bounds_by_part(self) -> Exact:
        return self.kernel.rounded_up(self.round.evidence.proved)

    @property
    def bound(self) -> Fraction:
        return max(self.packing.bound, self.kernel.total(self.bounds_by_part))

    @property
    def _beats_packing(self) -> bool:
        return self.kernel.total(self.bounds_by_part) >= self.packing.bound

    def cost_of(self, members: Sequence[int]) -> Fraction:
        return _certificate.cost_of(self._costs, members)

    def sharpen(
        self, members: Sequence[int], deadline: float, watch: Callable[[], None] = lambda: None
    ) -> None:
        """Cut until the deadline, or until no round could show this dominating set to be any better."""
        weights = self.kernel.weights_by_part(self.kernel.cover_of(members))
        while not self.finished and time.monotonic() < deadline:
            open_parts = self.bounds_by_part < weights
            if not open_parts.any():
                return
            watch()
            self.take_round(open_parts, weights, deadline)

    def take_round(self, open_parts: Flags, weights: Exact, deadline: float) -> None:
        """Work on the open parts, whose best covers have these weights. The deadline cuts the round short."""
        before = self.round
        if not self._pending:
            work = partial(before.next, open_parts, self._care, len(self.gains), deadline)
            self._pending = background.started(work)
        if not background.ends_by(self._pending, deadline):
            return
        pending, self._pending = self._pending, None
        try:
            after = pending.result()
        except ImportError as error:
            warnings.warn(f"the bound has no cuts, since highspy cannot be imported: {error}", stacklevel=2)
            self.finished = True
            return
        self.round = after
        gap = (weights - before.evidence.proved)[open_parts].sum()
        self.gains.append((after.evidence.proved - before.evidence.proved).sum() / gap)
        self._review_care()

    def _review_care(self) -> None:
        self._rounds_at_this_care += 1
        stalled = (
            self._rounds_at_this_care >= _STALL_ROUNDS and sum(self.gains[-_STALL_ROUNDS:]) < _STALL_SHARE
        )
        if stalled or self.round.exhausted:
            self._care *= 2
            self._rounds_at_this_care = 0
        # The newest cuts have no value yet, so no certificate holds those that pass the limit.
        limit = _MAX_ADDITIONS + _MAX_ADDITIONS_AN_ITEM * (len(self._costs) + len(self._edges))
        self.finished = self._care > _MAX_CARE or self.round.additions > limit

    def certificate(
        self, labels: Sequence[Hashable], members: Sequence[int], deadline: float = -math.inf
    ) -> dict[str, Any]:
        """Return a certificate of format 2, with whatever more can be proved before the deadline."""
        # All that the cuts leave alone comes first, so that little remains to do at the deadline.
        kernel, names = self.kernel, _certificate.names_of(labels)
        # Only the stronger proof is kept, so that there is less to write and to check.
        no_packing = _certificate.Packing([0] * len(names), Fraction(1), self.packing.bound)
        packing = no_packing if self._beats_packing else self.packing
        document = _certificate.document(names, self._costs, self._edges, members, packing)
        rows = np.concatenate([kernel.forced_rows, kernel.row_vertices])
        replaced = self._replaced_around(rows)
        document["rows"] = names[rows].tolist()
        pairs = np.column_stack([replaced, kernel.stand_ins[replaced]])
        document["replacements"] = _certificate.as_lists(names[pairs])
        forced_costs = [self._costs[v] for v in kernel.forced_columns.tolist()]
        # The checker takes back what a value exceeds the cost by, so rounding up proves the cost exactly.
        doubles = {
            cost: _certificate.as_number(Fraction(cost), towards=math.inf) for cost in set(forced_costs)
        }
        forced_values = [doubles[cost] for cost in forced_costs]
        cost = self.cost_of(members)

        self.sharpen(members, deadline)
        cuts, values = self.round.needed_cuts(first_row=len(forced_values))
        document |= {"format": FORMAT, "cuts": cuts, "values": forced_values + values}
        if self._beats_packing:
            document["packing"] = ["0"] * len(names)
        else:
            document |= {"rows": [], "replacements": [], "cuts": [], "values": []}
        return document | _certificate.claims(cost, self.bound)

    def _replaced_around(self, rows: NDArray[np.int64]) -> NDArray[np.intp]:
        """The other replaced vertices are in no row, and need no mention."""
        is_row = np.zeros(len(self._costs), dtype=bool)
        is_row[rows] = True
        near = is_row.copy()
        near[self._edges[is_row[self._edges[:, ::-1]]]] = True
        return np.flatnonzero(near & (self.kernel.stand_ins != np.arange(len(near))))
