"""`solve`: the methods take turns until the set meets the bound."""

import math
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack, closing
from fractions import Fraction
from importlib.util import find_spec

import numpy as np
from attrs import define

from arbordom._arguments import Cost
from arbordom._certificate import as_double
from arbordom._change import Change
from arbordom._native import Keeper
from arbordom._proving.methods import Cuts, Method, Search, Solver
from arbordom._proving.prover import Prover
from arbordom._proving.solution import Solution
from arbordom._proving.standing import Standing

# Turns grow with the time spent, so that easy graphs end at once and hard ones lose little between turns.
_SHORTEST_TURN, _LONGEST_TURN, _TURN_SHARE = 0.005, 0.25, 0.05
# Starting a solver takes about 0.1 s, so the cuts first get a few times that.
_SOLVERS_HANDICAP = 0.05
_NO_SOLVERS = (
    "a gap remains, which the exact solvers may close. They need the exact extra: "
    'pip install python-sat (or, in a clone, pip install ".[exact]")'
)


@define
class Outcome:
    """How far the race has come. `certified` is the part of `bound` that a certificate can prove."""

    bound: Fraction
    certified: Fraction
    prover: Prover | None = None
    interrupted: bool = False

    def solution(self, change: Change, cost: Cost, exact_cost: Fraction) -> Solution:
        bound, certified = _like(cost, self.bound), _like(cost, self.certified)
        return Solution(change, cost, bound, certified, optimal=exact_cost <= self.bound)


def _like(cost: Cost, bound: Fraction) -> Cost:
    """Return a bound as a number of the cost's kind."""
    if isinstance(cost, float):
        return as_double(bound, towards=-math.inf)
    return bound.numerator if bound.denominator == 1 else bound


def race(
    keeper: Keeper,
    exact_cost: Callable[[], Fraction],
    bound: Fraction,
    deadline: float,
    watch: Callable[[Fraction, Fraction], None] = lambda cost, bound: None,
) -> Outcome:
    """Lower the keeper's set and raise this bound, until they meet, the deadline comes, or Ctrl-C is pressed.

    `watch` is given the cost and the bound after each turn. The change is left for `take_change`.
    """
    outcome = Outcome(bound, bound)
    try:
        costs, edges, _ = keeper.dense_graph()
        outcome.prover = Prover(costs, np.frombuffer(edges, dtype=np.uint32).reshape(-1, 2))
        standing = Standing(keeper, exact_cost, outcome.prover)
        try:
            _take_turns(standing, deadline, watch)
        finally:
            outcome.bound = max(bound, standing.bound)
            outcome.certified = max(bound, outcome.prover.bound)
            standing.finish()
    except KeyboardInterrupt:
        outcome.interrupted = True
    keeper.improve(0)
    if exact_cost() > outcome.bound and not _has_solvers():
        warnings.warn(_NO_SOLVERS, stacklevel=3)
    return outcome


def _take_turns(standing: Standing, deadline: float, watch: Callable[[Fraction, Fraction], None]) -> None:
    """The next turn goes to the method that has had the least time for its share."""
    with ExitStack() as stack:
        clocks: dict[Method, float] = {Search(standing): 0, Cuts(standing): 0}
        for name in ("RC2", "HiGHS") if _has_solvers() else ():
            clocks[stack.enter_context(closing(Solver(standing, name)))] = _SOLVERS_HANDICAP
        start = time.monotonic()
        while (now := time.monotonic()) < deadline and standing.open_parts.any():
            watch(standing.cost, standing.bound)
            if not (able := [method for method in clocks if not method.finished]):
                return
            method = min(able, key=clocks.__getitem__)
            share = method.share()
            turn = min(max(_SHORTEST_TURN, _TURN_SHARE * (now - start)), _LONGEST_TURN)
            method.take_turn(min(time.monotonic() + turn, deadline), deadline)
            clocks[method] += (time.monotonic() - now) / share


def _has_solvers() -> bool:
    try:
        return find_spec("pysat") is not None
    except ImportError:
        return False
