"""A program written against a release keeps working: its imports, and the arguments of its calls."""

import json
import pkgutil
import subprocess
import sys

import pytest

from tests.released.surface import RELEASES, parameters

NAMES = [(each.name, name) for each in RELEASES for name in (each / "names.txt").read_text("utf-8").split()]
CALLS = {each.name: json.loads((each / "calls-on-offer.json").read_text("utf-8")) for each in RELEASES}


def takes_every_call(now, released):
    """Whether each call that fitted the released parameters still fits, with the same meaning."""
    by_name = {name: (kind, optional) for name, kind, optional in now}
    for position, (name, kind, optional) in enumerate(released):
        if name not in by_name or optional > by_name[name][1]:
            return False
        if by_name[name][0] not in (kind, "POSITIONAL_OR_KEYWORD"):
            return False
        if kind.startswith("POSITIONAL") and list(by_name).index(name) != position:
            return False
    known = {name for name, _, _ in released}
    return all(optional or kind.startswith("VAR") for name, kind, optional in now if name not in known)


@pytest.mark.parametrize(("release", "name"), NAMES)
def test_a_released_name_imports_and_takes_its_arguments(release, name):
    assert name in CALLS[release]
    for member, released in CALLS[release].items():
        if member == name or member.startswith(f"{name}."):
            item = pkgutil.resolve_name(member)
            assert released is None or takes_every_call(parameters(item), released), member


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        (lambda a, b=1, c=2, *, d=3: None, True),
        (lambda a, c=2, b=1: None, False),
        (lambda a, b: None, False),
        (lambda a, *, b=1: None, False),
        (lambda a, b=1, *, c: None, False),
        (lambda renamed, b=1: None, False),
    ],
)
def test_a_break_is_noticed(now, fits):
    assert takes_every_call(parameters(now), parameters(lambda a, b=1: None)) == fits


def test_a_moved_module_is_one_module_under_both_paths():
    program = (
        "import arbordom_checkers as checkers, arbordom_checkers.judging as old\n"
        "from arbordom_checkers.judge import state_checks, tally\n"
        "assert old is state_checks and checkers.tally is tally and not hasattr(checkers, 'absent')"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
