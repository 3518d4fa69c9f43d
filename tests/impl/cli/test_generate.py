import pytest

from arbordom._families import FAMILIES


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_is_a_legal_stream_that_depends_only_on_its_seed(arbordom, solve, write, family):
    first, again, other = (
        arbordom("generate", family, "--vertices", 36, "--seed", seed).out for seed in (1, 1, 2)
    )
    assert first == again != other
    result = solve(write(first), "--improve", 0)
    assert (result["vertices"], result["updates"]) == (36, 360)


@pytest.mark.parametrize(
    "arguments",
    [
        ["lattice"],
        ["grid", "--vertices", -1],
        ["grid", "--vertices", 10**12],
        ["grid", "--updates", -1],
        ["hubs", "--alpha", 0],
    ],
)
def test_bad_arguments_write_nothing(arbordom, tmp_path, arguments):
    assert arbordom("generate", *arguments, "-o", tmp_path / "out.seq").code == 2
    assert not list(tmp_path.iterdir())
