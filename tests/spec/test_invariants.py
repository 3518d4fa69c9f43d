"""The spec's invariants are the paper's, and no weakening of one would go unnoticed.

The proof cannot say so alone, as a weaker invariant may be inductive too. So they are said once more here,
from the primary fields and with none of the spec's formulas, and the two must agree on damaged states.
"""

from fractions import Fraction
from functools import cache

import pytest

from arbordom_checkers.proofs.hints.known import Known, count_the_forgotten, forgotten
from arbordom_checkers.proofs.hints.levels import u as any_vertex
from arbordom_checkers.proofs.hints.sums import only_one_term, terms
from arbordom_checkers.proofs.kernel.facts import Hypotheses, instance
from arbordom_checkers.proofs.kernel.lemma import Lemma, judge, paper
from arbordom_checkers.proofs.obligations import answer_to
from arbordom_checkers.proofs.stages import never_violated, well_formed
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.theorems import STATE
from arbordom_spec.check import RULES
from arbordom_spec.invariants import INVARIANTS
from tests.mutation.weakened import weakenings
from tests.spec.damaged import damaged_states

NAMES = [*INVARIANTS, "Dead Weight", "Passive Mark"]


def by_the_paper(state):
    """For each rule, the vertices at which it fails. None stands for the whole graph."""
    alpha, epsilon, last, x = (
        state.parameters.alpha,
        state.parameters.epsilon,
        state.parameters.last_level,
        state.vertices,
    )
    lam, gamma = 1 / ((1 + epsilon) ** 2 * (3 * alpha + 1)), (2 * alpha + 1) / (3 * alpha + 1)
    xi = (alpha + 1) / ((1 + epsilon) * (3 * alpha + 1))

    def value(level):
        return lam / (1 + epsilon) ** level if level <= last else Fraction(0)

    weight = {v: sum(map(value, x[v].views.values())) for v in x}
    tight = {v for v in x if weight[v] + x[v].dead_weight > gamma * x[v].cost / (1 + epsilon)}
    base = {v: x[v].limits.base_level for v in x}
    viewers = {v: x[v].neighbourhood - {u for u in x if v in x[u].forgotten} for v in x}
    passive = {v for v in x if x[v].marked and x[v].zlev != x[v].lev}
    delta = sum(value(i) for v in x for i in {x[u].views[v] for u in viewers[v]} if i < x[v].lev)
    error = (alpha + 1) * delta + sum(x[v].dead_weight for v in x)
    budget = epsilon * (xi * sum(x[v].cost for v in tight) + (alpha + 1) * sum(value(x[v].lev) for v in x))
    holds = {
        "Bounded Weight": lambda v: (
            weight[v] <= x[v].cost - len(x[v].forgotten) * (1 + epsilon) * lam * x[v].cost
        ),
        "Tightness": lambda v: x[v].dom == base[v] or (x[v].dom > base[v] and v in tight),
        "Forgotten Neighbors": lambda v: (
            len(x[v].forgotten) <= (0 if x[v].dom > base[v] else (1 + epsilon) * alpha)
        ),
        "Level": lambda v: all(x[u].dom <= x[v].lev for u in x[v].neighbourhood),
        "View": lambda v: all(x[u].dom <= x[u].views[v] <= x[v].lev for u in viewers[v]),
        "Lazy Level": lambda v: v not in passive or any(x[u].dom >= x[v].zlev for u in viewers[v] & tight),
        "Dead Weight": lambda v: v in tight or x[v].dead_weight == 0,
        "Passive Mark": lambda v: v in passive or any(x[u].dom >= x[v].lev for u in x[v].neighbourhood),
    }
    failing = {name: {v for v in x if not rule(v)} for name, rule in holds.items()}
    return failing | {"Bounded δ,φ": set() if error <= budget else {None}}


@pytest.fixture(scope="module")
def judged():
    return [(state, by_the_paper(state)) for state in damaged_states(3000, seed=0)]


@cache
def mutants_of(name):
    return list(weakenings(RULES[name]))


def disagrees(rule, name, judged):
    return any({each.vertex for each in rule(state)} != failing[name] for state, failing in judged)


def one_may_be_forgotten():
    return Lemma([], claim=paper.forget_limit > 1, variant=paper.forget_limit > 2)


def is_as_strong(weakened, rule):
    """Whether z3 proves that the change lets no state through, like sparing the tight in Dead Weight."""
    under = Hypotheses("weakened", well_formed(STATE) | {"weakened": never_violated(weakened, STATE)})
    known = Known(under, {})
    count_the_forgotten(known, STATE)
    alone = only_one_term(VERTICES, terms(forgotten(STATE)), any_vertex)
    (obligation,) = known.aside(
        "the rule", never_violated(rule, STATE), alone, instance(one_may_be_forgotten)
    ).rests_on
    return answer_to(obligation).verdict == "unsat" and judge(one_may_be_forgotten()) is None


@pytest.mark.parametrize("name", NAMES)
def test_a_rule_says_what_the_paper_does(name, judged):
    assert not disagrees(RULES[name], name, judged)


@pytest.mark.parametrize("name", NAMES)
def test_every_weakening_of_a_rule_fails_the_test_above(name, judged):
    mutants = mutants_of(name)
    survivors = [each for each in mutants if not disagrees(each.rule, name, judged)]
    assert [each.change for each in survivors if not is_as_strong(each.rule, RULES[name])] == []
    assert len(mutants) > 2 * len(survivors)


def test_the_weakenings_include_the_subtle_ones():
    changes = {each.change.partition(": ")[2] for name in INVARIANTS for each in mutants_of(name)}
    assert changes > {
        "drop the clause",
        "drop state.deviation",
        "leave w out of vertex.forgotten if v itself",
        "exempt v if passive",
        "exempt u if v itself",
        "a witness that is anything will do",
    }
