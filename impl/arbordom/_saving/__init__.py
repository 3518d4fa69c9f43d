"""A saved set, as a file and within a pickle. docs/saved-state.md describes the format."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from arbordom._arguments import brief
from arbordom._errors import InputError
from arbordom._native import Keeper
from arbordom._saving import container
from arbordom._saving.atomic import replaced
from arbordom._saving.migration import migrated
from arbordom._saving.state import State, keeper_from, state_of
from arbordom._saving.values import packed, unpacked

STATE_FORMAT = 3
_FIRST_FILE_FORMAT = 3  # the earlier ones were only pickled
_FRACTIONS_OF_A_PLAN = ("epsilon", "min_cost", "max_cost")
_SIGNS_OF_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, RuntimeError, ArithmeticError)


def write(path: str | PathLike[str], keeper: Keeper, extra: dict[str, Any]) -> None:
    """`extra` is JSON data and arrays that the caller wants replaced together with the set."""
    pieces = container.laid_out(document_of(state_of(keeper)) | {"extra": extra}, STATE_FORMAT)
    with replaced(path) as file:
        file.writelines(pieces)


def read(path: str | PathLike[str]) -> tuple[Keeper, dict[str, Any]]:
    name = os.fspath(path)
    with Path(path).open("rb") as file:
        _check_prefix(file.peek(container.PREFIX.size), name)  # before a large foreign file is read
        # NumPy asks for large pages, which halves the time of the read.
        data = np.fromfile(file, np.uint8).data if file.seekable() else file.read()
    with refusing_damage(name):
        document = container.parsed([data])
        # A view would keep the whole file in memory.
        extra = {
            key: value.copy() if isinstance(value, np.ndarray) else value
            for key, value in document["extra"].items()
        }
        return keeper_from(state_in(document)), extra


def pickled(keeper: Keeper) -> dict[str, Any]:
    """The bytes of the file, and beside them the labels that a file cannot hold."""
    objects: list[Any] = []
    pieces = container.laid_out(document_of(state_of(keeper), objects) | {"extra": {}}, STATE_FORMAT)
    return {"format": STATE_FORMAT, "pieces": pieces, "objects": objects}


def unpickled(pickle: dict[str, Any]) -> Keeper:
    _check_format(pickle.get("format"), 1, "the saved set")
    with refusing_damage("the saved set"):
        if pickle["format"] < _FIRST_FILE_FORMAT:
            return keeper_from(migrated(pickle))
        return keeper_from(state_in(container.parsed(pickle["pieces"]), pickle["objects"]))


def document_of(state: State, objects: list[Any] | None = None) -> dict[str, Any]:
    """The state as JSON data and arrays."""
    return state | {
        "labels": packed(state["labels"], objects),
        "costs": packed(state["costs"]),
        "plan": _packed_plan(state["plan"]),
        "held_plan": state["held_plan"] and _packed_plan(state["held_plan"]),
    }


def state_in(document: dict[str, Any], objects: Sequence[Any] = ()) -> State:
    return document | {
        "labels": unpacked(document["labels"], objects),
        "costs": unpacked(document["costs"]),
        "plan": _unpacked_plan(document["plan"]),
        "held_plan": document["held_plan"] and _unpacked_plan(document["held_plan"]),
    }


def _packed_plan(plan: dict[str, Any]) -> dict[str, Any]:
    known = dict(plan["parameters"])
    known["fractions"] = packed([known.pop(name) for name in _FRACTIONS_OF_A_PLAN])
    return plan | {"parameters": known}


def _unpacked_plan(plan: dict[str, Any]) -> dict[str, Any]:
    known = plan["parameters"]
    fractions = zip(_FRACTIONS_OF_A_PLAN, unpacked(known["fractions"]), strict=True)
    return plan | {"parameters": known | dict(fractions)}


def _check_prefix(start: bytes, name: str) -> None:
    if not start:
        raise InputError(f"{name} is empty")
    if not container.MAGIC.startswith(start[: len(container.MAGIC)]):
        hint = "; it looks like a pickle, which pickle.load opens" if start.startswith(b"\x80") else ""
        raise InputError(f"{name} is not a set that arbordom saved{hint}")
    if len(start) >= container.PREFIX.size:
        _check_format(container.PREFIX.unpack_from(start)[1], _FIRST_FILE_FORMAT, name)


def _check_format(version: Any, first: int, name: str) -> None:
    if version not in range(first, STATE_FORMAT + 1):
        raise InputError(
            f"{name} has format {brief(version)}, and this arbordom reads formats up to {STATE_FORMAT}"
        )


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except _SIGNS_OF_DAMAGE as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(f"{name} is damaged: {cause}") from error
