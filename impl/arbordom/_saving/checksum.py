"""The checksum of formats 1 and 2, which is the same in every process. It detects damage, not forgery."""

from __future__ import annotations

import struct
import zlib
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np


def checksum(state: dict[str, Any]) -> int:
    vertices = state["keeper"]["vertices"]
    unlabelled = {**state["keeper"], "vertices": [(id, cost) for id, _, cost in vertices]}
    parts = [unlabelled, state["engine"], state["plan"]]
    if state["format"] != 1:
        parts += [state["held_plan"], [_label_digest(label) for _, label, _ in vertices]]
    return _digest(parts)


def _digest(value: Any) -> int:
    kind = type(value)
    if kind is list or kind is tuple:
        # Python defines the hash of a number, so it is the same in every process.
        parts = [hash(item) if type(item) is int else _digest(item) for item in value]
        return zlib.crc32(struct.pack(f"<q{len(parts)}q", len(parts), *parts))
    if kind is dict:
        return _digest(list(value.items()))
    return zlib.crc32(str(value).encode()) if value is None or kind is str else hash(value)


def _label_digest(label: Any) -> int:
    """Covers text, numbers, and tuples and frozensets of them. Another type may not come back as it went."""
    kind = type(label)
    if kind is int:
        return zlib.crc32(hex(label).encode())
    if kind is str or kind is np.str_:
        return zlib.crc32(label.encode(errors="surrogatepass"), 1)
    if kind is bytes:
        return zlib.crc32(label, 2)
    if kind is tuple:
        return _digest(list(map(_label_digest, label)))
    if kind is frozenset:
        return _digest(sorted(map(_label_digest, label)))
    if kind in (bool, float, Fraction, Decimal) or (
        isinstance(label, np.generic) and label.dtype.kind in "iuf"
    ):
        return hash(label) if label == label else 0
    return 0
