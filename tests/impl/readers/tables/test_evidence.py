"""Which columns are taken for the ends, over many generated tables."""

import re
from random import Random

import pytest

from arbordom import InputError
from tests.impl.readers.tables.published import PLAIN, TRICKY


@pytest.mark.parametrize("layout", PLAIN)
def test_a_plain_table_is_read_rightly_and_hardly_ever_asks(read, layout):
    random, questions = Random(1), 0
    for size in [3, 6, 12, 40, 200] * 12:
        table = layout(random, size)
        try:
            assert read(table.text).edges == table.edges, table.text
        except InputError:
            questions += 1
    assert questions <= 1


@pytest.mark.parametrize("layout", TRICKY)
def test_a_tricky_table_is_read_rightly_or_asks_for_the_right_flag(read, layout):
    random = Random(2)
    for size in [40, 100, 300] * 6 + [3000]:
        table = layout(random, size)
        try:
            graph = read(table.text)
        except InputError as error:
            graph = read(table.text, columns=re.search(r"--columns (\S+)", str(error))[1])
        assert graph.edges == table.edges, table.text


def test_a_layer_that_fills_the_first_thousand_rows_is_still_no_end(read):
    random = Random(3)
    edges = sorted(tuple(random.sample(range(1, 400), 2)) for _ in range(3000))
    with pytest.raises(InputError, match="--columns -,u,v"):
        read("".join(f"{layer} {u} {v} 1\n" for layer in (1, 2) for u, v in edges))
