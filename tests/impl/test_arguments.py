"""A number beyond every range is refused like any other bad argument."""

from decimal import Decimal
from fractions import Fraction

import pytest

from arbordom import DominatingSet, InputError

CALLS = {
    "seconds": lambda number, _: DominatingSet().improve(number),
    "alpha": lambda number, _: DominatingSet(alpha=number),
    "epsilon": lambda number, _: DominatingSet(epsilon=number),
    "effort": lambda number, _: DominatingSet(effort=number),
    "refine": lambda number, _: DominatingSet(refine=number),
    "engine": lambda number, _: DominatingSet(engine=number),
    "weight": lambda number, _: DominatingSet([(0, 1)], weight={0: number}),
    "add_node": lambda number, _: DominatingSet().add_node(0, number),
    "set_cost": lambda number, _: DominatingSet([(0, 1)]).set_cost(0, number),
    "window": lambda number, path: DominatingSet.from_file(path, window=number),
    "default_cost": lambda number, path: DominatingSet.from_file(path, default_cost=number),
}
NUMBERS = {
    "beyond a float": 10**400,
    "negative": -(10**400),
    "beyond printing": 10**5000,
    "fraction": Fraction(10**5000, 3),
    "decimal": Decimal("1e999999999"),
    "signalling": Decimal("sNaN"),
    "infinite": float("inf"),
}


@pytest.mark.parametrize("number", NUMBERS)
@pytest.mark.parametrize("call", CALLS)
def test_it_is_refused_in_a_few_words(call, number, tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text("u,v,time\n1,2,1\n2,3,5\n")
    with pytest.raises(InputError) as refusal:
        CALLS[call](NUMBERS[number], path)
    assert len(str(refusal.value).replace(str(path), "")) < 250
