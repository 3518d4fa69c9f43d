"""What the user has said about the set."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import attrs

from arbordom._arguments import checked_alpha, checked_effort, checked_epsilon
from arbordom._errors import InputError
from arbordom._readers.graph.stream import StatedParameters


@attrs.frozen(kw_only=True)
class Settings:
    """The flags of the same names. None leaves the choice to the file, the saved state or the library."""

    alpha: int | None = None
    epsilon: str | None = None
    engine: str | None = None
    raw: bool = False
    effort: float | None = None
    switch_cost: float | None = None
    handover_cost: float | None = None
    assign: bool = False
    start: Path | None = None

    def __attrs_post_init__(self) -> None:
        for value, check in (
            (self.alpha, checked_alpha),
            (self.epsilon, checked_epsilon),
            (self.effort, checked_effort),
        ):
            if value is not None:
                check(value)
        for flag, price in (("--switch-cost", self.switch_cost), ("--handover-cost", self.handover_cost)):
            if price is not None and not 0 <= price < math.inf:
                raise InputError(f"{flag} takes a finite number from 0 up, not {price:g}")

    def refining_flags(self) -> list[str]:
        """Return the given flags that mean nothing for the paper's own set."""
        flags = {
            "--effort": self.effort,
            "--switch-cost": self.switch_cost,
            "--handover-cost": self.handover_cost,
            "--start": self.start,
        }
        return [flag for flag, value in flags.items() if value is not None]

    @property
    def wants_stability(self) -> bool:
        """Whether the user cares that the set holds still, which a closing search ignores."""
        return self.assign or any(x is not None for x in (self.switch_cost, self.handover_cost, self.start))

    def arguments(self, stated: StatedParameters | None) -> dict[str, Any]:
        """Return the constructor's arguments, but for the graph and the set to start from."""
        optional = {
            "effort": self.effort,
            "switch_cost": self.switch_cost,
            "handover_cost": self.handover_cost,
            "assign": self.assign or None,
        }
        return {
            "alpha": self.alpha or (stated.alpha if stated else None),
            "epsilon": self.epsilon or (stated.epsilon if stated else "1/4"),
            "engine": self.engine or "native",
            "refine": not self.raw,
            **{name: value for name, value in optional.items() if value is not None},
        }
