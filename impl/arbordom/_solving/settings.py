"""What the user has said about the set."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import attrs

from arbordom._arguments import checked_alpha, checked_effort, checked_epsilon
from arbordom._readers.graph.stream import StatedParameters


@attrs.frozen(kw_only=True)
class Settings:
    """The flags of the same names. None leaves the choice to the file, the saved state or the library."""

    alpha: int | None = None
    epsilon: str | None = None
    engine: str | None = None
    raw: bool = False
    effort: float | None = None
    start: Path | None = None

    def __attrs_post_init__(self) -> None:
        for value, check in (
            (self.alpha, checked_alpha),
            (self.epsilon, checked_epsilon),
            (self.effort, checked_effort),
        ):
            if value is not None:
                check(value)

    def refining_flags(self) -> list[str]:
        """Return the given flags that mean nothing for the paper's own set."""
        flags = {
            "--effort": self.effort,
            "--start": self.start,
        }
        return [flag for flag, value in flags.items() if value is not None]

    @property
    def wants_stability(self) -> bool:
        """Whether the user cares that the set holds still, which a closing search ignores."""
        return self.start is not None

    def arguments(self, stated: StatedParameters | None) -> dict[str, Any]:
        """Return the constructor's arguments, but for the graph and the set to start from."""
        optional = {
            "effort": self.effort,
        }
        return {
            "alpha": self.alpha or (stated.alpha if stated else None),
            "epsilon": self.epsilon or (stated.epsilon if stated else "1/4"),
            "engine": self.engine or "native",
            "refine": not self.raw,
            **{name: value for name, value in optional.items() if value is not None},
        }
