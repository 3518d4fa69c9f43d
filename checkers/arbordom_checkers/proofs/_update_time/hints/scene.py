"""One whole rebuild, as the lemmas of the paper's Section 5.3 see it."""

from functools import cached_property
from typing import Any

from attrs import frozen

from arbordom_checkers.proofs._update_time.hints.summing import COPY_BY_COPY, Summing
from arbordom_checkers.proofs.kernel.facts import Fact, Hypotheses
from arbordom_spec.algorithm.costs import participants


@frozen(eq=False, slots=False)
class Scene:
    """Rebuild(k) takes `old` to `new`, and Step 6 leaves `r`."""

    under: Hypotheses
    old: Any
    r: Any
    new: Any
    shares: Any
    k_is_found: Fact

    @property
    def k(self) -> Any:
        return self.r.k

    @property
    def summing(self) -> Summing:
        return Summing(self.under)

    @property
    def k_in_range(self) -> Fact:
        return self.under["0 ≤ k ≤ L"]

    @property
    def choice_of_k(self) -> list[Fact]:
        return [self.k_in_range, self.under["k is chosen"], self.k_is_found]

    def before(self, rule: str) -> Fact:
        return self.under[f"{rule}, before"]

    @cached_property
    def no_count_is_negative(self) -> list[Fact]:
        *vertices, copies = participants(self.old, self.k)
        return [
            self.summing.non_negative("no count of vertices is negative", vertices),
            self.summing.by(*COPY_BY_COPY).non_negative("no count of copies is negative", [copies]),
        ]
