"""Numbers as people write them, read exactly."""

from __future__ import annotations

import re
from fractions import Fraction

# Exponents and lengths are capped because Fraction would expand 1e999999999 digit by digit.
_EXACT = re.compile(r"[+-]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)")
_LONGEST = 1000
_NUMERIC = re.compile(r"[+\-−]?(\d[\d.,'\s]*|[.,]\d+)([eE][+-]?\d+)?")
_ZERO = re.compile(r"[+-]?(0++[.,]?0*+|[.,]0+)([eEdDqQ][+-]?\d+)?")
_DECIMAL = re.compile(r"[+-]?(\d++[.,]?\d*+|[.,]\d+)([eE][+-]?\d+)?")
_NATURAL = re.compile(r"[0-9]{1,100}")


def exact(text: str) -> int | Fraction | None:
    """Return the value of "3", "0.75", "1e-3" or "3/4", or None for anything else."""
    text = text.strip()
    if len(text) > _LONGEST or not _EXACT.fullmatch(text):
        return None
    if text.isdecimal():
        return int(text)
    value = Fraction(text)
    return value.numerator if value.denominator == 1 else value


def is_numeric(text: str) -> bool:
    """Whether the text is a number under some convention for decimals and thousands."""
    return bool(_NUMERIC.fullmatch(text.strip()))


def is_zero(text: str) -> bool:
    """Whether the text is a zero, perhaps with a decimal comma or Fortran's exponent."""
    return bool(_ZERO.fullmatch(text))


def is_fraction(text: str) -> bool:
    """Whether the text is a decimal number that is not whole."""
    return bool(_DECIMAL.fullmatch(text)) and float(text.replace(",", ".")) % 1 > 0


def is_natural(text: str) -> bool:
    """Whether the text is nothing but digits, and few enough to convert."""
    return bool(_NATURAL.fullmatch(text))
