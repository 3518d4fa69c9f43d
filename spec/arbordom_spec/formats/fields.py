"""Read the fields of a JSON document, and name the one that is wrong."""

import re
import reprlib
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

_RATIONAL = re.compile(r"([0-9]+)(?:/(0*[1-9][0-9]*))?")


class SnapshotError(ValueError):
    """A document is malformed. ``field`` is the path to the fault, such as ``vertices[2].views[0]``."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}"


def require_format(data: object, version: int) -> None:
    """Call this first: another version may have other fields."""
    if isinstance(data, dict) and as_natural(data.get("format", version), "format") != version:
        raise unexpected("format", f"version {version}", data["format"])


def as_object(data: object, field: str, required: frozenset[str], optional: frozenset[str]) -> dict[str, Any]:
    if not isinstance(data, dict):
        raise unexpected(field, "an object", data)
    if data.keys() != required:
        if missing := required - data.keys():
            raise SnapshotError(field, f"the field {min(missing)!r} is missing")
        if unknown := data.keys() - required - optional:
            raise SnapshotError(field, f"there is no field {min(map(reprlib.repr, unknown))} in this format")
    return data


def as_list(data: object, field: str) -> list[Any]:
    if not isinstance(data, list):
        raise unexpected(field, "a list", data)
    return data


def as_natural(data: object, field: str) -> int:
    if type(data) is not int or data < 0:  # isinstance would let true and false through
        raise unexpected(field, "a non-negative integer", data)
    return data


def as_rational_text(data: object, field: str) -> str:
    if not isinstance(data, str):
        raise unexpected(field, 'a rational in a string, such as "3/4"', data)
    return data


def as_rational(data: object, field: str) -> Fraction:
    number = _read_rational(as_rational_text(data, field))
    if number is None:
        raise unexpected(field, 'a non-negative rational, such as "2" or "3/4"', data)
    return number


@lru_cache(maxsize=1 << 12)
def _read_rational(text: str) -> Fraction | None:
    match = _RATIONAL.fullmatch(text)
    # int() refuses more than 4,300 digits, which dead weight reaches when ε is small; Decimal does not.
    return Fraction(int(Decimal(match[1])), int(Decimal(match[2] or 1))) if match else None


def unexpected(field: str, expected: str, found: object) -> SnapshotError:
    return SnapshotError(field, f"expected {expected}, found {reprlib.repr(found)}")
