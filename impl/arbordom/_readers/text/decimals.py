"""Numbers that are written with a decimal point or a decimal comma, and which of the two a file uses."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from arbordom._readers.text.messages import shown
from arbordom._readers.text.rows import Floats

MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_OTHER_MARK = {".": ",", ",": "."}
# Each mark's numbers. The other mark, a space or an apostrophe may group the thousands.
WRITTEN_WITH = {
    mark: re.compile(
        rf"[+-]?([1-9]\d{{0,2}}([{other}'’\s]\d{{3}})+|\d*)([{mark}]\d*)?([eE][+-]?\d+)?|\d+/\d+"
    )
    for mark, other in _OTHER_MARK.items()
}


def plainly(text: str, mark: str) -> str | None:
    """Respell a number with a point and no groups, or return None if it is not written with this mark."""
    if not WRITTEN_WITH[mark].fullmatch(text):
        return None
    return re.sub(rf"[{_OTHER_MARK[mark]}'’\s]", "", text).replace(",", ".")


def evident_mark(texts: Sequence[str], separator: str) -> tuple[str | None, int | None]:
    """Return the mark that some number shows. Failing that, return the place of a number that needs one."""
    unclear = None
    for place, text in enumerate(texts):
        if "." in text or "," in text:
            marks = [mark for mark, pattern in WRITTEN_WITH.items() if pattern.fullmatch(text)]
            if len(marks) == 1:
                return marks[0], None
            # `1,234` is 1.234 or 1234. Semicolons come from the locales where the same holds of `1.234`.
            if marks and unclear is None and ("," in text or separator == ";"):
                unclear = place
    return None, unclear


def ask_for_mark(text: str) -> str:
    """Return the question about a number like `1,234`."""
    return f"{shown(text)} could be a fraction or thousands; give --decimal point or --decimal comma"


class Decimals:
    """Reads a file's times or coordinates, which all have the same mark.

    `given` is the user's word, for numbers that do not show the mark themselves.
    """

    def __init__(self, separator: str, given: str | None) -> None:
        self.mark: str | None = None
        self._separator = separator
        self._given = MARKS[given] if given else None
        self._unclear = False

    def values(self, texts: list[str]) -> Floats:
        """Return the numbers, with NaN for each text that is none or could be two."""
        whole = "\0".join(texts)
        if self.mark is None and ("." in whole or "," in whole):
            self.mark, unclear = evident_mark(texts, self._separator)
            self._unclear = unclear is not None and not self._given
        mark = self.mark or self._given or "."
        if not self._unclear and _OTHER_MARK[mark] not in whole and "_" not in whole:
            with suppress(ValueError):
                return np.array(whole.replace(",", ".").split("\0") if texts else [], dtype=np.float64)
        return np.array([self._value(text.strip(), mark) for text in texts])

    def problem(self, text: str) -> str | None:
        """Say why a text that looks like a number was not read."""
        if self._is_unclear(text):
            return ask_for_mark(text)
        if self.mark and plainly(text, _OTHER_MARK[self.mark]) and not plainly(text, self.mark):
            return f"{shown(text)} does not fit the decimal mark {shown(self.mark)} of the other numbers"
        return None

    def _is_unclear(self, text: str) -> bool:
        return self._unclear and evident_mark([text], self._separator)[1] is not None

    def _value(self, text: str, mark: str) -> float:
        plain = None if self._is_unclear(text) else plainly(text.replace("−", "-"), mark)
        try:
            return float(plain or "")
        except ValueError:
            return math.nan
