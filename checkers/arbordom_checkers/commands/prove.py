"""`arbordom-check prove`."""

import typer

from arbordom._for_checkers import CHECK_FAILED, say


def command() -> None:
    """Prove with z3 the arithmetic that the paper's proofs use, for all real α ≥ 1 and 0 < ε < 1/3."""
    from arbordom_checkers.proofs import Outcome, prove_all  # z3 is slow to load

    outcomes: list[Outcome] = []
    for outcome in prove_all():
        if not outcomes or outcome.group != outcomes[-1].group:
            say(f"{outcome.group}:")
        say(f"  {'proved' if outcome.ok else 'FAILED'}  {outcome.name}: {outcome.statement.splitlines()[0]}")
        if not outcome.ok:
            say(f"          {outcome.verdict}")
        outcomes.append(outcome)
    proved = sum(outcome.ok for outcome in outcomes)
    say(f"{proved} of {len(outcomes)} lemmas proved, each with satisfiable premises and a refuted variant.")
    if proved < len(outcomes) or not outcomes:
        raise typer.Exit(CHECK_FAILED)
