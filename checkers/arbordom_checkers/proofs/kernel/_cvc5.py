"""Asks cvc5, the second solver. It has no setting that suits every question, so a few are tried in turn."""

from __future__ import annotations

import os
import resource
import signal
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
    "QF_NRA": (
        "nl-cov=true nl-ext=none",
        "nl-cov=true nl-ext=light",
        "nl-cov=true nl-ext=none nl-cov-var-elim=false",
    ),
}
# Each setting has a short try before any has a long one. A try has a share of z3's limit, whose units are
# smaller, and for a lemma some CPU-seconds too.
_TRIES = ((25, 4), (10, 20))


@lru_cache(maxsize=1 << 12)
def refutes(text: str, logic: str, resource_limit: int, seed: int) -> tuple[bool, int]:
    """Whether the assertions cannot all be true, and the work of the last try if it was counted."""
    work = 0
    for share, seconds in _TRIES:
        for setting in _SETTINGS[logic]:
            limits = f"rlimit-per={max(resource_limit // share, 1)} seed={seed} sat-random-seed={seed}"
            solver = _solver_with(f"(set-logic {logic})\n{text}", f"incremental=false {limits} {setting}")
            if logic == "QF_NRA":
                is_refuted = _refutes_within(solver, seconds)
            else:
                is_refuted = solver.checkSat().isUnsat()
                work = solver.getStatistics()["resource::resourceUnitsUsed"]["value"]
            if is_refuted:
                return True, work
    return False, work


def _refutes_within(solver: cvc5.Solver, seconds: int) -> bool:
    """cvc5 heeds no limit while it works on polynomials, so it does that in a process that can be ended."""
    refuted, status = 42, 1
    if not (child := os.fork()):
        try:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
            status = refuted if solver.checkSat().isUnsat() else status
        finally:
            os._exit(status)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == refuted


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
