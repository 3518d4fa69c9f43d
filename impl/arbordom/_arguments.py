"""Checks what callers pass in, and states the range that the engines cover."""

from __future__ import annotations

import numbers
import reprlib
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from arbordom._errors import InputError
from arbordom._native import PRIME

Cost: TypeAlias = int | float | Fraction

MAX_ALPHA = 2**16  # no graph that fits has a greater arboricity
MIN_EPSILON = Fraction(1, 1000)
MAX_EPSILON_DENOMINATOR = 10_000
MIN_COST, MAX_COST = 1e-300, 1e300
_EXACT_MIN_COST = Fraction(1, 10**300)  # the float is a little more
MAX_COST_RATIO = 10**12
# High enough that noise in the costs changes no member, and low enough to cost under 1% of the set.
DEFAULT_SWITCH_COST = 0.01
MAX_EFFORT = 1000


def brief(value: object) -> str:
    """The value as an error shows it, however large it is."""
    try:
        return reprlib.repr(value)
    except ValueError:
        return "a number too long to print"


def is_instance(value: object, module: str, *classes: str) -> bool:
    """Whether it is of one of these classes of a library, which this does not import."""
    library = sys.modules.get(module)
    return isinstance(value, tuple(getattr(library, name, ()) for name in classes))


def has_mask(array: Any) -> bool:
    """Whether any entry is masked. `np.ma` is a slow import, so it is left to those who use it."""
    return is_instance(array, "numpy.ma", "MaskedArray") and np.ma.is_masked(array)


def is_gap(value: Any) -> bool:
    """Whether it is how NumPy or pandas marks a missing value."""
    if isinstance(value, float | Decimal | np.generic):
        return bool(value != value)
    pandas = sys.modules.get("pandas")
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)


def checked_alpha(alpha: object) -> int:
    if isinstance(alpha, bool) or not isinstance(alpha, numbers.Integral) or not 1 <= int(alpha) <= MAX_ALPHA:
        raise InputError(f"alpha must be an int from 1 to {MAX_ALPHA}, not {brief(alpha)}")
    return int(alpha)


def checked_epsilon(epsilon: object) -> Fraction:
    """A float means the simple fraction that rounds to it, so 0.1 is 1/10 and 1 / 7 is 1/7."""
    try:
        text = str(epsilon)
        # Fraction would spend for ever on a huge exponent.
        exact = Fraction(text) if "/" in text or 0 < float(text) < 1 else Fraction(0)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"epsilon must be a number such as 0.25 or '1/4', not {brief(epsilon)}") from None
    if (
        isinstance(epsilon, float)
        and float(simple := exact.limit_denominator(MAX_EPSILON_DENOMINATOR)) == epsilon
    ):
        exact = simple
    if not 0 < exact < Fraction(1, 3):
        raise InputError(f"epsilon must lie strictly between 0 and 1/3, not {_cut(text)}")
    if exact < MIN_EPSILON or exact.denominator > MAX_EPSILON_DENOMINATOR:
        raise InputError(
            f"epsilon must be at least {MIN_EPSILON}, with a denominator of at most "
            f"{MAX_EPSILON_DENOMINATOR}, not {_cut(text)}"
        )
    return exact


def _cut(text: str) -> str:
    return text if len(text) <= 40 else brief(text)


def checked_cost(cost: Any, vertex: object) -> Cost:
    """The cost as a plain int, float or Fraction of exactly the same value."""
    if type(cost) is float and MIN_COST <= cost <= MAX_COST:
        return cost
    exact: Cost | Decimal
    if isinstance(cost, numbers.Integral):
        exact = int(cost)
    elif isinstance(cost, numbers.Rational):
        exact = Fraction(int(cost.numerator), int(cost.denominator))
    elif isinstance(cost, numbers.Real) or (isinstance(cost, Decimal) and not cost.is_nan()):
        exact = cost if isinstance(cost, Decimal) else float(cost)
    else:
        raise _bad_cost(cost, vertex, "a positive, finite number")
    if not 0 < exact < float("inf"):
        raise _bad_cost(cost, vertex, "positive and finite")
    if not (MIN_COST <= exact <= MAX_COST or _EXACT_MIN_COST <= exact <= MAX_COST):
        raise _bad_cost(cost, vertex, f"between {MIN_COST} and {MAX_COST}")
    numerator, denominator = exact.as_integer_ratio()
    if numerator * denominator % PRIME == 0:
        raise _bad_cost(cost, vertex, "free of the prime factor 2^61 - 31, which the engine uses")
    return Fraction(numerator, denominator) if isinstance(exact, Decimal) else exact


def _bad_cost(cost: object, vertex: object, rule: str) -> InputError:
    return InputError(f"the cost of vertex {brief(vertex)} must be {rule}, not {brief(cost)}")


def checked_effort(effort: Any) -> float:
    is_real = isinstance(effort, numbers.Real) or (isinstance(effort, Decimal) and not effort.is_nan())
    if isinstance(effort, bool) or not is_real or not 0 <= effort <= MAX_EFFORT:
        raise InputError(f"effort must be a number from 0 to {MAX_EFFORT}, not {brief(effort)}")
    return float(effort)


def checked_price(price: Any, name: str) -> float:
    is_real = isinstance(price, numbers.Real) or (isinstance(price, Decimal) and not price.is_nan())
    if isinstance(price, bool) or not is_real or price < 0 or not _as_float(price) < float("inf"):
        raise InputError(f"{name} must be a finite number that is not negative, not {brief(price)}")
    return float(price)


def checked_flag(value: Any, name: str) -> bool:
    if (isinstance(value, Decimal) and value.is_nan()) or value not in (True, False):
        raise InputError(f"{name} must be True or False, not {brief(value)}")
    return bool(value)


def _as_float(number: numbers.Real | Decimal) -> float:
    """Infinite if it is beyond the range of a float."""
    try:
        return float(number)
    except OverflowError:
        return float("inf")


def checked_seconds(seconds: Any) -> float:
    if not isinstance(seconds, numbers.Real) or not 0 <= _as_float(seconds) < float("inf"):
        raise InputError(f"seconds must be a finite number, 0 or more, not {brief(seconds)}")
    return float(seconds)
