"""Lays out a dict of JSON data and NumPy arrays as bytes, under one checksum."""

from __future__ import annotations

import hashlib
import json
import math
import operator
import struct
from collections import deque
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAGIC = b"ARBORDOM"
PREFIX = struct.Struct("<8sQQ")  # the magic, the format, and the length of the header
_DIGEST_SIZE = 32
_ALIGNMENT = 8  # so that an array can be used where it lies
_DTYPES = {np.dtype(code).name for code in "?bhiqBHIQefd"}


def laid_out(document: dict[str, Any], version: int) -> list[bytes]:
    """The bytes in pieces, since joining them would hold each array twice.

    An array may stand wherever only dicts lie above it.
    """
    arrays: list[tuple[list[str], NDArray[Any]]] = []
    data = _without_arrays(document, [], arrays)
    listed = [{"path": path, "dtype": array.dtype.name, "shape": array.shape} for path, array in arrays]
    header = json.dumps({"data": data, "arrays": listed}, separators=(",", ":")).encode()
    header += b" " * (-len(header) % _ALIGNMENT)
    pieces = [PREFIX.pack(MAGIC, version, len(header)), header]
    for _, array in arrays:
        pieces += filter(None, [_bytes_of(array), bytes(-array.nbytes % _ALIGNMENT)])
    return [*pieces, _digest(pieces)]


def _bytes_of(array: NDArray[Any]) -> bytes:
    """Most arrays are views of a whole bytes object, which then needs no copy."""
    array = array.astype(array.dtype.newbyteorder("<"), copy=False)
    if isinstance(array.base, bytes) and len(array.base) == array.nbytes and array.flags.c_contiguous:
        return array.base
    return array.tobytes()


def _digest(pieces: Iterable[bytes | memoryview]) -> bytes:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.digest()


def _without_arrays(value: Any, path: list[str], arrays: list[tuple[list[str], NDArray[Any]]]) -> Any:
    if isinstance(value, dict):
        return {key: _without_arrays(item, [*path, key], arrays) for key, item in value.items()}
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.name not in _DTYPES:
        raise TypeError(f"an array of {value.dtype} cannot be saved")
    arrays.append((path, value))
    return None


def parsed(pieces: Sequence[bytes | memoryview]) -> dict[str, Any]:
    """The document, from what `laid_out` gave or from all of that in one piece. Its arrays are views."""
    body = deque(memoryview(piece) for piece in pieces)
    last = body.pop()
    body.append(last[:-_DIGEST_SIZE])
    if _digest(body) != last[-_DIGEST_SIZE:]:
        raise ValueError("its checksum does not match, so it has been cut short or changed")
    _, _, length = PREFIX.unpack(_take(body, PREFIX.size))
    header = json.loads(bytes(_take(body, length)))
    document: dict[str, Any] = header["data"]
    for entry in header["arrays"]:
        if entry["dtype"] not in _DTYPES or min(entry["shape"], default=0) < 0 or length % _ALIGNMENT:
            raise ValueError("an array has an impossible type, shape or place")
        dtype = np.dtype(entry["dtype"])
        size = dtype.itemsize * math.prod(map(operator.index, entry["shape"]))
        array = np.frombuffer(_take(body, size), dtype.newbyteorder("<"))
        _take(body, -size % _ALIGNMENT)
        _put(document, entry["path"], array.astype(dtype, copy=False).reshape(entry["shape"]))
    if any(map(len, body)):
        raise ValueError("its arrays do not fill it")
    return document


def _take(body: deque[memoryview], size: int) -> memoryview:
    if not body[0] and len(body) > 1:
        body.popleft()
    if len(body[0]) < size:
        raise ValueError("it is shorter than its header says")
    taken, body[0] = body[0][:size], body[0][size:]
    return taken


def _put(holder: Any, path: list[str], array: NDArray[Any]) -> None:
    for key in path[:-1]:
        holder = holder[key]
    if not isinstance(holder, dict) or holder[path[-1]] is not None:
        raise ValueError("an array has no place in the header")
    holder[path[-1]] = array
