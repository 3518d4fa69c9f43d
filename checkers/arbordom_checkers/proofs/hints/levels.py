"""What follows from the definitions alone: facts about levels, values and costs, for any u, i and j."""

from arbordom_checkers.proofs.arithmetic import approximation, steps
from arbordom_checkers.proofs.hints.sums import product
from arbordom_checkers.proofs.kernel.definitions import (
    BASE_LEVEL,
    CAPACITY,
    COSTS_IN_RANGE,
    LAST_LEVEL,
    POWER,
    VALUE,
)
from arbordom_checkers.proofs.kernel.facts import Hypotheses, instance
from arbordom_checkers.proofs.kernel.induction import on_levels
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.states import PARAMETERS, base, cost, power, value
from arbordom_checkers.proofs.symbols.terms import INT, REAL, VERTEX, all_of, implies, variable
from arbordom_spec.logic import size

u, v, i, j, w = (
    variable(VERTEX, "u"),
    variable(VERTEX, "v"),
    variable(INT, "i"),
    variable(INT, "j"),
    variable(REAL, "w"),
)
p, last = PARAMETERS, PARAMETERS.last_level
_limits, _always = p.limits(cost(u)), Hypotheses("levels", {})
_threshold, _share, show = _limits.tight_threshold, p.gamma * cost(u), _always.show
_grows = [POWER, instance(steps.growth_raises, weight=power(i))]
_at_last = {"c": cost(u), "n": p.capacity, "C": p.cost_ratio, "power": power(last)}
_setting = [COSTS_IN_RANGE, CAPACITY, LAST_LEVEL]

POWERS_START_AT_1 = on_levels(_always, "power(i) ≥ 1", i, power(i) >= 1, *_grows)
POWERS_RISE = on_levels(
    _always,
    "powers rise",
    i,
    implies(all_of(j >= 0, j <= i), power(j) <= power(i)),
    *_grows,
    POWERS_START_AT_1,
)
THRESHOLDS = show(
    "the thresholds of a vertex are in order",
    all_of(
        _limits.value_cap > 0,
        _limits.value_cap < _threshold,
        _threshold < _share,
        _share < cost(u),
        _threshold < p.full_threshold(cost(u)),
    ),
    COSTS_IN_RANGE,
    instance(steps.thresholds_are_in_order, c=cost(u), C=p.cost_ratio),
)
BASE_IN_RANGE = show(
    "0 ≤ bs(u) < L",
    all_of(base(u) >= 0, base(u) < last),
    *_setting,
    BASE_LEVEL,
    THRESHOLDS,
    POWERS_RISE.at(i=base(u), j=last),
    instance(steps.base_levels_are_in_range, base_power=power(base(u)), **_at_last),
)
_falls = [VALUE, POWERS_START_AT_1.at(i=j), VALUE.at(i=j), POWERS_RISE]
_falls += [instance(steps.values_fall, power=power(j), higher=higher) for higher in (power(i), power(j))]
VALUES_FALL = show("values fall", implies(all_of(j >= 0, j <= i), value(i) <= value(j)), *_falls)
NO_VALUE_IS_NEGATIVE = show(
    "no value is negative", implies(i >= 0, value(i) >= 0), *[f.at(j=i) for f in _falls[1:]], VALUE
)
TOP_HAS_NO_VALUE = show("the top level has no value", value(last + 1) == 0, LAST_LEVEL, VALUE.at(i=last + 1))
ONE_LEVEL_DOWN = show(
    "a level down is 1+ε times the value",
    implies(all_of(j >= 0, i == j + 1, i <= last), value(j) == value(i) * p.growth),
    *_falls,
    POWER.at(i=j),
)
VALUE_BOUND = show(
    "from bs(u) up, a value is at most (1+ε)λc_u",
    implies(i >= base(u), value(i) <= _limits.value_cap),
    BASE_LEVEL,
    THRESHOLDS,
    VALUE,
    POWERS_RISE.at(j=base(u)),
    instance(approximation.value_bound, tau=cost(u), base_power=power(base(u)), power=power(i)),
)
RAISED_MAKES_TIGHT = show(
    "if the level below leaves less than γc free, this one makes u tight",
    implies(all_of(w >= 0, i >= 1, i <= last + 1, w + value(i - 1) > _share), w + value(i) > _threshold),
    *_setting,
    NO_VALUE_IS_NEGATIVE,
    ONE_LEVEL_DOWN.at(j=i - 1),
    VALUE.at(i=last),
    instance(steps.raised_level_makes_tight, c=cost(u), weight=w, value=value(i)),
    instance(steps.top_level_makes_tight, weight=w, **_at_last),
)
LAST_LEVEL_IS_SLACK = show(
    "all the vertices together, at level L, make none tight",
    size(VERTICES) * value(last) <= _threshold,
    *_setting,
    VALUE.at(i=last),
    NO_VALUE_IS_NEGATIVE.at(i=last),
    product(size(VERTICES), value(last), p.capacity),
    instance(steps.last_level_is_slack, **_at_last),
)

GROWTH_RAISES_VALUES = show(
    "1+ε times a value is no less",
    implies(i >= 0, value(i) <= value(i) * p.growth),
    NO_VALUE_IS_NEGATIVE,
    instance(steps.growth_raises, weight=value(i)),
)
