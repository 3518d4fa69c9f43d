"""Exact arithmetic that ``Fraction`` lacks, or does slowly."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeVar

_Value = TypeVar("_Value")


class Table(dict[int, _Value]):
    """A function of an integer, computed once for each argument and read as ``table[i]``."""

    def __init__(self, function: Callable[[int], _Value]) -> None:
        self._function = function

    def __missing__(self, key: int) -> _Value:
        value = self[key] = self._function(key)
        return value


def total(terms: Sequence[Fraction | int]) -> Fraction:
    """Return the sum, reduced once at the end rather than after each term."""
    if len(terms) == 1 and isinstance(terms[0], Fraction):
        return terms[0]
    numerator, denominator = 0, 1
    for term in terms:
        top, bottom = term.as_integer_ratio()
        if denominator % bottom:
            factor = bottom // math.gcd(denominator, bottom)
            numerator, denominator = numerator * factor, denominator * factor
        numerator += top * (denominator // bottom)
    return Fraction(numerator, denominator)


def floor_log(base: Fraction, number: Fraction) -> int:
    """Return the greatest i with base^i ≤ number, for base > 1 and number > 0."""
    exponent = int(approximate_log(base, number))
    while base**exponent > number:
        exponent -= 1
    while base ** (exponent + 1) <= number:
        exponent += 1
    return exponent


def ceil_log(base: Fraction, number: Fraction) -> int:
    """Return the least i with base^i ≥ number, for base > 1 and number > 0."""
    return -floor_log(base, 1 / number)


def approximate_log(base: Fraction, number: Fraction) -> float:
    """Return the logarithm in floats, even of a number too large to be one."""
    return (math.log(number.numerator) - math.log(number.denominator)) / math.log1p(base - 1)
