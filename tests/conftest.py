import pytest

from tests.paths import DATA


@pytest.fixture(scope="session")
def data_dir():
    if not DATA.is_dir():
        pytest.skip("the real graphs are not in ../shared/data")
    return DATA
