"""The length of a sliding window."""

from __future__ import annotations

import math
import re

from arbordom._errors import InputError
from arbordom._readers.text.messages import shown

_SECONDS = {
    "ms millisecond milliseconds": 1e-3,
    "s sec secs second seconds": 1,
    "m min mins minute minutes": 60,
    "h hr hrs hour hours": 3600,
    "d day days": 86_400,
    "w week weeks": 604_800,
}


def parse_window(window: str) -> tuple[float, bool]:
    """Return a window's length, and whether that is in seconds rather than the column's own unit."""
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+)\s*([A-Za-z]*)", window.strip())
    # A capital M may well mean months.
    unit = match[2].lower() if match and match[2] != "M" else "?"
    scale = next((size for names, size in _SECONDS.items() if unit in names.split()), None if unit else 1)
    if not match or scale is None or not 0 < float(match[1]) < math.inf:
        raise InputError(f"--window takes a length such as 90s, 30m, 12h, 7d, 2w or 500, not {shown(window)}")
    return float(match[1]) * scale, bool(unit)
