"""How near two points must be to be joined, in a plane, in space or on the Earth."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from arbordom._errors import InputError
from arbordom._readers.text.messages import shown
from arbordom._readers.text.rows import Floats

EARTH = 6_371_008.8  # The mean radius, in metres.
# Beyond these, the square of a distance is no longer a float.
LEAST, MOST = 1e-100, 1e100
# Far above what rounding does to a distance, so that points exactly R apart are joined.
_SLACK = 1e-9
_METRES = {
    "m meter meters metre metres": 1,
    "km kilometer kilometers kilometre kilometres": 1000,
    "ft foot feet": 0.3048,
    "mi mile miles": 1609.344,
    "nmi": 1852,
}


class Radius(NamedTuple):
    """A length in the coordinates' own unit, or in metres if it is `on_earth`."""

    length: float
    on_earth: bool

    @property
    def reach(self) -> float:
        """The straight distance within which points are joined. On the Earth it is a chord."""
        chord = 2 * EARTH * math.sin(min(self.length / EARTH, math.pi) / 2)
        return (chord if self.on_earth else self.length) * (1 + _SLACK)


def parse_radius(radius: str) -> Radius:
    """Read --radius."""
    match = re.fullmatch(r"((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*([A-Za-z]*)", radius.strip())
    unit = match[2].lower() if match else "?"
    scale = next((size for names, size in _METRES.items() if unit in names.split()), None if unit else 1)
    if not match or scale is None or not LEAST <= float(match[1]) <= MOST:
        forms = (
            "a positive number such as 2.5, or for latitude and longitude a length in m, km, ft, mi or nmi"
        )
        raise InputError(f"--radius takes {forms}, not {shown(radius)}")
    return Radius(float(match[1]) * scale, bool(unit))


def in_space(degrees: Floats) -> Floats:
    """Return the points, in metres from the Earth's centre, that have these latitudes and longitudes."""
    latitude, longitude = np.radians(degrees).T
    across = EARTH * np.cos(latitude)
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), EARTH * np.sin(latitude)])
