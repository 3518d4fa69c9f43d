"""One cost, as a file or a flag writes it."""

from __future__ import annotations

from fractions import Fraction

from arbordom._errors import InputError
from arbordom._readers.text.decimals import plainly
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import exact, is_numeric
from arbordom._readers.text.source import Source

_LEAST, _MOST = Fraction(1, 10**300), 10**300


def checked_cost(
    source: Source, line: int | None, text: str, mark: str = ".", whose: str = "a cost"
) -> int | Fraction:
    """Return a cost that is written with the given decimal mark."""
    cost = exact(plainly(text, mark) or "")
    if cost is None or cost <= 0:
        hint = f" with the decimal mark {shown(mark)}" if cost is None and is_numeric(text) else ""
        raise source.error(f"{whose} must be a positive, finite number{hint}, not {shown(text)}", line)
    if not _LEAST <= cost <= _MOST:
        raise source.error(f"the cost {shown(text)} lies outside the limits, 1e-300 to 1e300", line)
    return cost


def default_cost(given: str | float) -> int | Fraction:
    """Read --default-cost."""
    cost = exact(str(given))
    if cost is None or not _LEAST <= cost <= _MOST:
        raise InputError(
            f"--default-cost takes a number from 1e-300 to 1e300, such as 2.5, not {shown(given)}"
        )
    return cost
