"""Read the fields of a JSON document, and name the one that is wrong."""

import math
import re
import reprlib
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

_RATIONAL = re.compile(r"([0-9]+)(?:/(0*[1-9][0-9]*))?")

# Exact arithmetic takes time quadratic in the digits, so longer numbers would hang a check.
MAX_DIGITS = 20_000  # of a numerator or a denominator
MAX_COMMON_DIGITS = 200_000  # of the common denominator of numbers that are added up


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


def as_rational(data: object, field: str, max_digits: int = MAX_DIGITS) -> Fraction:
    text = as_rational_text(data, field)
    if len(text) > max_digits and max(map(len, text.split("/", 1))) > max_digits:
        raise SnapshotError(field, f"a numerator or denominator may have at most {max_digits:,} digits")
    number = _read_rational(text)
    if number is None:
        raise unexpected(field, 'a non-negative rational, such as "2" or "3/4"', data)
    return number


@lru_cache(maxsize=1 << 12)
def _read_rational(text: str) -> Fraction | None:
    match = _RATIONAL.fullmatch(text)
    return Fraction(_integer(match[1]), _integer(match[2] or "1")) if match else None


def _integer(digits: str) -> int:
    """int() refuses long numbers, which dead weight reaches when ε is small. Halving is also quicker."""
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    return _integer(digits[:-half]) * int(10**half) + _integer(digits[-half:])


def require_summable(numbers: Iterable[Fraction], field: str, max_digits: int = MAX_COMMON_DIGITS) -> None:
    """Many short numbers can have a very long sum."""
    denominators, max_bits = {number.denominator for number in numbers}, max_digits * math.log2(10)
    if sum(map(int.bit_length, denominators)) > max_bits:
        common = 1
        for denominator in denominators:
            if (common := math.lcm(common, denominator)).bit_length() > max_bits:
                raise SnapshotError(field, f"their common denominator may have at most {max_digits:,} digits")


def unexpected(field: str, expected: str, found: object) -> SnapshotError:
    return SnapshotError(field, f"expected {expected}, found {reprlib.repr(found)}")
