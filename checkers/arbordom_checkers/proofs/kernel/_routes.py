"""Cuts the source of a function at its loops, and at the calls that have contracts."""

from __future__ import annotations

import ast
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

from attrs import frozen

from arbordom_checkers.proofs.symbols._source import definition_of, resolved

Step = ast.Assign | tuple[str, ast.expr, bool]
"""An assignment, or a test with its name and the way that it came out."""


@frozen(eq=False)
class Route:
    """What runs between two places, with no loop in it."""

    start: str
    steps: tuple[Step, ...]
    end: str | ast.Call
    names: frozenset[str]  # the function's own variables
    callees: dict[ast.Call, Callable[..., Any]]  # of the calls that have a contract or move a ghost


_Walked = tuple[tuple[Step, ...], str | ast.Call]


def routes_of(
    function: Callable[..., Any], contracted: Collection[Any], watched: Collection[Any]
) -> dict[str, Route]:
    """Every route, by name. A call of a `contracted` or `watched` function must be a whole statement."""
    cutter, routes = _Cutter(function, contracted, watched), dict[str, Route]()
    for start, (steps, end) in cutter.walks():
        tests = [each for each in steps if isinstance(each, tuple) and each[0].startswith("If")]
        name = f"{start} → {end if isinstance(end, str) else f'call {cutter.callees[end].__name__}'}"
        if tests:
            name += f" ({', '.join('if' if is_true else 'else' for _, _, is_true in tests)})"
        while name in routes:
            name += ", again"
        routes[name] = Route(start, steps, end, cutter.names, cutter.callees)
    return routes


class _Cutter:
    def __init__(
        self, function: Callable[..., Any], contracted: Collection[Any], watched: Collection[Any]
    ) -> None:
        self._definition, self._contracted = definition_of(function), contracted
        self.names = frozenset(function.__code__.co_varnames + function.__code__.co_cellvars)
        nodes = list(ast.walk(self._definition))
        statements = sorted((x for x in nodes if isinstance(x, ast.stmt)), key=lambda x: x.lineno)
        self._loops = [each for each in statements if isinstance(each, ast.While)]
        self._ifs = [each for each in statements if isinstance(each, ast.If)]
        self._following: dict[ast.While, Sequence[ast.stmt]] = {}
        values = [each.value for each in statements if isinstance(each, ast.Assign | ast.Return)]
        calls: dict[ast.AST, ast.Call] = {each.func: each for each in values if isinstance(each, ast.Call)}
        self.callees: dict[ast.Call, Callable[..., Any]] = {}
        for node in nodes:
            if isinstance(node, ast.Lambda | ast.NamedExpr):  # these see or bind a variable at another time
                raise TypeError(f"the rule for loops cannot read line {node.lineno} of {function.__name__}")
            callee = resolved(node, function.__globals__, self.names)
            if any(callee is each for each in (*contracted, *watched)):
                if node not in calls:
                    raise TypeError(f"{function.__name__} must give a call of {callee.__name__} a statement")
                self.callees[calls[node]] = callee

    def walks(self) -> Iterator[tuple[str, _Walked]]:
        yield from (("entry", each) for each in self._walk(self._definition.body, (), None))
        for loop in self._loops:
            if loop in self._following:
                head = self._head(loop)
                inside = self._walk(loop.body, (("Guard", loop.test, True),), head)
                onward = self._walk(self._following[loop], (("Exit", loop.test, False),), None)
                yield from ((head, each) for each in (*inside, *onward))

    def _head(self, loop: ast.While) -> str:
        return f"loop {self._loops.index(loop) + 1}"

    def _walk(
        self, block: Sequence[ast.stmt], steps: tuple[Step, ...], head: str | None
    ) -> Iterator[_Walked]:
        """All ways through a block, which is the body of the loop of this `head` if there is one."""
        if not block:
            if head is None:
                raise TypeError(f"{self._definition.name} can end without a result")
            yield steps, head
            return
        first, *rest = block
        if isinstance(first, ast.Assign | ast.Return) and first.value is not None:
            if isinstance(first.value, ast.Call) and self.callees.get(first.value) in self._contracted:
                yield steps, first.value
            if isinstance(first, ast.Assign):
                yield from self._walk(rest, (*steps, first), head)
            else:
                yield (*steps, ast.Assign([ast.Name("result", ast.Store())], first.value)), "exit"
        elif isinstance(first, ast.If):
            for is_true, branch in (True, first.body), (False, first.orelse):
                test = (f"If {self._ifs.index(first) + 1}", first.test, is_true)
                yield from self._walk([*branch, *rest], (*steps, test), head)
        elif isinstance(first, ast.While) and head is None and not first.orelse:
            self._following[first] = rest
            yield steps, self._head(first)
        elif isinstance(first, ast.Expr) and isinstance(first.value, ast.Constant):
            yield from self._walk(rest, steps, head)
        else:
            raise TypeError(f"the rule for loops cannot read line {first.lineno} of {self._definition.name}")
