from types import SimpleNamespace

import pytest

from arbordom._cli.console import guarded
from arbordom_checkers.commands import app


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as exit:
            guarded(lambda: app([str(argument) for argument in arguments]))
        out, err = capsys.readouterr()
        return SimpleNamespace(code=exit.value.code, out=out, err=err)

    return run
