"""Sparse linear constraints on a cover, and the cuts that follow from them."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Exact: TypeAlias = NDArray[np.object_]  # Python's integers, of any size


@frozen(eq=False)
class Lists:
    """Lists of integers, end to end. List i is `entries[starts[i] : starts[i + 1]]`."""

    starts: Integers
    entries: Integers

    @classmethod
    def of_sizes(cls, sizes: Integers, entries: Integers) -> Lists:
        return cls(np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64), entries)

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def sizes(self) -> Integers:
        return np.diff(self.starts)

    @property
    def owners(self) -> Integers:
        """For each entry, the list that it is in."""
        return np.repeat(np.arange(len(self)), self.sizes)

    def places(self, chosen: Integers) -> Lists:
        """Return the chosen lists, with each entry's position in place of the entry."""
        sizes = self.sizes[chosen]
        offsets = self.starts[chosen] - (np.cumsum(sizes) - sizes)
        return Lists.of_sizes(sizes, np.repeat(offsets, sizes) + np.arange(sizes.sum()))

    def take(self, chosen: Integers) -> Lists:
        places = self.places(chosen)
        return Lists(places.starts, self.entries[places.entries])

    def tolist(self) -> list[list[int]]:
        entries, starts = self.entries.tolist(), self.starts.tolist()
        return [entries[starts[i] : starts[i + 1]] for i in range(len(self))]


@frozen(eq=False)
class Constraints:
    """Constraint i says that Σ coefficient·x[column] ≥ demands[i], over list i of ascending columns."""

    columns: Lists
    coefficients: Integers
    demands: Integers

    @classmethod
    def covering(cls, rows: Lists) -> Constraints:
        """Each row needs one of its columns."""
        return cls(rows, np.ones_like(rows.entries), np.ones(len(rows), dtype=np.int64))

    @classmethod
    def joined(cls, pieces: list[Constraints]) -> Constraints:
        columns = Lists.of_sizes(
            np.concatenate([piece.columns.sizes for piece in pieces]),
            np.concatenate([piece.columns.entries for piece in pieces]),
        )
        coefficients = np.concatenate([piece.coefficients for piece in pieces])
        return cls(columns, coefficients, np.concatenate([piece.demands for piece in pieces]))

    def __len__(self) -> int:
        return len(self.demands)

    @property
    def first_columns(self) -> Integers:
        return self.columns.entries[self.columns.starts[:-1]]

    def take(self, chosen: Integers) -> Constraints:
        places = self.columns.places(chosen)
        columns = Lists(places.starts, self.columns.entries[places.entries])
        return Constraints(columns, self.coefficients[places.entries], self.demands[chosen])

    def rounded_sums(self, terms: Lists, divisor: int) -> Constraints:
        """Return a cut for each list of terms: their sum, divided and rounded up."""
        added = self.take(terms.entries)
        width = added.columns.entries.max(initial=0) + 1
        keys = terms.owners[added.columns.owners] * width + added.columns.entries
        distinct, positions = np.unique(keys, return_inverse=True)
        sums = np.bincount(positions, added.coefficients).astype(np.int64)
        demands = np.add.reduceat(added.demands, terms.starts[:-1])
        columns = Lists.of_sizes(np.bincount(distinct // width, minlength=len(terms)), distinct % width)
        return Constraints(columns, -(-sums // divisor), -(-demands // divisor))
