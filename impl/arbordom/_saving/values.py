"""Packs a list of labels or costs into flat arrays, one kind of value at a time, and unpacks it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arbordom._arguments import brief
from arbordom._engines.columns import Columns, column
from arbordom._errors import InputError

_NUMBERS = {int: "int64", float: "float64", bool: "bool"}  # with the dtype that holds them
_NUMPY_NUMBERS = [np.dtype(code).type for code in "?bhilqBHILQefd"]
_KINDS = {kind: kind.__name__ for kind in (*_NUMBERS, str, bytes, Fraction, Decimal, tuple, frozenset)}
_KINDS |= {type(None): "none", np.str_: "numpy.str"}
_KINDS |= {kind: f"numpy.{np.dtype(kind).name}" for kind in _NUMPY_NUMBERS}
_MAX_DEPTH = 32  # of tuples within tuples: far from Python's limit on recursion


def packed(values: Sequence[Any], objects: list[Any] | None = None, depth: int = 0) -> Columns:
    """What the format cannot hold goes onto `objects`, for a pickle. Without that list it is refused."""
    types = set(map(type, values))
    kinds = sorted({_KINDS.get(each, "object") for each in types})
    if len(kinds) == 1:
        return _packed_alike(kinds[0], values, objects, depth)
    number_of = {each: kinds.index(_KINDS.get(each, "object")) for each in types}
    which = np.fromiter(map(number_of.__getitem__, map(type, values)), np.uint8, len(values))
    parts = {}
    for number, kind in enumerate(kinds):
        part = list(map(values.__getitem__, np.flatnonzero(which == number).tolist()))
        parts[str(number)] = _packed_alike(kind, part, objects, depth)
    return {"kind": "mixed", "which": which, "parts": parts}


def _packed_alike(kind: str, values: Sequence[Any], objects: list[Any] | None, depth: int) -> Columns:
    match kind:
        case "int":
            try:
                return {"kind": kind, "data": column(values, "int64")}
            except OverflowError:
                digits = [n.to_bytes(n.bit_length() // 8 + 1, "little", signed=True) for n in values]
                return {"kind": "long", "lengths": _lengths(digits), "data": _array_of(b"".join(digits))}
        case "str" | "numpy.str" | "Decimal" if not (kind == "Decimal" and any(map(Decimal.is_nan, values))):
            texts = list(map(str, values)) if kind == "Decimal" else values
            data = _array_of("".join(texts).encode(errors="surrogatepass"))
            return {"kind": kind, "lengths": _lengths(texts), "data": data}
        case "bytes":
            return {"kind": kind, "lengths": _lengths(values), "data": _array_of(b"".join(values))}
        case "none":
            return {"kind": kind, "data": np.zeros(len(values), np.uint8)}
        case "Fraction":
            terms = list(chain.from_iterable(map(Fraction.as_integer_ratio, values)))
            return {"kind": kind, "items": packed(terms)}
        case "tuple" | "frozenset" if depth < _MAX_DEPTH:
            items = packed(list(chain.from_iterable(values)), objects, depth + 1)
            return {"kind": kind, "lengths": _lengths(values), "items": items}
        case _ if type(values[0]) in (*_NUMBERS, *_NUMPY_NUMBERS):
            data = np.array(values, _NUMBERS.get(type(values[0]), type(values[0])))
            if not np.isnan(data).any():
                return {"kind": kind, "data": data}
    if objects is None:
        raise _refusal(kind, values)
    objects.append(list(values))
    return {"kind": "object", "index": len(objects) - 1}


def _refusal(kind: str, values: Sequence[Any]) -> InputError:
    if kind == "object":
        value, fault = values[0], f"is of type {type(values[0]).__name__}"
    elif kind in ("tuple", "frozenset"):
        value, fault = values[0], f"is nested more than {_MAX_DEPTH} deep"
    else:
        value, fault = next(each for each in values if each != each), "does not equal itself"
    return InputError(
        f"cannot save the label {brief(value)}, which {fault}. A file holds numbers, str, bytes, None, and "
        "tuples and frozensets of them; pickle holds other labels"
    )


def _lengths(values: Sequence[Any]) -> NDArray[np.uint32]:
    return np.fromiter(map(len, values), np.uint32, len(values))


def _array_of(data: bytes) -> NDArray[np.uint8]:
    return np.frombuffer(data, np.uint8)


def unpacked(saved: Columns, objects: Sequence[Any] = ()) -> list[Any]:
    match kind := saved["kind"]:
        case "int" | "float" | "bool":
            dtype = next(dtype for each, dtype in _NUMBERS.items() if each.__name__ == kind)
            numbers: list[Any] = _flat(saved, "data", dtype).tolist()
            return numbers
        case "long":
            return [int.from_bytes(each, "little", signed=True) for each in _cut(_bytes(saved), saved)]
        case "str" | "numpy.str" | "Decimal":
            texts = _cut(_bytes(saved).decode(errors="surrogatepass"), saved)
            return list(texts if kind == "str" else map(Decimal if kind == "Decimal" else np.str_, texts))
        case "bytes":
            return list(_cut(_bytes(saved), saved))
        case "none":
            return [None] * len(_flat(saved, "data", "uint8"))
        case "Fraction":
            terms = unpacked(saved["items"])
            return [Fraction(*pair) for pair in zip(terms[::2], terms[1::2], strict=True)]
        case "tuple" | "frozenset":
            items = _cut(tuple(unpacked(saved["items"], objects)), saved)
            return list(items if kind == "tuple" else map(frozenset, items))
        case "mixed":
            return _merged(saved, objects)
        case "object":
            return list(objects[saved["index"]])
        case _ if kind in _KINDS.values():
            return list(_flat(saved, "data", kind.removeprefix("numpy.")))
    raise ValueError(f"it holds values of the unknown kind {brief(kind)}")


def _merged(saved: Columns, objects: Sequence[Any]) -> list[Any]:
    which = _flat(saved, "which", "uint8")
    parts = [unpacked(saved["parts"][str(number)], objects) for number in range(len(saved["parts"]))]
    if np.bincount(which).tolist() != list(map(len, parts)):
        raise ValueError("its values are miscounted")
    iterators = list(map(iter, parts))
    return list(map(next, map(iterators.__getitem__, which.tolist())))


def _flat(saved: Columns, name: str, dtype: str) -> NDArray[Any]:
    array = saved[name]
    if not isinstance(array, np.ndarray) or array.ndim != 1 or array.dtype != dtype:
        raise ValueError(f"{name!r} is no flat array of {dtype}")
    return array


def _bytes(saved: Columns) -> bytes:
    return _flat(saved, "data", "uint8").tobytes()


def _cut(whole: Sequence[Any], saved: Columns) -> Iterator[Any]:
    ends = [0, *np.cumsum(_flat(saved, "lengths", "uint32"), dtype=np.uint64).tolist()]
    if ends[-1] != len(whole):
        raise ValueError("the lengths of its values do not add up")
    return (whole[start:end] for start, end in pairwise(ends))
