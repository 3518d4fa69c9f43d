"""Asks cvc5, the second solver. It has no setting that suits every question, so a few are tried in turn."""

from __future__ import annotations

from functools import lru_cache

import cvc5

_PLAIN = "cegqi=false decision=internal simplification=none"
_SETTINGS = {
    "UFLIRA": (
        # A witness has witnesses of its own, without end. Most proofs need only the first.
        f"{_PLAIN} inst-max-level=1 enum-inst=true term-db-mode=all multi-trigger-when-single=true",
        "",
        f"{_PLAIN} inst-max-level=2",
        "e-matching=false enum-inst=true",
    ),
    "QF_NRA": ("nl-cov=true nl-ext=light", "nl-cov=true nl-ext=none nl-cov-var-elim=false"),
}
# Of z3's limit, whose units are smaller. Each setting has a short try before any has a long one.
_SHARES = (25, 10)


@lru_cache(maxsize=1 << 12)
def refutes(text: str, logic: str, resource_limit: int, seed: int) -> tuple[bool, int]:
    """Whether the assertions cannot all be true, and the work of the last try."""
    work = 0
    for share in _SHARES:
        for setting in _SETTINGS[logic]:
            limits = f"rlimit-per={max(resource_limit // share, 1)} seed={seed} sat-random-seed={seed}"
            solver = _solver_with(f"(set-logic {logic})\n{text}", f"incremental=false {limits} {setting}")
            result = solver.checkSat()
            work = solver.getStatistics()["resource::resourceUnitsUsed"]["value"]
            if not result.isUnknown():
                return result.isUnsat(), work
    return False, work


def _solver_with(text: str, options: str) -> cvc5.Solver:
    solver = cvc5.Solver(cvc5.TermManager())
    for option in options.split():
        solver.setOption(*option.split("="))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "question")
    while not (command := parser.nextCommand()).isNull():
        if "error" in (said := command.invoke(solver, parser.getSymbolManager())):
            raise RuntimeError(f"cvc5 cannot read a question: {said}")
    return solver
