import pytest

from arbordom._scan import Fields
from tests.impl.readers.text.fuzz_scanner import fuzz


def test_the_scanner_agrees_with_its_model_on_mutated_blocks():
    _, shapes = fuzz(1, lambda runs: runs < 1500)
    assert shapes > 300


@pytest.mark.parametrize(("block", "separator"), [(b"a b", " "), (b"a\n", '"'), (b"a\n", "\n")])
def test_a_block_that_could_lead_it_astray_is_refused(block, separator):
    with pytest.raises(ValueError, match=r"must end a line|not a separator"):
        Fields(block, separator, "")
