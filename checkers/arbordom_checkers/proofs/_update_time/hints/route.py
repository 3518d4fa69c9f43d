"""What the hints for one route have at hand."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from attrs import frozen

from arbordom_checkers.proofs._update_time.hints.summing import Summing
from arbordom_checkers.proofs.hints.known import Known
from arbordom_checkers.proofs.kernel._loops import Path
from arbordom_checkers.proofs.kernel._transfer import matched, transferred
from arbordom_checkers.proofs.kernel.facts import Fact, Hypotheses
from arbordom_checkers.proofs.symbols.terms import for_all, variables_of


@frozen(eq=False)
class Route:
    """These hypotheses are too many to give the solver at once, so each claim names those that it needs."""

    known: Known
    path: Path
    earlier: Callable[[Any], dict[str, Fact]]  # the claims of another theorem

    @property
    def under(self) -> Hypotheses:
        return self.known.under

    @property
    def summing(self) -> Summing:
        return Summing(self.under)

    def given(self, *names: str) -> list[Fact]:
        return [self.under[name] for name in names]

    def after(self, term: Any) -> Any:
        """What a term over the symbols of the route's end has come to."""
        return self.path.carried(term)

    def prove(self, claim: str, *facts: Fact) -> None:
        self.known.use_only(claim, *facts)

    def prove_as(self, shown: Mapping[str, Fact]) -> None:
        """Each claim that has one of these names follows from the fact of that name."""
        for claim, fact in shown.items():
            self.prove(claim, fact)

    def prove_the_rest(self, *facts: Fact) -> None:
        """Prove from these facts each claim that is not simply a hypothesis. A later `prove` overrides it."""
        for claim, what in self.path.claims.items():
            if all(what is not each for each in self.under.given.values()):
                self.prove(claim, *facts)

    def borrow(self, theorem: Any, pairs: Iterable[tuple[Any, Any]] = (), *facts: Fact) -> dict[str, Fact]:
        """Another theorem's claims, at these values. Its hypotheses are ours, or follow from the facts."""
        claims, values = self.earlier(theorem), list(pairs)
        theirs, ours = next(iter(claims.values())).under, {each.key for each in self.under.given.values()}
        match, shown = matched(values), []
        for name, given in theirs.given.items() if theirs else ():
            needed = match.of(for_all(variables_of(given), given))
            if needed.key not in ours:  # shown once here, and not again for each claim
                shown.append(self.under.show(f"{name}, for {theorem.__name__}", needed, *facts))
        return {name: transferred(fact, self.under, values, *shown) for name, fact in claims.items()}
