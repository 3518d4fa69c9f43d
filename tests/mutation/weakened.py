"""Every way to weaken a rule, read off its own text: drop a clause or a term, or exempt a kind of vertex."""

import ast
import copy
import inspect
from typing import NamedTuple

from arbordom_spec.logic import those

_ABOVE_BASE = "state.vertices[{x}].dom > state.vertices[{x}].limits.base_level"
_PROPERTIES = {
    "passive": "{x} in state.passive",
    "tight": "{x} in state.tight",
    "heavy": "{x} in state.heavy",
    "marked": "state.vertices[{x}].marked",
    "above its base level": _ABOVE_BASE,
    "at level 0": "state.vertices[{x}].lev == 0",
    "at the top level": "state.vertices[{x}].lev == state.parameters.top_level",
    "with dead weight": "state.vertices[{x}].dead_weight",
    "forgetful": "state.vertices[{x}].forgotten",
    "forgotten by itself": "{x} in state.vertices[{x}].forgotten",
    "isolated": "not state.vertices[{x}].neighbourhood - {{{x}}}",
}
KINDS = _PROPERTIES | {f"not {name}": f"not ({test})" for name, test in _PROPERTIES.items()}
# The only neighbour of v that can be isolated is v itself.
_NEIGHBOURS = {name: test for name, test in KINDS.items() if name != "isolated"}
_NEIGHBOURS |= {"v itself": "{x} == v", "not v itself": "{x} != v"}


class Weakened(NamedTuple):
    change: str
    rule: object


def weakenings(rule):
    """Yield the rule with one change at a time."""
    tree = ast.parse(inspect.getsource(rule))
    for position, node in enumerate(ast.walk(tree)):
        for change, edit in _edits(node, tree):
            changed = copy.deepcopy(tree)
            edit(list(ast.walk(changed))[position])
            defined = {}
            exec(ast.unparse(changed), rule.__globals__ | {"those": those}, defined)
            yield Weakened(f"{rule.__name__}, line {node.lineno}: {change}", defined[rule.__name__])


def _parsed(text):
    return ast.parse(text, mode="eval").body


def _setting(field, value):
    return lambda node: setattr(node, field, value)


def _kinds(x):
    kinds = KINDS if x == "v" else _NEIGHBOURS
    return {name: test.format(x=x) for name, test in kinds.items()}


def _vertices_in_scope(node, tree):
    loops = [each for each in ast.walk(tree) if isinstance(each, ast.For) and node in ast.walk(each)]
    return [next(name.id for name in ast.walk(loop.target) if isinstance(name, ast.Name)) for loop in loops]


def _edits(node, tree):
    match node:
        case ast.For(body=body):
            x = _vertices_in_scope(node, tree)[-1]
            for name, test in _kinds(x).items():
                yield (
                    f"exempt {x} if {name}",
                    _setting("body", [*ast.parse(f"if {test}: continue").body, *body]),
                )
        case ast.If(body=[ast.Expr(value=ast.Yield())] | [_, ast.Expr(value=ast.Yield())] as body):
            yield "drop the clause", _setting("body", ast.parse("yield from ()").body)
            for x in _vertices_in_scope(node, tree):
                for name, test in _kinds(x).items():
                    spared = ast.If(_parsed(f"not ({test})"), body, [])
                    yield f"exempt {x} from the clause if {name}", _setting("body", [spared])
        case ast.Call(func=ast.Name(id="size"), args=[items]):
            for name, test in _kinds("w").items():
                rest = _parsed(f"those({ast.unparse(items)}, lambda w: not ({test}))")
                yield f"leave w out of {ast.unparse(items)} if {name}", _setting("args", [rest])
        case ast.Call(
            func=ast.Name(id="those"), args=[items, ast.Lambda(args=parameters, body=condition) as test]
        ):
            yield (
                f"a witness need not be in {ast.unparse(items)}",
                _setting("args", [_parsed("state.vertices[v].neighbourhood"), test]),
            )
            for name, kind in {"anything": "True", **_kinds(parameters.args[0].arg)}.items():
                either = ast.Lambda(parameters, ast.BoolOp(ast.Or(), [condition, _parsed(kind)]))
                yield f"a witness that is {name} will do", _setting("args", [items, either])
        case ast.Call(func=ast.Attribute(attr="error"), args=terms):
            for at, term in enumerate(terms):
                yield (
                    f"drop {ast.unparse(term)}",
                    _setting("args", [*terms[:at], _parsed("0"), *terms[at + 1 :]]),
                )
        case ast.Compare(ops=[ast.LtE() | ast.GtE() | ast.Gt() as op], comparators=[bound]):
            looser = ast.BinOp(bound, ast.Sub() if isinstance(op, ast.GtE) else ast.Add(), _parsed("1"))
            yield f"loosen {ast.unparse(node)} by 1", _setting("comparators", [looser])
