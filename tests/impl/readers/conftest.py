import pytest

from tests.impl.readers.reading import read_path


@pytest.fixture
def write(tmp_path):
    def save(content, name="graph.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(write):
    return lambda content, name="graph.txt", **options: read_path(write(content, name), **options)
