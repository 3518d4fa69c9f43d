"""Python that means one thing on numbers and another on symbols is refused, whatever its form."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import pytest

import arbordom_spec
from arbordom_checkers.proofs import prove_algorithm, theorems
from arbordom_checkers.proofs._admission import manners, refusals
from arbordom_checkers.proofs._admission.subset import read_class, read_function, read_module
from arbordom_checkers.proofs.faults import Fault
from arbordom_checkers.proofs.obligations import claims_of
from arbordom_spec import State, invariants, logic
from arbordom_spec.algorithm import nearby, updates
from arbordom_spec.constants import Constants
from arbordom_spec.parameters import Parameters

PASSIVE = "passive = v in state.passive or"
TOO_MANY = "if count and not count <= limit:"
FOR_EACH = "    for v, vertex in state.vertices.items():\n"


def in_a_step(test):
    return Fault(updates.insert_end, PASSIVE, f"{PASSIVE} {test} or")


def in_a_rule(test):
    return Fault(invariants.forgotten_neighbors, TOO_MANY, f"{TOO_MANY[:-1]} or {test}:")


def around_a_loop(before, inside):
    return Fault(invariants.forgotten_neighbors, FOR_EACH, f"    {before}\n{FOR_EACH}        {inside}\n")


def test_the_spec_and_the_hints_are_admitted():
    assert refusals() == []


@pytest.mark.parametrize(
    ("fault", "named"),
    [
        (in_a_step("vertex.marked is True"), "Is"),
        (in_a_step("vertex.cheapest is not None"), "IsNot"),
        (in_a_step("h not in set(range(1, 99))"), "set(range"),
        (in_a_step("h in {1, 2}"), "display"),
        (in_a_step("v in {0}"), "display"),
        (in_a_step("v in frozenset((0, 1))"), "frozenset"),
        (in_a_step("{1: True}[h]"), "display"),
        (in_a_step("isinstance(h, int)"), "isinstance"),
        (in_a_step("type(h) == int"), "type(h)"),
        (in_a_step("hash(v) > 0"), "hash"),
        (in_a_step("str(h) == '3'"), "str"),
        (in_a_step("f'{h}' == '3'"), "JoinedStr"),
        (in_a_step("'%s' % h == '3'"), "Mod"),
        (in_a_step("h > 0.5"), "not exact"),
        (in_a_step("h / 10 * 3 > Fraction(3, 10)"), "float"),
        (Fault(updates.insert_end, PASSIVE, f"h += 1\n        {PASSIVE}"), "AugAssign"),
        (Fault(updates.insert_end, PASSIVE, f"vertex.dom = 0\n        {PASSIVE}"), "to a field"),
        (Fault(updates.insert_end, PASSIVE, f"vertex.views[u] = 0\n        {PASSIVE}"), "to an entry"),
        (Fault(updates.insert_end, PASSIVE, f"assert h\n        {PASSIVE}"), "Assert"),
        (Fault(nearby.room, "    return", "    try:\n        len(u)\n    finally:\n        return"), "Try"),
        (
            Fault(nearby.room, "    return", "    for u in vertex.views:\n        pass\n    return"),
            "outside a rule",
        ),
        (in_a_rule("sum(1 for _ in vertex.neighbourhood) > 1"), "GeneratorExp"),
        (in_a_rule("size([*vertex.neighbourhood]) > 1"), "List"),
        (in_a_rule("size(sorted(vertex.neighbourhood)) > 1"), "sorted"),
        (in_a_rule("max(vertex.neighbourhood) != min(vertex.neighbourhood)"), "max"),
        (in_a_rule("not those(vertex.views.items(), bool)"), ".items()"),
        (in_a_rule("not any(level(state))"), "any"),
        (in_a_rule("not those(level(state), bool)"), "level(state)"),
        (in_a_rule("(lambda f: f(vertex.views))(sorted)"), "sorted"),
        (in_a_rule("(lambda len: len)(0) or len(vertex.views)"), "len"),
        (in_a_rule("{v}.isdisjoint(vertex.views)"), "display"),
        (around_a_loop("seen = 0", "seen = seen + 1"), "outside it"),
        (around_a_loop("pass", "limit = limit - 1"), "outside it"),
        (around_a_loop("pass", "if vertex.marked:\n            break"), "Break"),
        (around_a_loop("pass", "if vertex.marked:\n            return"), "depend on each other"),
        (Fault(Constants.weight_cap, "forgotten *", "forgotten / 3 * 3 *"), "float"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_python_outside_the_subset_is_refused(fault, named):
    with fault.planted():
        assert any(named in each for each in read_function(fault.step).refusals)


@pytest.mark.parametrize(
    ("fault", "named"),
    [
        (in_a_step("vertex.marked is True"), "may not use"),
        (in_a_step("vertex.views.get(u)"), ".get"),
        (in_a_step("vertex.neighbourhood.add(u)"), ".add"),
        (in_a_step("vertex.__class__"), "__class__"),
        (in_a_rule("sum(1 for _ in vertex.neighbourhood) > 1"), "may not use"),
        (Fault(State.cost, "vertices[v].cost", "vertices[v].cost * (v is v)"), "may not use"),
        (
            Fault(logic.replaced, "{**entries, **table(keys, entry)}", "table(keys, entry)"),
            "logic has changed",
        ),
        (Fault(Parameters.limits, "1 / cost", "2 / cost"), "parameters has changed"),
    ],
)
def test_nothing_is_proved_of_a_spec_that_is_refused(fault, named):
    with fault.planted():
        outcomes = list(prove_algorithm())
    assert all(not each.ok and named in each.name for each in outcomes)
    assert outcomes


@pytest.mark.parametrize(
    "test",
    [
        "state.vertices[u] == state.vertices[v]",
        "state.vertices[u] in (vertex,)",
        "vertex.label",
        "state.reported",
        "evolve(state, cost_unit=2).tight",
        "not state.outdated_copies",
        "not vertex.views.values()",
        "vertex.limits.order == vertex.cost",
        "h in state.parameters.values",
        "v < u",
        "v == 0",
        "not v",
        "vertex.marked + 1 == 2",
        "vertex.marked == 1",
        "table({h}, bool)",
        "evolve(state.parameters, epsilon=Fraction(1, 9)).values[h] > 0",
        "least(vertex.views, lambda w: (1, 2)) == u",
        "table(vertex.views, lambda w: None if w == u else w)[v] == v",
    ],
)
def test_what_the_subset_cannot_see_raises_on_symbols(test):
    with in_a_step(test).planted(), pytest.raises(TypeError):
        claims_of(theorems.insert)


def module_of(text, folder, name, monkeypatch):
    module, path = ModuleType(name), folder / "edited.py"
    path.write_text(text, encoding="utf-8")
    module.__file__ = str(path)
    monkeypatch.setitem(sys.modules, name, module)
    exec(compile(text, str(path), "exec"), vars(module))
    return module


@pytest.mark.parametrize(
    "text",
    [
        "SEEN = set()\ndef f(v):\n    return v in SEEN",
        "from functools import cache\n@cache\ndef g(v):\n    return v\ndef f(v):\n    return g(v)",
        "from builtins import len as size\ndef f(v):\n    return size(v)",
        "import os\ndef f(v):\n    return os.environ",
        "from arbordom_spec.logic import Symbolic\ndef f(v):\n    return Symbolic",
        "def f(v, seen={1, 2}):\n    return v in seen",
        "def f(v):\n    return v\nf.__defaults__ = (1,)",
        "class f:\n    pass",
        "import attrs\n@attrs.frozen\nclass f:\n    x: int = attrs.field(converter=int)",
        "import attrs, functools as t\n@attrs.frozen\nclass f:\n    @t.cached_property\n    def x(_): ...",
    ],
)
def test_a_module_cannot_bring_in_what_a_function_may_not_say(text, tmp_path, monkeypatch):
    module = module_of(text, tmp_path, "arbordom_spec.edited", monkeypatch)
    read = read_class if isinstance(module.f, type) else read_function
    assert read(module.f).refusals + read_module(module).refusals


@pytest.mark.parametrize(
    "line",
    [
        "from arbordom_checkers.proofs.kernel.facts import _SEAL",
        "facts._SEAL",
        "object.__new__(facts.Fact)",
        "getattr(facts, '_SE' + 'AL')",
        "vars(facts)",
        "facts.Fact.at = None",
        "known.under.show.__func__.__globals__",
        "import gc",
    ],
)
def test_a_hint_may_not_reach_into_the_kernel(line, tmp_path, monkeypatch):
    text = f"from arbordom_checkers.proofs.kernel import facts\ndef hint(known):\n    {line}\n"
    module = module_of(text, tmp_path, "arbordom_checkers.proofs.hints.edited", monkeypatch)
    assert f"{module.__file__}:3: a hint may not" in manners.refusals(module)[0]


@pytest.mark.parametrize(
    ("file", "right", "wrong", "said"),
    [
        ("algorithm/updates.py", PASSIVE, f"{PASSIVE} h in {{1, 2}} or", "may not use `{1, 2}`"),
        ("invariants.py", TOO_MANY, "if len(vertex.forgotten) > limit:", "has no len()"),
    ],
)
def test_prove_names_the_line_of_an_edited_spec(file, right, wrong, said, tmp_path):
    copy = Path(shutil.copytree(Path(arbordom_spec.__file__).parent, tmp_path / "arbordom_spec"))
    before, _, after = (copy / file).read_text(encoding="utf-8").partition(right)
    (copy / file).write_text(before + wrong + after, encoding="utf-8")
    program = (  # an editable install would otherwise find the true spec first
        "import runpy, sys, types\n"
        "from importlib.machinery import PathFinder\n"
        "find = lambda name, *rest: PathFinder.find_spec(name, *rest) if 'arbordom_spec' in name else None\n"
        "sys.meta_path.insert(0, types.SimpleNamespace(find_spec=find))\n"
        "runpy.run_module('arbordom_checkers', run_name='__main__')"
    )
    result = subprocess.run(
        [sys.executable, "-c", program, "prove"],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert (result.returncode, result.stderr) == (1, "")
    assert f"REFUSED  {copy / file}:{before.count(chr(10)) + 1}: " in result.stdout
    assert said in result.stdout
