"""What an engine shows to a checker."""

from __future__ import annotations

from typing import Any, Protocol

import attrs


class RebuildObserver(Protocol):
    """Watches each rebuild. It may read the engine, but not update it."""

    def before_rebuild(self, k: int) -> None: ...

    def after_rebuild(self, k: int, rebuild: Any) -> None: ...


@attrs.frozen
class Audit:
    """An engine's cached figures. Each number is `==` to the exact `Fraction` that it stands for."""

    packing_total: object
    viewed_weight: dict[int, object]
    tight: set[int]
    excess: list[object]
