"""Feeds rows of updates to a keeper, in chunks so that Ctrl-C and other threads get their turn."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from arbordom._arguments import has_mask, is_instance
from arbordom._errors import InputError, RowError
from arbordom._native import Keeper

_CHUNK = 16_384


class Skipped(NamedTuple):
    """How many rows changed nothing, by cause."""

    repeats: int
    loops: int
    absent: int


def apply_rows(keeper: Keeper, rows: Any, *, skip_absent: bool = False) -> None:
    """Apply every row, and leave the change with the keeper. A RowError takes the change with it.

    A gap in a table does not become a vertex. None counts as one, unless a plain tuple spells it out.
    """
    total, before = 0, keeper.rows_applied
    try:
        for done, error in _applied_chunks(keeper, rows, skip_absent):
            total += done
            if error is not None:
                raise RowError(str(error), total, keeper.take_change()) from error
    except BaseException as interruption:
        if not isinstance(interruption, InputError):
            interruption.add_note(f"arbordom had finished {keeper.rows_applied - before} rows")
        raise


def _applied_chunks(keeper: Keeper, rows: Any, skip_absent: bool) -> Iterator[tuple[int, Exception | None]]:
    if is_instance(rows, "pandas", "DataFrame"):
        rows = rows.itertuples(index=False, name=None)
    if isinstance(rows, np.ndarray):
        if rows.size and (rows.ndim != 2 or rows.shape[1] != 3) and rows.dtype.kind not in "OV":
            raise InputError(f"an array of updates must have the shape (rows, 3), not {rows.shape}")
        for start in range(0, len(rows) if rows.size else 0, _CHUNK):
            chunk = rows[start : start + _CHUNK]
            if rows.dtype.kind in "iu" and not has_mask(chunk) and chunk.max() < 2**63:
                yield keeper.apply_array(np.ascontiguousarray(chunk, dtype=np.int64), skip_absent)
            else:
                yield keeper.apply_iterable(chunk.tolist())
    elif isinstance(rows, Iterable):
        iterator, done = map(list, rows) if isinstance(rows, zip) else iter(rows), _CHUNK
        while done == _CHUNK:
            done, error = keeper.apply_iterable(islice(iterator, _CHUNK))
            yield done, error
    else:
        raise InputError(f"updates must be rows (op, u, v), not {type(rows).__name__}")
