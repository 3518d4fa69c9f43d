"""Lays out a dict of JSON data and NumPy arrays as bytes, under one checksum."""

from __future__ import annotations

import hashlib
import json
import math
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAGIC = b"ARBORDOM"
PREFIX = struct.Struct("<8sQQ")  # the magic, the format, and the length of the header
_DIGEST_SIZE = 32
_ALIGNMENT = 8  # so that an array can be used where it lies
_DTYPES = {np.dtype(code).name for code in "?bhiqBHIQefd"}


def laid_out(document: dict[str, Any], version: int) -> list[bytes | memoryview]:
    """The pieces, in order. An array may stand wherever only dicts lie above it, and is not copied."""
    arrays: list[tuple[list[str], NDArray[Any]]] = []
    data = _without_arrays(document, [], arrays)
    listed = [{"path": path, "dtype": array.dtype.name, "shape": array.shape} for path, array in arrays]
    header = json.dumps({"data": data, "arrays": listed}, separators=(",", ":")).encode()
    header += b" " * (-len(header) % _ALIGNMENT)
    pieces: list[bytes | memoryview] = [PREFIX.pack(MAGIC, version, len(header)), header]
    for _, array in arrays:
        flat = np.ascontiguousarray(array, array.dtype.newbyteorder("<")).reshape(-1)
        pieces += [flat.view(np.uint8).data, bytes(-array.nbytes % _ALIGNMENT)]
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return [*pieces, digest.digest()]


def _without_arrays(value: Any, path: list[str], arrays: list[tuple[list[str], NDArray[Any]]]) -> Any:
    if isinstance(value, dict):
        return {key: _without_arrays(item, [*path, key], arrays) for key, item in value.items()}
    if not isinstance(value, np.ndarray):
        return value
    if value.dtype.name not in _DTYPES:
        raise TypeError(f"an array of {value.dtype} cannot be saved")
    arrays.append((path, value))
    return None


def parsed(data: bytes) -> dict[str, Any]:
    """The document. Its arrays are read-only views of `data`."""
    body = memoryview(data)[:-_DIGEST_SIZE]
    if len(body) < PREFIX.size or hashlib.sha256(body).digest() != data[-_DIGEST_SIZE:]:
        raise ValueError("its checksum does not match, so it has been cut short or changed")
    at = PREFIX.size + PREFIX.unpack_from(body)[2]
    header = json.loads(bytes(body[PREFIX.size : at]))
    document: dict[str, Any] = header["data"]
    for entry in header["arrays"]:
        if entry["dtype"] not in _DTYPES or min(entry["shape"], default=0) < 0 or at % _ALIGNMENT:
            raise ValueError("an array has an impossible type, shape or place")
        dtype = np.dtype(entry["dtype"])
        array = np.frombuffer(body, dtype.newbyteorder("<"), math.prod(entry["shape"]), at)
        at += array.nbytes + -array.nbytes % _ALIGNMENT
        _put(document, entry["path"], array.astype(dtype, copy=False).reshape(entry["shape"]))
    if at != len(body):
        raise ValueError("its arrays do not fill it")
    return document


def _put(holder: Any, path: list[str], array: NDArray[Any]) -> None:
    for key in path[:-1]:
        holder = holder[key]
    if not isinstance(holder, dict) or holder[path[-1]] is not None:
        raise ValueError("an array has no place in the header")
    holder[path[-1]] = array
