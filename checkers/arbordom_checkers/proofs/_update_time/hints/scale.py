"""What the definitions alone say of β, of the rates and of L."""

from arbordom_checkers.proofs.arithmetic import _potential as lemmas
from arbordom_checkers.proofs.hints.levels import POWERS_START_AT_1, i, last, p
from arbordom_checkers.proofs.kernel.definitions import CAPACITY, COSTS_IN_RANGE, LAST_LEVEL, POWER, VALUE
from arbordom_checkers.proofs.kernel.facts import Hypotheses, instance
from arbordom_checkers.proofs.kernel.induction import on_levels
from arbordom_checkers.proofs.symbols.states import power, value
from arbordom_checkers.proofs.symbols.terms import VERTEX, all_of, fixed, implies
from arbordom_spec.algorithm import costs

_always = Hypotheses("levels", {})
_beta, _span = p.betas[i], i * p.epsilon

RATES = instance(lemmas.rates_are_positive)
BETAS = _always.show(
    "β is positive, rises, and undoes the value",
    implies(
        all_of(i >= 0, i <= last),
        all_of(_beta > 0, _beta <= p.betas[i + 1], value(i) * _beta == p.value_potential),
    ),
    instance(lemmas.betas_rise, power=power(i)),
    POWER,
    POWERS_START_AT_1,
    VALUE,
)
_step = instance(lemmas.slow_growth_step, level=i, power=power(i))
_SLOW_GROWTH = on_levels(
    _always,
    "powers grow slowly at first",
    i,
    implies(_span <= 1, power(i) <= 1 + _span + _span * _span),
    POWER,
    _step,
    _step.at(i=0),
)
MANY_LEVELS = _always.show(
    "Lε ≥ 1, and (1+ε)^L > n",
    all_of(last * p.epsilon >= 1, power(last) > p.capacity, last >= 3),
    _SLOW_GROWTH.at(i=last),
    CAPACITY,
    COSTS_IN_RANGE.at(u=fixed(VERTEX, "a")),
    LAST_LEVEL,
    instance(lemmas.there_are_many_levels, L=last, n=p.capacity, C=p.cost_ratio, power=power(last)),
    instance(lemmas.time_unit_is_large, L=last),
)
_unit = costs.time_unit(p)
TIME_UNIT = _always.show(
    "αL/ε pays for what an update does beside raising Φ",
    all_of(_unit >= 3 * last, last >= 3, p.incoming_rate * (6 * last + 1) <= 19 * _unit),
    instance(lemmas.time_unit_is_large, L=last),
    MANY_LEVELS,
)
